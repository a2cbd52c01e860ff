"""The numbers that the report's scripts draw and search, kept small."""

import base64
from collections.abc import Iterable
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from omegadiff._analysis.evidence_order import ranked_edges, ranked_genes
from omegadiff._analysis.pairs.links import link_table
from omegadiff._names import shortened
from omegadiff._present.drawing.layout import network_layout
from omegadiff._present.matrices import Matrices
from omegadiff._present.pages import records
from omegadiff._present.style import AGAINST
from omegadiff._present.words import correlation
from omegadiff._results.pairs import Pairs
from omegadiff._results.types import PathwayDetail
from omegadiff._stats.arrays import square

MOST_POINTS = 200  # for each group; more would enlarge the file, and not show
_MOST_EDGES = 100  # more cannot be told apart in a column of the page
_NETWORK_WIDTH = 420.0  # in points, at which its names can be read in that column


def matrix_chart(matrices: Matrices) -> dict[str, Any]:
    """Each group's correlations below the diagonal, row by row, in hundredths."""
    below = np.tril_indices(len(matrices.genes), -1)
    return {
        "genes": matrices.genes,
        "names": [
            shortened(gene, 8) + f" {AGAINST}" if gene in matrices.against else shortened(gene, 11)
            for gene in matrices.named
        ],
        "core": matrices.core,
        "enlarged": matrices.enlarged,
        "groups": [_packed(100 * np.nan_to_num(matrix[below])) for matrix in matrices.groups],
    }


def pair_charts(pairs: Pairs, shown: pd.DataFrame, detail: PathwayDetail | None) -> dict[str, Any]:
    """The rows of `shown` and the edges of the estimated network, with their genes' values."""
    edges = _estimated_edges(pairs, detail) if detail else shown[:0]
    ends = [table[end] for table in (shown, edges) for end in ("gene_a", "gene_b")]
    genes = pd.Index(np.concatenate(ends)).unique()
    places = pd.Index(pairs.genes).get_indexer(genes)
    return {
        "genes": genes.tolist(),
        "values": [_scores(group[:, places]) for group in pairs.values] if len(genes) else [],
        "rows": _links(shown, genes, pairs.fdr),
        "edges": _links(edges, genes, pairs.fdr),
        "network": _network(detail, edges, genes) if detail and len(edges) else None,
    }


def _estimated_edges(pairs: Pairs, detail: PathwayDetail) -> pd.DataFrame:
    """With the figures and the word that each has as a pair."""
    edges = ranked_edges(detail)
    edges = edges[edges["in_network"]].head(_MOST_EDGES)
    ends = tuple(
        pd.Index(pairs.genes).get_indexer(pd.Index(edges[end])) for end in ("gene_a", "gene_b")
    )
    at = square(np.arange(len(pairs.scores), dtype=float), len(pairs.genes))[ends].astype(int)
    reference, case = pairs.correlations
    known = None if pairs.known is None else pairs.known[at]
    table = link_table((reference[at], case[at]), pairs.scores[at], pairs.q_values[at], known)
    return table.assign(**{name: edges[name].to_numpy() for name in ("gene_a", "gene_b", "w")})


def _links(table: pd.DataFrame, genes: pd.Index, fdr: float) -> list[dict[str, Any]]:
    return [
        {
            "ends": [genes.get_loc(row["gene_a"]), genes.get_loc(row["gene_b"])],
            "r": [correlation(row[f"correlation_{side}"]) for side in ("reference", "case")],
            "change": row["change"],
            "known": row["known"] is True,
            "passes": row["q_value"] <= fdr,
        }
        for row in table.to_dict("records")
    ]


def _network(detail: PathwayDetail, edges: pd.DataFrame, genes: pd.Index) -> dict[str, Any]:
    linked = ranked_genes(detail).assign(significant=False)
    linked = linked[linked["gene"].isin([*edges["gene_a"], *edges["gene_b"]])]
    layout = network_layout(edges, linked, _NETWORK_WIDTH)
    nodes = layout.nodes[["x", "y", "radius", "fill", "label", "label_x", "label_y"]]
    return {
        "width": round(layout.width, 1),
        "height": round(layout.height, 1),
        "fontSize": layout.font_size,
        "nodes": records(nodes.assign(gene=genes.get_indexer(nodes.index)), 1),
        "lineWidths": layout.line_widths.round(2).tolist(),
    }


def _scores(values: NDArray[np.floating]) -> tuple[str, float]:
    """A group's samples by genes as signed bytes, and the standard deviations in one step."""
    centred = values.astype(float) - values.mean(axis=0)
    scores = centred / np.maximum(centred.std(axis=0), 1e-300)
    # Thin evenly by distance from the centre, so that the farthest sample is always drawn.
    outwards = np.argsort(np.abs(scores).max(axis=1))
    kept = np.linspace(0, len(scores) - 1, min(len(scores), MOST_POINTS)).round().astype(int)
    step = max(float(np.abs(scores).max()), 1.0) / 127
    return _packed(scores[outwards[kept]] / step), round(step, 5)


def rows_by_gene(genes_by_row: Iterable[list[str]]) -> str:
    """For the search: a line for each gene, with its name, a tab, and the steps between its rows.

    Steps are small numbers, so a large collection takes about three characters for each member.
    """
    places: dict[str, list[int]] = {}
    for place, genes in enumerate(genes_by_row):
        for gene in genes:
            places.setdefault(" ".join(gene.split()), []).append(place)
    return "\n".join(
        f"{gene}\t{' '.join(str(b - a) for a, b in pairwise([0, *own]))}"
        for gene, own in places.items()
    )


def _packed(values: NDArray[np.floating]) -> str:
    """Values from -127 to 127 as signed bytes, in base 64."""
    return base64.b64encode(values.round().astype(np.int8).tobytes()).decode()
