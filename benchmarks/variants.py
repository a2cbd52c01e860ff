"""Tests that the default is compared with. All relabel the samples in the same ways."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
from scenarios import checked_test

from omegadiff._stats.design.groups import Groups
from omegadiff._stats.pathway_tests import TESTS
from omegadiff._stats.refit.pool import Scoring
from omegadiff._stats.resampling.permutation import Permutations
from omegadiff._stats.scores.combined import LARGEST, combined_test
from omegadiff._stats.scores.largest import squared_norms

Test = Callable[[Groups, int, int], float]  # of the groups, the number of draws and the seed


def ours(name: str = "permutation", statistic: str = "combined") -> Test:
    def test(groups: Groups, resamples: int, seed: int) -> float:
        request = replace(checked_test(resamples).request, seed=seed, statistic=statistic)
        return TESTS[name].run(groups, request).pvalue

    return test


def gsca(groups: Groups, resamples: int, seed: int) -> float:
    """Choi and Kendziorski (2009): the summed squared difference of the correlations."""

    def distance(x: np.ndarray, y: np.ndarray) -> float:
        return float(np.sum((groups.covariance(x) - groups.covariance(y)) ** 2))

    drawn = [distance(*groups.shuffled(seed, draw)) for draw in range(resamples)]
    return (1 + np.sum(np.array(drawn) >= distance(groups.x, groups.y))) / (resamples + 1)


def altered(norm: int | None = None, **change: float) -> Test:
    """The default with one thing changed. `norm` keeps only its first or its second norm."""
    scoring = Scoring(2.0, equalize=True, normal_share=1.0)._replace(**change)

    def test(groups: Groups, resamples: int, seed: int) -> float:
        permutations = Permutations(groups, scoring, seed, 1, np.float32)
        sums = partial(squared_norms, count=LARGEST)
        real = sums(np.abs(permutations.observed)[None])
        rows = np.concatenate([real, *permutations.draw(range(resamples), sums)])
        verdict = combined_test(rows, len(permutations.observed))
        return verdict.pvalue if norm is None else verdict.parts[norm]

    return test


RIVALS = {"Default": ours(), "GSCA": gsca, "`adaptive`": ours(statistic="adaptive")}
CHOICES = {
    "Default": ours(),
    "All pairs alone": altered(norm=0),
    "Ten pairs alone": altered(norm=1),
    "κ = 1": altered(kappa=1.0),
    "Samples not equalized": altered(equalize=False),
}
