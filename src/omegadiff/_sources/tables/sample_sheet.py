"""A sample sheet, and which of its rows belongs to which sample of the expression table."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

import pandas as pd

from omegadiff._errors import OmegadiffError, listing
from omegadiff._sources.files.cells import read_text_table
from omegadiff._sources.files.streams import kind_of
from omegadiff._sources.geo.header import read_header


def read_sheet(path: Path, ids: Iterable[str], platform: str | None) -> pd.DataFrame:
    """Every column as text. A GEO series file serves as a sheet too."""
    if kind_of(path) in ("soft", "series_matrix"):
        return read_header(path, platform).sample_table().fillna("").reset_index()
    header, columns = read_text_table(path, {name for name in ids if not _could_head(name)})
    sheet: dict[str, list[str]] = {}
    for at, (name, column) in enumerate(zip(header, columns, strict=True)):
        if name in sheet and sheet[name] != column:
            raise OmegadiffError(f"{path} has two columns named {name!r}. Rename one.")
        if name or any(column):
            sheet[name or f"column {at + 1}"] = column
    return pd.DataFrame(sheet, dtype=object).drop_duplicates()


def naming_column(sheet: pd.DataFrame, samples: Sequence[str]) -> tuple[str, int]:
    """The column that names most of these samples (the first, at a tie), and how many."""
    keys = {_loose(sample) for sample in samples}
    counts = {
        str(name): len(keys & set(map(_loose, set(sheet[name])))) for name in sheet.columns[:50]
    }
    first, best = next(iter(counts)), max(counts, key=counts.__getitem__)
    # Row numbers or ages can match numbered samples by chance, so the first column is preferred.
    column = first if 2 * counts[first] > counts[best] and not _counts_rows(sheet, counts) else best
    return column, counts[column]


def join_sheet(
    path: Path, sheet: pd.DataFrame, samples: Sequence[str]
) -> tuple[pd.DataFrame, list[str]]:
    """The sheet's rows under the table's names for them, and the sheet's samples without values."""
    column, count = naming_column(sheet, samples)
    if not count:
        raise OmegadiffError(
            f"{path} names none of the study's samples: its first column has "
            f"{listing(sheet.iloc[:, 0], 3)}, and the study has {listing(samples, 3)}."
        )
    sheet = sheet[sheet[column] != ""]
    names = sheet[column].tolist()
    if repeated := [name for name, times in Counter(names).items() if times > 1]:
        raise OmegadiffError(
            f"{path} has rows that disagree for {listing(repeated)}. Keep one row for each sample."
        )
    exact = set(names) & set(samples)
    spare: dict[str, list[str]] = {}
    for sample in samples:
        if sample not in exact:
            spare.setdefault(_loose(sample), []).append(sample)
    claims = Counter(_loose(name) for name in names if name not in exact)
    matched = {name: name for name in exact}
    for name in names:
        if name not in exact and (fitting := spare.get(_loose(name))):
            if len(fitting) > 1 or claims[_loose(name)] > 1:
                raise OmegadiffError(
                    f"{path}: {name!r} is not the only name that fits {listing(fitting)}. "
                    "Spell the samples as the expression table does."
                )
            matched[name] = fitting[0]
    found = sheet[sheet[column].isin(list(matched))]
    found = found.set_axis(pd.Index([matched[name] for name in found[column]]))
    return found, [name for name in names if name not in matched]


def _counts_rows(sheet: pd.DataFrame, counts: dict[str, int]) -> bool:
    """Whether the first column is R's or pandas' row numbers, and another names the samples."""
    first, *others = counts
    return first == "column 1" and any(counts[name] >= counts[first] for name in others)


def _could_head(name: str) -> bool:
    return name.casefold() in ("", "sample", "id", "name", "patient")


def _loose(name: str) -> str:
    """Spreadsheets drop leading zeros; R puts X before a digit and a dot for punctuation."""
    name = re.sub(r"^(\d+)\.0$", r"\1", name.casefold())
    return re.sub(r"^x?0*(?=\d)", "", re.sub(r"[\W_]", ".", name))
