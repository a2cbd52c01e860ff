"""One p-value from a row of them."""

import numpy as np
from scipy.special import chdtrc

from omegadiff._stats.arrays import Floats
from omegadiff._stats.resampling.stopping import adjusted


def simes(pvalues: Floats) -> Floats:
    """Is any null false? Simes's rule suits comparisons that share a group, and so correlate."""
    tested = np.isfinite(pvalues).sum(axis=1, keepdims=True)
    scaled = np.sort(pvalues, axis=1) * tested / np.arange(1, pvalues.shape[1] + 1)
    return np.asarray(np.fmin.reduce(scaled, axis=1))


def at_least(count: int, pvalues: Floats) -> Floats:
    """Are `count` or more of these independent nulls false? (Benjamini and Heller 2008)

    It is Fisher's combination of all but the `count - 1` smallest p-values.
    """
    rest = np.sort(pvalues, axis=1)[:, count - 1 :]
    tested = np.isfinite(rest).sum(axis=1)
    combined = chdtrc(2 * np.maximum(tested, 1), -2 * np.nansum(np.log(rest), axis=1))
    # One p-value stays as it is, since rounding could carry 0.05 over the level.
    return np.select([tested == 0, tested == 1], [np.nan, np.nansum(rest, axis=1)], combined)


def reported_of_groups(pvalues: Floats) -> list[Floats]:
    return [adjusted(simes(pvalues))[:, None], adjusted(pvalues)]


def reported_of_cohorts(pvalues: Floats) -> list[Floats]:
    return [adjusted(at_least(count, pvalues))[:, None] for count in (1, 2)]
