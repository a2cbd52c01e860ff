"""Summing the rows of a table of transcripts to genes."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from omegadiff._errors import listing, warn
from omegadiff._settings.dataset import DatasetSettings
from omegadiff._sources.dataset import Dataset
from omegadiff._sources.files.text import squashed
from omegadiff._sources.tables.matrix import Matrix
from omegadiff._sources.tables.non_genes import LARGEST_LOG

SUMMED = "Each gene is the sum of its transcripts."

_HEADING = re.compile(r"(ensembl)?(tx|transcript|isoform)(id|name|stableid|idversion)?")
# Ensembl, RefSeq, FlyBase, UCSC, Arabidopsis, StringTie, Cufflinks and Trinity.
_ID = re.compile(
    r"ENS[A-Z]*T\d{6,}|[NX][MR]_\d{6,}|FBtr\d|uc\d{3}[a-z]{3}|AT\wG\d{5}\.\d|M?STRG\.\d+\.\d"
    r"|TCONS_\d|TRINITY_\w+_i\d"
)
_GENCODE = re.compile(r"(ENS\w+[.\w]*)\|(ENS[A-Z]*G[.\w]+)\|[^|]*\|[^|]*\|[^|]*\|([^|]*)\|.*")
_GENE_HEADINGS = ("geneid", "ensemblgeneid", "genestableid", "gene", "genename", "genesymbol")


def are_transcripts(matrix: Matrix) -> bool:
    """By the rows' names, or by a column of transcripts beside repeated genes. Probes are not."""
    ids = matrix.values.index
    if "values" in matrix.source or "Signal" in matrix.source.get("measure", ""):
        return False
    if _names_transcripts(ids):
        return True
    return any(
        _HEADING.fullmatch(squashed(str(heading))) and cells.is_unique and ids.has_duplicates
        for heading, cells in matrix.row_notes.items()
    )


def with_gene_columns(matrix: Matrix) -> Matrix:
    """GENCODE's names hold the gene, and Salmon and kallisto keep them: `ENST…|ENSG…|…|TP53|…`."""
    found = [_GENCODE.fullmatch(name) for name in matrix.values.index]
    if not any(found):
        return matrix
    names = [m[1] if m else name for m, name in zip(found, matrix.values.index, strict=True)]
    notes = matrix.row_notes.assign(
        gene_id=[m[2] if m else "" for m in found], gene_name=[m[3] if m else "" for m in found]
    )
    index = pd.Index(names, name="transcript_id", dtype=object)
    return replace(matrix, values=matrix.values.set_axis(index), row_notes=notes.set_axis(index))


def summed_to_genes(data: Dataset, matrix: Matrix, settings: DatasetSettings) -> Dataset:
    """`data` has the same rows as `matrix`. A transcript without a gene stays a row of its own."""
    name, keys = data.source["name"], _gene_keys(data, matrix)
    if not (keys != "").any():
        warn(
            f"The rows of {name} are transcripts ({listing(data.genes.index, 2)}). To sum them to "
            "genes, set dataset.annotation to a table of transcripts and their genes."
        )
        return data
    if not _can_be_summed(data.expression, settings.scale):
        warn(
            f"The rows of {name} are transcripts on a log scale, which cannot be summed. Each gene "
            "is measured by its highest transcript. Give counts or TPM to use them all."
        )
        return data
    keys = np.where(keys == "", data.genes.index, keys)
    sums = data.expression.groupby(keys, sort=False).sum(min_count=1)
    # A sum that lacks one of its transcripts would look like a fall in expression.
    gaps = data.expression.isna()
    gaps[gaps.all(axis=1)] = False
    sums = sums.mask(gaps.groupby(keys, sort=False).any())
    genes = data.genes.mask(data.genes == "")
    if _names_transcripts(matrix.values.index):  # those names may have been taken for symbols
        genes["symbol"] = genes["symbol"].mask(genes["symbol"] == matrix.values.index)
    genes = genes.groupby(keys, sort=False).first().reindex(sums.index).astype(object)
    genes = genes.where(genes.notna(), "")
    unnamed = (genes[["symbol", "entrez", "ensembl"]] == "").all(axis=1)
    genes["symbol"] = genes["symbol"].mask(unnamed, genes.index.to_series())
    return replace(
        data,
        expression=sums,
        genes=genes,
        other_names=None,
        source=data.source | {"probe_rule": SUMMED},
        preparation=[
            *data.preparation,
            f"The values of {len(keys):,} transcripts were summed to {len(sums):,} genes.",
        ],
    )


def _names_transcripts(ids: pd.Index) -> bool:
    if _HEADING.fullmatch(squashed(str(ids.name))):
        return True
    some = ids[:: 1 + len(ids) // 500]
    return 2 * sum(bool(_ID.match(name)) for name in some) > len(some)


def _gene_keys(data: Dataset, matrix: Matrix) -> np.ndarray:
    """Each row's gene, by its steadiest id; empty where it has none."""
    ids = matrix.values.index
    if not _names_transcripts(ids):
        return ids.to_numpy()
    own = {squashed(str(heading)): cells for heading, cells in matrix.row_notes.items()}
    columns = [own[heading] for heading in _GENE_HEADINGS if heading in own]
    if "annotation" in data.source:
        columns = [data.genes["ensembl"], data.genes["entrez"], *columns, data.genes["symbol"]]
    keys = np.full(len(ids), "", object)
    for column in columns:
        cells = column.mask(column.isin(["NA", "-", "."]), "")
        keys = np.where(keys == "", cells.to_numpy(), keys)
    return keys


def _can_be_summed(expression: pd.DataFrame, scale: str) -> bool:
    if scale != "auto":
        return scale != "log"
    values = expression.to_numpy()
    known = values[np.isfinite(values)]
    are_whole = bool((known == np.rint(known)).all())
    return known.min(initial=0) >= 0 and (are_whole or known.max() > LARGEST_LOG)
