"""One test for each pair of genes, from its tests in several comparisons or cohorts.

`pvalues` are two-sided. `changes` are positive where the link is higher in the case group.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from omegadiff._stats.arrays import Floats, Integers
from omegadiff._stats.design.groups import Groups
from omegadiff._stats.edge_tests.scores import EdgeScores
from omegadiff._stats.joint.pvalues import simes
from omegadiff._stats.resampling.stopping import adjusted
from omegadiff._stats.scores.partial_correlations import partial_correlations

_CLEAR = float(-ndtri(0.025))  # a cohort's own |z| at p = 0.05


class PairTest(NamedTuple):
    pvalues: Floats
    q_values: Floats
    scores: Floats  # [pair, part]: normal scores, positive where the link is higher in the case
    # [pair, part]. For a comparison, 1 if it passes. For a cohort, 1 if it clearly moves with the
    # combination and -1 if clearly against it. Otherwise 0.
    agreement: Integers
    combined: Floats | None = None  # the cohorts' score
    q_opposed: Floats | None = None  # for a rise in one cohort and a fall in another


def pair_evidence(groups: Groups, scores: EdgeScores) -> Floats:
    """Four rows: each pair's p-value, its change, and its partial correlation in y and in x."""
    in_x, in_y = partial_correlations(groups, scores.kappa)
    # A precision entry and its partial correlation have opposite signs. Where the score says one
    # thing and the partial correlations the other, the pair has no direction.
    changes = np.where(scores.w * (in_x - in_y) < 0, in_x - in_y, 0)
    return np.stack([scores.p_values, changes, in_y, in_x])


def over_comparisons(pvalues: Floats, changes: Floats, fdr: float) -> PairTest:
    """Does the pair differ between any two of the groups?"""
    joint = simes(pvalues)
    passing = (adjusted(pvalues) <= fdr).astype(int)
    return PairTest(joint, adjusted(joint), _signed(pvalues, changes), passing)


def over_cohorts(pvalues: Floats, changes: Floats, sizes: Sequence[tuple[int, int]]) -> PairTest:
    """Stouffer's method, in which opposite changes cancel. `sizes` are each cohort's two groups."""
    scores = _signed(pvalues, changes)
    # The variance of a difference between two groups goes with 1/n + 1/m.
    weights = np.sqrt([n * m / (n + m) for n, m in sizes]) * np.isfinite(scores)
    combined = np.nansum(scores * weights, axis=1) / np.linalg.norm(weights, axis=1)
    joint = 2 * ndtr(-np.abs(combined))
    along = scores * np.where(combined < 0, -1, 1)[:, None]
    agreement = (along >= _CLEAR).astype(int) - (along <= -_CLEAR)
    return PairTest(joint, adjusted(joint), scores, agreement, combined, adjusted(_opposed(scores)))


def _signed(pvalues: Floats, changes: Floats) -> Floats:
    return np.asarray(-ndtri(np.clip(pvalues, 1e-300, 1) / 2) * np.sign(changes))


def _opposed(scores: Floats) -> Floats:
    """The p-value of the weaker of the largest rise and the largest fall.

    If one cohort truly rises, each of the others has its chance to seem to fall.
    """
    weaker = np.minimum(np.nanmax(scores, axis=1), -np.nanmin(scores, axis=1))
    chances = np.maximum(np.isfinite(scores).sum(axis=1) - 1, 1)
    return np.where(weaker > 0, np.minimum(2 * chances * ndtr(-weaker), 1), 1)
