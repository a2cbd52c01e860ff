"""What every format's reader is given and returns, and a DataFrame's cells as a file's text."""

from collections import Counter
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from omegadiff._errors import OmegadiffError
from omegadiff._settings.dataset import DatasetSettings
from omegadiff._sources.dataset import StoredValues
from omegadiff._sources.files.text import SEVERAL, tidy


@dataclass(frozen=True)
class Request:
    settings: DatasetSettings
    files: dict[str, Path]  # by role: file, and where there are any samples, annotation, counts
    sheet: pd.DataFrame | None = None  # if it came from memory; `files` then only names it

    @property
    def path(self) -> Path:
        return self.files["file"]

    @property
    def is_own_sheet(self) -> bool:
        return "samples" in self.files and self.files["samples"].resolve() == self.path.resolve()

    def refuse_layer(self) -> None:
        if self.settings.layer:
            raise OmegadiffError(
                f"dataset.layer is for AnnData, which {self.path} is not. Remove it."
            )


@dataclass(frozen=True)
class Matrix:
    """Numbers with a row for each feature and a column for each sample, and text about each."""

    values: pd.DataFrame
    row_notes: pd.DataFrame
    column_notes: pd.DataFrame
    source: dict[str, str] = field(default_factory=dict)  # as in `Dataset`
    samples_left_out: dict[str, str] = field(default_factory=dict)  # with the reason
    features_left_out: dict[str, int] = field(default_factory=dict)  # how many, by reason
    stored: StoredValues | None = None  # where the values are, if they were left on disk
    preparation: list[str] = field(default_factory=list)  # as in `Dataset`
    unlisted: list[str] = field(default_factory=list)  # samples not read, as the sheet lacks them
    is_long: bool = False  # its file had a row for each sample and gene, and so is no sheet

    def keeping(self, rows: "np.ndarray | pd.Series") -> "Matrix":
        return replace(self, values=self.values[rows], row_notes=self.row_notes[rows])

    def transposed(self) -> "Matrix":
        return replace(
            self, values=self.values.T, row_notes=self.column_notes, column_notes=self.row_notes
        )


def numbered_repeats(ids: pd.Index) -> pd.Index:
    """The second of a name becomes `name #2`."""
    if ids.is_unique:
        return pd.Index(ids.to_numpy(), dtype=object)
    seen: Counter[str] = Counter()
    taken, names = set(ids), []
    for name in ids:
        seen[name] += 1
        while seen[name] > 1 and f"{name} #{seen[name]}" in taken:
            seen[name] += 1
        names.append(name if seen[name] == 1 else f"{name} #{seen[name]}")
    return pd.Index(names, dtype=object)


def cells_of(column: "pd.Series | pd.Index") -> list[str]:
    """A missing value is an empty cell, and the items of a list are joined."""
    if column.dtype == object:  # factorize takes 1, 1.0 and True for one value, and no list
        return list(map(_cell_text, column))
    codes, distinct = pd.factorize(pd.Series(column.array))
    text = np.array([*map(tidy, pd.Series(distinct.array).astype(str)), ""], object)
    return list(text[codes])


def _cell_text(value: Any) -> str:
    if isinstance(value, str):
        return tidy(value)
    if pd.api.types.is_list_like(value):
        items = list(filter(None, map(_cell_text, value)))
        # A Python set has another order in each session, which the results must not depend on.
        return SEVERAL.join(sorted(items) if isinstance(value, set | frozenset) else items)
    if isinstance(value, bytes):
        return tidy(value.decode(errors="replace"))
    return "" if pd.isna(value) else tidy(str(value))


def names_of(labels: pd.Index) -> pd.Index:
    name = "" if labels.name is None else tidy(str(labels.name))
    return pd.Index(cells_of(labels.to_flat_index()), name=name, dtype=object)


def rows_of(table: pd.DataFrame) -> list[list[str]]:
    """The header, and the rows under it."""
    columns = [cells_of(column) for _, column in table.items()]
    return [list(names_of(table.columns)), *map(list, zip(*columns, strict=True))]


def as_text(table: pd.DataFrame) -> pd.DataFrame:
    columns = dict(enumerate(cells_of(column) for _, column in table.items()))
    text = pd.DataFrame(columns, names_of(table.index), dtype=object)
    return text.set_axis(list(names_of(table.columns)), axis=1)
