"""How many draws each pathway of a screen gets, by rules that keep its p-value valid.

Stopping early: each look gives a valid p-value, and the pathway stops if that exceeds the look's
threshold. The thresholds fall, so for any level u one fixed look decides: the first whose threshold
is at most u (or else the last). A final p-value of u or less implies the same at that look.

Going on: only a p-value at its floor 1/(B + 1) is replaced by one from more draws. At any level the
floor or above, the pathway was rejected already; below it, only the later p-value counts. So it
does not matter which of the pathways at the floor go on.
"""

import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from omegadiff._stats.arrays import Flags, Floats

LOOKS = ((49, 0.4), (199, 0.2), (499, 0.1))  # draws so far, and the p-value above which to stop
GROWTH = 4  # each round of further draws; the rounds before the last then cost a third of it

# From the table of p-values, every set of q-values that is reported, each as a column or a table.
Reported = Callable[[Floats], list[Floats]]


def looks(
    resamples: int, lowest_stop: float | None, drawn: int = 0
) -> Iterator[tuple[range, float]]:
    """The draws to make before each look, and the p-value above which to stop there.

    Looks whose threshold is under `lowest_stop` are skipped, as too near the level in use.
    """
    for draws, threshold in LOOKS:
        if lowest_stop is not None and drawn < draws < resamples and threshold >= lowest_stop:
            yield range(drawn, draws), threshold
            drawn = draws
    yield range(drawn, resamples), 0.0


def draws_for_family(tests: int, level: float) -> int:
    """One that passes alone needs p <= level / tests.

    Ten draws are then expected beyond that, so that chance in the draws seldom decides.
    """
    return math.ceil(10 * tests / level) - 1


def q_values(pvalues: Sequence[float]) -> list[float]:
    """Benjamini and Hochberg's. SciPy has them, but takes a job a second to import."""
    order = np.argsort(pvalues)[::-1]
    ratios = np.asarray(pvalues, float)[order] * (len(order) / np.arange(len(order), 0, -1))
    return [float(q) for q in np.minimum.accumulate(ratios)[np.argsort(order)]]


def adjusted(pvalues: Floats) -> Floats:
    """Benjamini and Hochberg's q-values over all that was tested, in an array of any shape."""
    tested = np.isfinite(pvalues)
    found = np.full(pvalues.shape, np.nan)
    if tested.any():
        found[tested] = q_values(pvalues[tested].tolist())
    return found


def hidden_by_floor(
    pvalues: Floats, floored: Flags, lowest: float, reported: Reported, level: float
) -> Flags:
    """The p-values at their floor that, were they `lowest`, would bring a q-value to `level`.

    The rule only saves work: it spares a pathway that could not pass, however small its p-value.
    """
    hoped = np.where(floored, np.fmin(pvalues, lowest), pvalues)
    hidden = np.zeros(pvalues.shape, bool)
    for now, at_best in zip(reported(pvalues), reported(hoped), strict=True):
        hidden |= (now > level) & (at_best <= level)
    return hidden & floored
