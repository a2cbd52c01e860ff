"""The numbers that the report's scripts draw, kept small."""

import base64
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from omegadiff._analysis.evidence_order import ranked_genes, shown_edges
from omegadiff._names import shortened
from omegadiff._present.drawing.layout import layout_of
from omegadiff._present.gene_marks import AGAINST
from omegadiff._present.matrices import Matrices
from omegadiff._present.pages import records
from omegadiff._results.types import NetworkLayout, PathwayDetail

MOST_POINTS = 200  # for each group and edge; more would enlarge the file, and not show


def pathway_charts(detail: PathwayDetail, matrices: Matrices | None) -> dict[str, Any]:
    edges = shown_edges(detail)
    layout = layout_of(detail) if len(edges) else None
    return {
        "network": layout and _network(detail, edges, layout),
        "matrices": matrices and _matrices(matrices),
        "band": records(detail.band, 3),
        "path": records(detail.path[["penalty", "edges"]], 15),
        "penalty": detail.penalty,
    }


def _matrices(matrices: Matrices) -> dict[str, Any]:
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


def _network(detail: PathwayDetail, edges: pd.DataFrame, layout: NetworkLayout) -> dict[str, Any]:
    tests = ranked_genes(detail).set_index("gene")[["q_value", "log2_fold_change"]]
    nodes = layout.nodes.drop(columns=["label_width", "marks"]).round(1).join(tests)
    # A precision entry and its partial correlation have opposite signs.
    estimate_rises = np.where(edges["in_network"], edges["delta"], edges["w"]) < 0
    lines = edges[["change", "passes", "significant", "direct", "q_value", "stability"]].assign(
        disputed=(edges["partial_case"] > edges["partial_reference"]) != estimate_rises,
        a=layout.nodes.index.get_indexer(pd.Index(edges["gene_a"])),
        b=layout.nodes.index.get_indexer(pd.Index(edges["gene_b"])),
        width=layout.line_widths.round(2),
    )
    rows = records(lines, 15)
    for row, pair in zip(rows, zip(edges["gene_a"], edges["gene_b"], strict=True), strict=True):
        row["clouds"] = [_cloud(group) for group in detail.residuals[pair]]
    return {
        "width": round(layout.width, 1),
        "height": round(layout.height, 1),
        "fontSize": layout.font_size,
        "nodes": records(nodes.reset_index(names="gene"), 6),
        "edges": rows,
    }


def _cloud(residuals: NDArray[np.floating]) -> tuple[str, float, float]:
    """One group's residuals as signed bytes, their reach in standard deviations, and the slope."""
    centred = residuals.astype(float) - residuals.mean(axis=0)
    scores = centred / np.maximum(centred.std(axis=0), 1e-300)
    slope = np.prod(scores, axis=1).mean()
    reach = max(float(np.abs(scores).max()), 1.0)
    # Thin evenly by distance from the centre, so that the farthest sample is always drawn.
    outwards = np.argsort(np.hypot(*scores.T))
    kept = outwards[
        np.linspace(0, len(scores) - 1, min(len(scores), MOST_POINTS)).round().astype(int)
    ]
    return _packed(scores[kept] * 127 / reach), round(reach, 3), round(float(slope), 3)


def _packed(values: NDArray[np.floating]) -> str:
    """Values from -127 to 127 as signed bytes, in base 64."""
    return base64.b64encode(values.round().astype(np.int8).tobytes()).decode()
