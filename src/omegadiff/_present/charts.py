"""The numbers that the report's scripts draw, kept small."""

import base64
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from omegadiff._analysis.evidence_order import ranked_genes
from omegadiff._analysis.pairs.within import shown_pairs
from omegadiff._names import shortened
from omegadiff._present.drawing.layout import network_layout
from omegadiff._present.gene_marks import AGAINST
from omegadiff._present.matrices import Matrices
from omegadiff._present.pages import records
from omegadiff._results.pairs import Pairs
from omegadiff._results.types import PathwayDetail

MOST_POINTS = 200  # for each group and edge; more would enlarge the file, and not show


def pathway_charts(detail: PathwayDetail, matrices: Matrices | None) -> dict[str, Any]:
    return {
        "network": detail.pairs and _network(detail, detail.pairs),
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


def _network(detail: PathwayDetail, pairs: Pairs) -> dict[str, Any] | None:
    """Of the changed pairs."""
    shown = shown_pairs(pairs)
    if shown.empty:
        return None
    genes = ranked_genes(detail).assign(significant=False)
    genes = genes[genes["gene"].isin([*shown["gene_a"], *shown["gene_b"]])]
    layout = network_layout(shown.rename(columns={"score": "w"}), genes)
    nodes = layout.nodes.drop(columns=["label_width", "marks", "significant"]).round(1)
    nodes = nodes.join(genes.set_index("gene")["log2_fold_change"])
    lines = shown[["change", "direct", "q_value"]].assign(
        known=shown["known"].fillna(False).astype(bool),
        a=nodes.index.get_indexer(pd.Index(shown["gene_a"])),
        b=nodes.index.get_indexer(pd.Index(shown["gene_b"])),
        width=layout.line_widths.round(2),
    )
    rows = records(lines, 15)
    for row, *pair in zip(rows, shown["gene_a"], shown["gene_b"], strict=True):
        places = list(map(pairs.genes.index, pair))
        row["clouds"] = [_cloud(group[:, places]) for group in pairs.values]
    return {
        "width": round(layout.width, 1),
        "height": round(layout.height, 1),
        "fontSize": layout.font_size,
        "nodes": records(nodes.reset_index(names="gene"), 6),
        "edges": rows,
    }


def _cloud(values: NDArray[np.floating]) -> tuple[str, float, float]:
    """Two genes' values in a group as signed bytes, their reach in standard deviations, and the slope."""
    centred = values.astype(float) - values.mean(axis=0)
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
