"""Which cell of a sample sheet stands for which sample of the expression table.

Whole names are tried first. Failing those, a name may stand within a longer one, on either side.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum, auto

import pandas as pd

from omegadiff._errors import listing
from omegadiff._sources.files.cells import are_row_numbers
from omegadiff._sources.files.text import squashed
from omegadiff._sources.tables.headings import file_stems

_PUNCTUATION, _PADDING = re.compile(r"[\W_]"), re.compile(r"^x?0*(?=\d)")
_MOST_COLUMNS = 100  # a table that is its own sheet goes on with thousands of genes
_FEWEST_DIGITS = 4  # a shorter number stands within a name by chance, as an age or a replicate does
_SAMPLE_HEADING = re.compile(
    r"(bio)?samples?(id|name|accession|barcode|number|no)?|gsm|id|variable"
    r"|(r?file|(original)?run|library|array|patient|subject|donor|mouse|cellline)(id|name)?"
)
# What a column with no heading is called by this reader, pandas, R and the tidyverse.
_NO_HEADING = re.compile(r"column1|unnamed0|index|level0|x|1|row(name|number)?s?")

Words = tuple[str, ...]
Pair = tuple[str, str]  # a sample, and a cell


class _Trust(IntEnum):
    """How surely a column holds the samples' names, least first."""

    REPEATED = auto()
    ROW_NUMBERS = auto()
    DISTINCT = auto()
    OTHER_ID = auto()
    SAMPLE_ID = auto()
    SAMPLE = auto()


@dataclass(frozen=True)
class Matching:
    column: str
    cells: dict[str, str]  # by sample
    is_whole: bool = True
    doubt: str = ""  # why it is ambiguous, if it is


def match_samples(sheet: pd.DataFrame, samples: Sequence[str], within: bool = True) -> Matching:
    """`within` allows a name to stand within a longer one."""
    names = list(dict.fromkeys(filter(None, samples)))
    whole = _by_whole_names(sheet, names)
    if not within or covers_most(whole, sheet, len(names)):
        return whole
    found = _by_parts(sheet, names)
    return found if found and len(found.cells) > len(whole.cells) else whole


def covers_most(matching: Matching, sheet: pd.DataFrame, samples: int) -> bool:
    """Of the samples, or of the sheet's rows: either file may describe more than the other."""
    rows = sheet[matching.column].isin(set(matching.cells.values()))
    return 2 * len(matching.cells) > samples or 2 * int(rows.sum()) > len(sheet)


def loose_name(name: str) -> str:
    """A name without what programs change in it.

    Spreadsheets drop leading zeros. R puts an X before a digit, and a dot for punctuation.
    """
    name = name.casefold()
    if name.endswith(".0") and name[:-2].isdecimal():
        name = name[:-2]
    return _PADDING.sub("", _PUNCTUATION.sub(".", name))


def names_samples(heading: str) -> bool:
    return bool(_SAMPLE_HEADING.fullmatch(squashed(heading)))


def counts_rows(sheet: pd.DataFrame, column: str) -> bool:
    """Whether it is the column of numbers that R and pandas add to a table."""
    return bool(_NO_HEADING.fullmatch(squashed(column))) and all(map(str.isdecimal, sheet[column]))


def naming_column(sheet: pd.DataFrame) -> str:
    """The one that looks most like the samples' names."""
    return max(sheet.columns[:_MOST_COLUMNS], key=lambda column: _trust(sheet, column))


def _trust(sheet: pd.DataFrame, column: str) -> _Trust:
    heading = squashed(column)
    if heading.startswith("sample") and names_samples(heading):
        return _Trust.SAMPLE if heading == "sample" else _Trust.SAMPLE_ID
    if counts_rows(sheet, column):
        return _Trust.ROW_NUMBERS
    if not sheet[column][sheet[column] != ""].is_unique:
        return _Trust.REPEATED
    return _Trust.OTHER_ID if names_samples(heading) else _Trust.DISTINCT


def _by_whole_names(sheet: pd.DataFrame, samples: list[str]) -> Matching:
    keys = set(map(loose_name, samples))
    found = {
        str(column): len(keys & set(map(loose_name, set(sheet[column]))))
        for column in sheet.columns[:_MOST_COLUMNS]
    }
    most, first = max(found.values()), next(iter(found))
    fitting = {column: count for column, count in found.items() if 2 * count > most}
    if fitting and 2 * sum(map(str.isdecimal, keys)) > len(keys):
        return _by_numbers(sheet, samples, fitting) or Matching(first, {})

    def merit(column: str) -> tuple[bool, bool, int]:
        is_headed = found[column] == most and _trust(sheet, column) >= _Trust.SAMPLE_ID
        return is_headed, column == first, found[column]

    return _by_column(sheet, samples, max(fitting, key=merit, default=first))


def _by_numbers(
    sheet: pd.DataFrame, samples: list[str], fitting: dict[str, int]
) -> Matching | None:
    """Row numbers, ages or the order of a run fit numbered samples too, so the heading decides."""
    keys = set(map(loose_name, samples))
    trust = {column: _trust(sheet, column) for column in fitting}
    column = max(fitting, key=lambda column: (trust[column], fitting[column]))
    cells = set(map(loose_name, sheet[column]))
    if trust[column] == _Trust.ROW_NUMBERS and not _are_same_rows(keys, cells):
        return None
    if "0" in keys - cells and _count_up(keys):  # a default index would be matched off by one
        return None
    best = _by_column(sheet, samples, column)
    is_sure = trust[column] >= _Trust.OTHER_ID and keys <= cells
    for other in fitting:
        is_rival = trust[other] == trust[column]
        if trust[other] == _Trust.ROW_NUMBERS and not is_sure:  # but pandas' own start at 0
            numbers = set(map(loose_name, sheet[other]))
            is_rival |= "0" not in numbers and keys <= numbers
        if is_rival and (doubt := _dispute(sheet, best, _by_column(sheet, samples, other))):
            return replace(best, doubt=doubt)
    return best


def _are_same_rows(one: set[str], other: set[str]) -> bool:
    """Two tables' row numbers agree if they are equal, or if one table was cut from the other."""
    fewer, more = sorted((one, other), key=len)
    if one == other or not {"0", "1"} & (one | other):  # numbers that start higher were chosen
        return True
    return fewer < more and not _count_up(fewer)


def _count_up(numbers: set[str]) -> bool:
    return are_row_numbers(sorted(numbers, key=lambda number: (len(number), number)))


def _by_column(sheet: pd.DataFrame, samples: list[str], column: str) -> Matching:
    cells = list(filter(None, sheet[column].unique()))
    exact = set(cells) & set(samples)
    spare = defaultdict(list)
    for sample in samples:
        if sample not in exact:
            spare[loose_name(sample)].append(sample)
    pairs = [(name, name) for name in cells if name in exact]
    pairs += [(s, cell) for cell in cells if cell not in exact for s in spare[loose_name(cell)]]
    return Matching(column, dict(pairs), doubt=_doubt(pairs))


def _by_parts(sheet: pd.DataFrame, samples: list[str]) -> Matching | None:
    found, own = [], _Names(samples)
    for column in map(str, sheet.columns[:_MOST_COLUMNS]):
        cells = _Names(filter(None, sheet[column].unique()))
        pairs = own.holding(cells) + [(sample, cell) for cell, sample in cells.holding(own)]
        pairs = list(dict.fromkeys(pairs))
        matching = Matching(column, dict(pairs), False, _doubt(pairs))
        if len(set(matching.cells.values())) > 1 and covers_most(matching, sheet, len(samples)):
            found.append(matching)
    if not found:
        return None
    best = max(found, key=lambda each: (len(set(each.cells.values())), not each.doubt))
    for other in found:
        if not (best.doubt or other.doubt) and (doubt := _dispute(sheet, best, other)):
            return replace(best, doubt=doubt)
    return best


class _Names:
    def __init__(self, names: Iterable[str]) -> None:
        self._words = {name: _words(name) for name in names}
        self._by_stem: dict[Words, list[str]] = defaultdict(list)
        for name, stem in zip(self._words, file_stems(list(self._words)), strict=True):
            words = self._words[name] if stem == name else _words(stem)
            if any(not word.isdecimal() or len(word) >= _FEWEST_DIGITS for word in words):
                self._by_stem[words].append(name)
        self._lengths = sorted(set(map(len, self._by_stem)), reverse=True)

    def holding(self, others: "_Names") -> list[Pair]:
        """Each of these names, with each of the others that stands within it."""
        return [(name, part) for name, words in self._words.items() for part in others._in(words)]

    def _in(self, words: Words) -> list[str]:
        """Where `WT 1 IFN` is found, `WT 1` is only a part of it and does not count."""
        spans: list[tuple[int, int]] = []
        for length in self._lengths:
            for start in range(len(words) - length + 1):
                end = start + length
                if words[start:end] in self._by_stem and not any(
                    a <= start and end <= b for a, b in spans
                ):
                    spans.append((start, end))
        return [name for start, end in spans for name in self._by_stem[words[start:end]]]


def _words(name: str) -> Words:
    return tuple(_PADDING.sub("", word) for word in _PUNCTUATION.split(name.casefold()) if word)


def _doubt(pairs: list[Pair]) -> str:
    for side in (pairs, [pair[::-1] for pair in pairs]):
        partners = defaultdict(list)
        for name, partner in side:
            partners[name].append(partner)
        for name, fitting in partners.items():
            if len(fitting) > 1:
                return f"{name!r} fits each of {listing(fitting, 4)}"
    return ""


def _dispute(sheet: pd.DataFrame, one: Matching, other: Matching) -> str:
    """Names a sample that the two columns give to different rows, if there is one."""
    rows = set(zip(sheet[one.column], sheet[other.column], strict=True))
    for sample, cell in one.cells.items():
        if sample in other.cells and (cell, other.cells[sample]) not in rows:
            fits = (f"{each.cells[sample]!r} under {each.column!r}" for each in (one, other))
            return f"{sample!r} fits both {' and '.join(fits)}"
    return ""
