"""The (s0, p)-norms of the scores, and the adaptive p-value over their grid."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Real

import numpy as np
import pandas as pd

from omegadiff._errors import OmegadiffError
from omegadiff._stats.arguments import check_whole
from omegadiff._stats.arrays import Floats, Integers
from omegadiff._stats.pathway_tests.outcome import Outcome

TIE = 1e-9  # statistics this close, relatively, differ by rounding alone


@dataclass(frozen=True)
class Grid:
    s0: tuple[int, ...]
    p: tuple[float, ...]

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.s0), len(self.p)

    def norms(self, magnitudes: Floats) -> Floats:
        """[row, s0, p] for rows of |W|, which are overwritten."""
        top = np.sort(largest(magnitudes, self.s0[-1]), axis=1)
        peak = np.maximum(top[:, -1:], np.finfo(top.dtype).tiny)
        scaled = top / peak  # so that no power overflows
        starts = [top.shape[1] - count for count in reversed(self.s0)]
        norms = np.ones((len(top), *self.shape))
        powers, reached = np.ones_like(scaled), 0.0
        for column, p in enumerate(self.p):
            if p < math.inf:
                if p == reached + 1:
                    powers *= scaled
                else:
                    powers = scaled**p
                sums = np.add.reduceat(powers, starts, axis=1)[:, ::-1].cumsum(axis=1, dtype=float)
                norms[:, :, column], reached = sums ** (1 / p), p
        return norms * peak[:, :, None]

    def table(self, values: list[list[float]]) -> pd.DataFrame:
        return pd.DataFrame(values, pd.Index(self.s0, name="s0"), pd.Index(self.p, name="p"))


def largest(rows: Floats, count: int) -> Floats:
    """A view of each row's `count` largest values, in no order. `rows` are rearranged."""
    if rows.shape[1] > count:
        rows.partition(-count, axis=1)
    return rows[:, -count:]


def make_grid(s0: int | Iterable[int], p: float | Iterable[float], genes: int) -> Grid:
    """Cut s0 to the number of gene pairs, sort, and drop repeats."""
    counts = list(s0) if isinstance(s0, Iterable) else [s0]
    orders = list(p) if isinstance(p, Iterable) else [p]
    if not counts or not orders:
        raise OmegadiffError("s0 and p each need at least one value.")
    for count in counts:
        check_whole("s0", count, 1)
    for order in orders:
        if not isinstance(order, Real) or not order >= 1:
            raise OmegadiffError(f"p must be a number of at least 1, or infinity, not {order!r}.")
    pairs = genes * (genes - 1) // 2
    return Grid(
        tuple(sorted({min(int(count), pairs) for count in counts})),
        tuple(sorted({float(order) for order in orders})),
    )


def adaptive_test(grid: Grid, norms: Floats, break_ties: bool) -> Outcome:
    """Calibrate the smallest p-value over the grid. Row 0 of `norms` is observed, the rest drawn.

    Every row is ranked among all the rows, which gives Algorithm 2's second stage from the same
    draws. Several rows often share a smallest rank, each for a different norm. With `break_ties`
    their other ranks decide, by a rule that treats all rows alike and so keeps the level.
    """
    columns = norms.reshape(len(norms), -1).T
    ranks = np.array([at_least(column) for column in columns])
    best = ranks.min(axis=0)
    as_extreme = best <= best[0]
    if break_ties:
        overall = np.log(ranks).sum(axis=0)
        as_extreme &= (best < best[0]) | (overall <= overall[0] + TIE)
    drawn = columns[:, 1:]
    excess = ((columns[:, 0] - drawn.mean(axis=1)) / (drawn.std(axis=1) + TIE)).round(6)
    clearest = np.lexsort([-excess, ranks[:, 0]])[0]
    return Outcome(
        pvalue=float(as_extreme.mean()),
        pvalues=(ranks[:, 0] / len(norms)).reshape(norms.shape[1:]).tolist(),
        resamples=len(norms) - 1,
        best_s0=grid.s0[clearest // len(grid.p)],
        best_p=grid.p[clearest % len(grid.p)],
        excess=float(excess[clearest]),
    )


def adaptive_pvalues(norms: Floats) -> Floats:
    """The p-value of `adaptive_test` with broken ties, for each row as if it were observed."""
    ranks = np.array([at_least(column) for column in norms.reshape(len(norms), -1).T])
    return share_as_small(ranks.min(axis=0), np.log(ranks).sum(axis=0).round(9))


def share_as_small(first: np.ndarray, second: np.ndarray) -> Floats:
    """For each row, the share of rows that are as small by `first`, with ties left to `second`."""
    keys = first + 1j * second  # complex numbers sort in just that way
    return np.searchsorted(np.sort(keys), keys, side="right") / len(keys)


def at_least(values: Floats, tie: float = TIE) -> Integers:
    """For each value, how many are as large or larger, itself included."""
    order, counts = np.argsort(values), np.empty(len(values), np.int64)
    rising = values[order]  # keys in order are found several times as fast
    counts[order] = len(values) - np.searchsorted(rising, rising * (1 - tie))
    return counts
