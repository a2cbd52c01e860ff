"""What a test of a pathway is asked, and what it answers."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from omegadiff._stats.arrays import Floats


@dataclass(frozen=True)
class Request:
    kappa: float
    s0: Sequence[int]
    p: Sequence[float]
    resamples: int
    seed: int
    threads: int = 1
    lowest_stop: float | None = None  # in a screen, the least p-value at which to stop early


@dataclass(frozen=True)
class Verdict:
    """A test that makes no draws gives `pvalue` alone."""

    pvalue: float
    resamples: int = 0
    pvalues: list[list[float]] | None = None  # of each norm alone, [s0, p]
    best_s0: int | None = None
    best_p: float | None = None
    excess: float = 0.0  # standard deviations by which the best norm exceeds its draws
    w: Floats | None = None  # the score of each pair of genes


def at_floor(pvalue: Any, resamples: Any) -> Any:
    """Whether a p-value, or each of a column of them, is the least that its draws can give."""
    return pvalue * (resamples + 1) < 1.5
