"""Does a pathway change more than random sets of like size and like coherence do?

A set's change is the log of its mean squared change of correlation, less the mean of that log over
relabellings. A regression of the random sets' changes on their log size and log coherence gives the
change that is expected of a pathway. Its excess over that is judged against two kinds of spread:
its own over relabellings, and an allowance in proportion to the expected change. Where the groups
are alike, that allowance vanishes and costs no power.
"""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np

from omegadiff._stats.arrays import Floats, Integers
from omegadiff._stats.background.random_sets import coherence
from omegadiff._stats.threads import serial_blas

# Where everything differs, real groups of co-expressed genes vary more than the random sets do.
# With this share, about 5% of such decoys reach p = 0.05 in tumours against normal tissue.
ALLOWANCE = 0.3
_TINY = 1e-12  # keeps a logarithm finite
_BAND_POINTS = 8  # each then rests on over a hundred random sets


class Changes(Protocol):
    """How much any set of a study's genes changes, whatever it is that the samples differ in."""

    @property
    def values(self) -> Floats:
        """Genes by samples. Each gene has a mean of 0 and a variance of 1."""

    def of(self, genes: Integers) -> Floats:
        """The mean squared change of a pair, under the real labels and then under drawn ones."""


class Measured(NamedTuple):
    """A value for each of some sets."""

    size: Floats
    coherence: Floats
    effect: Floats
    change: Floats
    noise: Floats  # the variance of `change` over relabellings


def measure(changes: Changes, sets: Sequence[Integers]) -> Measured:
    def figures(genes: Integers) -> list[float]:
        squares = changes.of(genes)
        logs = np.log(np.maximum(squares, _TINY))
        effect, change = squares[0] - squares[1:].mean(), logs[0] - logs[1:].mean()
        return [len(genes), coherence(changes.values[genes]), effect, change, logs[1:].var()]

    with serial_blas():
        return Measured(*np.array(list(map(figures, sets))).T)


def specific_scores(pathways: Measured, random: Measured) -> Floats:
    """A z-score for each pathway."""
    known, asked = (
        np.log(np.maximum(np.column_stack([sets.size, sets.coherence]), _TINY))
        for sets in (random, pathways)
    )
    asked = np.clip(asked, known.min(axis=0), known.max(axis=0))  # no curve is followed outside
    known, asked = known - known.mean(axis=0), asked - known.mean(axis=0)
    with serial_blas():
        expected = _quadratic(asked) @ np.linalg.lstsq(_quadratic(known), random.change)[0]
    spread = np.sqrt(np.maximum(pathways.noise + (ALLOWANCE * expected) ** 2, _TINY))
    # A sum of squares is nearly normal on the scale of its cube root (Wilson and Hilferty 1931).
    return np.asarray(3 * np.expm1((pathways.change - expected) / 3) / spread)


def upper_tail(scores: Floats) -> Floats:
    from scipy.special import ndtr  # slow to import

    return np.asarray(ndtr(-scores))


def effect_band(random: Measured) -> Floats:
    """Rows of: a size, and the 2.5%, 50% and 97.5% points of the effects of sets near that size."""
    rows = []
    for size in np.unique(np.geomspace(random.size.min(), random.size.max(), _BAND_POINTS).round()):
        apart = np.abs(np.log(random.size / size))
        near = apart <= np.quantile(apart, 1 / _BAND_POINTS)
        rows.append([size, *np.quantile(random.effect[near], [0.025, 0.5, 0.975])])
    return np.array(rows)


def _quadratic(traits: Floats) -> Floats:
    return np.column_stack([np.ones(len(traits)), traits, traits**2, traits.prod(axis=1)])
