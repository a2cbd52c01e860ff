"""The default test: norms of the scores, calibrated by relabelling the samples."""

from dataclasses import replace

import numpy as np

from omegadiff._stats.arrays import Floats
from omegadiff._stats.design.groups import Groups
from omegadiff._stats.pathway_tests.verdict import Request, Verdict
from omegadiff._stats.resampling.permutation import Permutations
from omegadiff._stats.resampling.stopping import looks
from omegadiff._stats.scores.norms import Grid, adaptive_test, make_grid


def run(groups: Groups, request: Request) -> Verdict:
    grid = make_grid(request.s0, request.p, len(groups.genes))
    permutations = Permutations(groups, request.seed, request.threads)
    tally = NormTally(permutations, grid, request.kappa)
    for draws, threshold in looks(request.resamples, request.lowest_stop):
        permutations.draw(draws, [tally])
        verdict = tally.verdict()
        if verdict.pvalue > threshold:
            break
    return replace(verdict, w=tally.w)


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

    def verdict(self) -> Verdict:
        return adaptive_test(self._grid, np.concatenate(self._norms), break_ties=True)
