"""The numbers that the report's scripts draw, kept small."""

import base64
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from omegadiff._present.display_order import shown_edges
from omegadiff._present.drawing.layout import network_layout
from omegadiff._present.model import PathwayDetail
from omegadiff._present.pages import records

MOST_POINTS = 200  # for each group and edge: more add weight, and nothing that the eye can see


def pathway_charts(detail: PathwayDetail) -> dict[str, Any]:
    edges = shown_edges(detail)
    return {
        "network": None if edges.empty else _network(detail, edges),
        "band": records(detail.band, 3),
        "path": records(detail.path[["penalty", "edges"]], 15),
        "penalty": detail.penalty,
    }


def _network(detail: PathwayDetail, edges: pd.DataFrame) -> dict[str, Any]:
    layout = network_layout(edges)
    lines = edges[["rises", "significant", "q_value", "stability"]].assign(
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
        "nodes": records(layout.nodes.drop(columns="label_width").reset_index(names="gene"), 1),
        "edges": rows,
    }


def _cloud(residuals: NDArray[np.floating]) -> dict[str, Any]:
    """One group's residuals in standard deviations, as signed bytes, with their fitted slope."""
    centred = residuals.astype(float) - residuals.mean(axis=0)
    scores = centred / np.maximum(centred.std(axis=0), 1e-300)
    slope = np.prod(scores, axis=1).mean()
    reach = max(float(np.abs(scores).max()), 1.0)
    # Evenly along the distance from the centre, so that the farthest sample is always drawn.
    outwards = np.argsort(np.hypot(*scores.T))
    kept = outwards[
        np.linspace(0, len(scores) - 1, min(len(scores), MOST_POINTS)).round().astype(int)
    ]
    packed = np.round(scores[kept] * 127 / reach).astype(np.int8)
    return {
        "points": base64.b64encode(packed.tobytes()).decode(),
        "reach": round(reach, 3),
        "slope": round(float(slope), 3),
    }
