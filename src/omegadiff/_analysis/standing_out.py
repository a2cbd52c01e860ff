"""`p_specific` and `q_specific`: a pathway must differ, and differ more than random sets do.

The larger of two p-values is valid for the claim that both hold (Berger 1982). The test's p-value
is no finer than its draws, so a pathway that would stand out but for them is given more.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from omegadiff._analysis.extracted import Extracted
from omegadiff._analysis.more_draws import ByIndex, draw_further
from omegadiff._errors import warn
from omegadiff._stats.arrays import Floats
from omegadiff._stats.background.specific import upper_tail
from omegadiff._stats.pathway_tests.outcome import Outcome, is_least_possible
from omegadiff._stats.resampling.stopping import GROWTH, q_values


def settle(parts: Sequence[Extracted], records: Sequence[ByIndex], threads: int) -> list[ByIndex]:
    """The records with both columns. All the `parts` are one family, and share their settings."""
    test, most = parts[0].settings.test, parts[0].settings.screen.max_resamples
    keys = [
        (part, index)
        for part, own in enumerate(records)
        for index, record in own.items()
        if record.specific_score is not None
    ]
    if not keys:
        return list(records)
    compared = upper_tail(np.array([records[part][i].specific_score for part, i in keys], float))

    def outcomes(latest: Sequence[ByIndex]) -> list[Outcome]:
        return [latest[part][index].outcome(test.calibration) for part, index in keys]

    def choose(latest: list[ByIndex]) -> list[dict[int, int]]:
        found, wanted = outcomes(latest), [dict[int, int]() for _ in parts]
        for place in _held_by_draws(found, compared, test.alpha, most):
            part, index = keys[place]
            wanted[part][index] = min(GROWTH * (found[place].resamples + 1) - 1, most)
        return wanted

    settled = [dict(own) for own in draw_further(parts, records, choose, threads)]
    if held := _held_by_draws(outcomes(settled), compared, test.alpha, math.inf):
        warn(
            f"{len(held):,} of the pathways might stand out with more draws: their p-values are "
            "the smallest that their draws can give. Raise screen.max_resamples."
        )
    pvalues = np.maximum(compared, [outcome.pvalue for outcome in outcomes(settled)]).tolist()
    for (part, index), p, q in zip(keys, pvalues, q_values(pvalues), strict=True):
        settled[part][index] = replace(settled[part][index], p_specific=p, q_specific=q)
    return settled


def _held_by_draws(
    outcomes: list[Outcome], compared: Floats, level: float, most: float
) -> list[int]:
    """The places of the pathways that do not stand out, but could with up to `most` draws."""
    tested = np.array([outcome.pvalue for outcome in outcomes])
    can_fall = (tested > compared) & [
        is_least_possible(v.pvalue, v.resamples) and not v.exhausted and 0 < v.resamples < most
        for v in outcomes
    ]
    now, at_best = (
        np.array(q_values(np.maximum(compared, own).tolist()))
        for own in (tested, np.where(can_fall, 1 / (most + 1), tested))
    )
    return np.flatnonzero(can_fall & (at_best <= level) & (now > level)).tolist()
