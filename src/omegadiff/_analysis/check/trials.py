"""False alarms and power on an analysis's own samples, for the target `check`."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from omegadiff._analysis.check.along_trait import check_trait
from omegadiff._analysis.check.results import CheckResult
from omegadiff._analysis.check.rows import Checked, Trial, check_result
from omegadiff._analysis.extracted import Extracted, Pathway
from omegadiff._analysis.processes import in_parallel
from omegadiff._errors import OmegadiffError
from omegadiff._progress import draw_cost
from omegadiff._settings.config import AnalysisSettings
from omegadiff._stats.checking.comparison import Comparison
from omegadiff._stats.checking.plans import NullSplit, null_splits, split_like, subsamples
from omegadiff._stats.checking.rates import TAIL
from omegadiff._stats.checking.trials import CheckedTest, Plan
from omegadiff._stats.pathway_tests.outcome import Request

_RUNS_A_TASK = 50  # enough to outweigh sending a task to a process, and few enough to share out


class _Task(NamedTuple):
    trial: Trial
    whole: Comparison
    test: CheckedTest
    runs: int
    seed: list[int]


def check(name: str, parts: list[Extracted], threads: int) -> CheckResult:
    """`parts` are the analysis's comparisons: one, unless it has more than two groups."""
    settings = parts[0].settings  # the comparisons differ only in their groups
    if settings.groups.trait:
        request = _test_for(NullSplit(None, ()), settings, parts[0].request).request
        return check_trait(name, parts, list(map(_usable, parts)), request, threads)
    checked = [_checked(part) for part in parts]
    tasks = sorted(_tasks(checked, settings, parts[0].request), key=_cost, reverse=True)
    outcomes = in_parallel(_run, tasks, threads, list(map(_cost, tasks)))
    pvalues = defaultdict[Trial, list[float]](list)
    for task, found in zip(tasks, outcomes, strict=True):
        pvalues[task.trial] += found
    return check_result(name, checked, pvalues, settings)


def _checked(extracted: Extracted) -> Checked:
    chosen, names = {}, {}
    for pathway in _usable(extracted):
        x, y = pathway.contrast.as_x_and_y(pathway.values)
        chosen[pathway.index] = Comparison(x.to_numpy(), y.to_numpy(), pathway.design)
        names[pathway.index] = pathway.genes.name
    return Checked(_labels(extracted), chosen, names, len(extracted.testable()))


def _usable(extracted: Extracted) -> list[Pathway]:
    """The pathways to check, in the list's order, cut down to the genes that can be tested."""
    chosen, settings = [], extracted.settings
    if not settings.pathways.given:
        raise OmegadiffError(
            "The check tries the test of pathways, and this analysis has none. Give it some, or "
            "list a module's genes under pathways.genes."
        )
    for pathway in extracted.pathways(_candidates(extracted, settings)):
        try:
            usable = pathway.groups().genes
        except OmegadiffError:
            continue
        if len(usable) >= settings.pathways.min_genes:
            chosen.append(replace(pathway, values=pathway.values[usable]))
    if not chosen:
        raise OmegadiffError(
            "None of the pathways to check has enough genes that vary in both groups. Name "
            "others in check.select."
        )
    return sorted(chosen, key=lambda pathway: pathway.index)


def _labels(extracted: Extracted) -> tuple[str, str]:
    """Of the case and the reference. Two comparisons share a label only if they share the group."""
    groups, (reference, case) = extracted.settings.groups, extracted.study.contrast.labels
    where = "" if groups.value is None else f" in {groups.value}"
    return case + where, (f"all but {case}" if groups.against else reference) + where


def _candidates(extracted: Extracted, settings: AnalysisSettings) -> list[int]:
    """Not the best-ranked pathways: their luck would pass for power."""
    if not settings.check.select:
        order = np.random.default_rng(settings.seed).permutation(len(extracted.listed)).tolist()
        testable = [index for index in order if not extracted.listed[index].untestable]
        return testable[: settings.check.max_pathways]
    chosen = set()
    for wanted in settings.check.select:
        index = extracted.index_of(wanted, "check.select")
        if reason := extracted.listed[index].untestable:
            raise OmegadiffError(f"check.select: {wanted!r} cannot be tested. {reason}")
        chosen.add(index)
    return sorted(chosen)


def _tasks(checked: list[Checked], settings: AnalysisSettings, request: Request) -> Iterator[_Task]:
    """No result depends on the threads, since a task's seed is its place in this order."""
    number = 0
    for trial, runs in _trials(checked, settings):
        whole = checked[trial.part].pathways[trial.pathway]
        for done in range(0, runs, _RUNS_A_TASK):
            number += 1
            test = _test_for(trial.plan, settings, request)
            yield _Task(trial, whole, test, min(runs - done, _RUNS_A_TASK), [settings.seed, number])


def _trials(checked: list[Checked], settings: AnalysisSettings) -> Iterator[tuple[Trial, int]]:
    apart = settings.groups.by or settings.groups.against  # no one group can stand for all of these
    for part, split in [*_splits(checked), *([] if apart else _joint_split(checked))]:
        pathways = checked[part].pathways
        shares = np.array_split(np.arange(settings.check.splits), len(pathways))
        for pathway, share in zip(pathways, shares, strict=True):
            yield Trial(part, pathway, split), len(share)
    for part, each in enumerate(checked):
        for pathway, whole in each.pathways.items():
            for plan in subsamples(whole):
                yield Trial(part, pathway, plan), settings.check.subsamples


def _splits(checked: list[Checked]) -> Iterator[tuple[int, NullSplit]]:
    """A group that is in several comparisons is split for the first alone."""
    seen = set()
    for part, each in enumerate(checked):
        for split in null_splits(each.any_pathway):
            if (labels := each.labels_in(split)) not in seen:
                seen.add(labels)
                yield part, split


def _joint_split(checked: list[Checked]) -> Iterator[tuple[int, NullSplit]]:
    """The largest group stands for all of them, and its parts are compared as they are."""
    counts: dict[str, int] = {}
    for each in checked:
        counts |= zip(each.labels, each.any_pathway.unit_counts(), strict=True)
    labels, largest = list(counts), max(counts, key=lambda label: counts[label])
    part = next(part for part, each in enumerate(checked) if largest in each.labels)
    group = checked[part].labels.index(largest)
    split = split_like(checked[part].any_pathway, group, list(counts.values()))
    if split and len(checked) > 1:
        compared = ((labels.index(c.labels[0]), labels.index(c.labels[1])) for c in checked)
        yield part, split._replace(compared=tuple(compared))


def _test_for(plan: Plan, settings: AnalysisSettings, request: Request) -> CheckedTest:
    """With just enough draws to reach the lowest level that is counted."""
    test = settings.test
    draws = math.ceil(round(_comparisons(plan) / (TAIL * test.alpha), 6)) - 1
    request = replace(request, resamples=min(max(draws, 99), test.resamples))
    return CheckedTest(test.calibration, request, test.alpha)


def _comparisons(plan: Plan) -> int:
    return len(plan.compared) if isinstance(plan, NullSplit) else 1


def _cost(task: _Task) -> float:
    return task.runs * _comparisons(task.trial.plan) * draw_cost(task.whole.x.shape[1])


def _run(task: _Task, threads: int) -> list[float]:
    test = replace(task.test, request=replace(task.test.request, threads=threads))
    return test.pvalues(task.whole, task.trial.plan, task.runs, np.random.default_rng(task.seed))
