"""Geometry for drawing a graph whose nodes are boxes. Lengths are in points.

NetworkX's layouts treat nodes as points, so labels collide; Graphviz cannot be installed by pip.
Hence stress majorization (Gansner, Koren and North 2004) here, then removal of the overlaps.
"""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

# The directions in which a label can lie from its point, the best first.
SIDES = np.array([(0, -1), (0, 1), (1, 0), (-1, 0), (1, -1), (-1, -1), (1, 1), (-1, 1)])

_STRESS_STEPS = 80
_SPREAD_STEPS = 40
_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))


def path_lengths(size: int, starts: NDArray[np.intp], ends: NDArray[np.intp]) -> Floats:
    """The fewest edges between each two nodes; infinite where no path joins them."""
    hops = np.where(np.eye(size), 0, np.inf)
    hops[starts, ends] = hops[ends, starts] = 1
    for through in range(size):
        np.minimum(hops, hops[:, through, None] + hops[through], out=hops)
    return hops


def stress_layout(hops: Floats) -> Floats:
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


def without_overlaps(centres: Floats, halves: Floats) -> Floats:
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


def shelves(sizes: Floats, width: float, gap: float) -> Floats:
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
