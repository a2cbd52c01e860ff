"""Power at other sizes, from the p-values of subsamples.

A p-value is read as a normal score, z. The mean of z is taken to grow in proportion to the samples,
as it does for a sum of many squared differences, and its standard deviation to be 1. That leaves
one number to fit. `benchmarks/forecast.py` holds the result against real studies.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from omegadiff._stats.checking.rates import Rate

WANTED_POWER = 0.8
COVERAGE = 0.8  # of a forecast's range
REACH = 4  # no size is forecast beyond so many times the study's
_MODEL_ERROR = 0.2  # as a share of the fitted value
_SCORES = np.linspace(-4, 40, 2201)  # the mean z's that are tried, at the study's own size


class Range(NamedTuple):
    best: float
    low: float
    high: float


@dataclass(frozen=True)
class Forecast:
    size: int  # of the study's smaller group
    score: float  # the mean z at that size
    level: float

    def power(self, size: float) -> Range:
        needed = -ndtri(self.level)
        return Range(*(float(ndtr(z * size / self.size - needed)) for z in self._scores()))

    def needed(self) -> Range:
        """Units a group for `WANTED_POWER`. It is infinite where it is out of reach."""
        wanted = ndtri(WANTED_POWER) - ndtri(self.level)
        best, most, fewest = (
            math.ceil(self.size * wanted / z) if z * REACH >= wanted else math.inf
            for z in self._scores()
        )
        return Range(best, fewest, most)

    def _scores(self) -> Range:
        """The study is itself one draw of z, so no number of subsamples narrows this range."""
        margin = ndtri((1 + COVERAGE) / 2) * math.hypot(1, _MODEL_ERROR * self.score)
        return Range(*(max(self.score + shift, 0.0) for shift in (0, -margin, margin)))


def fit_forecast(pvalues: Mapping[int, Sequence[float]], size: int, level: float) -> Forecast:
    """`pvalues` are by the subsample's size. Their draws are few, so they are counted in bins."""
    cuts = sorted({level, 0.25, 0.5, 1.0})
    likelihood = np.zeros(len(_SCORES))
    for subsample, found in pvalues.items():
        counts = np.diff([0, *(Rate.of(found, cut).hits for cut in cuts)])
        chances = np.diff(ndtr(_SCORES[:, None] * subsample / size + ndtri([0, *cuts])))
        likelihood += np.log(chances + 1e-4) @ counts  # so that a stray p-value has little pull
    # Where every subsample is found, any large score fits. The least of those is taken.
    best = np.argmax(likelihood >= likelihood.max() - 0.01)
    return Forecast(size, float(_SCORES[best]), level)
