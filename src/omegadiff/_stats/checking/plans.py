"""Which random splits and subsamples a study is large enough for."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from omegadiff._stats.checking.comparison import Comparison
from omegadiff._stats.design.samples import FEWEST_SAMPLES

# Larger subsamples are nearly the study itself. They repeat its p-value, luck included.
_SHARES_OF_STUDY = (0.3, 0.45, 0.6, 0.75)
_MOST_UNITS = 200  # in a group of a subsample, which bounds the time
_FEWEST_PAIRS = 8  # fewer have too few relabellings for a p-value of 0.01


class NullSplit(NamedTuple):
    group: int | None  # the one that is split (0 for x), or None if both are mixed
    sizes: tuple[int, ...]  # of its parts, in units
    compared: tuple[tuple[int, int], ...] = ((0, 1),)  # the parts that are compared

    def deal(self, comparison: Comparison, generator: np.random.Generator) -> list[Comparison]:
        if self.group is None:
            return [comparison.mixed(generator)]
        parts = comparison.parts(self.group, self.sizes, generator)
        return [comparison.take(parts[first], parts[second]) for first, second in self.compared]


class Subsample(NamedTuple):
    size: int  # units a group

    def deal(self, comparison: Comparison, generator: np.random.Generator) -> list[Comparison]:
        return [comparison.subsample(self.size, generator)]


def null_splits(comparison: Comparison) -> list[NullSplit]:
    """Each group in two, as unequal as the groups are. Both are mixed where that cannot be done."""
    counts = comparison.unit_counts()
    possible = (split_like(comparison, group, counts) for group in (0, 1))
    splits = [split for split in possible if split]
    return splits if len(splits) == 2 else [*splits, NullSplit(None, counts)]


def split_like(comparison: Comparison, group: int, shares: Sequence[int]) -> NullSplit | None:
    """One group in parts that go as `shares`, as nearly as leaves each large enough to test."""
    count, fewest = comparison.unit_counts()[group], _fewest_units(comparison)
    if comparison.shares_units() or count < fewest * len(shares):
        return None
    sizes, wanted = np.full(len(shares), fewest), count * np.array(shares) / sum(shares)
    while sizes.sum() < count:
        sizes[np.argmax(wanted - sizes)] += 1
    return NullSplit(group, tuple(sizes.tolist()))


def subsamples(comparison: Comparison) -> list[Subsample]:
    """The smallest first. There are none if the study is too small."""
    count, fewest = min(comparison.unit_counts()), _fewest_units(comparison)
    return [Subsample(size) for size in subsample_sizes(count, fewest, _MOST_UNITS)]


def subsample_sizes(count: int, fewest: int, most: int) -> list[int]:
    scale = min(count, most / _SHARES_OF_STUDY[-1])
    sizes = {max(int(share * scale), fewest) for share in _SHARES_OF_STUDY}
    return [size for size in sorted(sizes) if size <= _SHARES_OF_STUDY[-1] * count]


def _fewest_units(comparison: Comparison) -> int:
    """What a group needs to be tested, once each covariate has cost it a sample."""
    fewest, taken_out = _FEWEST_PAIRS if comparison.shares_units() else FEWEST_SAMPLES, 0
    if comparison.design.covariates is not None:
        own: tuple[Any, Any] = comparison.design.covariates
        table = pd.concat([pd.DataFrame(own[0]), pd.DataFrame(own[1])])
        taken_out = pd.get_dummies(table, drop_first=True).shape[1]
    samples_a_unit = (len(comparison.x) + len(comparison.y)) / sum(comparison.unit_counts())
    return max(fewest, math.ceil((FEWEST_SAMPLES + taken_out) / samples_a_unit))
