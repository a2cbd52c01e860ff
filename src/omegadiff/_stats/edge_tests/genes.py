"""The test of each gene: do its links, taken together, change?"""

import numpy as np

from omegadiff._stats.arrays import Floats, square
from omegadiff._stats.design.groups import Groups
from omegadiff._stats.edge_tests.scores import step_up
from omegadiff._stats.resampling.permutation import Permutations
from omegadiff._stats.scores.whitened import noise_cap_whitening

_TIE = 1e-4  # the draws are made in single precision


def gene_q_values(groups: Groups, resamples: int, seed: int, threads: int) -> Floats:
    """From the default pathway test's scores, which a small group's outliers do not mislead."""
    permutations = Permutations(groups, noise_cap_whitening(groups), seed, threads, np.float32)

    def by_gene(magnitudes: Floats) -> Floats:
        sums = square(magnitudes[:, : permutations.pairs] ** 2, len(groups.genes)).sum(axis=1)
        return sums if groups.standardize else sums + magnitudes[:, permutations.pairs :] ** 2

    real = by_gene(np.abs(permutations.observed)[None])
    sums = np.concatenate([real, *permutations.draw(range(resamples), by_gene)])
    return _q_values(sums)[permutations.place_of_gene]


def _q_values(sums: Floats) -> Floats:
    """`sums` is [row, gene]: W² summed over a gene's pairs. Row 0 is observed, and the rest drawn.

    Each gene is standardized by its own rows, and then judged against all genes' rows together.
    Every step treats the real row like a drawn one.
    """
    roots = np.cbrt(sums)  # which makes a sum of squares nearly normal
    scores = (roots - roots.mean(axis=0)) / np.maximum(roots.std(axis=0), 1e-12)
    pooled = np.sort(scores, axis=None)
    p_values = 1 - np.searchsorted(pooled, scores[0] - _TIE) / len(pooled)
    return step_up(scores[0], p_values)
