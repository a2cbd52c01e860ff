"""The p-value of a random split or subsample."""

import math
from dataclasses import dataclass, replace

import numpy as np

from omegadiff._errors import OmegadiffError, caught_warnings
from omegadiff._stats.checking.comparison import Comparison
from omegadiff._stats.checking.plans import NullSplit, Subsample
from omegadiff._stats.checking.rates import steps_for, stepwise_pvalue
from omegadiff._stats.design.groups import prepare_groups
from omegadiff._stats.joint.pvalues import simes
from omegadiff._stats.pathway_tests import TESTS
from omegadiff._stats.pathway_tests.outcome import Request

Plan = NullSplit | Subsample

_ATTEMPTS = 5


@dataclass(frozen=True)
class CheckedTest:
    name: str  # in `TESTS`
    request: Request
    level: float  # the highest at which its rejections are counted

    def pvalues(
        self, whole: Comparison, plan: Plan, runs: int, generator: np.random.Generator
    ) -> list[float]:
        """Of random deals. One is missing where several in a row could not be tested."""
        return [self._of_a_deal(whole, plan, generator) for _ in range(runs)]

    def pvalue(self, comparison: Comparison, generator: np.random.Generator) -> float:
        def pvalue_with(draws: int) -> float:
            request = replace(self.request, resamples=draws, seed=seed)
            return TESTS[self.name].run(groups, request).pvalue

        seed = int(generator.integers(2**32))
        # Any warning is about the deal, and not about the study.
        with caught_warnings():
            groups = prepare_groups(comparison.x, comparison.y, comparison.design)
            return stepwise_pvalue(pvalue_with, steps_for(self.level, self.request.resamples))

    def _of_a_deal(self, whole: Comparison, plan: Plan, generator: np.random.Generator) -> float:
        for _ in range(_ATTEMPTS):  # by chance, a covariate can be confounded with a small split
            try:
                found = [self.pvalue(dealt, generator) for dealt in plan.deal(whole, generator)]
            except OmegadiffError:
                continue
            return float(simes(np.array([found]))[0])  # of one comparison, that is its own
        return math.nan
