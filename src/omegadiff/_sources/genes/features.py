"""Where a study's genes come from: an annotation, the table's own columns, or its rows' names."""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from omegadiff._errors import OmegadiffError, listing, warn
from omegadiff._sources.files.cells import are_row_numbers
from omegadiff._sources.genes.annotation import (
    genes_in_columns,
    genes_in_ids,
    names_genes,
    read_annotation,
)
from omegadiff._sources.genes.identifiers import ENSEMBL, column_kind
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
