"""Users' names, made safe for paths and for formats that forbid some characters."""

import hashlib
import json
import re
import unicodedata

_LONGEST_STEM = 48  # leaves room under Windows' 260 characters for a whole path
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def folder_name(name: str, pathway_id: str = "") -> str:
    """A readable stem, then a digest that keeps apart the names which share that stem.

    The result holds only a-z, 0-9, `_` and `-`, and depends on no other pathway.
    """
    letters = unicodedata.normalize("NFKD", name).casefold()
    unaccented = "".join(letter for letter in letters if not unicodedata.combining(letter))
    stem = "_".join(re.findall("[a-z0-9]+", unaccented))[:_LONGEST_STEM].rstrip("_")
    digest = hashlib.sha256(json.dumps([name, pathway_id]).encode()).hexdigest()
    return f"{stem or 'pathway'}-{digest[:12]}"


def file_stem(gene: str) -> str:
    """The gene's own name, unless it is unsafe in a path."""
    return gene if re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_.-]{0,47}", gene) else folder_name(gene)


def printable(text: str) -> str:
    """Put spaces for line breaks, control codes and changes of writing direction."""
    return _UNPRINTABLE.sub(" ", text)


def shortened(text: str, most: int) -> str:
    """One line of at most `most` characters. The cut is in the middle, as ids differ at the end."""
    line = printable(text)
    if len(line) <= most:
        return line
    tail = most // 3
    return f"{line[: most - tail - 1]}…{line[-tail:]}"
