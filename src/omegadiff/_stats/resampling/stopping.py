"""How many draws each pathway of a screen gets, by rules that keep its p-value valid.

Stopping early: each look gives a valid p-value, and the pathway stops if that exceeds the look's
threshold. The thresholds fall, so for any level u one fixed look decides: the first whose threshold
is at most u (or else the last). A final p-value of u or less implies the same at that look.

Going on: only a p-value at its floor 1/(B + 1) is replaced by one from more draws. At any level the
floor or above, the pathway was rejected already; below it, only the later p-value counts. So it
does not matter which of the pathways at the floor go on.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from omegadiff._stats.pathway_tests.outcome import Outcome, is_least_possible

LOOKS = ((49, 0.4), (199, 0.2), (499, 0.1))  # draws so far, and the p-value above which to stop
GROWTH = 4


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


def q_values(pvalues: Sequence[float]) -> list[float]:
    """Benjamini and Hochberg's. SciPy has them, but takes a job a second to import."""
    order = np.argsort(pvalues)[::-1]
    ratios = np.asarray(pvalues, float)[order] * (len(order) / np.arange(len(order), 0, -1))
    return [float(q) for q in np.minimum.accumulate(ratios)[np.argsort(order)]]


def held_by_floor(outcomes: Sequence[Outcome], level: float) -> list[int]:
    """The positions of the outcomes whose q-value is above `level` for want of more draws."""
    found = q_values([outcome.pvalue for outcome in outcomes])
    return [
        index
        for index, outcome in enumerate(outcomes)
        if is_least_possible(outcome.pvalue, outcome.resamples)
        and not outcome.exhausted
        and found[index] > level
    ]


def further_draws(outcomes: Sequence[Outcome], level: float, most: int) -> dict[int, int]:
    """By position, how many draws to give the outcomes that their floor holds above `level`."""
    return {
        index: min(GROWTH * (outcomes[index].resamples + 1) - 1, most)
        for index in held_by_floor(outcomes, level)
        if outcomes[index].resamples < most
    }
