"""Combining each pair of genes over cohorts, so that changes in opposite directions cancel."""

from collections.abc import Sequence

import numpy as np
from scipy.special import ndtr, ndtri

from omegadiff._stats.arrays import Floats, Integers

CLEAR = float(-ndtri(0.025))  # a cohort's own |z| at p = 0.05


def signed_scores(pvalues: Floats, changes: Floats) -> Floats:
    """The normal score of each two-sided p-value, with the sign of its change."""
    return np.asarray(-ndtri(np.clip(pvalues, 1e-300, 1) / 2) * np.sign(changes))


def stouffer(scores: Floats, sizes: Sequence[tuple[int, int]]) -> tuple[Floats, Floats]:
    """The combined score and its two-sided p-value. `sizes` are each cohort's two groups."""
    # The variance of a difference between two groups goes with 1/n + 1/m.
    weights = np.sqrt([n * m / (n + m) for n, m in sizes])
    combined = scores @ weights / np.linalg.norm(weights)
    return combined, 2 * ndtr(-np.abs(combined))


def agreement(scores: Floats, combined: Floats) -> Integers:
    """1 where a cohort clearly moves as the combination does, -1 where clearly against, else 0."""
    along = scores * np.where(combined < 0, -1, 1)[:, None]
    return np.asarray((along >= CLEAR).astype(int) - (along <= -CLEAR))


def kept_signs(scores: Floats, passing: np.ndarray) -> tuple[int, int]:
    """Of the pairs that pass in one cohort, how often another has the same sign, and of how many.

    Each is chosen without a look at the cohort that judges it, so chance gives a half.
    """
    same = np.sign(scores)[:, :, None] == np.sign(scores)[:, None, :]
    judged = passing[:, :, None] & ~np.eye(scores.shape[1], dtype=bool)
    return int((same & judged).sum()), int(judged.sum())
