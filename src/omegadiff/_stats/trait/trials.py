"""The p-values of shuffled traits and of subsamples, for false alarms and power."""

import math
from dataclasses import dataclass, replace

import numpy as np

from omegadiff._stats.arrays import Floats
from omegadiff._stats.checking.rates import steps_for, stepwise_pvalue
from omegadiff._stats.pathway_tests.outcome import Request
from omegadiff._stats.trait.adjustment import with_curves_cut_down
from omegadiff._stats.trait.design import TraitDesign
from omegadiff._stats.trait.test import AlongTrait


@dataclass(frozen=True, eq=False)
class TraitTrials:
    values: Floats  # samples by genes, as measured
    design: TraitDesign
    normal_scores: bool
    request: Request
    level: float  # the highest at which rejections are counted

    def shuffled(self, generator: np.random.Generator) -> float:
        """The covariates stay with their samples."""
        (sources,) = self.design.shuffling.draw(int(generator.integers(2**32)), range(1))
        design = replace(self.design, values=self.design.values[sources])
        return self._pvalue(self.values, design, generator)

    def subsample(self, size: int, generator: np.random.Generator) -> float:
        """Of `size` units, drawn without replacement."""
        units = np.arange(len(self.values)) if self.design.units is None else self.design.units
        rows = np.flatnonzero(generator.permutation(self.design.unit_count)[units] < size)
        return self._pvalue(self.values[rows], self.design.take(rows), generator)

    def _pvalue(self, values: Floats, design: TraitDesign, generator: np.random.Generator) -> float:
        if not design.is_testable:
            return math.nan
        varying = values[:, np.fmax.reduce(values) > np.fmin.reduce(values)]
        along = AlongTrait(with_curves_cut_down(varying, design), design, self.normal_scores)
        request = replace(self.request, seed=int(generator.integers(2**32)))
        return stepwise_pvalue(
            lambda draws: along.run(replace(request, resamples=draws)).pvalue,
            steps_for(self.level, request.resamples),
        )
