"""Gene sets in files: GMT, and plain lists of genes."""

import re
from pathlib import Path

from omegadiff._errors import OmegadiffError, listing, warn
from omegadiff._sources.files.cells import ID_HEADING
from omegadiff._sources.files.rows import read_rows
from omegadiff._sources.files.numbers import is_number
from omegadiff._sources.files.text import squashed, tidy
from omegadiff._sources.gene_sets.gene_set import GeneSet, Member
from omegadiff._sources.genes.identifiers import column_kind, split_ids, undo_dates

_WIKIPATHWAYS = re.compile(r"(.*)%WikiPathways_\d+%(WP\d+)%(.*)")


def read_gmt(path: Path) -> list[GeneSet]:
    rows = [[tidy(cell) for cell in cells] for _, cells in read_rows(path, ragged=True)]
    rows = [row for row in rows if not row[0].startswith("#") and any(row[1:])]
    if not any(any(row[2:]) for row in rows):
        raise OmegadiffError(
            f"{path} is not a GMT file, whose lines hold a name, a description and genes, with "
            "tabs between. A plain list of genes goes under pathways.genes."
        )
    cells = list(dict.fromkeys(cell for row in rows for cell in row[2:]))
    # Enrichr writes a weight after each gene, and older Reactome files a label before the genes.
    plain = [re.sub(r",[01]\.\d+$|^Reactome Pathway$", "", cell) for cell in cells]
    members = {
        cell: [Member(name) for name in split_ids(mended)]
        for cell, mended in zip(cells, undo_dates(plain, str(path)), strict=True)
    }
    if 2 * len(lost := [row[1] for row in rows if members.get(row[1])]) > len(rows):
        warn(
            f"{path} has genes ({listing(lost, 3)}) in its second column, which GMT keeps for a "
            "description. They were not read as members: add a column to use them."
        )
    return [_gene_set(row, [m for cell in row[2:] for m in members[cell]]) for row in rows]


def read_gene_list(path: Path) -> list[str]:
    """Genes in a row or a column, or the column of a table that has a heading for genes."""
    rows = [[tidy(cell) for cell in cells] for _, cells in read_rows(path, ragged=True)]
    rows = [row for row in rows if not row[0].startswith("#")]
    for at, row in enumerate(rows[:10]):
        headed = [n for n, cell in enumerate(row) if column_kind(cell) not in (None, "alias")]
        headed += [
            n for n, c in enumerate(row) if c and ID_HEADING.fullmatch(squashed(c)) and len(c) > 2
        ]
        if headed:
            below = rows[at + 1 :]
            shift = bool(below) and all(
                len(cells) == len(row) + 1 for cells in below
            )  # as R writes
            return [cell for cells in below for cell in cells[headed[0] + shift :][:1]]
    others = [cell for row in rows for cell in row[1:] if cell]
    if len(rows) > 1 and any(" " in c or (is_number(c) and not c.isdecimal()) for c in others):
        return [row[0] for row in rows]
    if len(rows) > 1 and others and all(row[0] in ("", str(n)) for n, row in enumerate(rows)):
        return others[1:]  # R's write.csv of a vector: a heading, and numbered rows
    return [cell for row in rows for cell in row]


def _gene_set(row: list[str], members: list[Member]) -> GeneSet:
    unique = tuple(dict.fromkeys(members))
    if wiki := _WIKIPATHWAYS.fullmatch(row[0]):
        return GeneSet(wiki[1], wiki[2], unique, wiki[3])
    is_id = re.fullmatch(r"[A-Za-z][\w:.-]*\d", row[1])
    return GeneSet(row[0] or row[1], row[1] if is_id else "", unique)
