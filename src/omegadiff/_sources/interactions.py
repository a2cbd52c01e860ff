"""Known interactions: a table with a pair of genes in each row, or a SIF file."""

import re
from pathlib import Path

import pandas as pd

from omegadiff._errors import OmegadiffError
from omegadiff._sources.files.cells import row_names_shift
from omegadiff._sources.files.numbers import is_missing, is_score
from omegadiff._sources.files.rows import read_rows
from omegadiff._sources.files.streams import has_suffix
from omegadiff._sources.files.text import squashed, tidy
from omegadiff._sources.gene_sets.layouts import Rows
from omegadiff._sources.genes.identifiers import undo_dates
from omegadiff._sources.tables.matrix import rows_of

Interactions = list[tuple[str, str]]  # distinct, by the file's own names for the genes

# As `squashed` leaves them. Symbols come first, since OmniPath's source and target are proteins.
_HEADINGS = (
    ("sourcegenesymbol", "targetgenesymbol"),
    ("officialsymbolinteractora", "officialsymbolinteractorb"),  # BioGRID
    ("preferrednamea", "preferrednameb"),  # STRING
    *(("tf", "target"), ("regulator", "target"), ("source", "target"), ("from", "to")),
    *(("genea", "geneb"), ("gene1", "gene2"), ("entity1", "entity2"), ("node1", "node2")),
    *(("protein1", "protein2"), ("ligand", "receptor")),
)
_ROWS_SEARCHED = 20  # for headings, below any title
_RELATION = re.compile(r"[a-z][a-z _-]*")  # as SIF's pp, pd and interacts-with


def read_interactions(path: Path) -> Interactions:
    is_sif = has_suffix(path, ".sif")
    rows = [list(map(tidy, cells)) for _, cells in read_rows(path, ragged=is_sif)]
    if is_sif and all(len(row) == 1 for row in rows):  # without tabs, spaces part its names
        rows = [row[0].split() for row in rows]
    return _interactions(rows, str(path), is_sif)


def interactions_from_memory(table: pd.DataFrame) -> Interactions:
    return _interactions(rows_of(table), "interactions", is_sif=False)


def _interactions(rows: Rows, source: str, is_sif: bool) -> Interactions:
    found = _headed(rows)
    if found is None:
        found = _unheaded(rows, is_sif)
    written = list(dict.fromkeys(name for pair in found for name in pair))
    mended = dict(zip(written, undo_dates(written, source), strict=True))
    pairs = [(mended[a], mended[b]) for a, b in found if not (is_missing(a) or is_missing(b))]
    if not pairs:
        raise OmegadiffError(
            f"{source} holds no pairs of genes. It needs a row for each pair, with the two genes "
            "in its first two columns, or in columns named source and target."
        )
    return list(dict.fromkeys(pairs))


def _headed(rows: Rows) -> Interactions | None:
    for at, row in enumerate(rows[:_ROWS_SEARCHED]):
        headings, below = list(map(squashed, row)), rows[at + 1 :]
        for names in _HEADINGS:
            if set(names) <= set(headings):
                a, b = (headings.index(name) + row_names_shift(row, below) for name in names)
                return [(cells[a], cells[b]) for cells in below if len(cells) > max(a, b)]
    return None


def _unheaded(rows: Rows, is_sif: bool) -> Interactions:
    """Headings that are not known pass as a pair, which then matches no genes."""
    rows = [row for row in rows if sum(map(bool, row)) > 1 and not row[0].startswith("#")]
    while rows and _holds_no_genes([row[0] for row in rows]):
        rows = [row[1:] for row in rows if len(row) > 2]
    if is_sif or _has_relations(rows):
        return [(row[0], other) for row in rows for other in row[2:]]
    return [(row[0], row[1]) for row in rows]


def _holds_no_genes(column: list[str]) -> bool:
    """Whether it is empty, or only counts the rows below a heading."""
    counts = ([str(n + start) for n in range(len(column) - 1)] for start in (0, 1, 2))
    return not any(column) or (len(column) > 2 and column[1:] in counts)


def _has_relations(rows: Rows) -> bool:
    """Whether the second column says how the first and the third are linked, as in SIF."""
    seconds, thirds = ({cell for row in rows[1:] for cell in row[at : at + 1]} for at in (1, 2))
    are_scores = any(map(is_score, thirds))
    are_words = all(map(_RELATION.fullmatch, seconds))
    return are_words and not are_scores and 0 < len(seconds) <= len(thirds)
