"""The Broad Institute's two formats of table: GCT, versions 1.2 and 1.3, and RES.

In GCT the first line is the version. The second counts the genes and the samples, and in version
1.3 also the columns that describe genes and the rows that describe samples. In RES each value is
followed by its present or absent call.
"""

import re
from dataclasses import replace
from itertools import islice
from pathlib import Path

import pandas as pd

from omegadiff._errors import OmegadiffError, warn
from omegadiff._sources.files.cells import Table, extent, read_head
from omegadiff._sources.files.rows import first_words, is_filled, open_rows
from omegadiff._sources.files.text import tidy
from omegadiff._sources.tables.layout import MetadataRows, split_metadata
from omegadiff._sources.tables.matrix import Matrix, Request
from omegadiff._sources.tables.plain_table import read_expression

_UNKNOWN = ("na", "-666", "-666.0")  # GSEA's and the Connectivity Map's marks for no metadata


def is_gct(path: Path) -> bool:
    first = first_words(path, 1)
    return bool(first and re.fullmatch(r"#\s*1[. ][23]", " ".join(first[0])))


def read_gct(request: Request) -> Matrix:
    path = request.path
    genes, samples, gene_columns, sample_rows = _sizes(path)

    def open_table() -> tuple[Table, MetadataRows]:
        rows = open_rows(path)
        start = list(islice(filter(is_filled, rows), 3 + (sample_rows or 0)))
        if len(start) < 3:
            raise OmegadiffError(f"{path} is cut short: it ends before its table.")
        header = [tidy(cell) for cell in start[2][1][: extent(start[2][1])]]
        _check_width(path, len(header) - 1 - gene_columns, samples, strict=sample_rows is not None)
        # The Connectivity Map puts `pr_` before the headings that describe its probes.
        header[: 1 + gene_columns] = [h.removeprefix("pr_") for h in header[: 1 + gene_columns]]
        table = Table(path, header, [], rows)
        head = start[3:] + list(filter(None, map(table.body_row, read_head(rows))))
        return split_metadata(replace(table, head=head), sample_rows)

    matrix = read_expression(request, open_table, 1 + gene_columns)
    if genes not in matrix.values.shape:
        warn(
            f"{path} has {len(matrix.values):,} rows of values, though its second line says "
            f"{genes:,}. If you did not change its rows, it is damaged: get it again."
        )
    rows, columns = (n.mask(n.isin(_UNKNOWN), "") for n in (matrix.row_notes, matrix.column_notes))
    return replace(matrix, row_notes=rows, column_notes=columns)


def _sizes(path: Path) -> tuple[int, int, int, int | None]:
    """Genes, samples, columns that describe genes, and rows that describe samples if stated."""
    version, sizes, *_ = [*first_words(path, 2), []]
    wanted = 4 if version[-1].endswith("3") and len(sizes) != 2 else 2
    if len(sizes) < wanted or not all(map(str.isdecimal, sizes)):
        raise OmegadiffError(
            f"{path} starts as a GCT file, but its second line is not {wanted} whole numbers that "
            "count its rows and columns. Mend that line, or delete the lines above the header."
        )
    numbers = list(map(int, sizes))
    if wanted == 4:
        return numbers[0], numbers[1], numbers[2], numbers[3]
    return numbers[0], numbers[1], 1, None


def _check_width(path: Path, found: int, stated: int, *, strict: bool) -> None:
    if found == stated:
        return
    problem = f"{path} has {found:,} columns of samples, though its second line says {stated:,}."
    if strict or found > stated:
        raise OmegadiffError(
            f"{problem} That line tells the samples from the other columns, so correct it."
        )
    warn(f"{problem} Check that its second column is a description, and not a sample.")


def is_res(path: Path) -> bool:
    """The header is followed by a line that describes the samples, and by the number of rows."""
    header, *below = first_words(path, 3) or [[]]
    has_count = any(len(cells) == 1 and cells[0].isdecimal() for cells in below)
    return has_count and [cell.lower() for cell in header[:2]] == ["description", "accession"]


def read_res(request: Request) -> Matrix:
    def open_table() -> tuple[Table, MetadataRows]:
        rows = open_rows(request.path)
        (_, header), *head = read_head(rows)
        count_at = next(at for at, (_, cells) in enumerate(head) if cells[0].strip().isdecimal())
        samples = filter(None, map(tidy, header[2:]))
        headings = [heading for name in samples for heading in (name, f"{name} ABS_CALL")]
        return Table(request.path, ["Description", "ID", *headings], head[count_at + 1 :], rows), {}

    matrix = read_expression(request, open_table)
    if "ID" not in matrix.row_notes:  # the descriptions were too alike to be taken for names
        return matrix
    ids = pd.Index(matrix.row_notes["ID"])  # the description comes first, but this names the row
    notes = pd.DataFrame({"Description": matrix.values.index}, ids)
    return replace(matrix, values=matrix.values.set_axis(ids), row_notes=notes)
