"""Going on with the draws of pathways whose p-value is as small as their draws allow.

Each p-value stays valid whichever of those go on (see `stopping`).
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from omegadiff._analysis.extracted import Extracted, Pathway
from omegadiff._analysis.processes import in_parallel
from omegadiff._analysis.records import Records, figures
from omegadiff._progress import draw_cost
from omegadiff._settings.config import SharedSettings
from omegadiff._stats.arrays import Flags, Floats
from omegadiff._stats.pathway_tests.outcome import Outcome, Request, is_least_possible
from omegadiff._stats.resampling.stopping import GROWTH


class Draws(NamedTuple):
    """Where the tests stand, each as [pathway, part]. NaN or False where there was no test."""

    pvalues: Floats
    counts: Floats
    short: Flags  # whether more draws could lower the p-value
    at_design_floor: Flags  # whether only more samples could

    @classmethod
    def of(cls, records: Records, calibration: str) -> "Draws":
        pvalues = figures(records, lambda record: record.outcome(calibration).pvalue)
        counts = figures(records, lambda record: record.outcome(calibration).resamples)
        exhausted = figures(records, lambda record: record.outcome(calibration).exhausted) == 1
        least = is_least_possible(pvalues, counts)
        return cls(pvalues, counts, least & ~exhausted, least & exhausted)


def draw_further(
    parts: Sequence[Extracted],
    records: Records,
    wanted: Callable[[Floats, Flags], Flags],
    settings: SharedSettings,
    threads: int,
) -> Records:
    """Round after round. From the p-values and those that can go on, `wanted` picks which do."""
    calibration, most = settings.test.calibration, settings.screen.max_resamples
    records = [list(row) for row in records]
    while True:
        draws = Draws.of(records, calibration)
        chosen = wanted(draws.pvalues, draws.short & (draws.counts < most))
        if not chosen.any():
            return records
        counts = np.minimum(GROWTH * (draws.counts + 1) - 1, most)
        going_on = [(row, at, own) for row, at in np.argwhere(chosen) if (own := records[row][at])]
        tasks = []
        for row, at, record in going_on:
            resamples, earlier = int(counts[row, at]), record.outcome(calibration)
            request = replace(parts[at].request, resamples=resamples, earlier=earlier)
            tasks.append((parts[at].pathways([record.index])[0], request))
        costs = [draw_cost(len(each.genes.used)) * asked.resamples for each, asked in tasks]
        order = np.argsort(costs)[::-1]
        work = partial(_test, calibration)
        found = in_parallel(work, [tasks[n] for n in order], threads, [costs[n] for n in order])
        for number, outcome in zip(order, found, strict=True):
            row, at, record = going_on[number]
            outcomes = (record.outcomes or {}) | {calibration: outcome}
            records[row][at] = replace(record, outcomes=outcomes)


def _test(calibration: str, task: tuple[Pathway, Request], threads: int) -> Outcome:
    pathway, request = task
    request = replace(request, threads=threads)
    return pathway.test(calibration, pathway.groups(), request).without_scores()
