"""A table with a row for each sample and gene, as the tidyverse and Olink write it."""

import csv
import re
from array import array
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from omegadiff._errors import OmegadiffError, listing, warn
from omegadiff._sources.dataset import MOST_IN_MEMORY
from omegadiff._sources.files.cells import Table, fitted
from omegadiff._sources.files.numbers import NumberRows, check_count, decimal_mark, is_missing
from omegadiff._sources.files.rows import Row, TextRows
from omegadiff._sources.files.text import SEVERAL, squashed, tidy
from omegadiff._sources.genes.identifiers import column_kind
from omegadiff._sources.tables.headings import measure_column
from omegadiff._sources.tables.layout import Columns
from omegadiff._sources.tables.matrix import Matrix
from omegadiff._sources.tables.sample_matching import match_samples, names_samples

_FEATURE_HEADING = re.compile(r"(protein|assay|olink|analyte|metabolite|feature|probe)(id|name)?")
_PEPTIDE_HEADING = re.compile(r"(eg|pep)?(peptide|precursor|stripped|modified)+(sequence|id)?")
_MOST_NUMBERS = 30  # columns; a table with more has a column for each sample or gene
_ROWS_AT_ONCE = 500  # one odd line sends only so many to the slow reader
_MOST_PAIRS_A_ROW = 10  # beyond it, a small file would fill the memory with missing values
_RECURRING = 1.5  # times on average: midway between a value that is unique and one that repeats

_Run = tuple[Iterable[int], list[list[str]]]  # the numbers of some lines, and their cells


class _Column(NamedTuple):
    heading: str
    codes: NDArray[np.intp]  # for each row, its place in `cells`
    cells: list[str]

    def follows(self, other: "_Column") -> bool:
        """Whether it has one value for each of the other's."""
        return bool((self.codes[other.firsts()][other.codes] == self.codes).all())

    def firsts(self) -> NDArray[np.intp]:
        return np.unique(self.codes, return_index=True)[1]

    def of_rows(self, rows: NDArray[np.bool_]) -> "_Column":
        codes, used = pd.factorize(self.codes[rows])
        return _Column(self.heading, codes, [self.cells[code] for code in used])


def may_be_long(table: Table, columns: Columns) -> bool:
    """In its first rows a long table repeats a sample or a gene, or has a heading for each."""
    if len(columns.text) < 2 or len(columns.numeric) > _MOST_NUMBERS:
        return False
    if any(map(names_samples, table.header)) and any(map(column_kind, table.header)):
        return True
    return any(2 * len(set(columns.cells[at])) <= len(columns.cells[at]) for at in columns.text)


def sample_columns(table: Table, columns: Columns, sheet: pd.DataFrame | None) -> list[int]:
    """Those that could name the samples, by their headings or by the sheet."""
    headed = [at for at, h in enumerate(table.header) if names_samples(h) and squashed(h) != "id"]
    if sheet is None:
        return headed
    cells = {at: list(map(tidy, columns.cells[at])) for at in columns.text}
    return headed + [
        at
        for at in columns.text
        if at not in headed and 2 * len(match_samples(sheet, cells[at]).cells) > len(set(cells[at]))
    ]


def read_long_table(
    table: Table, numeric: list[int], candidates: list[int], sheet: pd.DataFrame | None
) -> Matrix | None:
    """None if the table is not long after all."""
    columns, lines = _read_columns(table)
    repeating = [at for at in candidates if 2 * len(columns[at].cells) <= len(lines)]
    named = {at: _listed(columns[at].cells, sheet) for at in repeating}
    if not named:
        return None
    sample_at = max(
        named,
        key=lambda at: (len(named[at]), at not in numeric and not columns[at].cells[0].isdecimal()),
    )
    names, listed = columns[sample_at].cells, named[sample_at] or set(columns[sample_at].cells)
    # Rows of unlisted samples go first, since Olink's controls repeat on every plate.
    rows = np.array([name in listed for name in names])[columns[sample_at].codes]
    columns, lines = [column.of_rows(rows) for column in columns], lines[rows]
    samples = columns[sample_at]
    varying = [at for at, column in enumerate(columns) if not column.follows(samples)]
    genes = _gene_column([columns[at] for at in varying if at not in numeric], samples)
    if genes is None:
        return None
    headings = [squashed(table.header[at]) for at in varying if at not in numeric]
    if any(map(_PEPTIDE_HEADING.fullmatch, headings)) and not any(map(column_kind, headings)):
        raise OmegadiffError(
            f"{table.path} has a row for each sample and peptide. Summarize it to proteins first: "
            "in MSstats, save the ProteinLevelData that dataProcess returns."
        )
    measured = [at for at in varying if at in numeric and not columns[at].follows(genes)]
    value_at = measure_column({at: table.header[at] for at in measured})
    if value_at is None:
        names_features = column_kind(genes.heading) or _FEATURE_HEADING.fullmatch(
            squashed(genes.heading)
        )
        if not measured or not names_features:
            return None
        raise OmegadiffError(
            f"{table.path} has a row for each sample and gene, and several columns of numbers: "
            f"{listing(table.header[at] for at in measured)}. Name the one to use 'value'."
        )
    values = _pivoted(table, _numbers(table, columns[value_at], lines), genes, samples, lines)
    row_notes, column_notes = _notes(columns, genes), _notes(columns, samples)
    for column in (columns[at] for at in varying if at not in numeric):
        if column is not genes and (cells := _nearly_following(column, samples)):
            column_notes[column.heading] = cells
    if {"npx", "olinkid"} & set(map(squashed, table.header)):
        row_notes = _with_olink_genes(row_notes)
    sentence = (
        f"The table has a row for each sample ('{samples.heading}') and feature "
        f"('{genes.heading}'), and the values are from its column '{table.header[value_at]}'."
    )
    frame = pd.DataFrame(values, row_notes.index, column_notes.index, copy=False)
    matrix = Matrix(frame, row_notes, column_notes, preparation=[sentence], is_long=True)
    return replace(matrix, unlisted=[name for name in names if name not in listed])


def _with_olink_genes(notes: pd.DataFrame) -> pd.DataFrame:
    """Olink calls a protein's gene its assay, and names a complex by its genes: `IL12A_IL12B`."""
    for heading, assays in notes.reset_index(allow_duplicates=True).items():
        if squashed(str(heading)) == "assay":
            return notes.assign(gene=[assay.replace("_", "|") for assay in assays])
    return notes


def _read_columns(table: Table) -> tuple[list[_Column], NDArray[np.intp]]:
    """Each column, and each row's line. A cell that recurs is held once."""
    width, lines = len(table.header), array("q")
    seen: list[dict[str, int]] = [{} for _ in range(width)]
    codes = [array("i") for _ in range(width)]
    for numbers, filled in _runs(table):
        lines.extend(numbers)
        for known, column, cells in zip(seen, codes, zip(*filled, strict=True), strict=False):
            column.extend([known.setdefault(cell, len(known)) for cell in cells])
    columns = []
    for heading, known, column in zip(table.header, seen, codes, strict=True):
        recoded, tidied = pd.factorize(np.array(list(map(tidy, known)), object))
        columns.append(_Column(heading, recoded[np.asarray(column)], list(tidied)))
    return columns, np.asarray(lines)


def _runs(table: Table) -> Iterator[_Run]:
    """A run of regular lines is split in one go, and any other row by row."""
    rest = table.rest
    yield _checked(table, table.head)
    while True:
        if isinstance(rest, TextRows) and not table.margin:
            lines, start = rest.peek(_ROWS_AT_ONCE), rest.number
            rows = list(csv.reader(lines, delimiter=rest.delimiter, skipinitialspace=True))
            if lines and len(rows) == len(lines) and all(_is_regular(table, row) for row in rows):
                rest.skip(len(lines))
                yield range(start, rest.number), rows
                continue
        if not (some := list(islice(rest, _ROWS_AT_ONCE))):
            return
        yield _checked(table, filter(None, map(table.body_row, some)))


def _is_regular(table: Table, cells: list[str]) -> bool:
    """Whole, and neither empty, a comment nor the header again."""
    header = table.header
    return len(cells) == len(header) and cells[1] not in ("", header[1]) and cells[0][:1] != "#"


def _checked(table: Table, rows: Iterable[Row]) -> _Run:
    width, kept = len(table.header), {}
    for number, cells in rows:
        if any(cells[1:]):
            kept[number] = fitted(table.path, (number, cells), width) + [""] * (width - len(cells))
        else:
            warn(f"{table.path}: line {number} ({cells[0]!r}) has no values, and was skipped.")
    return kept, list(kept.values())


def _listed(names: list[str], sheet: pd.DataFrame | None) -> set[str]:
    return set(filter(None, names) if sheet is None else match_samples(sheet, names).cells)


def _gene_column(columns: list[_Column], samples: _Column) -> _Column | None:
    """The column that best tells a sample's rows apart, without being another for every row."""
    shared = [column for column in columns if _RECURRING * len(column.cells) <= len(column.codes)]
    return max(
        shared,
        key=lambda column: (
            len(pd.unique(column.codes * len(samples.cells) + samples.codes)),
            -len(column.cells),
            bool(column_kind(column.heading)),
        ),
        default=None,
    )


def _numbers(table: Table, column: _Column, lines: NDArray[np.intp]) -> NDArray[np.float64]:
    source, semicolons = str(table.path), table.delimiter == ";"
    mark = table.delimiter and decimal_mark(column.cells, source, semicolons=semicolons)
    numbers = NumberRows(source, [column.heading], mark or ".")
    for cell, line in zip(column.cells, lines[column.firsts()].tolist(), strict=True):
        numbers.add([cell], f"line {line}")
    return numbers.matrix()[column.codes, 0]


def _pivoted(
    table: Table,
    numbers: NDArray[np.float64],
    genes: _Column,
    samples: _Column,
    lines: NDArray[np.intp],
) -> NDArray[np.float64]:
    is_named = ~np.array(list(map(is_missing, genes.cells)))[genes.codes]
    places = pd.Index(genes.codes * len(samples.cells) + samples.codes)
    for row in np.flatnonzero(places.duplicated() & is_named)[:1]:
        raise OmegadiffError(
            f"{table.path} is in long form, but line {lines[row]} gives a second value for "
            f"{genes.cells[genes.codes[row]]!r} in {samples.cells[samples.codes[row]]!r}. Keep one "
            "row for each sample and gene, or add a column that tells the rows apart."
        )
    pairs = len(genes.cells) * len(samples.cells)
    check_count(pairs, table.path)
    if pairs > max(MOST_IN_MEMORY, _MOST_PAIRS_A_ROW * len(lines)):
        raise OmegadiffError(
            f"{table.path} has {len(samples.cells):,} samples and {len(genes.cells):,} genes, but "
            f"only {len(lines):,} rows, so nearly all values would be missing. If it leaves out "
            "the zeros of single cells, save it as .h5ad or as 10x's files."
        )
    values = np.full((len(genes.cells), len(samples.cells)), np.nan)
    values[genes.codes[is_named], samples.codes[is_named]] = numbers[is_named]
    if (absent := len(pd.unique(genes.codes[is_named])) * len(samples.cells) - is_named.sum()) > 0:
        warn(
            f"{table.path} has no row for {absent:,} pairs of a sample and a gene, which are taken "
            "as missing. If they are zeros, add their rows."
        )
    return values


def _nearly_following(column: _Column, samples: _Column) -> list[str] | None:
    """A label with a slip in a few rows stays a column, in which that sample has both spellings."""
    pairs = pd.unique(samples.codes * len(column.cells) + column.codes)
    if len(pairs) > _RECURRING * len(samples.cells):
        return None
    cells: list[list[str]] = [[] for _ in samples.cells]
    for sample, code in zip(*np.divmod(pairs, len(column.cells)), strict=True):
        cells[sample].append(column.cells[code])
    return [SEVERAL.join(filter(None, each)) for each in cells]


def _notes(columns: list[_Column], key: _Column) -> pd.DataFrame:
    firsts = key.firsts()
    notes = {
        column.heading: [column.cells[code] for code in column.codes[firsts]]
        for column in columns
        if column is not key and column.heading and column.follows(key)
    }
    return pd.DataFrame(notes, pd.Index(key.cells, name=key.heading, dtype=object), dtype=object)
