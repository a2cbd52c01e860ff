"""A text file or workbook as rows of cells, each with the number of its line."""

import csv
import datetime
import re
import warnings
import zipfile
from collections import Counter, deque
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any

from omegadiff._errors import OmegadiffError, caught_warnings, warn
from omegadiff._sources.files.streams import kind_of, read_lines
from omegadiff._sources.files.text import LONGEST_LINE, tidy

Row = tuple[int, list[str]]  # a line's number, and its cells

HEAD_ROWS = 200  # a table's layout is judged from these


class TextRows(Iterator[Row]):
    """Splits lines into cells. A quicker reader may take whole lines, with `peek` and `skip`."""

    def __init__(self, path: Path, *, ragged: bool = False) -> None:
        csv.field_size_limit(LONGEST_LINE)
        self._path, self._lines = path, read_lines(path)
        self._waiting: deque[str] = deque()
        self._width = 2  # of the longest row so far
        self.number = 1  # of the next line
        head = self.peek(30)
        if sum(map(len, head)) < 10**5:
            head = self.peek(HEAD_ROWS)
        if declared := re.fullmatch(r'"?sep=(.)"?[\s,;]*', head[0], re.IGNORECASE):
            self.delimiter, self._waiting[0] = declared[1], ""
        else:
            self.delimiter = _delimiter([ln for ln in head if ln.strip() and ln[0] != "#"], ragged)
        # A platform table saved from GEO's site describes its columns first, and never quotes.
        self._unquoted = bool(re.match(r"#ID =", head[0]))

    def peek(self, count: int) -> list[str]:
        self._waiting.extend(islice(self._lines, max(0, count - len(self._waiting))))
        return list(islice(self._waiting, count))

    def skip(self, count: int) -> None:
        self._waiting = deque(islice(self._waiting, count, None))
        self.number += count

    def __next__(self) -> Row:
        number, ahead = self.number, self.peek(2)
        if not ahead:
            raise StopIteration
        reader = csv.reader(
            self._taken_lines(),
            delimiter=self.delimiter,
            skipinitialspace=True,
            quoting=csv.QUOTE_NONE
            if self._unquoted or self._has_lone_quote(ahead)
            else csv.QUOTE_MINIMAL,
        )
        try:
            cells = next(reader)
            unclosed = reader.line_num > 1 and any(
                "\n" in cell and cell.count(self.delimiter) >= self._width - 1 for cell in cells
            )
        except csv.Error:
            unclosed = True
        if unclosed:
            raise OmegadiffError(
                f"{self._path}: line {number} has a quotation mark that is not closed, so it "
                "would swallow the rows below. Remove it."
            )
        self._width = max(self._width, len(cells))
        return number, cells

    def _taken_lines(self) -> Iterator[str]:
        while self._waiting or self.peek(1):
            line = self._waiting.popleft()
            self.number += 1
            yield (line.strip() if self.delimiter == " " else line) + "\n"

    def _has_lone_quote(self, lines: list[str]) -> bool:
        """Programs that write tabs seldom quote, so in a whole row a lone mark is just text."""
        if self.delimiter != "\t" or lines[0].count('"') % 2 == 0 or lines[0][0] == '"':
            return False
        return all(line.count("\t") == self._width - 1 for line in lines if line)


def open_rows(path: Path, *, ragged: bool = False) -> Iterator[Row]:
    """Every row, empty ones too. `ragged` rows need not be of one length."""
    kind = kind_of(path)
    if kind not in ("xlsx", "text"):
        what = {"files": "a folder or an archive", "mtx": "a Matrix Market file"}
        raise OmegadiffError(
            f"{path} is {what.get(kind, 'a GEO or AnnData file')}, where one table is expected."
        )
    return workbook_rows(path) if kind == "xlsx" else TextRows(path, ragged=ragged)


def read_rows(path: Path, *, ragged: bool = False) -> Iterator[Row]:
    """The rows that hold anything."""
    return filter(is_filled, open_rows(path, ragged=ragged))


def first_words(path: Path, count: int | None) -> list[list[str]]:
    """The words of the first lines that hold any, whatever parts them: enough to tell a format."""
    with caught_warnings():  # reading gives them
        if (kind := kind_of(path)) == "xlsx":
            lines: Iterator[str] = (" ".join(cells) for _, cells in workbook_rows(path))
        else:
            lines = read_lines(path) if kind == "text" else iter(())
        words = (re.findall(r'[^\s,;"]+', line) for line in lines if line[:4] != "sep=")
        return list(islice(filter(None, words), count))


def is_filled(row: Row) -> bool:
    """The fence round a table that was copied from Markdown does not count."""
    return any(map(tidy, row[1])) and not row[1][0].startswith("```")


def _delimiter(lines: list[str], ragged: bool) -> str:
    if 2 * sum("\t" in line.strip() for line in lines) >= len(lines):
        return "\t"
    if ragged:
        firsts = [re.search(r"[\t;,]|$", re.sub(r'"[^"]*"', "", line)) for line in lines]
        return max("\t;,", key=[found[0] for found in firsts if found].count)

    def agreeing(mark: str) -> int:
        widths = Counter(len(next(csv.reader([line], delimiter=mark))) for line in lines[:50])
        usual = max(widths, key=lambda width: (widths[width], width))
        return 0 if usual < 2 else widths[usual] + (usual > 2) * widths[usual - 1]

    best = max(";,|", key=agreeing)
    return best if agreeing(best) else " "


def workbook_rows(path: Path) -> Iterator[Row]:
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
    filled = (cells for _, cells in islice(_sheet_rows(sheet), HEAD_ROWS) if any(cells))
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
