"""One's own expression table, as text, a workbook or AnnData."""

import re
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path

import pandas as pd

from omegadiff._errors import OmegadiffError, listing, warn
from omegadiff._sources.files.cells import (
    ID_HEADING,
    Row,
    Table,
    are_row_numbers,
    fitted,
    read_table,
)
from omegadiff._sources.files.numbers import (
    NumberRows,
    decimal_mark,
    is_missing,
    is_number,
)
from omegadiff._sources.files.text import squashed, tidy
from omegadiff._sources.genes.identifiers import column_kind

_SNIFFED_CELLS = 20_000
_TOTALS = {"total", "totals", "grandtotal", "sum", "summe", "gesamt", "mean", "average"}
_POSITIONS = {"chr", "chromosome", "start", "end", "strand", "length"}  # as featureCounts adds


@dataclass(frozen=True)
class Matrix:
    """Numbers with named rows and columns, and the text that describes each."""

    values: pd.DataFrame
    row_notes: pd.DataFrame
    column_notes: pd.DataFrame

    def transposed(self) -> "Matrix":
        return Matrix(self.values.T, self.column_notes, self.row_notes)


def read_matrix(path: Path) -> Matrix:
    table = read_table(path)
    header, width = table.header, len(table.header)
    head = list(islice(table.rows, max(20, _SNIFFED_CELLS // width)))
    text_at, number_at = _sort_columns(path, header, head)
    sniffed = (cells[at] for _, cells in head for at in number_at if at < len(cells))
    semicolons = table.delimiter == ";"
    decimal = decimal_mark(sniffed, str(path), semicolons=semicolons) if table.delimiter else "."
    names = [header[at] for at in number_at]
    numbers, notes = NumberRows(str(path), names, decimal), []
    for row in chain(head, table.rows):
        if cells := _whole_row(path, table, row):
            numbers.add([cells[at] for at in number_at], f"line {row[0]}")
            notes.append([tidy(cells[at]) for at in text_at])
    row_notes = pd.DataFrame(notes, columns=[header[at] for at in text_at], dtype=object)
    if len(text_at) > 1 and are_row_numbers(list(row_notes.iloc[:, 0])):
        row_notes = row_notes.iloc[:, 1:]
    index = pd.Index(row_notes.iloc[:, 0], dtype=object)
    return Matrix(
        pd.DataFrame(numbers.matrix(), index=index, columns=names, copy=False),
        row_notes.iloc[:, 1:].set_axis(index),
        pd.DataFrame(index=pd.Index(names)),
    )


def _sort_columns(path: Path, header: list[str], head: list[Row]) -> tuple[list[int], list[int]]:
    """The positions of the columns of text, ids first, and of the columns of numbers."""
    text_at: list[int] = []
    number_at: list[int] = []
    for at, name in enumerate(header):
        cells = [row[at] for _, row in head if at < len(row) and not is_missing(row[at])]
        if not name and not cells:
            continue
        if head and not text_at and not cells:
            raise OmegadiffError(f"{path}: the column {name!r} should name the rows, but is empty.")
        numeric = 2 * sum(map(is_number, cells)) >= len(cells)
        describes = (
            column_kind(name)
            or squashed(name) in _POSITIONS
            or ID_HEADING.fullmatch(squashed(name))
        )
        after_row_numbers = at == 1 and are_row_numbers([row[0].strip() for _, row in head])
        if not text_at or not numeric or (describes and name and after_row_numbers):
            text_at.append(at)
        elif not name or (
            describes and not all(re.fullmatch(r"\s*\d+(\.0)?\s*", c) for c in cells)
        ):
            raise OmegadiffError(
                f"{path}: the header does not line up with the values: column {at + 1} holds "
                f"numbers under the heading {name!r}. Give every column one heading."
            )
        else:
            (text_at if describes else number_at).append(at)
    if not head or not number_at:
        raise OmegadiffError(
            f"{path} has no rows of numbers under its header ({listing(header, 5)}). An expression "
            "table has a row for each gene or probe, and a column for each sample."
        )
    return text_at, number_at


def _whole_row(path: Path, table: Table, row: Row) -> list[str] | None:
    width = len(table.header)
    cells = fitted(path, row, width)
    if not any(map(str.strip, cells[1:])) and (len(cells) == 1 or " " in cells[0].strip()):
        warn(f"{path}: line {row[0]} ({tidy(cells[0])!r}) has no values, and was skipped.")
        return None
    if squashed(cells[0]) in _TOTALS:
        warn(f"{path}: line {row[0]} ({tidy(cells[0])!r}) is a summary, and was skipped.")
        return None
    if len(cells) < width and table.delimiter:
        raise OmegadiffError(
            f"{path}: line {row[0]} has {len(cells)} cells, but the header has {width}. "
            "Is the file cut short? Write NA for a missing value."
        )
    return cells + [""] * (width - len(cells))
