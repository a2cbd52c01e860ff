"""Where each gene, label and edge goes, in a figure or in the report.

Lengths are in points, from the top left. The order of the edges does not change the layout.

NetworkX's layouts treat nodes as points, so labels collide; Graphviz cannot be installed by pip.
Hence stress majorization (Gansner, Koren and North 2004) here, then removal of the overlaps.
"""

import math
from collections import Counter
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from omegadiff._analysis.evidence_order import ranked_genes, shown_edges
from omegadiff._names import shortened
from omegadiff._present import style
from omegadiff._present.drawing.lettering import BUNDLED_FAMILY, text_width
from omegadiff._present.drawing.sheet import PAGE_WIDTH
from omegadiff._results.types import PathwayDetail
from omegadiff._stats.arrays import Floats

# The directions in which a label can lie from its point, the best first.
SIDES = np.array([(0, -1), (0, 1), (1, 0), (-1, 0), (1, -1), (-1, -1), (1, 1), (-1, 1)])

_STRESS_STEPS = 80
_SPREAD_STEPS = 40
_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))
_LONGEST_LABEL = 26
_MOST_LONE_GENES = 30  # genes that pass their test, but have no edge


@dataclass(frozen=True, eq=False)
class NetworkLayout:
    """Where a network's genes go. Lengths are in points."""

    nodes: pd.DataFrame
    """By gene: x, y, radius, fill, significant, marks, label, label_x, label_y, label_width."""
    font_size: float
    line_widths: NDArray[np.float64]
    """One for each edge shown, growing with its score."""
    width: float
    height: float


def layout_of(detail: PathwayDetail, width: float = PAGE_WIDTH) -> NetworkLayout | None:
    """None if there is neither an edge nor a significant gene to draw.

    The layout is wider than `width` only where the labels need that.
    """
    edges, genes = shown_edges(detail), ranked_genes(detail)
    linked = genes["gene"].isin([*edges["gene_a"], *edges["gene_b"]])
    lone = genes["significant"] & ~linked
    drawn = genes[linked | (lone & (lone.cumsum() <= _MOST_LONE_GENES))]
    return network_layout(edges, drawn, width) if len(drawn) else None


def network_layout(
    edges: pd.DataFrame, genes: pd.DataFrame, width: float = PAGE_WIDTH
) -> NetworkLayout:
    """Lay out `genes`, so that no label touches another label or a gene's circle."""
    crowding = float(np.clip(np.log10(max(len(edges), 1) / 10), 0, 1))  # 0 at 10 edges, 1 at 100
    font_size = round(9 - 2 * crowding)
    nodes = _sized_nodes(edges, genes, font_size, largest_radius=13 - 3 * crowding)
    a, b = (nodes.index.get_indexer(pd.Index(edges[end])) for end in ("gene_a", "gene_b"))
    label_halves = np.column_stack(
        [nodes["label_width"] / 2, np.full(len(nodes), 0.62 * font_size)]
    )
    label_halves += 1

    # Each gene reserves a box for its circle with the label above; the label may move later.
    radii = nodes["radius"].to_numpy()
    halves = np.column_stack([np.maximum(label_halves[:, 0], radii), label_halves[:, 1] + radii])
    longest_edge = (70 - 36 * crowding) * width / PAGE_WIDTH
    points = _box_centres(_path_lengths(len(nodes), a, b), halves + 1, longest_edge, width)
    points[:, 1] += label_halves[:, 1]
    labels = _label_centres(points, radii, label_halves, points[a], points[b])

    low = np.minimum(points - radii[:, None], labels - label_halves).min(axis=0)
    extent = np.maximum(points + radii[:, None], labels + label_halves).max(axis=0) - low
    width = max(width, extent[0])
    shift = np.array([(width - extent[0]) / 2, 0]) - low
    nodes[["x", "y"]] = points + shift
    nodes[["label_x", "label_y"]] = labels + shift
    strength = np.clip((edges["w"].abs().to_numpy(float) - 1) / 6, 0, 1)
    return NetworkLayout(
        nodes, font_size, (1.0 + 2.4 * strength) * (1 - 0.52 * crowding), width, extent[1]
    )


def _sized_nodes(
    edges: pd.DataFrame, genes: pd.DataFrame, font_size: float, largest_radius: float
) -> pd.DataFrame:
    """Hubs first."""
    degrees = Counter([*edges["gene_a"], *edges["gene_b"]])
    most = max([8, *degrees.values()])
    rows = sorted(genes.to_dict("records"), key=lambda row: (-degrees[row["gene"]], row["gene"]))
    changes = [row["log2_fold_change"] / style.FULL_COLOR_CHANGE for row in rows]
    nodes = {}
    for row, fill in zip(rows, style.diverging_names(changes), strict=True):
        marks, significant = style.marks(row), bool(row["significant"])
        label = shortened(row["gene"], _LONGEST_LABEL) + marks
        nodes[row["gene"]] = {
            "radius": largest_radius * max(math.sqrt(degrees[row["gene"]] / most), 0.36),
            "fill": fill,
            "significant": significant,
            "marks": marks,
            "label": label,
            "label_width": text_width(label, font_size, significant, BUNDLED_FAMILY),
        }
    return pd.DataFrame(list(nodes.values()), index=list(nodes))


def _box_centres(hops: Floats, halves: Floats, longest_edge: float, width: float) -> Floats:
    """Lay out each connected part by itself, then set the parts in rows, largest first."""
    first_reached = np.isfinite(hops).argmax(axis=1)
    parts = [np.flatnonzero(first_reached == first) for first in np.unique(first_reached)]
    parts.sort(key=lambda part: (-len(part), part[0]))
    centres = np.zeros((len(hops), 2))
    sizes = np.zeros((len(parts), 2))
    for number, part in enumerate(parts):
        points = np.zeros((1, 2))
        if len(part) > 1:
            bent = hops[np.ix_(part, part)] ** 0.9  # curls long chains, which outgrow the page
            points = _scaled(_stress_layout(bent), halves[part], longest_edge, width)
            points = _without_overlaps(points, halves[part])
        centres[part] = points - (points - halves[part]).min(axis=0)
        sizes[number] = (centres[part] + halves[part]).max(axis=0)
    corners = _shelves(sizes, max(width, sizes[:, 0].max()), gap=0.3 * longest_edge)
    for part, corner in zip(parts, corners, strict=True):
        centres[part] += corner
    return centres


def _scaled(points: Floats, halves: Floats, longest_edge: float, width: float) -> Floats:
    """Scale to fit the page, unless the labels would then have too little room."""
    extent = np.ptp(points, axis=0)
    fitting = (width - 2 * halves[:, 0].max() - 10) / extent[0]
    roomy = np.sqrt(3.2 * (4 * halves.prod(axis=1)).sum() / np.maximum(extent, 1).prod())
    return np.asarray(
        points
        * max(min(fitting, max(longest_edge, roomy * min(1.5, len(points) / 40))), 0.85 * roomy)
    )


def _label_centres(
    points: Floats, radii: Floats, halves: Floats, starts: Floats, ends: Floats
) -> Floats:
    """Put each label on the free side of its circle that the fewest edges cross."""
    size = len(points)
    slants = np.hypot(*SIDES.T)[:, None]
    spots = points[:, None] + SIDES * (radii[:, None, None] / slants + halves[:, None])
    centres = np.vstack([spots[:, 0], points])
    boxes = np.vstack([halves, np.column_stack([radii, radii]) + 2])
    for node in range(size):
        hits = overlaps(spots[node], halves[node], centres, boxes)
        hits[:, [node, size + node]] = False
        hits[0] = False  # the side above was reserved
        crossed = crossings(spots[node], halves[node], starts, ends)
        centres[node] = spots[node, np.where(hits.any(axis=1), np.inf, crossed).argmin()]
    return centres[:size]


def _path_lengths(size: int, starts: NDArray[np.intp], ends: NDArray[np.intp]) -> Floats:
    """The fewest edges between each two nodes; infinite where no path joins them."""
    hops = np.where(np.eye(size), 0, np.inf)
    hops[starts, ends] = hops[ends, starts] = 1
    for through in range(size):
        np.minimum(hops, hops[:, through, None] + hops[through], out=hops)
    return hops


def _stress_layout(hops: Floats) -> Floats:
    """Points whose distances follow a connected graph's path lengths, turned to be wide."""
    size = len(hops)
    centring = np.eye(size) - 1 / size
    values, vectors = np.linalg.eigh(-0.5 * centring @ hops**2 @ centring)
    points = vectors[:, :-3:-1] * np.sqrt(np.abs(values[:-3:-1]))
    points += 0.05 * _spiral(size) / np.sqrt(size)  # separates nodes with the same neighbours
    weights = 1 / (hops + np.eye(size)) ** 2 - np.eye(size)
    solve = np.linalg.inv(np.diag(weights.sum(axis=1)) - weights + 1 / size)
    for _ in range(_STRESS_STEPS):
        complex_points = points @ [1, 1j]
        distances = np.abs(complex_points[:, None] - complex_points)
        pull = weights * hops / np.maximum(distances, 1e-9)
        points = solve @ (pull.sum(axis=1)[:, None] * points - pull @ points)
    points = points @ np.linalg.eigh(points.T @ points)[1][:, ::-1]
    return np.asarray(points * np.where(points[0] > 0, -1, 1))


def _without_overlaps(centres: Floats, halves: Floats) -> Floats:
    """Move boxes, given by centre and half-size, until none overlaps. Early ones move least."""
    centres = _spread(centres, halves + 3)
    for box in range(1, len(centres)):
        tries = 1
        while True:
            spots = centres[box] + 2 * _spiral(tries)
            free = ~overlaps(spots, halves[box], centres[:box], halves[:box]).any(axis=1)
            if free.any():
                centres[box] = spots[free.argmax()]
                break
            tries *= 8
    return centres


def overlaps(spots: Floats, half: Floats, centres: Floats, halves: Floats) -> NDArray[np.bool_]:
    """For a box of half-size `half` at each spot (rows), which of the boxes (columns) it hits."""
    reach = halves + half
    across = np.abs(spots[:, None, 0] - centres[:, 0]) < reach[..., 0]
    return np.asarray(across & (np.abs(spots[:, None, 1] - centres[:, 1]) < reach[..., 1]))


def crossings(spots: Floats, half: Floats, starts: Floats, ends: Floats) -> NDArray[np.int64]:
    """For a box of half-size `half` at each spot, how many of the line segments cross it."""
    middles, arms = (starts + ends) / 2, (ends - starts) / 2
    normals = arms[:, ::-1] * [1, -1]
    near_line = np.abs(spots @ normals.T - (middles * normals).sum(axis=1)) < np.abs(normals) @ half
    return np.asarray((near_line & overlaps(spots, half, middles, np.abs(arms))).sum(axis=1))


def _shelves(sizes: Floats, width: float, gap: float) -> Floats:
    """Top-left corners that set boxes in evenly spaced rows, each in the first with room."""
    rows: list[list[int]] = []
    for box in range(len(sizes)):
        for row in rows:
            if (sizes[row, 0] + gap).sum() + sizes[box, 0] <= width:
                row.append(box)
                break
        else:
            rows.append([box])
    corners = np.zeros_like(sizes)
    top = 0.0
    for row in rows:
        widths, heights = sizes[row].T
        spare = width - widths.sum()
        space = max(gap, min(2 * gap, spare / len(row)))
        corners[row, 0] = np.cumsum(widths + space) - widths - space
        corners[row, 0] += (spare - space * (len(row) - 1)) / 2
        corners[row, 1] = top + (heights.max() - heights) / 2
        top += heights.max() + gap
    return corners


def _spread(centres: Floats, halves: Floats) -> Floats:
    """Push overlapping boxes apart along the line between them, which keeps the graph's shape."""
    reach_x, reach_y = (half[:, None] + half for half in halves.T)
    points = centres @ [1, 1j]
    for _ in range(_SPREAD_STEPS):
        apart = points[:, None] - points
        clearance = np.maximum(np.abs(apart.real) / reach_x, np.abs(apart.imag) / reach_y)
        points = points + 0.3 * (apart * (1 / np.clip(clearance, 1e-3, 1) - 1)).sum(axis=1)
    return np.column_stack([points.real, points.imag])


def _spiral(size: int) -> Floats:
    """Evenly spread points, from the origin outwards."""
    steps = np.arange(size)
    angles = steps * _GOLDEN_ANGLE
    return np.sqrt(steps)[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])
