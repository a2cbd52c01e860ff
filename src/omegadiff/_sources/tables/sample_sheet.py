"""A sample sheet, and its rows under the names that the expression table gives the samples.

GSEA's CLS format is the one sheet without names: it has a class for each sample, in their order.
"""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

import pandas as pd

from omegadiff._errors import OmegadiffError, listing, warn
from omegadiff._sources.files.cells import are_row_numbers, read_text_table
from omegadiff._sources.files.rows import first_words
from omegadiff._sources.files.streams import is_geo
from omegadiff._sources.files.text import SEVERAL, squashed
from omegadiff._sources.geo.header import read_header
from omegadiff._sources.tables.matrix import Request
from omegadiff._sources.tables.sample_matching import (
    Matching,
    counts_rows,
    names_samples,
    naming_column,
)

_RUN = re.compile(r"fastq|fq\d|bam|^run|lane", re.IGNORECASE)
_ABOUT_RUN = re.compile(
    rf"{_RUN.pattern}|file|flowcell|unit|md5|byte|base|read_count|spot|date|experiment|library",
    re.IGNORECASE,
)
# SDRF's other columns describe how the sample was measured, and the files that this gave.
_SDRF_ABOUT_SAMPLE = ("sourcename", "characteristics", "factorvalue")

# The format does not name its one column, so `groups.column` may call it anything.
CLS_COLUMN = "CLS class"


def sheet_of(request: Request, ids: Iterable[str]) -> pd.DataFrame | None:
    """None if there is no sheet, or only a CLS file, which names no samples."""
    path = request.files.get("samples")
    if request.sheet is not None or path is None or is_cls(path):
        return request.sheet
    return read_sheet(path, ids, request.settings.platform)


def read_sheet(path: Path, ids: Iterable[str], platform: str | None) -> pd.DataFrame:
    """Every column as text. A GEO series file serves as a sheet too."""
    if is_geo(path):
        return read_header(path, platform).sample_table().fillna("").reset_index()
    names = {name for name in ids if not _could_head(name)}
    return sheet_of_columns(path, *read_text_table(path, names))


def sheet_of_columns(path: Path, header: list[str], columns: list[list[str]]) -> pd.DataFrame:
    sheet: dict[str, list[str]] = {}
    for at, (name, column) in enumerate(zip(header, columns, strict=True)):
        if name in sheet and sheet[name] != column:
            if not _is_sdrf(header):  # which repeats a heading for each of several values
                raise OmegadiffError(f"{path} has two columns named {name!r}. Rename one.")
            sheet[name] = list(map(_distinct, zip(sheet[name], column, strict=True)))
        elif name or any(column):
            sheet[name or f"column {at + 1}"] = column
    # QIIME says under the header what type each column has, in a row that starts with `#`.
    is_sample = [not name.startswith("#q2:") for name in columns[0]]
    return pd.DataFrame(sheet, dtype=object)[is_sample].drop_duplicates()


def no_sample_named(
    path: Path, sheet: pd.DataFrame, samples: Sequence[str], rows: Sequence[str] = ()
) -> OmegadiffError:
    """`rows` are the names of a table's rows, where those could be the samples too."""
    column, has = naming_column(sheet), listing(samples, 3)
    if rows:
        has = f"the columns {has} and the rows {listing(rows, 3)}"
    remedy = "Give it a column named sample, with the study's names."
    if are_row_numbers(list(samples)) or counts_rows(sheet, column):
        remedy = "Row numbers are no names, so give the samples the same names in both."
    return OmegadiffError(
        f"{path} names none of the study's samples: its column {column!r} has "
        f"{listing(sheet[column], 3)}, and the study has {has}. {remedy}"
    )


def join_sheet(
    path: Path, sheet: pd.DataFrame, matching: Matching
) -> tuple[pd.DataFrame, list[str]]:
    """The sheet's rows under the table's names for them, and the sheet's samples without values."""
    if matching.doubt:
        raise OmegadiffError(
            f"{path} cannot be matched to the study's samples, since {matching.doubt}. Give it a "
            "column named sample that spells each as the expression table does."
        )
    column, sample_of = matching.column, {cell: name for name, cell in matching.cells.items()}
    sheet = _one_row_each(path, sheet[sheet[column] != ""], column)
    is_matched = sheet[column].isin(list(sample_of))
    found = sheet[is_matched]
    found = found.set_axis(pd.Index([sample_of[cell] for cell in found[column]]))
    return found, sheet[column][~is_matched].tolist()


def how_matched(sheet: pd.DataFrame, matching: Matching) -> list[str]:
    """For the Methods. Whole names in the sheet's first column need no word."""
    if counts_rows(sheet, matching.column):
        if names_samples(named := naming_column(sheet)):
            warn(
                f"The samples were matched by their row numbers, since the study lacks the names "
                f"in the sheet's column {named!r}. Check that both tables are in the same order."
            )
        return ["Samples were matched to the sample sheet by their numbers in its first column."]
    if matching.is_whole and matching.column == sheet.columns[0]:
        return []
    start = f"Samples were matched to the sample sheet by its column '{matching.column}'"
    if matching.is_whole:
        return [f"{start}."]
    sample, cell = next(iter(matching.cells.items()))
    return [f"{start}, where one name stands within the other, as for '{sample}' and '{cell}'."]


def _one_row_each(path: Path, sheet: pd.DataFrame, column: str) -> pd.DataFrame:
    """SDRF and the sheets of nf-core and SRA have a row for each run or file of a sample."""
    if sheet[column].is_unique:
        return sheet
    by_sample = sheet.groupby(column, sort=False)
    differs = by_sample.nunique() > 1
    differing = [str(name) for name in differs.columns[differs.any()]]
    if _is_sdrf(sheet.columns):
        differing = [name for name in differing if squashed(name).startswith(_SDRF_ABOUT_SAMPLE)]
    elif any(map(_RUN.search, differing)):
        differing = [name for name in differing if not _ABOUT_RUN.search(name)]
    if differing:
        raise OmegadiffError(
            f"{path} has rows that disagree for {listing(differs.index[differs[differing[0]]])} "
            f"under {differing[0]!r}. Keep one row for each sample."
        )
    return by_sample.agg(_distinct).reset_index()[sheet.columns]


def _is_sdrf(header: Iterable[str]) -> bool:
    return "sourcename" in map(squashed, header) and any("[" in name for name in header)


def _could_head(name: str) -> bool:
    return name.casefold() in ("", "sample", "id", "name", "patient")


def _distinct(cells: Iterable[str]) -> str:
    return SEVERAL.join(dict.fromkeys(filter(None, cells)))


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
