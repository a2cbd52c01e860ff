"""The adaptive statistic, calibrated by permutation or by the paper's bootstrap; the max test."""

import numpy as np

from omegadiff._stats.arrays import Floats
from omegadiff._stats.groups import Groups
from omegadiff._stats.multiplier import multiplier_norms
from omegadiff._stats.norms import Grid, Verdict, adaptive_test
from omegadiff._stats.permutation import Permutations
from omegadiff._stats.published import extreme_value_pvalue, precision_estimates, precision_scores
from omegadiff._stats.refit import Pool
from omegadiff._stats.threads import serial_blas


class NormTally:
    """The observed norms, followed by those of each permutation drawn so far."""

    def __init__(self, permutations: Permutations, grid: Grid, kappa: float) -> None:
        self.kappa, self._grid = kappa, grid
        self.w = permutations.observed(kappa)
        self._norms = [self.summarize(np.abs(self.w)[None])]

    def summarize(self, magnitudes: Floats) -> Floats:
        return self._grid.norms(magnitudes)

    def add(self, summary: Floats) -> None:
        self._norms.append(summary)

    def norms(self) -> Floats:
        return np.concatenate(self._norms)

    def verdict(self) -> Verdict:
        return adaptive_test(self._grid, self.norms(), break_ties=True)


class PublishedTests:
    """The two tests that are built on the published W."""

    def __init__(self, groups: Groups, kappa: float) -> None:
        with serial_blas():
            self._estimates = precision_estimates(Pool(groups), kappa)
        self.w = precision_scores(*self._estimates)
        self.max_statistic = float(np.max(self.w**2))
        self.max_pvalue = extreme_value_pvalue(self.max_statistic, len(groups.genes))

    def norms(self, grid: Grid, resamples: int, seed: int, threads: int) -> Floats:
        drawn = multiplier_norms(self._estimates, grid, resamples, seed, threads)
        return np.concatenate([grid.norms(np.abs(self.w)[None]), drawn])

    def verdict(self, grid: Grid, resamples: int, seed: int, threads: int) -> Verdict:
        return adaptive_test(grid, self.norms(grid, resamples, seed, threads), break_ties=False)


def calibrate(
    groups: Groups, grid: Grid, calibration: str, kappa: float, draws: int, seed: int, threads: int
) -> tuple[Verdict, Floats]:
    """The adaptive test's verdict, and the W that it is about."""
    if calibration == "multiplier":
        published = PublishedTests(groups, kappa)
        return published.verdict(grid, draws, seed, threads), published.w
    permutations = Permutations(groups, seed, threads)
    tally = NormTally(permutations, grid, kappa)
    permutations.draw(range(draws), [tally])
    return tally.verdict(), tally.w
