"""GSEA's CLS format: a class for each sample, in the order of the table's columns."""

import re
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from omegadiff._errors import OmegadiffError, listing, warn
from omegadiff._sources.files.rows import first_words

# The format does not name its one column, so `groups.column` may call it anything.
CLS_COLUMN = "CLS class"


def is_cls(path: Path) -> bool:
    lines: list[list[str]] = [*first_words(path, 2), [], []]
    first, second = lines[:2]
    if _is_continuous(first):
        return True
    has_counts = len(first) == 3 and all(map(str.isdecimal, first)) and first[2] == "1"
    return has_counts and bool(second) and (second[0][0] == "#" or len(second) == int(first[0]) > 3)


def read_cls(path: Path, samples: Sequence[str] | None = None) -> pd.DataFrame:
    """Without the samples' names, the rows are numbered."""
    first, *lines = first_words(path, None)
    if _is_continuous(first):
        columns = _profiles(lines)
    else:
        columns = {CLS_COLUMN: _classes(path, int(first[0]), lines)}
    for labels in columns.values():
        samples = list(map(str, range(len(labels)))) if samples is None else samples
        if len(labels) != len(samples):
            raise OmegadiffError(
                f"{path} has {len(labels)} labels, but the table has {len(samples)} samples "
                f"({listing(samples, 3)}). A CLS file labels every sample, in the table's order."
            )
    return pd.DataFrame(columns, pd.Index(samples or []), dtype=object)


def _is_continuous(first: list[str]) -> bool:
    return bool(re.fullmatch(r"#\s*numeric(al)?", " ".join(first), re.IGNORECASE))


def _profiles(lines: list[list[str]]) -> dict[str, list[str]]:
    """Each `#name` line is followed by a number for each sample."""
    profiles: dict[str, list[str]] = {}
    name = CLS_COLUMN
    for cells in lines:
        if cells[0].startswith("#"):
            name = " ".join(cells).lstrip("# ")
        else:
            profiles.setdefault(name, []).extend(cells)
    return profiles


def _classes(path: Path, count: int, lines: list[list[str]]) -> list[str]:
    names = " ".join(lines.pop(0)).lstrip("#").split() if lines[0][0].startswith("#") else []
    labels = [label for cells in lines for label in cells]
    if len(labels) != count:
        raise OmegadiffError(
            f"{path} has {len(labels)} labels, though its first line says {count}. Correct it; "
            "a label cannot hold a space."
        )
    used = list(dict.fromkeys(labels))
    spelling = {name.casefold(): name for name in names}
    if not names or set(used) <= set(names):
        return labels
    if all(label.casefold() in spelling for label in used):
        return [spelling[label.casefold()] for label in labels]
    if len(used) != len(names):
        raise OmegadiffError(
            f"{path} names the classes {listing(names)}, but its labels are {listing(used)}. "
            "Give one name, without spaces, for each label."
        )
    classes = dict(zip(used, names, strict=True))
    if all(map(str.isdecimal, used)) and used != sorted(used, key=int):
        read = ", ".join(f"{label} as {name}" for label, name in classes.items())
        warn(
            f"{path}: as in GSEA, the first label used is the first class named, which reads "
            f"{read}. GenePattern would take 0 as the first class. If that was meant, write the "
            "names in place of the numbers."
        )
    return [classes[label] for label in labels]
