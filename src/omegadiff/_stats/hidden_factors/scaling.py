"""Putting two groups on one scale, so that a gene can have one slope on a factor in both."""

import numpy as np

from omegadiff._stats.arrays import Floats

_ROUNDS = 3
_LEAST_LEFT = 1e-4  # share of a gene's variance, for one that the factors explain entirely


def on_one_scale(x: Floats, y: Floats, scores: Floats) -> tuple[Floats, list[Floats]]:
    """The pooled rows, with each gene scaled in each group by its spread beside the factors.

    Its whole spread would not do: a batch in one group widens it, and so would shrink the gene's
    slopes on the other factors in that group alone. The two groups' scales are returned too.
    """
    scales = [x.std(axis=0), y.std(axis=0)]
    for _ in range(_ROUNDS):
        left = np.vstack([x / scales[0], y / scales[1]])
        left -= scores @ (scores.T @ left)
        for scale, side in zip(scales, (slice(len(x)), slice(len(x), None)), strict=True):
            rows = left[side]
            freedom = max(len(rows) - 1 - float(np.sum(scores[side] ** 2)), 1)
            scale *= np.sqrt(np.maximum(np.einsum("ij,ij->j", rows, rows) / freedom, _LEAST_LEFT))
    return np.vstack([x / scales[0], y / scales[1]]), scales
