"""One p-value from a row of them, and which of them need more draws."""

from collections.abc import Callable

import numpy as np
from scipy.special import chdtrc

from omegadiff._stats.arrays import Floats
from omegadiff._stats.resampling.stopping import q_values

# From the table of p-values, every set of q-values that is reported, each as a column or a table.
Reported = Callable[[Floats], list[Floats]]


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


def adjusted(pvalues: Floats) -> Floats:
    """Benjamini and Hochberg's q-values over all that was tested, in an array of any shape."""
    tested = np.isfinite(pvalues)
    found = np.full(pvalues.shape, np.nan)
    if tested.any():
        found[tested] = q_values(pvalues[tested].tolist())
    return found


def reported_of_groups(pvalues: Floats) -> list[Floats]:
    return [adjusted(simes(pvalues))[:, None], adjusted(pvalues)]


def reported_of_cohorts(pvalues: Floats) -> list[Floats]:
    return [adjusted(at_least(count, pvalues))[:, None] for count in (1, 2)]


def hidden_by_floor(
    pvalues: Floats, floored: np.ndarray, lowest: float, reported: Reported, level: float
) -> np.ndarray:
    """The p-values at their floor that, were they `lowest`, would bring a q-value to `level`.

    Each stays valid whichever of them get more draws (see `stopping`). The rule only saves work: it
    spares a pathway that could not replicate, however small one cohort's p-value became.
    """
    hoped = np.where(floored, np.fmin(pvalues, lowest), pvalues)
    hidden = np.zeros(pvalues.shape, bool)
    for now, at_best in zip(reported(pvalues), reported(hoped), strict=True):
        hidden |= (now > level) & (at_best <= level)
    return hidden & floored
