"""Tests that the default is compared with. All relabel the samples in the same ways."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scenarios import checked_test

from omegadiff._stats.design.groups import Groups
from omegadiff._stats.pathway_tests import TESTS

Test = Callable[[Groups, int, int], float]  # of the groups, the number of draws and the seed


def ours(name: str = "permutation", statistic: str = "whitened") -> Test:
    def test(groups: Groups, resamples: int, seed: int) -> float:
        request = replace(checked_test(resamples).request, seed=seed, statistic=statistic)
        return TESTS[name].run(groups, request).pvalue

    return test


def gsca(groups: Groups, resamples: int, seed: int) -> float:
    """Choi and Kendziorski (2009): the summed squared difference of the correlations."""

    def distance(x: np.ndarray, y: np.ndarray) -> np.ndarray:
        return np.sum((groups.covariance(x) - groups.covariance(y)) ** 2, axis=(-2, -1))

    drawn = np.concatenate([distance(x, y) for x, y in groups.shuffles(seed, resamples)])
    return (1 + np.sum(drawn >= distance(groups.x, groups.y))) / (resamples + 1)


def one_sum(index: int) -> Test:
    """The default with only its first or its second sum of squares."""

    def test(groups: Groups, resamples: int, seed: int) -> float:
        request = replace(checked_test(resamples).request, seed=seed)
        return TESTS["permutation"].run(groups, request).parts[index]

    return test


RIVALS = {"Default": ours(), "`combined`": ours(statistic="combined"), "GSCA": gsca}
CHOICES = {"Default": ours(), "All pairs alone": one_sum(0), "Ten pairs alone": one_sum(1)}
