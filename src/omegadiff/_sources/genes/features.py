"""Where a study's genes come from: an annotation, the table's own columns, or its rows' names."""

import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from omegadiff._errors import OmegadiffError, listing, warn
from omegadiff._sources.dataset import Dataset
from omegadiff._sources.files.cells import are_row_numbers
from omegadiff._sources.gene_sets.gene_set import GeneSet, distinct_members
from omegadiff._sources.genes.annotation import (
    genes_in_columns,
    genes_in_ids,
    joined,
    names_genes,
    read_annotation,
)
from omegadiff._sources.genes.gene_info import PLACE, RENAMED, Gene, GeneTable
from omegadiff._sources.genes.identifiers import (
    ENSEMBL,
    KINDS,
    LOCUS_TAG,
    SEPARATOR,
    column_kind,
    kind_of_id,
    split_ids,
)
from omegadiff._sources.tables.matrix import Matrix

_PROBE_HEADING = re.compile(r"probe|id_ref|spot", re.IGNORECASE)
_SYMBOL = re.compile(r"[A-Za-z][A-Za-z0-9.;-]*")


def feature_genes(
    matrix: Matrix, files: dict[str, Path], source: dict[str, str], own_annotation: bool
) -> tuple[pd.DataFrame, str]:
    """Each feature's identifiers, and where they came from (nothing: from the rows' names)."""
    ids, path = matrix.values.index, files["file"]
    genes, origin = None, ""
    if "annotation" in files:
        try:
            genes = read_annotation(files["annotation"], ids, source.get("platform") or None)
            origin = files["annotation"].name
        except OmegadiffError as error:
            if own_annotation:
                raise
            warn(f"GEO's annotation was not used. {error}")
    if genes is None:
        genes, origin = genes_in_columns(matrix.row_notes, str(path)), f"columns of {path.name}"
        if not any(genes["symbol"]) and (symbols := _described_symbols(matrix)) is not None:
            genes["symbol"] = genes_in_columns(symbols.to_frame("symbol"), str(path))["symbol"]
    are_probes = "values" in source and "counts" not in files  # as in any table of GEO's
    if not names_genes(genes):
        return genes_in_ids(ids, str(path), entrez=not are_probes and _are_entrez(ids, path)), ""
    if not are_probes:  # the rows' names fill the gaps, where they are plainly genes
        heading = column_kind(str(ids.name))
        own = genes_in_ids(ids, str(path), entrez=heading == "entrez")
        unnamed = not own_annotation and not any(genes["symbol"])
        are_symbols = heading == "symbol" or (unnamed and _look_like_symbols(ids))
        if not are_symbols:  # unless the name also holds an id, as `TP53 (7157)` does
            own["symbol"] = own["symbol"].where((own["ensembl"] != "") | (own["entrez"] != ""), "")
        for kind in ("ensembl", "entrez", "symbol"):
            genes[kind] = np.where(genes[kind] == "", own[kind], genes[kind])
    return genes, origin


def complete_genes(genes: pd.DataFrame, path: Path) -> pd.DataFrame:
    """Give each feature its current symbol and other ids; an outdated symbol becomes an alias."""
    table = GeneTable(path)
    own_symbols = {name for cell in genes["symbol"] for name in cell.split(SEPARATOR)}
    mitochondrial = table.find_mitochondrial(own_symbols)

    def by_former_symbol(name: str) -> Gene | None:
        # Beside a row of PNP, a row of NP is something else, such as a virus's gene.
        gene = table.find_former(name)
        return gene if gene and gene.symbol not in own_symbols else None

    def completed(symbol: str, entrez: str, ensembl: str, alias: str) -> tuple[str, ...]:
        # The steadiest kind of id decides, and only if the table knows every gene of the feature.
        kind = "entrez" if entrez else "ensembl" if ensembl else "symbol"
        names = (entrez or ensembl or symbol).split(SEPARATOR)
        sure = [table.find(kind, name) or mitochondrial.get(name) for name in names]
        guessed = [name for name, gene in zip(names, sure, strict=True) if not gene]
        found = [gene for gene in (*sure, *map(by_former_symbol, guessed)) if gene]
        if len(found) < len(names) or (guessed and kind != "symbol"):
            return symbol, entrez, ensembl, alias, "", ""
        former = [name for name in symbol.split(SEPARATOR) if name not in table.symbols]
        return (
            joined(map(table.unique_symbol, found)),
            joined(gene.entrez for gene in found),
            ensembl or joined(name for gene in found for name in gene.ensembl),
            joined([alias, *(name for gene in found for name in table.aliases(gene)), *former]),
            joined(name for name in guessed if not LOCUS_TAG.fullmatch(name)),
            found[0].place,
        )

    rows = genes[list(KINDS)].itertuples(index=False, name=None)
    done = [completed(*row) for row in rows]
    return pd.DataFrame(done, index=genes.index, columns=[*KINDS, RENAMED, PLACE], dtype=object)


def _described_symbols(matrix: Matrix) -> "pd.Series[str] | None":
    """A GCT's `Description`, where it holds the symbols of rows that are ids, as GTEx's does."""
    for heading, cells in matrix.row_notes.items():
        if str(heading).casefold() == "description" and not _look_like_symbols(matrix.values.index):
            distinct = {cell for cell in cells.fillna("") if _SYMBOL.fullmatch(cell)}
            return cells if len(distinct) > max(len(cells) / 4, 1) else None
    return None


def _look_like_symbols(ids: pd.Index) -> bool:
    shaped = sum(bool(_SYMBOL.fullmatch(name)) and not ENSEMBL.match(name) for name in ids)
    return 2 * shaped > len(ids) and not _PROBE_HEADING.search(str(ids.name))


def _are_entrez(ids: pd.Index, path: Path) -> bool:
    """Numbered probes would match Entrez ids by chance, and give a result for the wrong genes."""
    if 2 * sum(name.isdecimal() for name in ids) < len(ids):
        return any("|" in name for name in ids)
    if are_row_numbers(list(ids)) or _PROBE_HEADING.search(str(ids.name)):
        return False
    if column_kind(str(ids.name)) != "entrez":
        warn(
            f"The features of {path} are numbers ({listing(ids, 3)}), and are taken as Entrez ids. "
            "If they are probes, set dataset.annotation."
        )
    return True


def with_genes_of(data: Dataset, gene_sets: list[GeneSet]) -> Dataset:
    """Another column takes the genes' place if it has over twice as many of the sets' members."""
    if data.other_names is None or data.other_names.empty:
        return data
    members = distinct_members(gene_sets)
    wanted = {_key(name) for member in members for name in (member.name, *member.ids)}

    def found(names: Iterable[str]) -> int:
        return len(wanted.intersection(map(_key, names)))

    cells = (cell for kind in KINDS[:3] for cell in data.genes[kind])
    present = found(
        [*(name for cell in cells for name in cell.split(SEPARATOR)), *data.genes.index]
    )
    if 2 * present >= min(len(wanted), len(data.genes)):
        return data
    counts = [
        found(name for cell in column.unique() for name in split_ids(cell) if not name.isdecimal())
        for _, column in data.other_names.items()
    ]
    if max(counts) <= 2 * present:
        return data
    column = data.other_names.iloc[:, int(np.argmax(counts))]
    genes = genes_in_ids(pd.Index(column), data.source["name"], entrez=False)
    sentence = f"Genes were named by the column '{column.name}', which holds the pathways' genes."
    return replace(
        data, genes=genes.set_axis(data.genes.index), preparation=[*data.preparation, sentence]
    )


def _key(name: str) -> str:
    return kind_of_id(name)[1].casefold()
