"""The test of each gene: do its links, taken together, change?"""

import numpy as np

from omegadiff._stats.arrays import Floats
from omegadiff._stats.edge_tests.scores import step_up

_TIE = 1e-4  # the draws are made in single precision


def gene_q_values(sums: Floats) -> Floats:
    """`sums` is [row, gene]: W² summed over a gene's pairs. Row 0 is observed, and the rest drawn.

    Each gene is standardized by its own rows, and then judged against all genes' rows together.
    Every step treats the real row like a drawn one.
    """
    roots = np.cbrt(sums)  # which makes a sum of squares nearly normal
    scores = (roots - roots.mean(axis=0)) / np.maximum(roots.std(axis=0), 1e-12)
    pooled = np.sort(scores, axis=None)
    p_values = 1 - np.searchsorted(pooled, scores[0] - _TIE) / len(pooled)
    return step_up(scores[0], p_values)
