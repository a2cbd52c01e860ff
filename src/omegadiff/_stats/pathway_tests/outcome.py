"""What a test of a pathway is asked, and what it answers."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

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
    statistic: str = "whitened"  # of the permutation test; or "combined" or "adaptive"
    each_norm: bool = False  # whether to give the p-value of each norm in the grid, in any case
    earlier: "Outcome | None" = None  # from fewer draws, which need not be made again


@dataclass(frozen=True)
class Outcome:
    """A test that makes no draws gives `pvalue` alone."""

    pvalue: float
    resamples: int = 0
    pvalues: list[list[float]] = field(default_factory=list)  # of each norm alone, [s0, p]
    parts: list[float] = field(default_factory=list)  # of the two sums of squares, each alone
    best_s0: int | None = None
    best_p: float | None = None
    excess: float = 0.0  # standard deviations by which the best norm exceeds its draws
    w: Floats = field(default_factory=lambda: np.empty(0))  # the score of each pair of genes
    exhausted: bool = False  # whether the design has no further relabellings
    # The observed statistics and then each draw's. Kept only where more draws could lower `pvalue`.
    statistics: Floats = field(default_factory=lambda: np.empty(0))

    def without_scores(self) -> "Outcome":
        """Small enough to keep for every pathway of a screen."""
        return replace(self, w=np.empty(0))


def is_least_possible(pvalue: Any, resamples: Any) -> Any:
    """Whether a p-value, or each of a column of them, is the least that its draws can give."""
    return pvalue * (resamples + 1) < 1.5
