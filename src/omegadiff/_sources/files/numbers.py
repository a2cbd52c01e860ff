"""Cells to numbers: missing values, decimal commas and thousands separators."""

import math
import re
from array import array
from collections.abc import Callable, Iterable, Sequence
from itertools import islice
from typing import TYPE_CHECKING

from omegadiff._errors import OmegadiffError

if TYPE_CHECKING:
    import numpy as np

MOST_VALUES = 10**9  # 8 GB as numbers
_SNIFFED_CELLS = 20_000  # ample to show a decimal mark, and quick to look through
MISSING = frozenset(
    {"", "na", "n/a", "n.a.", "nan", "null", "<na>", "-", "--", ".", "?", "\u2013", "\u2014"}
    | {"#n/a", "#nv", "#num!", "#div/0!", "#value!"}
)
# In a table of values these are missing too, though in a sample sheet they may be labels.
NO_VALUE = MISSING | {"none", "#na", "filtered", "[not available]"}

_GROUPED = {
    decimal: re.compile(rf"[-+]?[1-9]\d{{0,2}}([{group} '\u2019]\d{{3}})+([{decimal}]\d*)?")
    for decimal, group in (".,", ",.")
}
_PLAIN = re.compile(r"-?[0-9]+(\.[0-9]*)?")
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")


def check_count(values: int, source: object) -> None:
    """Every reader asks this before it makes room for its values."""
    if values > MOST_VALUES:
        raise OmegadiffError(
            f"{source} has over the limit of {MOST_VALUES:,} values. Keep only the samples and "
            "genes that you need."
        )


def is_missing(cell: str) -> bool:
    return cell.strip().casefold() in MISSING


def is_no_value(cell: str) -> bool:
    return cell.strip().casefold() in NO_VALUE


def to_number(cell: str, decimal: str = ".") -> float:
    """NaN for a missing value; `ValueError` for text."""
    if is_no_value(cell):
        return math.nan
    text = " ".join(cell.split()).replace("\u2212", "-")
    if _GROUPED[decimal].fullmatch(text):
        text = re.sub(rf"[^-\d{decimal}]", "", text)
    if "_" in text or (decimal == "," and "." in text):
        raise ValueError(cell)
    return float(text.replace(decimal, "."))


def is_number(cell: str, decimals: str = ".,") -> bool:
    if "." in decimals and _PLAIN.fullmatch(cell):
        return True
    for decimal in decimals:
        try:
            return not math.isnan(to_number(cell, decimal))
        except ValueError:
            continue
    return False


def is_score(cell: str) -> bool:
    """A number that cannot be a gene's id."""
    return is_number(cell) and not cell.isdecimal()


def decimal_mark(cells: Iterable[str], where: str, *, semicolons: bool = False) -> str:
    """Point or comma, as the cells show. Cells like `1,234` could be either, and are refused."""
    some = islice((cell for cell in cells if cell != "0"), _SNIFFED_CELLS)
    numbers = [cell for cell in set(map(str.strip, some)) if is_number(cell)]
    marked = sorted(cell for cell in numbers if "." in cell or "," in cell)
    proving = [is_number(cell, ".") for cell in marked if not _EITHER.fullmatch(cell)]
    if proving:
        return "." if 2 * sum(proving) >= len(proving) else ","
    commas = [cell for cell in marked if "," in cell]
    # If some numbers have no mark, the others may be counts with thousands separators.
    # Numbers written with three decimals would all have one.
    some_bare = any(cell.isdecimal() and cell != "0" for cell in numbers)
    if not commas and not (marked and some_bare):
        return "."
    if commas == marked and semicolons and not some_bare:
        return ","
    raise OmegadiffError(
        f"{where} has {(commas or marked)[0]!r}, which may have a decimal mark or a thousands "
        "separator. Save it with decimal points and no thousands separators."
    )


class NumberRows:
    """A matrix built a row at a time, in no more memory than its numbers take."""

    def __init__(self, source: str, columns: Sequence[str], decimal: str = ".") -> None:
        self._source, self._columns, self._decimal = source, columns, decimal
        self._quickly: Callable[[str], float] = float if decimal == "." else _comma_float
        self._values = array("d")
        self._rows = 0

    def add(self, cells: Sequence[str], row: str) -> None:
        """`row` names the row in a message."""
        if len(cells) != len(self._columns):
            raise OmegadiffError(
                f"{self._source}: {row} has {len(cells)} values where {len(self._columns)} are "
                "expected. Is the file cut short, or a separator lost or added?"
            )
        try:
            numbers = list(map(self._quickly, cells))
        except ValueError:
            numbers = []
        if not numbers or "_" in "".join(cells):  # Python alone reads 1_0 as ten
            numbers = self._slowly(cells, row)
        self._values.fromlist(numbers)
        self._count(1)

    def extend(self, rows: "np.ndarray") -> None:
        self._values.frombytes(rows.tobytes())
        self._count(len(rows))

    def matrix(self) -> "np.ndarray":
        import numpy as np  # here, as the jobs that only find files use this module too

        return np.frombuffer(self._values).reshape(self._rows, len(self._columns))

    def _count(self, rows: int) -> None:
        self._rows += rows
        check_count(len(self._values), self._source)

    def _slowly(self, cells: Sequence[str], row: str) -> list[float]:
        numbers = []
        for column, cell in zip(self._columns, cells, strict=True):
            try:
                numbers.append(self._one(cell))
            except ValueError:
                raise OmegadiffError(
                    f"{self._source}: {row} has {cell.strip()!r} under {column!r}, which is not a "
                    f"number with {self._decimal!r} as its decimal mark. Correct it, or write NA."
                ) from None
        return numbers

    def _one(self, cell: str) -> float:
        try:
            return to_number(cell) if "_" in cell else self._quickly(cell)
        except ValueError:
            return to_number(cell, self._decimal)


def _comma_float(cell: str) -> float:
    if "." in cell:
        raise ValueError(cell)
    return float(cell.replace(",", "."))
