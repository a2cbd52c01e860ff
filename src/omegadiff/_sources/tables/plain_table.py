"""An expression table as text or a workbook, with the samples in its columns or in its rows."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import pandas as pd

from omegadiff._errors import OmegadiffError, caught_warnings, listing
from omegadiff._sources.files.cells import Table, are_row_numbers, read_table
from omegadiff._sources.files.numbers import is_missing
from omegadiff._sources.files.text import squashed, tidy
from omegadiff._sources.genes.identifiers import column_kind
from omegadiff._sources.tables.body import Body
from omegadiff._sources.tables.headings import POSITIONS, file_stems, split_heading
from omegadiff._sources.tables.layout import Columns, Layout, MetadataRows, split_metadata
from omegadiff._sources.tables.long_table import may_be_long, read_long_table, sample_columns
from omegadiff._sources.tables.matrix import Matrix, Request
from omegadiff._sources.tables.non_genes import (
    METADATA,
    SUMMARY,
    flag_reason,
    name_reason,
    without_clinical,
)
from omegadiff._sources.tables.sample_matching import loose_name, match_samples
from omegadiff._sources.tables.sample_sheet import no_sample_named, sheet_of

_MOST_TEXT = 30  # columns that are searched for the samples' names, which stand near the start
_ENSEMBL = re.compile(r"ENS[A-Z]*[GT]\d{6,}")
_SYMBOL_AND_ID = re.compile(r"(\S+) \(\d+\)")  # as DepMap heads its columns


def read_plain_table(request: Request) -> Matrix:
    return read_expression(request, lambda: split_metadata(read_table(request.path)))


def read_expression(
    request: Request,
    open_table: Callable[[], tuple[Table, MetadataRows]],
    text_count: int | None = None,
) -> Matrix:
    """For any format that is a table: `open_table` finds its header and its metadata rows."""
    table, metadata = open_table()
    _refuse_headless(table)
    columns = Columns(table, text_count)
    if text_count is None and (long := _long(request, table, columns)):
        return long
    sheet = _sheet(request, table, columns)
    if sheet is None:
        is_olink = "olinkid" in map(squashed, metadata)  # its rows under the header name proteins
        if is_olink or _are_genes([table.header[at] for at in columns.numeric]):
            layout = columns.with_samples_in_rows()
            return _turned(table, table_matrix(table, metadata, layout), layout)
        return table_matrix(table, metadata, columns.by_headings())
    text = {at: list(map(tidy, columns.cells[at])) for at in columns.text[:_MOST_TEXT]}
    # Looking for names within thousands of genes' headings is slow, and here needless.
    layout = columns.by_sheet(sheet, within=2 * _naming(sheet, text, False)[1] <= len(table.head))
    across = len(set(layout.numbers.values()))
    names_at, down = _naming(sheet, text, within=not across)
    if not (down and not across) and not (2 * across > len(columns.numeric) and not down):
        # The first rows do not settle which way round the table is, so all are looked at.
        with caught_warnings():
            text = dict(zip(text, Body(open_table()[0], list(text), []).read()[1], strict=True))
        names_at, down = _naming(sheet, text, within=not across)
    if not across and not down:
        samples = layout.unlisted or table.header[1:]
        raise no_sample_named(request.files["samples"], sheet, samples, text[names_at])
    # Numbered genes can match numbered samples, so the share that is named counts too.
    in_rows = down**2 / max(len(text[names_at]), 1)
    in_columns = across**2 / max(len(layout.numbers) + len(layout.unlisted), 1)
    if in_rows == in_columns:
        raise OmegadiffError(
            f"{request.files['samples']} fits the rows and the columns of {table.path} equally "
            "well. Give the samples names that no gene has."
        )
    if in_rows > in_columns:
        matching = match_samples(sheet, text[names_at])
        listed = set(map(loose_name, sheet[matching.column])) if matching.is_whole else None
        return _by_rows(table, metadata, columns.with_samples_in_rows(), names_at, listed)
    columns.check(layout)
    return table_matrix(table, metadata, layout)


def _long(request: Request, table: Table, columns: Columns) -> Matrix | None:
    """None unless the table has a row for each sample and gene."""
    if not may_be_long(table, columns):
        return None
    sheet = None if request.is_own_sheet else _sheet(request, table, columns)
    if not (candidates := sample_columns(table, columns, sheet)):
        return None
    with caught_warnings():  # it gave them once
        unread = read_table(table.path)
    return read_long_table(unread, columns.numeric, candidates, sheet)


def _sheet(request: Request, table: Table, columns: Columns) -> pd.DataFrame | None:
    """A first reading of the sheet. Its warnings come when it is joined to the samples."""
    if "samples" not in request.files:
        return None
    headings = [table.header[at] for at in columns.numeric]
    names = [*headings, *map(tidy, columns.cells[columns.text[0]])]
    if len(headings) < 5000:  # more are genes, or cells with plain names
        names += file_stems([split_heading(heading).sample for heading in headings])
    with caught_warnings():
        return sheet_of(request, names)


def _naming(sheet: pd.DataFrame, text: dict[int, list[str]], within: bool) -> tuple[int, int]:
    """The column of text that has most of the sheet's samples, and how many."""
    counts = {at: len(match_samples(sheet, cells, False).cells) for at, cells in text.items()}
    if within and max(counts.values()) < 2:
        counts = {at: len(match_samples(sheet, cells).cells) for at, cells in text.items()}
    # Row numbers fit a numbered sheet by chance, so they yield to any column that fits most of it.
    first, *others = counts
    if are_row_numbers(text[first]) and any(2 * counts[at] > counts[first] for at in others):
        counts[first] = 0
    best = max(counts, key=counts.__getitem__)
    return best, counts[best]


def _by_rows(
    table: Table, metadata: MetadataRows, layout: Layout, names_at: int, listed: set[str] | None
) -> Matrix:
    text_at = [names_at, *(at for at in layout.text_at if at != names_at)]
    body = Body(
        table,
        text_at,
        list(layout.numbers),
        lambda text: listed is None or loose_name(text[0]) in listed,
    )
    matrix = table_matrix(table, metadata, replace(layout, text_at=text_at), body)
    for heading, cells in matrix.row_notes.items():
        # DepMap has a row for each sequencing of a cell line, and marks the one to use.
        if squashed(str(heading)) in ("isdefaultentryformodel", "isdefaultentrymodel"):
            kept = ~cells.index.duplicated(keep=False) | cells.str.lower().isin(["yes", "true"])
            matrix = matrix.keeping(kept)
    return _turned(table, replace(matrix, features_left_out={}), layout)


def _turned(table: Table, matrix: Matrix, layout: Layout) -> Matrix:
    """For a table with a row for each sample."""
    text = set(layout.text_at)
    after_text = [place for place, at in enumerate(layout.numbers) if at - 1 in text]
    return without_clinical(matrix.transposed(), table.path, after_text)


def table_matrix(
    table: Table, metadata: MetadataRows, layout: Layout, own_body: Body | None = None
) -> Matrix:
    body = own_body or Body(table, layout.text_at, list(layout.numbers))
    numbers, text = body.read()
    notes = [(table.header[at], cells) for at, cells in zip(layout.text_at, text, strict=True)]
    if not own_body and len(notes) > 1 and are_row_numbers(notes[0][1]):
        del notes[0]
    heading, ids = notes.pop(0 if own_body else _id_column(table.path, notes))
    index = pd.Index(ids, name=heading, dtype=object)
    row_notes = pd.DataFrame(dict(enumerate(cells for _, cells in notes)), index, dtype=object)
    samples = pd.Index(list(layout.numbers.values()), dtype=object)
    described = {name: [row[at] for at in layout.numbers] for name, row in metadata.items()}
    counts = {METADATA: len(metadata), SUMMARY: body.totals}
    return Matrix(
        pd.DataFrame(numbers, index, samples, copy=False),
        row_notes.set_axis([heading for heading, _ in notes], axis=1),
        pd.DataFrame(described, samples, dtype=object),
        source={"measure": layout.measure},
        unlisted=layout.unlisted,
        features_left_out={reason: count for reason, count in counts.items() if count},
    )


def _id_column(path: Path, notes: list[tuple[str, list[str]]]) -> int:
    """The first column of text that can name the rows, unless it only sorts them into classes."""
    fitting = [
        at
        for at, (heading, cells) in enumerate(notes)
        if any(cells) and squashed(heading) not in POSITIONS and not flag_reason(heading)
    ]
    if fitting:
        return next((at for at in fitting if not _are_classes(*notes[at])), fitting[0])
    if not any(notes[0][1]):
        raise OmegadiffError(
            f"{path}: the column {notes[0][0]!r} should name the rows, but is empty."
        )
    return 0


def _are_classes(heading: str, cells: list[str]) -> bool:
    counts = Counter(cells)
    commonest = max((n for cell, n in counts.items() if not is_missing(cell)), default=0)
    return not column_kind(heading) and commonest > max(len(cells) / 3, 2)


def _are_genes(headings: list[str]) -> bool:
    symbols = {found[1] for found in map(_SYMBOL_AND_ID.fullmatch, headings) if found}
    genes = len(symbols) + sum(map(bool, map(_ENSEMBL.match, headings)))
    return genes > max(len(headings) / 2, 10)  # a few samples may be named `WT (1)` and `KO (1)`


def _refuse_headless(table: Table) -> None:
    first, *others = table.header
    decimals = sum(bool(re.fullmatch(r"-?\d+\.\d{3,}", cell)) for cell in others)
    is_data = name_reason(first) or _ENSEMBL.match(first) or decimals == len(others) > 2
    if is_data and all(re.fullmatch(r"-?[\d.]+", cell) for cell in others):
        raise OmegadiffError(
            f"{table.path} has no header: it starts with {listing(table.header, 3)}. It needs "
            "a column for each sample, and a first line that names them."
        )
