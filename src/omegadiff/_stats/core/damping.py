"""Turning down a study's strongest patterns while a core is sought.

A pattern that thousands of genes share changes by chance in all of them at once, and would win the
search in every pathway. It is shrunk and not removed, since it may be the change itself.
"""

from typing import NamedTuple

import numpy as np

from omegadiff._stats.arrays import Floats
from omegadiff._stats.design.groups import Groups
from omegadiff._stats.threads import serial_blas

DAMPED = 5  # principal components; later ones are more and more the pathways' own
FEWEST_DAMPED = 1000  # genes; in a smaller table, one pathway can make a leading component


class Damping(NamedTuple):
    scores: Floats  # the samples of x and then of y, by components; orthonormal columns
    removed: Floats  # the share of each component's size that is taken off

    def of(self, pooled: Floats) -> Floats:
        scores = self.scores.astype(pooled.dtype)
        return pooled - (scores * self.removed.astype(pooled.dtype)) @ (scores.T @ pooled)

    def applied(self, groups: Groups) -> tuple[Floats, Floats]:
        pooled = self.of(standardized(groups))
        return pooled[: len(groups.x)], pooled[len(groups.x) :]


def study_damping(all_genes: Groups) -> Damping:
    return pooled_damping(standardized(all_genes))


def pooled_damping(pooled: Floats, spared: int = 0) -> Damping:
    """Shrinks the leading components of the pooled groups to the size of the next one.

    One with less variance than `spared` genes have together is left whole.
    """
    from scipy.sparse.linalg import svds  # slow to import

    if pooled.shape[1] < FEWEST_DAMPED:
        return Damping(np.empty((len(pooled), 0)), np.empty(0))
    with serial_blas():
        scores, sizes, _ = svds(pooled, DAMPED + 1, random_state=0)
    removed = np.where(sizes**2 < spared * len(pooled), 0, 1 - sizes.min() / sizes.astype(float))
    return Damping(scores.astype(float), removed)


def standardized(groups: Groups) -> Floats:
    """The rows of x and then of y, with each gene given a variance of 1 in each group."""
    return np.vstack([rows / rows.std(axis=0) for rows in (groups.x, groups.y)])
