"""The rows of a text table or workbook, and which of them is the header.

pandas is not used here: it pads short rows, renames repeated columns and turns ids into numbers,
all in silence, and it cannot find a header under a title.
"""

import csv
import datetime
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path
from statistics import median_high
from typing import Any

from omegadiff._errors import OmegadiffError, warn
from omegadiff._sources.files.streams import kind_of, read_lines
from omegadiff._sources.files.text import LONGEST_LINE, squashed, tidy

Row = tuple[int, list[str]]  # a line's number, and its cells

ID_HEADING = re.compile(r"(sample|gene|probe|probeset|feature|patient)?(s|id|idref|name|symbol)?")
_HEAD_ROWS = 200


@dataclass(frozen=True)
class Table:
    header: list[str]
    rows: Iterator[Row]
    delimiter: str  # empty for a workbook


def read_rows(path: Path, *, ragged: bool = False) -> tuple[Iterator[Row], str]:
    """The rows that hold anything, and their delimiter. `ragged` rows need not be of one length."""
    kind = kind_of(path)
    if kind not in ("xlsx", "text"):
        raise OmegadiffError(f"{path} is a GEO or AnnData file, where a plain table is expected.")
    rows, delimiter = (_workbook_rows(path), "") if kind == "xlsx" else _text_rows(path, ragged)
    filled = (row for row in rows if any(map(tidy, row[1])) and not row[1][0].startswith("```"))
    return filled, delimiter


def read_table(path: Path, ids: Collection[str] = ()) -> Table:
    """A header and the rows under it. A row that starts with one of `ids` is not the header."""
    rows, delimiter = read_rows(path)
    head = list(islice(rows, _HEAD_ROWS))
    if margin := min((_indent(cells) for _, cells in head[len(head) // 2 :]), default=0):
        margin = min([margin, *(_indent(cells) for _, cells in head if _extent(cells) > 1)])
        head = [(number, cells[margin:]) for number, cells in head if any(cells[margin:])]
        rows = ((number, cells[margin:] or [""]) for number, cells in rows)
    body = [cells for _, cells in head if not _is_comment(cells)]
    width = median_high(_extent(cells) for cells in body[len(body) // 2 :] or [[]])
    if width < 2:
        raise OmegadiffError(
            f"{path} is not a table: it needs a header and rows, with columns that are separated "
            "by tabs, commas or semicolons."
        )
    at = _header_position(head, width, ids)
    header = [tidy(cell) for cell in head[at][1]] if at >= 0 else [""] * width
    if _lacks_corner(header, [cells for _, cells in head[at + 1 :]]):
        header.insert(0, "")
    header = header[: max(_extent(header), width)]
    repeated = head[at][1] if at >= 0 else None
    below = (
        (number, cells)
        for number, cells in chain(head[at + 1 :], rows)
        if cells != repeated and not (_is_comment(cells) and _extent(cells) < width)
    )
    return Table(header, below, delimiter)


def read_text_table(path: Path, ids: Collection[str] = ()) -> tuple[list[str], list[list[str]]]:
    """A whole table's header and columns, tidied; cells missing at a row's end are empty."""
    table = read_table(path, ids)
    width = len(table.header)
    rows = [
        [*map(tidy, fitted(path, row, width)), *[""] * (width - len(row[1]))] for row in table.rows
    ]
    if not rows:
        raise OmegadiffError(f"{path} has a header but no rows.")
    return table.header, [list(column) for column in zip(*rows, strict=True)]


def fitted(path: Path, row: Row, width: int) -> list[str]:
    """The row without the empty cells past the header's end."""
    number, cells = row
    if len(cells) > width and _extent(cells) > width:
        raise OmegadiffError(
            f"{path}: line {number} has {_extent(cells)} cells, but the header has {width}. "
            "Name every column, and quote any cell that holds the separator."
        )
    return cells[:width]


def are_row_numbers(ids: list[str]) -> bool:
    return ids[:1] in (["0"], ["1"]) and ids == [str(n + int(ids[0])) for n in range(len(ids))]


def _header_position(head: list[Row], width: int, ids: Collection[str]) -> int:
    """The first row about as full as the table; -1 if the table starts without a header."""
    for at, (_, cells) in enumerate(head):
        if tidy(cells[0]) in ids and _extent(cells) > 1:
            return at - 1 if at and _extent(head[at - 1][1]) >= width - 1 else -1
        if re.match(r"#[ #!]|#.* = ", cells[0]):  # but `#tax_id` starts a header
            continue
        is_full = _filled(cells) >= max(2, width - 1) or _filled(cells) > max(2, 0.6 * width)
        if is_full and not (at + 1 < len(head) and _is_title(cells, head[at + 1][1])):
            return at
    return 0


def _is_title(cells: list[str], following: list[str]) -> bool:
    """A title can hold separators, so it is told by the header under it."""
    first, second = squashed(cells[0]), squashed(following[0])
    if not ID_HEADING.fullmatch(second):
        return False
    if _filled(following) == _filled(cells):
        return len(second) > 1 and not ID_HEADING.fullmatch(first)
    return _filled(following) > _filled(cells)


def _filled(cells: list[str]) -> int:
    """A header's first cell is often empty, so it always counts."""
    return 1 + sum(bool(cell.strip()) for cell in cells[1:])


def _lacks_corner(header: list[str], rows: list[list[str]]) -> bool:
    """R writes no heading over its row names; a spreadsheet then pads that header's end."""
    longer = sum(_extent(cells) == _extent(header) + 1 for cells in rows)
    if 2 * longer <= len(rows) or not header[0]:
        return False
    return len(header) == _extent(header) or not ID_HEADING.fullmatch(squashed(header[0]))


def _indent(cells: list[str]) -> int:
    return next(at for at, cell in enumerate(cells) if tidy(cell))


def _extent(cells: list[str]) -> int:
    return next((n for n in range(len(cells), 0, -1) if cells[n - 1].strip()), 0)


def _is_comment(cells: list[str]) -> bool:
    return cells[0].startswith("#")


def _text_rows(path: Path, ragged: bool) -> tuple[Iterator[Row], str]:
    csv.field_size_limit(LONGEST_LINE)
    lines = read_lines(path)
    head = list(islice(lines, _HEAD_ROWS))
    if declared := re.fullmatch(r'"?sep=(.)"?\s*', head[0], re.IGNORECASE):
        delimiter, head[0] = declared[1], ""
    else:
        delimiter = _delimiter([ln for ln in head if ln.strip() and ln[0] != "#"], ragged)
    # A platform table saved from GEO's site describes its columns first, and never quotes.
    quoted = not re.match(r"#ID =", head[0])
    return _split(path, chain(head, lines), delimiter, quoted), delimiter


def _delimiter(lines: list[str], ragged: bool) -> str:
    if 2 * sum("\t" in line.strip() for line in lines) >= len(lines):
        return "\t"
    if ragged:
        return max("\t;,", key=lambda mark: sum(line.count(mark) for line in lines))

    def agreeing(mark: str) -> int:
        widths = Counter(len(next(csv.reader([line], delimiter=mark))) for line in lines[:50])
        usual = max(widths, key=lambda width: (widths[width], width))
        return 0 if usual < 2 else widths[usual] + (usual > 2) * widths[usual - 1]

    best = max(";,|", key=agreeing)
    return best if agreeing(best) else " "


def _split(path: Path, lines: Iterable[str], delimiter: str, quoted: bool) -> Iterator[Row]:
    if delimiter == " ":
        lines = map(str.strip, lines)
    reader = csv.reader(
        (line + "\n" for line in lines),
        delimiter=delimiter,
        skipinitialspace=True,
        quoting=csv.QUOTE_MINIMAL if quoted else csv.QUOTE_NONE,
    )
    number, width = 1, 2
    stray = "a quotation mark that is not closed, so it would swallow the rows below. Remove it."
    try:
        for cells in reader:
            if reader.line_num > number and any(
                "\n" in cell and cell.count(delimiter) >= width - 1 for cell in cells
            ):
                raise OmegadiffError(f"{path}: line {number} has {stray}")
            yield number, cells
            number, width = reader.line_num + 1, max(width, len(cells))
    except csv.Error:
        raise OmegadiffError(f"{path}: line {number} has {stray}") from None


def _workbook_rows(path: Path) -> Iterator[Row]:
    import openpyxl

    with path.open("rb") as stream:
        try:
            with warnings.catch_warnings(action="ignore"):  # about styles, which are not read
                book = openpyxl.load_workbook(stream, read_only=True, data_only=True)
            for sheet in book.worksheets:
                sheet.reset_dimensions()  # some programs write a wrong size, which would lose rows
            sheets = [s for s in book.worksheets if s.sheet_state == "visible" and _holds_any(s)]
            if not sheets:
                raise OmegadiffError(f"{path} is an empty workbook.")
            chosen = next((sheet for sheet in sheets if _holds_any(sheet, rows=3)), sheets[0])
            if len(sheets) > 1:
                warn(f"{path} has {len(sheets)} sheets; only {chosen.title!r} was read.")
            yield from _sheet_rows(chosen)
        except (KeyError, SyntaxError, zipfile.BadZipFile) as error:
            raise OmegadiffError(
                f"{path} is a damaged workbook ({error}). Save it again."
            ) from None


def _holds_any(sheet: Any, rows: int = 1) -> bool:
    filled = (cells for _, cells in islice(_sheet_rows(sheet), _HEAD_ROWS) if any(cells))
    return len(list(islice(filled, rows))) == rows


def _sheet_rows(sheet: Any) -> Iterator[Row]:
    for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
        yield number, [_cell_text(value) for value in values]


def _cell_text(value: object) -> str:
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() else repr(value)
    return "" if value is None else str(value)
