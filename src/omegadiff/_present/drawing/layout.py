"""Where each gene, label and edge goes: one layout for the figure and the report.

Lengths are in points, from the top left. The layout depends on the edges alone, not on their order.
"""

from dataclasses import dataclass

import networkx as nx
import numpy as np
import pandas as pd

from omegadiff._present.drawing import placement
from omegadiff._present.drawing.fonts import text_width
from omegadiff._present.drawing.placement import Floats
from omegadiff._present.names import shortened

PAGE_WIDTH = 486.0  # with the margins, a journal's two columns (180 mm)
_LONGEST_LABEL = 26
_MOST_HUBS = 8
_SIDES = np.array([(0, -1), (0, 1), (1, 0), (-1, 0), (1, -1), (-1, -1), (1, 1), (-1, 1)])


@dataclass(frozen=True, eq=False)
class Layout:
    nodes: pd.DataFrame
    """By gene: x, y, radius, hub, label, label_x, label_y (its centre), label_width."""
    font_size: float
    line_widths: Floats
    """One for each edge, growing with |W|."""
    width: float
    height: float


def network_layout(edges: pd.DataFrame) -> Layout:
    """Lay out at least one edge, so that no label touches another label or a gene's circle."""
    graph: nx.Graph[str] = nx.Graph(list(zip(edges["gene_a"], edges["gene_b"], strict=True)))
    crowding = float(np.clip(np.log10(len(edges) / 10), 0, 1))  # 0 at 10 edges, 1 at 100
    font_size = round(9 - 2 * crowding)
    nodes = _sized_nodes(graph, font_size, largest_radius=13 - 3 * crowding)
    label_halves = np.column_stack(
        [nodes["label_width"] / 2, np.full(len(nodes), 0.62 * font_size)]
    )
    label_halves += 1

    # Each gene reserves a box for its circle with the label above; the label may move later.
    radii = nodes["radius"].to_numpy()
    halves = np.column_stack([np.maximum(label_halves[:, 0], radii), label_halves[:, 1] + radii])
    points = _box_centres(graph, nodes.index, halves + 1, longest_edge=70 - 36 * crowding)
    points[:, 1] += label_halves[:, 1]
    ends = [points[nodes.index.get_indexer(pd.Index(edges[end]))] for end in ("gene_a", "gene_b")]
    labels = _label_centres(points, radii, label_halves, *ends)

    low = np.minimum(points - radii[:, None], labels - label_halves).min(axis=0)
    extent = np.maximum(points + radii[:, None], labels + label_halves).max(axis=0) - low
    width = max(PAGE_WIDTH, extent[0])
    shift = np.array([(width - extent[0]) / 2, 0]) - low
    nodes[["x", "y"]] = points + shift
    nodes[["label_x", "label_y"]] = labels + shift
    strength = np.clip((edges["w"].abs().to_numpy() - 1) / 6, 0, 1)
    return Layout(
        nodes, font_size, (1.0 + 2.4 * strength) * (1 - 0.52 * crowding), width, extent[1]
    )


def _sized_nodes(graph: "nx.Graph[str]", font_size: float, largest_radius: float) -> pd.DataFrame:
    genes = sorted(graph, key=lambda gene: (-len(graph[gene]), gene))
    degrees = np.array([len(graph[gene]) for gene in genes])
    # Genes that tie are all hubs or none is.
    hubs = degrees > max(2, degrees[min(_MOST_HUBS, len(genes) // 3)])
    labels = [shortened(gene, _LONGEST_LABEL) for gene in genes]
    columns = {
        "radius": largest_radius * np.sqrt(degrees / max(degrees[0], 8)).clip(0.25),
        "hub": hubs,
        "label": labels,
        "label_width": [
            text_width(label, font_size, hub) for label, hub in zip(labels, hubs, strict=True)
        ],
    }
    return pd.DataFrame(columns, index=genes)


def _box_centres(
    graph: "nx.Graph[str]", genes: pd.Index, halves: Floats, longest_edge: float
) -> Floats:
    """Lay out each connected part by itself, then set the parts in rows, largest first."""
    parts = [np.flatnonzero(genes.isin(part)) for part in nx.connected_components(graph)]
    parts.sort(key=lambda part: (-len(part), part[0]))
    centres = np.zeros((len(genes), 2))
    sizes = np.zeros((len(parts), 2))
    for number, part in enumerate(parts):
        members = list(genes[part])
        hops = nx.floyd_warshall_numpy(graph.subgraph(members), members)
        bent = hops**0.9  # curls long chains, which would outgrow the page
        points = _scaled(placement.stress_layout(bent), halves[part], longest_edge)
        points = placement.without_overlaps(points, halves[part])
        centres[part] = points - (points - halves[part]).min(axis=0)
        sizes[number] = (centres[part] + halves[part]).max(axis=0)
    corners = placement.shelves(sizes, max(PAGE_WIDTH, sizes[:, 0].max()), gap=0.3 * longest_edge)
    for part, corner in zip(parts, corners, strict=True):
        centres[part] += corner
    return centres


def _scaled(points: Floats, halves: Floats, longest_edge: float) -> Floats:
    """Fit the page where the labels leave room to; otherwise outgrow it, and keep them legible."""
    extent = np.ptp(points, axis=0)
    fitting = (PAGE_WIDTH - 2 * halves[:, 0].max() - 10) / extent[0]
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
    slants = np.hypot(*_SIDES.T)[:, None]
    spots = points[:, None] + _SIDES * (radii[:, None, None] / slants + halves[:, None])
    centres = np.vstack([spots[:, 0], points])
    boxes = np.vstack([halves, np.column_stack([radii, radii]) + 2])
    for node in range(size):
        hits = placement.overlaps(spots[node], halves[node], centres, boxes)
        hits[:, [node, size + node]] = False
        hits[0] = False  # the side above was reserved
        crossed = placement.crossings(spots[node], halves[node], starts, ends)
        centres[node] = spots[node, np.where(hits.any(axis=1), np.inf, crossed).argmin()]
    return centres[:size]
