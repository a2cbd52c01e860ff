"""How often a test rejects, at the least cost in draws."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import bdtrc, betaincinv

# Draws, and the p-value above which no more are made. Stopping can only lose rejections, and
# loses under 1 in 200 of them, since a p-value that large hardly ever falls under the level later.
Steps = Sequence[tuple[int, float]]

TAIL = 0.2  # false alarms are also counted at this share of the level
_CLEARLY = 0.01  # the chance that a rate truly at its level is called clearly above it


class Rate(NamedTuple):
    hits: int
    runs: int

    @classmethod
    def of(cls, pvalues: ArrayLike, level: float) -> "Rate":
        """The p-values at or under `level`. A missing one is a run that could not be tested."""
        values = np.asarray(pvalues, float)
        return cls(int((values <= level * (1 + 1e-9)).sum()), int(np.isfinite(values).sum()))

    @property
    def share(self) -> float:
        return self.hits / self.runs

    def interval(self) -> tuple[float, float]:
        """Clopper and Pearson's, at 95%."""
        misses = self.runs - self.hits
        low = betaincinv(self.hits, misses + 1, 0.025) if self.hits else 0.0
        high = betaincinv(self.hits + 1, misses, 0.975) if misses else 1.0
        return float(low), float(high)

    def clearly_above(self, level: float, among: int = 1) -> bool:
        """`among` is the number of rates that are judged together."""
        return self.hits > 0 and bool(bdtrc(self.hits - 1, self.runs, level) < _CLEARLY / among)


def steps_for(level: float, draws: int) -> Steps:
    """Up to `draws`, for rates at `level` and under."""
    early = [(19, max(0.25, 4 * level)), (99, max(0.1, 2 * level))]
    return [*(step for step in early if step[0] < draws), (draws, 0.0)]


def stepwise_pvalue(pvalue_with: Callable[[int], float], steps: Steps) -> float:
    """`pvalue_with(draws)` at the first step that settles it."""
    for draws, settled_above in steps:
        pvalue = pvalue_with(draws)
        if pvalue > settled_above:
            break
    return pvalue
