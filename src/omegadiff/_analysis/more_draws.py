"""Going on with the draws of pathways whose p-value is as small as their draws allow."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial

from omegadiff._analysis.extracted import Extracted, Pathway
from omegadiff._analysis.processes import in_parallel
from omegadiff._analysis.records import Tested
from omegadiff._costs import draw_cost
from omegadiff._stats.pathway_tests.outcome import Outcome, Request

ByIndex = dict[int, Tested]
# From each part's records, the draws in all that some of them should get, by index.
Choice = Callable[[list[ByIndex]], Sequence[Mapping[int, int]]]


def draw_further(
    parts: Sequence[Extracted], records: Sequence[ByIndex], choose: Choice, threads: int
) -> list[ByIndex]:
    """Round after round, until `choose` wants no more. One analysis is one part."""
    latest = list(records)
    while any(wanted := choose(latest)):
        latest = [
            own | _drawn(part, own, draws, threads)
            for part, own, draws in zip(parts, latest, wanted, strict=True)
        ]
    return latest


def _drawn(
    extracted: Extracted, tested: ByIndex, draws: Mapping[int, int], threads: int
) -> ByIndex:
    calibration, tasks = extracted.settings.test.calibration, []
    for pathway in extracted.pathways(draws):
        earlier = tested[pathway.index].outcome(calibration)
        request = replace(extracted.request, resamples=draws[pathway.index], earlier=earlier)
        tasks.append((pathway, request))
    costs = [draw_cost(len(each.genes.used)) * asked.resamples for each, asked in tasks]
    outcomes = in_parallel(partial(_test, calibration), tasks, threads, costs)
    records = (tested[pathway.index] for pathway, _ in tasks)
    return {
        record.index: replace(record, outcomes=(record.outcomes or {}) | {calibration: outcome})
        for record, outcome in zip(records, outcomes, strict=True)
    }


def _test(calibration: str, task: tuple[Pathway, Request], threads: int) -> Outcome:
    pathway, request = task
    request = replace(request, threads=threads)
    return pathway.test(calibration, pathway.groups(), request).without_scores()
