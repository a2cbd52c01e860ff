"""The cells of an Excel workbook, as text."""

import datetime
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any

from omegadiff._errors import OmegadiffError, warn

_ROWS_SEARCHED = 200  # for a table, on each sheet


def workbook_rows(path: Path) -> Iterator[tuple[int, list[str]]]:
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
    filled = (cells for _, cells in islice(_sheet_rows(sheet), _ROWS_SEARCHED) if any(cells))
    return len(list(islice(filled, rows))) == rows


def _sheet_rows(sheet: Any) -> Iterator[tuple[int, list[str]]]:
    for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
        yield number, [_cell_text(value) for value in values]


def _cell_text(value: object) -> str:
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() else repr(value)
    return "" if value is None else str(value)
