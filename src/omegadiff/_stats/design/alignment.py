"""Lining the two groups up by their typical samples, before they are pooled and dealt out again.

A few far-off samples pull a group's mean away from the rest of the group. Two groups that were each
centred on their mean then sit apart in the pool, and every relabelled group is a mixture that
neither real group is. A test that gives all samples the same weight would take that for a
difference, so it gets a pool in which the bulks of the two groups coincide.
"""

import numpy as np

from omegadiff._stats.arrays import Floats

_ROUNDS = 8
_LEAST_WEIGHT = 0.02  # or a gene that varies in one sample alone would be scaled up without end


def aligned(x: Floats, y: Floats, paired: bool, standardize: bool) -> Floats:
    """The rows of x and then of y. Each group's genes are only shifted, and perhaps scaled."""
    groups = [x, y]
    for _ in range(_ROUNDS):
        distances = [np.vecdot(rows, rows) for rows in groups]
        if paired:  # partners keep the same weight, or their differences would be shifted
            distances = [distances[0] + distances[1]] * 2
        for index, distance in enumerate(distances):
            weights = _weights(distance)
            rows = groups[index] - weights @ groups[index]
            groups[index] = rows / np.sqrt(weights @ rows**2) if standardize else rows
    return np.vstack(groups)


def _weights(distances: Floats) -> Floats:
    """1 for the nearer half of the samples, and falling steeply beyond."""
    rising = np.sort(distances)  # np.median would take longer than all the rest
    usual = max((rising[len(rising) // 2] + rising[~(len(rising) // 2)]) / 2, 1e-12 * rising[-1])
    weights = np.maximum(np.maximum(distances / usual, 1) ** -2, _LEAST_WEIGHT)
    return weights / weights.sum()
