"""The ways of laying out gene sets in a file, each turned into GMT's rows.

GMT has a set in each row, and GMX in each column. A term and gene table has a row for each member.
"""

import re
from collections.abc import Iterable
from itertools import accumulate, pairwise, zip_longest
from pathlib import Path
from typing import NamedTuple

from omegadiff._errors import OmegadiffError, listing, warn
from omegadiff._sources.files.cells import extent, row_names_shift
from omegadiff._sources.files.numbers import is_missing, is_number, is_score
from omegadiff._sources.files.streams import has_suffix
from omegadiff._sources.files.text import squashed
from omegadiff._sources.genes.identifiers import column_kind

Rows = list[list[str]]

# As clusterProfiler, msigdbr, BioMart and decoupler head them; the most readable comes first.
_TERM_HEADINGS = (
    *("gsname", "pathwayname", "termname", "genesetname", "setname", "pathway", "term"),
    *("geneset", "set", "signature", "module", "ont", "goterm", "gotermname", "name1006"),
    *("pathwayid", "termid", "goid", "gotermaccession", "reactomeid", "go", "gsid"),
)
_GENE_HEADINGS = ("target", "member", "members", "marker", "markers", "markergene")
_GENE = re.compile(r"[A-Za-z0-9][A-Za-z0-9.@-]{0,21}|\w+_at|ILMN_\d+|A_\d+_P\d+")
_TERM_ID = re.compile(r"R-[A-Z]{3}-\d+|WP\d+|[a-z]{2,4}\d{5}")
_MOST_COLUMNS = 6  # a table without headings that has more is taken for GMT
_ROWS_SEARCHED = 5  # for headings, below any title
_MANY_WORDS = 0.25  # half of the names and descriptions, where only one of the two is worded
_LIST = re.compile(r"[,;|]")


class _Columns(NamedTuple):
    start: int  # the first row of members
    term: int
    gene: int


def from_term_table(rows: Rows, source: str, *, has_header: bool = False) -> Rows | None:
    """None unless there is a row for each term and gene, or for each term and its list of genes."""
    found = _headed_columns(rows) or _beside_genes(rows, source)
    if has_header and not found:
        rows = rows[1:]
    found = found or _unheaded_columns(rows, source)
    if not found:
        return None
    header = rows[found.start - 1 : found.start]
    padded = (row + [""] * (1 + max(found)) for row in rows[found.start :] if [row] != header)
    pairs = [(row[found.term], row[found.gene]) for row in padded if row[found.gene]]
    sets: dict[str, list[str]] = {}
    for term, gene in _filled_down(pairs, source):
        if not is_missing(term):  # as BioMart lists a gene that is in no pathway
            sets.setdefault(term, []).append(gene)
    return [[term, "", *genes] for term, genes in sets.items()]


def _filled_down(pairs: list[tuple[str, str]], source: str) -> list[tuple[str, str]]:
    """People write each term once, beside its first gene, and leave most of that column empty."""
    terms, genes = [term for term, _ in pairs], [gene for _, gene in pairs]
    written = list(filter(None, terms))
    are_once = len(set(written)) == len(written) < len(terms) / 2
    if not are_once or not terms[0] or any(map(_LIST.search, genes)):
        return pairs
    warn(f"{source} names each set once, so the genes below a name were taken as its members.")
    filled: Iterable[str] = accumulate(terms, lambda above, term: term or above)
    return list(zip(filled, genes, strict=True))


def _beside_genes(rows: Rows, source: str) -> _Columns | None:
    """Where only the genes have a known heading, the sets are in the one column that recurs."""
    for at, row in enumerate(rows[:_ROWS_SEARCHED]):
        below = [cells for cells in rows[at + 1 :] if cells != row]
        header = [""] * row_names_shift(row, below) + row
        genes = _gene_columns(header)
        if not genes or not below or max(map(extent, below)) > len(header):
            continue
        if {"source", "label", "value", "recordid"} <= set(map(squashed, header)):
            raise OmegadiffError(
                f"{source} holds OmniPath's annotations in long form, where source is a database "
                "and not a set. Make it wide with pivot_annotations, and name the column of sets "
                "'term'."
            )
        columns = list(zip_longest(*below, fillvalue=""))
        if any(name and name in cells for name, cells in zip(header, columns, strict=False)):
            return None  # no heading recurs below itself, but GMT's descriptions do
        # An id and a name for each set part the rows alike, and so leave no doubt.
        partings: dict[tuple[int, ...], int] = {}
        for place, cells in enumerate(columns):
            known = [cell for cell in cells if not is_missing(cell)]
            if place not in genes and 2 * len(set(known)) <= len(known) and _are_terms(known):
                numbers = {cell: number for number, cell in enumerate(dict.fromkeys(cells))}
                partings.setdefault(tuple(map(numbers.__getitem__, cells)), place)
        terms = list(partings.values())
        worded = [place for place in terms if not any(map(is_number, set(columns[place])))]
        if len(terms := worded or terms) > 1:
            raise OmegadiffError(
                f"{source} has several columns that could name the sets: "
                f"{listing(header[place] for place in terms)}. Name the right one 'term'."
            )
        return _Columns(at + 1, terms[0], genes[0]) if terms else None
    return None


def _gene_columns(header: list[str]) -> list[int]:
    """By their headings, the most readable first."""
    kinds = list(map(column_kind, header))
    found = [at for at, kind in enumerate(kinds) if kind == "symbol"]
    found += [at for at, kind in enumerate(kinds) if kind in ("entrez", "ensembl")]
    return found + [at for at, cell in enumerate(header) if squashed(cell) in _GENE_HEADINGS]


def names_terms(rows: Rows) -> bool:
    """Whether a list of genes also gives their sets. A `source` only says where each came from."""
    headings = {squashed(cell) for row in rows[:_ROWS_SEARCHED] for cell in row}
    if "source" in headings and headings.isdisjoint(_TERM_HEADINGS):
        return False
    if _headed_columns(rows):
        return True
    # Without headings, only a first column that repeats is taken for the sets' names.
    firsts = {row[0] for row in rows}
    found = _unheaded_columns(rows, "The list of genes") if 2 * len(firsts) <= len(rows) else None
    return found is not None and found.term == 0


def is_gmx(path: Path, rows: Rows) -> bool:
    """Names and descriptions run along the top in GMX, and down the left in GMT."""
    is_named = has_suffix(path, ".gmx")
    if len(rows) < 3 or (_lacks_descriptions(rows) and not is_named):
        return False
    top = [cell for row in rows[:2] for cell in row[2:] if cell]
    left = [cell for row in rows[2:] for cell in row[:2] if cell]
    if _share_of_words(left) >= 0.5:
        return False
    if not top:
        return _share_of_words(filter(None, rows[1] + rows[0][1:])) >= 0.5 or is_named
    if _share_of_words(top) >= _MANY_WORDS and any(map(_is_word, rows[0][2:] + rows[1][1:2])):
        return True
    if _share_of_words(left) > _MANY_WORDS:
        return False
    # All are single words. Genes recur from set to set, and names do not.
    inner = {cell for row in rows[2:] for cell in row[2:] if cell}
    if is_named or (any(row[0] in inner for row in rows[2:]) and inner.isdisjoint(rows[0])):
        return True
    shapes = set(map(_shape, inner))
    has_genes_second = shapes.issuperset(map(_shape, rows[1][:2]))  # and no name or description
    if has_genes_second and shapes.isdisjoint(map(_shape, filter(None, rows[0]))):
        return True
    # A row that starts with two empty cells is where two sets have ended, or has lost its name.
    if all(any(row[:2]) for row in rows[2:]) or has_suffix(path, ".gmt") or not _hang_down(rows):
        return False
    if not has_genes_second:
        raise OmegadiffError(
            f"{path} could have a set in each row or in each column. End its name in .gmt if they "
            "are in rows, and in .gmx if they are in columns."
        )
    return True


def from_gmx(path: Path, rows: Rows, *, descriptions_empty: bool) -> Rows:
    second = [cell for cell in rows[1] if cell]
    shapes = {_shape(cell) for row in rows[2:] for cell in row if cell}
    like_genes = {cell for cell in second if not _is_word(cell) and _shape(cell) in shapes}
    are_genes = 2 * len(like_genes) > len(second)
    if are_genes and not descriptions_empty:
        warn(
            f"{path} has a set in each column. Its second row ({listing(second, 3)}), which GMX "
            "keeps for descriptions, was read as genes."
        )
    if are_genes or descriptions_empty:
        rows = [rows[0], [], *rows[1:]]
    return [list(column) for column in zip_longest(*rows, fillvalue="") if any(column[2:])]


def _lacks_descriptions(rows: Rows) -> bool:
    """Only GMT leaves its second column empty, and then goes on without a gap."""
    return not any(any(row[1:2]) for row in rows) and any(any(row[3:4]) for row in rows)


def _hang_down(rows: Rows) -> bool:
    """Whether each column's genes run on from a name at its top, as in GMX."""
    return all(
        any(above[at : at + 1])
        for above, row in pairwise([rows[0], *rows[2:]])
        for at, cell in enumerate(row)
        if cell
    )


def _headed_columns(rows: Rows) -> _Columns | None:
    for at, row in enumerate(rows[:_ROWS_SEARCHED]):
        headings = list(map(squashed, row))
        terms = [headings.index(name) for name in _TERM_HEADINGS if name in headings]
        if {"source", "target"} <= set(headings):  # decoupler's. Elsewhere a source is a database
            terms.append(headings.index("source"))
        genes, below = _gene_columns(row), rows[at + 1 :]
        filled = [n for n, cell in enumerate(row) if cell]
        if len(filled) == 2 and bool(terms) != bool(genes):  # one heading tells both columns
            others = [n for n in filled if n not in terms + genes]
            terms, genes = terms or others, genes or others
            is_table = all(len(cells) <= len(row) + 1 for cells in below)
            if not (
                terms and is_table and _are_terms([c for r in below for c in r[terms[0] :][:1]])
            ):
                continue
        if terms and genes and below:
            shift = row_names_shift(row, below)
            return _Columns(at + 1, terms[0] + shift, genes[0] + shift)
    return None


def _unheaded_columns(rows: Rows, source: str) -> _Columns | None:
    used = [at for at, cells in enumerate(zip_longest(*rows)) if any(cells)]
    if not 2 <= len(used) <= _MOST_COLUMNS:
        return None
    whole = [row for row in rows if len(row) > used[1] and row[used[0]] and row[used[1]]]
    if 2 * len(whole) <= len(rows):
        return None
    columns = list(zip_longest(*whole, fillvalue=""))
    used = [at for at in used if at < len(columns)]
    repeats = {at: len(whole) / len(set(columns[at])) for at in used}
    words = {at: _share_of_words(columns[at]) for at in used}
    first, second = used[:2]
    if len(used) > 2:  # as in (id, name, gene) and (term, gene, weight)
        fitting = [at for at in used[1:] if words[at] < 0.5]
        if repeats[first] < 3 or not fitting:
            return None
        return _Columns(0, first, min(fitting, key=lambda at: (round(repeats[at]), at)))
    for term, gene in ((first, second), (second, first)):
        are_lists = 2 * sum(map(bool, map(_LIST.search, columns[gene]))) > len(whole)
        if are_lists and repeats[gene] < 2 and words[gene] <= 0.5:
            return _Columns(0, term, gene)
    gene, term = sorted((second, first), key=lambda at: (words[at] > 0.5, repeats[at]))
    if not _are_terms(list(columns[term])) or (repeats[term] < 2 and words[term] <= 0.5):
        return None
    # The sets are what recurs. Where the cells look alike, the genes must hardly recur at all.
    are_alike = (words[term] > 0.5) == (words[gene] > 0.5)
    if repeats[term] < repeats[gene] or (are_alike and repeats[gene] >= min(2, repeats[term] / 2)):
        raise OmegadiffError(
            f"{source} has two columns, and either could hold the genes: its first row is "
            f"{listing(columns[at][0] for at in used)}. Head them 'term' and 'gene'."
        )
    has_header = columns[term].count(columns[term][0]) == 1 and all(
        re.fullmatch(r"[a-z_ ]+|[VX]\d|[01]", columns[at][0]) for at in used
    )
    return _Columns(int(has_header), term, gene)


def _are_terms(cells: list[str]) -> bool:
    are_scores = any(map(is_score, cells))
    return len(set(cells)) < len(cells) and not are_scores and not all(map(is_missing, cells))


def _is_word(cell: str) -> bool:
    """Whether it looks like a set's name or description, and not like a gene."""
    first = re.split(r" ?///? ?|[,;|]| \(\d+\)", cell)[0]
    return is_missing(cell) or not _GENE.fullmatch(first) or bool(_TERM_ID.fullmatch(cell))


def _share_of_words(cells: Iterable[str]) -> float:
    words = list(map(_is_word, cells))
    return sum(words) / max(len(words), 1)


def _shape(cell: str) -> tuple[bool, bool, bool]:
    """`TP53` and `MYC` have one shape, and `first` another."""
    return cell.isdecimal(), cell.isupper(), cell.islower()
