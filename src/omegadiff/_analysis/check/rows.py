"""The rows of the three tables of the target `check`."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import product
from typing import NamedTuple

import pandas as pd

from omegadiff._analysis.check.results import (
    POWER_COLUMNS,
    CheckResult,
    FalseAlarms,
    PathwayPower,
)
from omegadiff._settings.config import AnalysisSettings
from omegadiff._stats.checking.comparison import Comparison
from omegadiff._stats.checking.forecast import fit_forecast
from omegadiff._stats.checking.plans import NullSplit, Subsample
from omegadiff._stats.checking.rates import TAIL, Rate
from omegadiff._stats.checking.trials import Plan


class Checked(NamedTuple):
    """One comparison, at the pathways that are checked. The case is x."""

    labels: tuple[str, str]  # of x and of y
    pathways: dict[int, Comparison]  # by their place in the analysis's list
    names: dict[int, str]
    testable: int  # how many pathways the analysis has

    @property
    def any_pathway(self) -> Comparison:
        return next(iter(self.pathways.values()))

    def labels_in(self, split: NullSplit) -> tuple[str, ...]:
        return self.labels[::-1] if split.group is None else (self.labels[split.group],)


class Trial(NamedTuple):
    part: int  # which comparison
    pathway: int
    plan: Plan


class NullTests(NamedTuple):
    """The p-values of one way of making comparisons in which nothing differs."""

    kind: str
    group: str
    parts: str
    pvalues: list[float]


PValues = Mapping[Trial, list[float]]
_UNKNOWN = math.nan, math.nan


def check_result(
    name: str, checked: list[Checked], pvalues: PValues, settings: AnalysisSettings
) -> CheckResult:
    counts: dict[str, int] = {}
    for each in checked:
        counts |= reversed(list(zip(each.labels, each.any_pathway.unit_counts(), strict=True)))
    return CheckResult(
        name=name,
        settings=settings,
        counts=counts,
        comparisons=len(checked),
        checked=len({index for each in checked for index in each.pathways}),
        testable=max(each.testable for each in checked),
        false_alarms=alarm_table(_pooled(checked, pvalues), settings.test.alpha),
        pathways=list(_powers(checked, pvalues, settings.test.alpha)),
    )


def _pooled(checked: list[Checked], pvalues: PValues) -> list[NullTests]:
    pooled = defaultdict[tuple[int, NullSplit], list[float]](list)
    for (part, _, plan), found in pvalues.items():
        if isinstance(plan, NullSplit):
            pooled[part, plan] += found
    tests = []
    for part, split in sorted(pooled, key=lambda key: _place(*key)):
        kind = "mixed" if split.group is None else "split" if len(split.sizes) == 2 else "joint"
        groups = " and ".join(checked[part].labels_in(split))
        parts = ", ".join(map(str, sorted(split.sizes, reverse=True)))
        tests.append(NullTests(kind, groups, parts, pooled[part, split]))
    return tests


def alarm_table(tests: list[NullTests], alpha: float) -> pd.DataFrame:
    """At the level and in the tail. The rates are judged together."""
    rows = []
    for (kind, group, parts, pvalues), level in product(tests, (alpha, TAIL * alpha)):
        rate = Rate.of(pvalues, level)
        share, (low, high) = (rate.share, rate.interval()) if rate.runs else (math.nan, _UNKNOWN)
        too_high = rate.clearly_above(level, len(tests))
        rows.append(
            FalseAlarms(kind, group, parts, level, rate.runs, rate.hits, share, low, high, too_high)
        )
    return pd.DataFrame(rows, columns=FalseAlarms._fields)


def _place(part: int, split: NullSplit) -> tuple[int, int, int]:
    """By comparison, the reference first; the joint test comes last."""
    return len(split.sizes), part, 1 if split.group is None else -split.group


def _powers(checked: list[Checked], pvalues: PValues, alpha: float) -> Iterator[PathwayPower]:
    curves = defaultdict[tuple[int, int], dict[int, list[float]]](dict)
    for (part, pathway, plan), found in pvalues.items():
        if isinstance(plan, Subsample) and Rate.of(found, alpha).runs:
            curves[part, pathway][plan.size] = found
    for (part, pathway), by_size in sorted(curves.items()):
        each, whole = checked[part], checked[part].pathways[pathway]
        genes, size = whole.x.shape[1], min(whole.unit_counts())
        yield pathway_power(each.names[pathway], each.labels[::-1], genes, by_size, size, alpha)


def pathway_power(
    name: str,
    labels: tuple[str, str],
    genes: int,
    by_size: dict[int, list[float]],
    whole_size: int,
    alpha: float,
) -> PathwayPower:
    rates = {size: Rate.of(found, alpha) for size, found in sorted(by_size.items())}
    rows = [(size, rate.runs, rate.hits, rate.share) for size, rate in rates.items()]
    measured = pd.DataFrame(rows, columns=POWER_COLUMNS)
    return PathwayPower(name, labels, genes, measured, fit_forecast(by_size, whole_size, alpha))
