"""The rows under a table's header, as numbers and text.

Runs of regular lines go to pandas' parser. A run with anything unusual in it is read again row by
row, which mends what it can and names the line of what it cannot.
"""

import csv
import io
import re
from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from omegadiff._errors import OmegadiffError, warn
from omegadiff._sources.files.cells import Table, fitted
from omegadiff._sources.files.numbers import NO_VALUE, NumberRows, decimal_mark
from omegadiff._sources.files.rows import Row, TextRows
from omegadiff._sources.files.text import tidy

TOTALS = {"total", "totals", "grand total", "sum", "summe", "gesamt", "mean", "average"}

_UNUSUAL_NAME = re.compile(rf"^(?:[#`]|[:*]*(?:{'|'.join(TOTALS)})[:*]*$)", re.I | re.M)
_RUN_CELLS = 500_000  # a few megabytes: the cost of calling pandas vanishes, and memory stays low
_NO_VALUE = sorted({form for word in NO_VALUE for form in (word, word.upper(), word.title())})


class Body:
    """`is_needed` is given a row's text. A row that is not needed may hold anything."""

    def __init__(
        self,
        table: Table,
        text_at: Sequence[int],
        number_at: Sequence[int],
        is_needed: Callable[[list[str]], bool] = lambda _: True,
    ) -> None:
        self._table, self._text_at, self._number_at = table, text_at, number_at
        self._is_needed = is_needed
        self._decimal = self._decimal_mark()
        names = [table.header[at] for at in number_at]
        self._numbers = NumberRows(str(table.path), names, self._decimal)
        self._text: list[list[str]] = [[] for _ in text_at]
        # The numbers lie in the columns from `_start` up to `_end`.
        self._start = min(number_at, default=max(text_at) + 1)
        self._end = max(number_at, default=len(table.header) - 1) + 1
        self._is_interleaved = any(self._start <= at < self._end for at in text_at)
        self._fewest_cells = max(set(range(len(table.header))) - set(text_at), default=0) + 1
        self.totals = 0  # rows that were skipped as summaries

    def read(self) -> tuple[NDArray[np.float64], list[list[str]]]:
        """The numbers, and each column of text."""
        table, rest = self._table, self._table.rest
        if not isinstance(rest, TextRows) or table.margin or self._is_interleaved:
            for row in table.rows():
                self._add_row(row)
            return self._numbers.matrix(), self._text
        for row in table.head:
            self._add_row(row)
        while lines := rest.peek(1 + _RUN_CELLS // len(table.header)):
            end = rest.number + len(lines)
            if self._add_regular(list(filter(None, lines))):
                rest.skip(len(lines))
            while rest.number < end:
                if found := table.body_row(next(rest)):
                    self._add_row(found)
        return self._numbers.matrix(), self._text

    def _decimal_mark(self) -> str:
        table = self._table
        if not table.delimiter:
            return "."
        rows = (cells for _, cells in table.head)
        cells = (row[at] for row in rows for at in self._number_at if at < len(row))
        return decimal_mark(cells, str(table.path), semicolons=table.delimiter == ";")

    def _add_row(self, row: Row) -> None:
        if not (cells := self._whole_row(row)):
            return
        text = [tidy(cells[at]) for at in self._text_at]
        if self._is_needed(text):
            values = [cells[at] for at in self._number_at]
        else:
            values = ["nan"] * len(self._number_at)
        self._numbers.add(values, f"line {row[0]}")
        for column, cell in zip(self._text, text, strict=True):
            column.append(cell)

    def _whole_row(self, row: Row) -> list[str] | None:
        path, width = self._table.path, len(self._table.header)
        cells = fitted(path, row, width)
        name = tidy(cells[0])
        if not any(map(str.strip, cells[1:])) and (len(cells) == 1 or " " in name):
            warn(f"{path}: line {row[0]} ({name!r}) has no values, and was skipped.")
            return None
        if _is_total(name):
            warn(f"{path}: line {row[0]} ({name!r}) is a summary, and was skipped.")
            self.totals += 1
            return None
        if len(cells) < self._fewest_cells and self._table.delimiter:
            raise OmegadiffError(
                f"{path}: line {row[0]} has {len(cells)} cells, but the header has {width}. "
                "Is the file cut short? Write NA for a missing value."
            )
        return cells + [""] * (width - len(cells))

    def _add_regular(self, lines: list[str]) -> bool:
        """Add all of the lines, or none if any needs a closer look."""
        split = self._split(lines) if lines else None
        if split is None:
            return False
        before, middles, after = split
        names = before[0] if before else []
        if _UNUSUAL_NAME.search("\n".join(names)):
            return False
        if not set(filter(None, self._table.header[:2])).isdisjoint(names):  # the header again
            return False
        numbers = self._parse(middles) if self._number_at else np.empty((len(lines), 0))
        if numbers is None:
            return False
        for at in np.flatnonzero(np.isnan(numbers[:, :1]).all(axis=1)).tolist():
            if (not names or not names[at] or " " in names[at]) and np.isnan(numbers[at]).all():
                return False  # an empty row, or a note
        self._numbers.extend(numbers)
        for column, at in zip(self._text, self._text_at, strict=True):
            column += before[at] if at < self._start else after[at - self._end]
        return True

    def _split(self, lines: list[str]) -> tuple[list[list[str]], list[str], list[list[str]]] | None:
        """The columns before the numbers, each line's numbers as one text, and those after."""
        mark = self._table.delimiter
        sign = re.escape(mark)
        leading = re.compile(rf'("[^"]*"|[^"{sign}]*){sign}' * self._start)
        found = list(filter(None, map(leading.match, lines)))
        if len(found) < len(lines):
            return None
        middles = [line[match.end() :] for line, match in zip(lines, found, strict=True)]
        counts = {middle.count(mark) for middle in middles}
        width = self._start + counts.pop() + 1
        if counts or width < len(self._table.header):
            return None
        after: list[list[str]] = []
        if width > self._end:
            if any('"' in middle for middle in middles):
                return None
            parts = (middle.rsplit(mark, width - self._end) for middle in middles)
            middles, *after = map(list, zip(*parts, strict=True))
            after = [list(map(tidy, column)) for column in after]
            if any(map(any, after[len(self._table.header) - self._end :])):
                return None
        columns = zip(*(match.groups() for match in found), strict=True)
        return list(map(_tidied, columns)), middles, after

    def _parse(self, middles: list[str]) -> NDArray[np.float64] | None:
        """pandas is given all the cells as one column, which spares its cost for each column."""
        mark, width = self._table.delimiter, self._end - self._start
        cells = f"0{mark}{mark.join(middles)}{mark}".encode()  # it would skip an empty first cell
        try:
            column = pd.read_csv(
                io.BytesIO(cells),
                sep="\0",
                lineterminator=mark,
                header=None,
                dtype=float,
                decimal=self._decimal,
                quoting=csv.QUOTE_NONE,
                na_values=_NO_VALUE,
                skip_blank_lines=False,
                low_memory=False,
            )
            numbers = column.to_numpy()[1:].reshape(len(middles), width)
        except ValueError:
            return None
        if len(self._number_at) == width:
            return numbers
        return numbers[:, np.subtract(self._number_at, self._start)]


def _tidied(cells: Sequence[str]) -> list[str]:
    text = "".join(cells)
    if text.isascii() and text.isprintable() and " " not in text and '"' not in text:
        return list(cells)
    return [tidy(cell.strip('"')) for cell in cells]


def _is_total(name: str) -> bool:
    return name.casefold().strip(":*") in TOTALS
