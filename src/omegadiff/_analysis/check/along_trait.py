"""The target `check` for a trait, whose false alarms are those of the trait shuffled."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from omegadiff._analysis.check.results import CheckResult
from omegadiff._analysis.check.rows import NullTests, alarm_table, pathway_power
from omegadiff._analysis.contrasts import along
from omegadiff._analysis.extracted import Extracted, Pathway
from omegadiff._analysis.processes import in_parallel
from omegadiff._progress import draw_cost
from omegadiff._stats.checking.plans import subsample_sizes
from omegadiff._stats.checking.rates import Rate
from omegadiff._stats.design.units import FEWEST_UNITS
from omegadiff._stats.pathway_tests.outcome import Request
from omegadiff._stats.trait.trials import TraitTrials
from omegadiff._study.trait_column import FEWEST_SAMPLES

_MOST_UNITS = 400  # of a subsample, which bounds the time


class _Task(NamedTuple):
    part: int
    pathway: int
    size: int | None  # of a subsample; None where the trait is shuffled
    trials: TraitTrials
    runs: int


def check_trait(
    name: str, parts: list[Extracted], pathways: list[list[Pathway]], request: Request, threads: int
) -> CheckResult:
    """`pathways` are those to check in each part, cut down to their usable genes."""
    settings, alpha = parts[0].settings, parts[0].settings.test.alpha
    tasks = list(_tasks(parts, pathways, request))
    costs = [task.runs * draw_cost(task.trials.values.shape[1]) for task in tasks]
    shuffled = defaultdict[int, list[float]](list)
    curves = defaultdict[tuple[int, int], dict[int, list[float]]](dict)
    for task, found in zip(tasks, in_parallel(_run, tasks, threads, costs), strict=True):
        if task.size is None:
            shuffled[task.part] += found
        elif Rate.of(found, alpha).runs:
            curves[task.part, task.pathway][task.size] = found

    counts = {_named(p, along(p.study.contrast).trait.name): _units(p) for p in parts}
    alarms = [
        NullTests("shuffled", label, str(count), found)
        for (label, count), found in zip(counts.items(), shuffled.values(), strict=True)
    ]
    powers = []
    for place, (part, own) in enumerate(zip(parts, pathways, strict=True)):
        low, high = (_named(part, label) for label in part.study.contrast.labels)
        powers += [
            pathway_power(p.genes.name, (low, high), p.values.shape[1], sizes, _units(part), alpha)
            for p in own
            if (sizes := curves[place, p.index])
        ]
    return CheckResult(
        name=name,
        settings=settings,
        counts=counts,
        comparisons=len(parts),
        checked=len({pathway.index for own in pathways for pathway in own}),
        testable=max(len(part.testable()) for part in parts),
        false_alarms=alarm_table(alarms, alpha),
        pathways=powers,
    )


def _named(part: Extracted, label: str) -> str:
    value = part.settings.groups.value
    return label if value is None else f"{label} in {value}"


def _units(part: Extracted) -> int:
    return along(part.study.contrast).design.unit_count


def _tasks(
    parts: list[Extracted], pathways: list[list[Pathway]], request: Request
) -> Iterator[_Task]:
    for place, (part, own) in enumerate(zip(parts, pathways, strict=True)):
        settings, design = part.settings, along(part.study.contrast).design
        fewest = FEWEST_SAMPLES * design.unit_count // len(design.values)
        sizes = subsample_sizes(design.unit_count, max(fewest, 3 * FEWEST_UNITS), _MOST_UNITS)
        shares = np.array_split(np.arange(settings.check.splits), len(own))
        for pathway, share in zip(own, shares, strict=True):
            values = pathway.values.to_numpy(float)
            trials = TraitTrials(
                values, design, settings.normal_scores, request, settings.test.alpha
            )
            yield _Task(place, pathway.index, None, trials, len(share))
            for size in sizes:
                yield _Task(place, pathway.index, size, trials, settings.check.subsamples)


def _run(task: _Task, threads: int) -> list[float]:
    request = replace(task.trials.request, threads=threads)
    trials = replace(task.trials, request=request)
    generator = np.random.default_rng([request.seed, task.part, task.pathway, task.size or 0])
    if task.size is None:
        return [trials.shuffled(generator) for _ in range(task.runs)]
    return [trials.subsample(task.size, generator) for _ in range(task.runs)]
