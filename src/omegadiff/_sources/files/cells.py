"""A table's header, and the rows under it.

pandas is not used here: it pads short rows, renames repeated columns and turns ids into numbers,
all in silence, and it cannot find a header under a title.
"""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from itertools import chain, takewhile
from pathlib import Path
from statistics import median_high

from omegadiff._errors import OmegadiffError
from omegadiff._sources.files.rows import HEAD_ROWS, Row, TextRows, is_filled, open_rows
from omegadiff._sources.files.text import squashed, tidy

ID_HEADING = re.compile(r"(sample|gene|probe|probeset|feature|patient)?(s|id|idref|name|symbol)?")
_HEAD_CELLS = 200_000  # each is looked at in Python, so a wide table shows fewer rows
_FEWEST_HEAD_ROWS = 20  # enough to reach past a title and the rows of metadata
_FULL = 0.6  # of its cells: a header may lack some names, and a title has only a few cells
_CBIOPORTAL_TYPES = {"string", "number", "boolean", ""}


@dataclass(frozen=True)
class Table:
    """An open table. Its first rows are in `head`, and the others have not been read yet."""

    path: Path
    header: list[str]
    head: list[Row]
    rest: Iterator[Row]  # as in the file: each must go through `body_row`
    margin: int = 0  # empty columns on the left

    @property
    def delimiter(self) -> str:
        """Empty for a workbook."""
        return self.rest.delimiter if isinstance(self.rest, TextRows) else ""

    def rows(self) -> Iterator[Row]:
        return chain(self.head, filter(None, map(self.body_row, self.rest)))

    def body_row(self, row: Row) -> Row | None:
        """The row without the margin; None if it is empty, a comment or the header again."""
        number, cells = row[0], row[1][self.margin :] or [""]
        if not is_filled(row) or (_is_comment(cells) and extent(cells) < len(self.header)):
            return None
        if tidy(cells[0]) in self.header[:2]:
            headings = list(filter(None, self.header))
            if [cell for cell in map(tidy, cells) if cell] == headings:
                return None
        return number, cells


def read_head(rows: Iterator[Row]) -> list[Row]:
    """The first rows that hold anything: fewer of them where they are very long."""
    head: list[Row] = []
    cells = 0
    for row in filter(is_filled, rows):
        head.append(row)
        cells += len(row[1])
        if len(head) >= (HEAD_ROWS if cells < _HEAD_CELLS else _FEWEST_HEAD_ROWS):
            break
    return head


def read_table(path: Path, ids: Collection[str] = ()) -> Table:
    """A header and the rows under it. A row that starts with one of `ids` is not the header."""
    rows = open_rows(path)
    head = read_head(rows)
    if margin := min((_indent(cells) for _, cells in head[len(head) // 2 :]), default=0):
        margin = min([margin, *(_indent(cells) for _, cells in head if extent(cells) > 1)])
        head = [(number, cells[margin:]) for number, cells in head if any(cells[margin:])]
    body = [cells for _, cells in head if not _is_comment(cells)]
    width = median_high(extent(cells) for cells in body[len(body) // 2 :] or [[]])
    if width < 2:
        raise OmegadiffError(
            f"{path} is not a table: it needs a header and rows, with columns that are separated "
            "by tabs, commas or semicolons."
        )
    head = head[_cbioportal_rows(head) :]
    at = _header_position(head, width, ids)
    header = [tidy(cell) for cell in head[at][1]] if at >= 0 else [""] * width
    if _lacks_corner(header, [cells for _, cells in head[at + 1 :]]):
        header.insert(0, "")
    table = Table(path, header[: max(extent(header), width)], [], rows)
    return replace(
        table, head=list(filter(None, map(table.body_row, head[at + 1 :]))), margin=margin
    )


def read_text_table(path: Path, ids: Collection[str] = ()) -> tuple[list[str], list[list[str]]]:
    """A whole table's header and columns, tidied; cells missing at a row's end are empty."""
    table = read_table(path, ids)
    width = len(table.header)
    rows = [
        [*map(tidy, fitted(path, row, width)), *[""] * (width - len(row[1]))]
        for row in table.rows()
    ]
    if not rows:
        raise OmegadiffError(f"{path} has a header but no rows.")
    return table.header, [list(column) for column in zip(*rows, strict=True)]


def fitted(path: Path, row: Row, width: int) -> list[str]:
    """The row without the empty cells past the header's end."""
    number, cells = row
    if len(cells) > width and extent(cells) > width:
        raise OmegadiffError(
            f"{path}: line {number} has {extent(cells)} cells, but the header has {width}. "
            "Name every column, and quote any cell that holds the separator."
        )
    return cells[:width]


def row_names_shift(header: list[str], rows: list[list[str]]) -> int:
    """1 where each row starts with a name over which R has written no heading, and otherwise 0."""
    return int(bool(rows) and all(len(cells) == len(header) + 1 for cells in rows))


def are_row_numbers(ids: list[str]) -> bool:
    return ids[:1] in (["0"], ["1"]) and ids == [str(n + int(ids[0])) for n in range(len(ids))]


def _cbioportal_rows(head: list[Row]) -> int:
    """How many `#` rows describe the columns (their titles, types and so on) above the header."""
    marked = list(takewhile(_is_comment, (cells for _, cells in head)))
    if len(marked) in (0, len(head)):
        return 0
    has_types = any(
        extent(cells) > 1 and set(map(squashed, cells)) <= _CBIOPORTAL_TYPES for cells in marked
    )
    has_ids = {"SAMPLE_ID", "PATIENT_ID"} & set(map(tidy, head[len(marked)][1]))
    return len(marked) if has_types or has_ids else 0


def _header_position(head: list[Row], width: int, ids: Collection[str]) -> int:
    """The first row about as full as the table; -1 if the table starts without a header."""
    for at, (_, cells) in enumerate(head):
        if tidy(cells[0]) in ids and extent(cells) > 1:
            return at - 1 if at and extent(head[at - 1][1]) >= width - 1 else -1
        if re.match(r"#[ #!]|#.* = ", cells[0]):  # but `#tax_id` starts a header
            continue
        is_full = _filled(cells) >= max(2, width - 1) or _filled(cells) > max(2, _FULL * width)
        if is_full and not (at + 1 < len(head) and _is_title(cells, head[at + 1][1])):
            return at
    return 0


def _is_title(cells: list[str], following: list[str]) -> bool:
    """A title can look like a header, so it is recognised by the real header under it."""
    first, second = squashed(cells[0]), squashed(following[0])
    if not ID_HEADING.fullmatch(second):
        return False
    if _filled(following) == _filled(cells):
        if len(set(following)) < len(set(cells)) or first == "hybridizationref":
            return False  # a second header, which repeats what was measured under each sample
        return len(second) > 1 and not ID_HEADING.fullmatch(first)
    return _filled(following) > _filled(cells)


def _filled(cells: list[str]) -> int:
    """How many cells hold anything. The first always counts, since a header's is often empty."""
    return 1 + sum(bool(cell.strip()) for cell in cells[1:])


def _lacks_corner(header: list[str], rows: list[list[str]]) -> bool:
    """R writes no heading over its row names; a spreadsheet then pads that header's end."""
    longer = sum(extent(cells) == extent(header) + 1 for cells in rows)
    if 2 * longer <= len(rows) or not header[0]:
        return False
    return len(header) == extent(header) or not ID_HEADING.fullmatch(squashed(header[0]))


def _indent(cells: list[str]) -> int:
    return next(at for at, cell in enumerate(cells) if tidy(cell))


def extent(cells: list[str]) -> int:
    """The row's length without the empty cells at its end."""
    return next((n for n in range(len(cells), 0, -1) if cells[n - 1].strip()), 0)


def _is_comment(cells: list[str]) -> bool:
    return cells[0].startswith("#")
