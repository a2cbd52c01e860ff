"""Rows between a table's header and its values, which describe the samples."""

import re
from dataclasses import replace
from itertools import takewhile

from omegadiff._sources.files.cells import Table
from omegadiff._sources.files.numbers import is_no_value, is_number
from omegadiff._sources.files.text import tidy
from omegadiff._sources.tables.headings import MEASURES, split_heading

MetadataRows = dict[str, list[str]]  # by name, with a cell for each column of the table

# Rows of numbers that are known by name: Cluster's weights, a `#` row, and codes that people add.
_NAMES = re.compile(r"#\S.*|EWEIGHT|EORDER|group|class|condition|label|batch|age|sex", re.I)
_PERSEUS = re.compile(r"#!\{(?:\w:)?(.*?)\}(.*)")


def split_metadata(table: Table, count: int | None = None) -> tuple[Table, MetadataRows]:
    """The table without its metadata rows, and those. A format may state their `count`."""
    width = len(table.header)
    rows = [cells + [""] * (width - len(cells)) for _, cells in table.head]
    if count is None:
        last = rows[len(rows) // 2 :][-5:]
        numeric = [at for at in range(1, width) if any(is_number(row[at]) for row in last)]
        count = len(list(takewhile(lambda row: _is_metadata(row, numeric), rows[:-1])))
    metadata: MetadataRows = {}
    for (number, _), row in zip(table.head[:count], rows, strict=False):
        cells = list(map(tidy, row[:width]))
        name = cells[0].lstrip("#") or f"line {number}"
        if perseus := _PERSEUS.fullmatch(cells[0]):
            name, cells[0] = perseus.groups()
        metadata[f"{name} (line {number})" if name in metadata else name] = cells
    header = _with_measures(table.header, next(iter(metadata.values()), []))
    return replace(table, header=header, head=table.head[count:]), metadata


def _is_metadata(row: list[str], numeric: list[int]) -> bool:
    if _NAMES.fullmatch(tidy(row[0])):
        return True
    known = [row[at] for at in numeric if not is_no_value(row[at])]
    return 2 * len(known) > len(numeric) and not any(map(is_number, known))


def _with_measures(header: list[str], second: list[str]) -> list[str]:
    """MAGE-TAB repeats each sample's name, and says in a second row what each column measures."""
    if len(set(header)) == len(header) or not any(
        split_heading(c).term in MEASURES for c in second
    ):
        return header
    joined = [f"{sample} {measure}" for sample, measure in zip(header, second, strict=True)]
    return [second[0] or header[0], *joined[1:]]
