"""Bytes to text, however the file was saved.

No encoding detector is used: on a table with one accented letter they guess at random. A byte-order
mark is believed. A file without one is read as UTF-8, or else as Windows-1252 with a warning.
"""

import codecs
import io
import string
import unicodedata
from collections.abc import Iterable, Iterator

from omegadiff._errors import OmegadiffError, warn

LONGEST_LINE = 64 * 2**20  # holds the barcodes of two million cells
SEVERAL = "; "  # between several values that share one cell

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16, whose mark it starts with
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\xad\x1a"))
# Japanese and Chinese keyboards type these in a wide form, which looks much the same.
_WIDE = {ord(c) + 0xFEE0: c for c in string.ascii_letters + string.digits + "+-._"}
# The decoder turns a byte that is not UTF-8 into a lone surrogate; this gives its Windows meaning.
_WINDOWS = {0xDC00 + b: bytes([b]).decode("cp1252", "replace") for b in range(128, 256)}


def decode_text(data: bytes, name: str) -> str:
    """The text of a whole file, with every line end as a newline."""
    return "\n".join(decode_blocks([data], name))


def decode_blocks(chunks: Iterable[bytes], name: str, *, quiet: bool = False) -> Iterator[str]:
    """Runs of whole lines, which give the text when joined by newlines.

    `quiet` is for files that a service wrote: stray bytes there are nothing a user can mend.
    """
    pending, lines_before = "", 0
    for text in _decode(chunks, name):
        if "\0" in text and not quiet:
            raise OmegadiffError(f"{name} is not a text file. Save it as text, in UTF-8.")
        if (foreign := _first_foreign_byte(text)) is not None:
            text = text.translate(_WINDOWS)
            if not quiet:
                line = lines_before + text.count("\n", 0, foreign) + 1
                warn(
                    f"{name} is not UTF-8, so it was read as Windows-1252: line {line} has "
                    f"{text[foreign]!r}. If that is wrong, save the file as UTF-8."
                )
                quiet = True
        text = pending + text.replace("\ufeff", "").replace("\0", "")
        block, newline, pending = text.rpartition("\n")
        if len(pending) > LONGEST_LINE:
            raise OmegadiffError(f"{name} has a line over the limit of {LONGEST_LINE:,} letters.")
        lines_before += 0 if quiet else text.count("\n")
        if newline:
            yield block
    yield pending.rstrip("\x1a")


def tidy(cell: str) -> str:
    """A name without stray or invisible spaces, and with its letters and accents in one form."""
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell.translate(_INVISIBLE).translate(_WIDE))
    return " ".join(cell.split())


def squashed(name: str) -> str:
    """Letters and digits alone, in one case: `Disease_State` and `disease state` agree."""
    return "".join(letter for letter in tidy(name).casefold() if letter.isalnum())


def _decode(chunks: Iterable[bytes], name: str) -> Iterator[str]:
    decoder = None
    try:
        for chunk in chunks:
            decoder = decoder or _decoder_for(chunk)
            yield decoder.decode(chunk)
        if decoder:
            yield decoder.decode(b"", final=True)
    except UnicodeDecodeError as error:
        raise OmegadiffError(
            f"{name} starts as {error.encoding.upper()} text but is damaged or cut short. "
            "Save it again as UTF-8."
        ) from None


def _decoder_for(start: bytes) -> io.IncrementalNewlineDecoder:
    encoding = next((name for mark, name in _MARKS.items() if start.startswith(mark)), None)
    even, odd = start[:400:2].count(0), start[1:400:2].count(0)
    if encoding is None and abs(even - odd) > len(start[:400]) / 4:
        encoding = "utf-16-be" if even > odd else "utf-16-le"
    errors = "strict" if encoding else "surrogateescape"
    decoder = codecs.getincrementaldecoder(encoding or "utf-8")(errors)
    return io.IncrementalNewlineDecoder(decoder, translate=True)


def _first_foreign_byte(text: str) -> int | None:
    try:
        if not text.isascii():
            text.encode()
    except UnicodeEncodeError as error:
        return error.start
    return None
