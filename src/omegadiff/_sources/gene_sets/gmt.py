"""Gene sets in files: GMT and its relatives, and plain lists of genes."""

import re
from itertools import pairwise
from pathlib import Path

from omegadiff._errors import OmegadiffError, caught_warnings, listing, warn
from omegadiff._sources.files.cells import ID_HEADING, row_names_shift
from omegadiff._sources.files.numbers import is_missing, is_score
from omegadiff._sources.files.rows import read_rows
from omegadiff._sources.files.streams import has_suffix
from omegadiff._sources.files.text import squashed, tidy
from omegadiff._sources.gene_sets.gene_set import GeneSet, Member
from omegadiff._sources.gene_sets.layouts import (
    Rows,
    from_gmx,
    from_term_table,
    is_gmx,
    names_terms,
)
from omegadiff._sources.genes.identifiers import column_kind, split_ids, undo_dates

_ROWS_SEARCHED = 10  # for a heading, below any title
_WIKIPATHWAYS = re.compile(r"(.*)%WikiPathways_\d+%(WP\d+)%(.*)")


def read_gmt(path: Path) -> list[GeneSet]:
    """The sets of a GMT file, a GMX file, or a table of terms and genes."""
    rows = _as_gmt(path)
    if not any(any(row[2:]) for row in rows):
        raise OmegadiffError(
            f"{path} holds no gene sets. It should be GMT (a name, a description and genes in each "
            "row), GMX (the same in each column), or a table with the columns term and gene. A "
            "plain list of genes goes under pathways.genes."
        )
    return sets_of_rows(rows, str(path))


def sets_of_rows(rows: Rows, source: str) -> list[GeneSet]:
    """From GMT's rows: a name, a description and the genes."""
    if unnamed := [row for row in rows if is_missing(row[0]) and is_missing(row[1])]:
        genes = unnamed[0][2:]
        warn(f"{source} lists genes under no name, which were not used: {listing(genes, 3)}.")
        rows = [row for row in rows if row not in unnamed]
    cells = list(dict.fromkeys(cell for row in rows for cell in row[2:]))
    # Enrichr writes a weight after each gene, and older Reactome files a label before the genes.
    plain = [re.sub(r",[01]\.\d+$|^Reactome Pathway$", "", cell) for cell in cells]
    members = {
        cell: [Member(name) for name in split_ids(mended)]
        for cell, mended in zip(cells, undo_dates(plain, source), strict=True)
    }
    if 2 * len(lost := [row[1] for row in rows if members.get(row[1])]) > len(rows):
        warn(
            f"{source} has genes ({listing(lost, 3)}) in its second column, which GMT keeps for a "
            "description. They were not read as members: add a column to use them."
        )
    return [_gene_set(row, [m for cell in row[2:] for m in members[cell]]) for row in rows]


def holds_sets(path: Path) -> bool:
    """Whether a file that was given as a list of genes also says which set each belongs to."""
    with caught_warnings():  # reading gives them
        rows = list(_lines(path).values())
    return has_suffix(path, ".gmt", ".gmx") or names_terms(rows)


def read_gene_list(path: Path) -> list[str]:
    """Genes in a row or a column, or the column of a table that has a heading for genes."""
    rows = list(_lines(path).values())
    for at, row in enumerate(rows[:_ROWS_SEARCHED]):
        headed = [n for n, cell in enumerate(row) if column_kind(cell) not in (None, "alias")]
        headed += [
            n for n, c in enumerate(row) if c and ID_HEADING.fullmatch(squashed(c)) and len(c) > 2
        ]
        if headed:
            below = rows[at + 1 :]
            column = headed[0] + row_names_shift(row, below)
            return [cells[column] for cells in below if len(cells) > column]
    others = [cell for row in rows for cell in row[1:] if cell]
    if len(rows) > 1 and any(" " in cell or is_score(cell) for cell in others):
        return [row[0] for row in rows]
    if len(rows) > 1 and others and all(row[0] in ("", str(n)) for n, row in enumerate(rows)):
        return others[1:]  # R's write.csv of a vector: a heading, and numbered rows
    return [cell for row in rows for cell in row]


def _lines(path: Path) -> dict[int, list[str]]:
    rows = {number: list(map(tidy, cells)) for number, cells in read_rows(path, ragged=True)}
    return {number: row for number, row in rows.items() if not row[0].startswith("#")}


def _as_gmt(path: Path) -> Rows:
    lines = _lines(path)
    # A title stands alone on its line. So does the end of a GMX file's longest set, which stays.
    start = next((number for number, row in lines.items() if any(row[1:])), 0)
    numbers = [number for number in lines if number >= start]
    rows = [lines[number] for number in numbers]
    full = [row for row in rows if any(row[1:])]
    if full and (sets := from_term_table(full, str(path))):
        return sets
    if is_gmx(path, rows):
        gaps = [after - before for before, after in pairwise(numbers[:3])]
        return from_gmx(path, rows, descriptions_empty=gaps == [2, 1])
    return full


def _gene_set(row: list[str], members: list[Member]) -> GeneSet:
    unique = tuple(dict.fromkeys(members))
    if wiki := _WIKIPATHWAYS.fullmatch(row[0]):
        return GeneSet(wiki[1], wiki[2], unique, wiki[3])
    is_id = re.fullmatch(r"[A-Za-z][\w:.-]*\d", row[1])
    return GeneSet(row[0] or row[1], row[1] if is_id else "", unique)
