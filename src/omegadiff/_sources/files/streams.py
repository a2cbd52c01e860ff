"""Reading a file whatever its name or compression, within limits on its size."""

import bz2
import gzip
import lzma
import re
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from itertools import chain, islice, takewhile
from pathlib import Path
from typing import Any, Literal

from omegadiff._errors import OmegadiffError, listing
from omegadiff._progress import report_progress
from omegadiff._sources.files.text import decode_blocks

MOST_BYTES = 16 * 2**30  # about what the most values take as text
# Real tables shrink 3 to 30 times when packed. A file that unpacks to far more is refused early.
MOST_PACKING = 200
PACKING_FREE_BYTES = 128 * 2**20  # so little does no harm, however tightly it was packed

# `files` are a folder or an archive.
Kind = Literal["soft", "series_matrix", "xlsx", "h5ad", "mtx", "files", "text"]

_CHUNK = 2**18  # small, since telling a format reads the first one several times
_CHECKED_BYTES = 2**20  # packed over the limit, these unpack to more than is free
_OPENERS: dict[bytes, Any] = {
    b"\x1f\x8b": gzip.open,
    b"\xfd7zXZ": lzma.open,
    **{b"BZh%d" % level: bz2.open for level in range(1, 10)},
}
_ZIP = b"PK\x03\x04"
_UNREADABLE = {
    b"\xd0\xcf\x11\xe0": "an old Excel workbook (.xls) or one with a password",
    b"%PDF": "a PDF",
    b"PAR1": "a Parquet file",
}
_R_DATA = re.compile(rb"RD[XAB][23]\n|X\n\0\0|A\n[23]\n\d{6}\n")
_ADAT = ("^HEADER", "^COL_DATA")
_WEB_PAGE = re.compile(
    r"\s*(<\?xml[^>]*>\s*)?<(!doctype|html|head|body|script|title|meta|h1)\b|\s*<!--", re.I
)


class CutShortError(OmegadiffError):
    """The file ends early or is damaged, so another download may mend it."""


class WebPageError(OmegadiffError):
    """A web page stands where data should."""


class _SeveralFilesError(OmegadiffError):
    """A zip file holds more than one."""


def kind_of(path: Path) -> Kind:
    if path.is_dir():
        return "files"
    try:
        start = next(read_chunks(path), b"")
    except _SeveralFilesError:
        return "files"
    if start[257:262] == b"ustar":
        return "files"
    if start.startswith(b"\x89HDF"):
        return "h5ad"
    if start.startswith(_ZIP):
        return "xlsx"
    for magic, what in _UNREADABLE.items():
        if start.startswith(magic):
            raise OmegadiffError(f"{path} is {what}. Save it as .xlsx, .csv or .tsv.")
    if _R_DATA.match(start):
        raise OmegadiffError(
            f"{path} is an R data file (.rds or .rda). Load it in R, and save its values and its "
            "table of samples with write.csv. The manual's page on inputs has the lines for "
            "DESeq2, limma and Seurat objects."
        )
    first = list(islice(filter(str.strip, read_lines(path, quiet=True)), 5))
    if not first:
        raise CutShortError(f"{path} is empty.")
    if _WEB_PAGE.match("\n".join(first)):
        raise WebPageError(f"{path} is a web page, not data. Download the file itself.")
    if any(line.startswith(_ADAT) for line in first):
        raise OmegadiffError(
            f"{path} is a SomaScan ADAT file. Read it in R with SomaDataIO::read_adat, and save "
            "its values with write.csv: a column for each sample, and one of EntrezGeneSymbol."
        )
    if first[0].startswith("%%MatrixMarket"):
        return "mtx"
    if re.match(r"\^(database|dataset|series|platform|sample|annotation)\b", first[0], re.I):
        return "soft"
    return "series_matrix" if re.match(r'"?!(series|sample)_', first[0], re.I) else "text"


def is_geo(path: Path) -> bool:
    return kind_of(path) in ("soft", "series_matrix")


def has_suffix(path: Path, *suffixes: str) -> bool:
    """For formats that their content cannot always tell apart. A packing's suffix may follow."""
    return any(suffix.lower() in suffixes for suffix in path.suffixes)


def read_lines(path: Path, *, quiet: bool = False) -> Iterator[str]:
    return lines_of(read_blocks(path, quiet=quiet))


def read_blocks(path: Path, *, quiet: bool = False) -> Iterator[str]:
    return decode_blocks(read_chunks(path), str(path), quiet=quiet)


def lines_of(blocks: Iterable[str]) -> Iterator[str]:
    return chain.from_iterable(block.split("\n") for block in blocks)


def is_packed(path: Path) -> bool:
    """Whether the format carries its own checksum, which reading to the end verifies."""
    with path.open("rb") as stream:
        return stream.read(8).startswith((*_OPENERS, _ZIP))


def check_packing(path: Path) -> None:
    """Unpacking a file's start is quick, and refuses too tight a packing before any parsing."""
    if is_packed(path):
        for _ in takewhile(lambda read: read[1] < _CHECKED_BYTES, _read(path)):
            pass


def read_chunks(path: Path) -> Iterator[bytes]:
    for chunk, position, size in _read(path):
        report_progress(position / max(size, position), path.name)
        yield chunk


def _read(path: Path) -> Iterator[tuple[bytes, int, int]]:
    """Each unpacked chunk, how much of the file has been read, and the file's size."""
    try:
        packed, unpacked = path.stat().st_size, 0
        check_size(path, packed, packed)
        with ExitStack() as stack:
            file = stack.enter_context(path.open("rb"))
            stream = _unpacked(path, file, stack)
            while chunk := stream.read(_CHUNK):
                unpacked += len(chunk)
                check_size(path, unpacked, file.tell())
                yield chunk, file.tell(), packed
    except FileNotFoundError:
        raise OmegadiffError(
            f"{path} does not exist. A relative path starts at {Path.cwd()}."
        ) from None
    except (IsADirectoryError, NotADirectoryError, PermissionError) as error:
        raise OmegadiffError(f"{path} cannot be read: {error.strerror}.") from None
    except (EOFError, OSError, zlib.error, lzma.LZMAError, zipfile.BadZipFile) as error:
        raise CutShortError(f"{path} is cut short or damaged ({error}). Get it again.") from None


def _unpacked(path: Path, stream: Any, stack: ExitStack) -> Any:
    start = stream.peek(8)
    if start.startswith(_ZIP):
        archive = stack.enter_context(zipfile.ZipFile(stream))
        check_size(path, sum(item.file_size for item in archive.infolist()), path.stat().st_size)
        names = [n for n in archive.namelist() if not n.endswith("/") and "__MACOSX" not in n]
        if "xl/workbook.xml" in names:
            stream.seek(0)
            return stream
        if len(names) != 1 or archive.getinfo(names[0]).flag_bits & 1:
            raise _SeveralFilesError(
                f"{path} is an archive of {listing(names, 3)}. Give one file, as text or .xlsx."
            )
        return stack.enter_context(archive.open(names[0]))
    for magic, opener in _OPENERS.items():
        if start.startswith(magic):
            return stack.enter_context(opener(stream))
    return stream


def check_size(path: Path, unpacked: int, packed: int) -> None:
    if unpacked > MOST_BYTES:
        raise OmegadiffError(
            f"{path} holds more than the limit of {MOST_BYTES:,} bytes. "
            "Keep only the samples and genes that you need."
        )
    if unpacked > max(PACKING_FREE_BYTES, MOST_PACKING * packed):
        raise OmegadiffError(
            f"{path} unpacks to more than the limit of {MOST_PACKING} times its size. "
            "If it is real data, unpack it first."
        )
