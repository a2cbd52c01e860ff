"""The one reader of a sample sheet's column, be it a trait, a covariate or a label."""

import html
import math
import re
from collections import Counter
from typing import NamedTuple

import numpy as np
import pandas as pd

from omegadiff._errors import OmegadiffError, listing, suggestion, warn
from omegadiff._sources.files.numbers import decimal_mark, is_missing, is_number, to_number
from omegadiff._sources.files.text import squashed, tidy

FEW_LEVELS = 10  # a column with more distinct numbers is a measurement, and no grade or design
_DASHES = str.maketrans("\u2212\u2013\u2014", "---")

# Tags are named, since the brackets of an allele such as Apc<Min> mean something.
_STRAY = re.compile(
    r"</?(a|b|i|u|p|br|em|strong|span|font|div|su[bp])( [^<>]*|/)?>"
    r"|\x1b\[[\d;]*m|\\[tnr]|_x000[9ad]_|[\0-\x1f]",
    re.IGNORECASE,
)
_WRAPPED = re.compile(r"""["'`*\u201c\u2018]+(\w.*?)["'`*\u201d\u2019]+""")
_PLUS = re.compile(r"[+\u00b1]+(/[-+])?")
# As TCGA, the GDC, cBioPortal and BioSample write it. `none` is a category, as of treatment.
_UNKNOWN = re.compile(
    r"""[\[(<'"]*(
        (not|un)[ _.-]?(available|applicable|known|reported|evaluated|assessed|determined|done
            |collected|provided|recorded|specified|stated|tested|performed|measured|given)
        | not[ _]allowed[ _]to[ _]collect | no[ _](data|information) | data[ _]not[ _]available
        | missing([ _]data|[ _]value|:.*)? | restricted[ _]access | pending | discrepancy
        | unk | n[./]?[ad]\.? | -{2,} | \?+
    )[\])>'"]*""",
    re.VERBOSE,
)
_BOUND = re.compile(
    r"^([<>]=?|[\u2264\u2265]|over|under|above|below|(less|more) than) ?"
    r"|(?<=\d) ?\+(?!\d)| (or|and) (older|over|above|more|younger|under|below|less)$"
)
_NUMBER = r"[-+]?[.,]?\d(?:[\d.,']| \d{3})*(?:e[-+]?\d+)?"
# GEO puts the heading before each value, as in `age: 45`.
_AMOUNT = re.compile(rf"(?:[^\d:]+: ?)?({_NUMBER}) ?((?:[^\W\d_]|[%\u00b0\u00d7/]).*)?")
_PART = re.compile(r"(\d+) ?([a-z]+)[ ,]*")  # of 4Y6M
_DAYS = {
    name: days
    for names, days in {
        "y yr year yo": 365.25,
        "m mo mon month": 365.25 / 12,
        "w wk week": 7,
        "d day": 1,
        "h hr hour": 1 / 24,
        "min minute": 1 / 1440,
    }.items()
    for name in names.split()
}
_CODE = re.compile(r"-[1-9]|-?(9+(\.9+)?|9+[78]|77+|88+)")
_EXTREME = 3  # times the others' range; 1 in 70 log-normal columns of 100 values goes that far


class Numbers(NamedTuple):
    values: "pd.Series[float]"  # NaN where a cell is missing or odd
    odd: list[str]  # the cells that are no number in the column's unit
    bounds: list[str]  # the cells such as 90+, which were read as their number
    unit: str


def sample_column(samples: pd.DataFrame, name: str, setting: str) -> "pd.Series[str]":
    """The column of that name, in any letter case. `sample` is always there: the samples' names."""
    columns = {"sample": samples.index.to_series(name="sample")} | {
        str(k): v for k, v in samples.items()
    }
    fitting = [c for c in columns if c == tidy(name)]
    fitting = fitting or [c for c in columns if squashed(c) == squashed(name)]
    if len(fitting) == 1:
        return columns[fitting[0]]
    hint = "" if len(samples.columns) else " Set dataset.samples to a sample sheet."
    raise OmegadiffError(
        f"{setting}: the samples have no column {name!r}.{suggestion(name, columns)} "
        f"The columns are {listing(columns, 30)}.{hint}"
    )


def plain(cell: str) -> str:
    """What a cell says, without its letter case, markup, quotes and stray characters."""
    text = tidy(_STRAY.sub(" ", html.unescape(cell))).casefold().translate(_DASHES)
    wrapped = _WRAPPED.fullmatch(text)
    return wrapped[1] if wrapped else text


def categories(cells: "pd.Series[str]") -> "pd.Series[str]":
    """The column with NaN wherever it says "not known", and each category in one spelling."""
    said = {cell: plain(cell) for cell in cells.unique()}
    missing = {cell for cell, text in said.items() if is_missing(text) or _UNKNOWN.fullmatch(text)}
    known = {text for cell, text in said.items() if cell not in missing}
    if any(map(_PLUS.fullmatch, known)):
        missing -= {cell for cell in missing if said[cell] == "-"}
    if len(known) == 1 and known.pop().isalpha():  # against HFD, it is a normal diet
        missing -= {"ND"}
    spelling: dict[str, str] = {}
    kept = {
        cell: spelling.setdefault(re.sub(r"^(\d+)\.0$", r"\1", said[cell]), cell)
        for cell in sorted(said, key=len)  # the shortest spelling has no markup
        if cell not in missing
    }
    return cells.map(kept).astype(object)


def numbers(cells: "pd.Series[str]", where: str) -> Numbers:
    """In the column's commonest unit, to which other units of time are converted."""
    known = categories(cells)
    said = {cell: plain(cell) for cell in known.dropna().unique()}
    bounds = [cell for cell, text in said.items() if _BOUND.search(text)]
    if 2 * len(bounds) > len(said):  # classes, such as <65 and >=65, or the scores 1+ to 3+
        said, bounds = {cell: text for cell, text in said.items() if cell not in bounds}, []
    amounts = {cell: _amounts(_BOUND.sub("", text)) for cell, text in said.items()}
    decimal = decimal_mark([number for parts in amounts.values() for number, _ in parts], where)
    units = Counter(parts[0][1] for parts in amounts.values() if parts)
    unit = max(units, key=lambda name: (units[name], name), default="")
    read = {}
    for cell, parts in amounts.items():
        if parts and all(is_number(number, decimal) for number, _ in parts):
            bare = unit if cell in bounds else ""  # else it may be years among months
            read[cell] = sum(
                _converted(to_number(number, decimal), own or bare, unit) for number, own in parts
            )
    values = known.map({cell: n for cell, n in read.items() if math.isfinite(n)}).astype(float)
    return Numbers(values, list(known[values.isna()].dropna().unique()), bounds, unit)


def _amounts(text: str) -> list[tuple[str, str]]:
    """A cell's numbers, each with its unit. Words have none."""
    parts = _PART.findall(text)
    if len(parts) < 2 or _PART.sub("", text) or is_number(text):
        amount = _AMOUNT.fullmatch(text)
        parts = [(amount[1], amount[2] or "")] if amount else []
    return [(number, re.sub(r"((?<=\w\w)s)?([ -]old)?\.?$", "", unit)) for number, unit in parts]


def _converted(number: float, unit: str, wanted: str) -> float:
    if unit == wanted or (number == 0 and not unit):
        return number
    days = [_DAYS.get(name, math.nan) for name in (unit, wanted)]
    if "m" in (unit, wanted) and min(days) < 1:  # beside hours, it may be minutes
        return math.nan
    return number * days[0] / days[1]


def odd_cells(read: Numbers) -> str:
    """The end of a sentence that starts with the column's name."""
    unit = f" in {read.unit!r}" if read.unit else ""
    return f"is mostly numbers{unit}, but also has {listing(read.odd, 5)}"


def warn_of_doubtful_numbers(read: Numbers) -> None:
    values = read.values.dropna()
    if read.bounds:
        warn(
            f"{values.name} has bounds in place of some values: {listing(read.bounds, 5)}. Each "
            "was read as its number, so what differs beyond it is not seen. Give the exact values "
            "if you have them."
        )
    if len(coded := values[_are_codes(values)]):
        warn(
            f"{values.name} is {' or '.join(f'{code:g}' for code in coded.unique())} in "
            f"{listing(coded.index, 5)}, which was taken as a real value. If it stands for a "
            "missing one, write NA in its place."
        )


def _are_extreme(values: "pd.Series[float]") -> "pd.Series[bool]":
    """Any code or slip at all, if it lies so far out that it alone would set a slope."""
    distinct = np.unique(values)
    if len(distinct) <= FEW_LEVELS:
        return pd.Series(False, values.index)
    low, high = distinct[[1, -2]]
    return ~values.between(low - _EXTREME * (high - low), high + _EXTREME * (high - low))


def _are_codes(values: "pd.Series[float]") -> "pd.Series[bool]":
    """Numbers such as -9, 999 and 0 often stand for "not known", where they lie apart."""
    distinct = values.unique()
    coded = values.isin([value for value in distinct if _CODE.fullmatch(f"{value:.12g}")])
    zero = (values == 0) & (len(distinct) > FEW_LEVELS) & (values[~coded].min() == 0)
    coded |= _are_extreme(values)
    rest = values[~coded & ~zero]
    if rest.nunique() < 2:
        return coded & (values.abs() >= 99)
    gap = np.maximum(rest.min() - values, values - rest.max())
    # One real value may lie a standard deviation beyond the others, but two equal ones hardly do.
    far = gap > rest.std() * np.where(coded & values.duplicated(keep=False), 0.5, 2)
    far &= gap > 2 * np.median(np.diff(np.unique(rest)))  # 9 is no code after 6, 7 and 8
    lone_negative = (values < 0) & bool(rest.min() >= 0 and np.sum(distinct < 0) <= 2)
    lone_negative &= len(distinct) > FEW_LEVELS
    return (coded | zero) & (far | lone_negative)
