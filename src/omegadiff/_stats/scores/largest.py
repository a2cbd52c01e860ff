"""Compiled summaries of each draw's |W|: their largest values, their sums and their histogram.

With NumPy's sorting or partitioning, these would take longer than the draw's regressions.
"""

import numpy as np

from omegadiff._stats.arrays import Floats, Integers
from omegadiff._stats.jit import kernel

_BINS_PER_UNIT = 1000
_LAST_BIN = 20 * _BINS_PER_UNIT  # holds everything larger too


def shortlist(rows: Floats, count: int) -> Floats:
    """A narrower view of `rows`, overwritten so that it holds each row's `count` largest values."""
    if rows.shape[1] <= 1.5 * count:
        return rows
    return rows[:, : _keep_largest(rows, count)]


def bins(magnitudes: Floats) -> np.ndarray:
    return np.minimum(magnitudes * _BINS_PER_UNIT, _LAST_BIN).astype(np.uint16)


def bin_middle(place: int) -> float:
    return (place + 0.5) / _BINS_PER_UNIT


def histogram(rows: Floats, ranks: Integers) -> tuple[Integers, Floats]:
    """The counts of all rows in each bin, and each row's values at rising `ranks`, to one bin."""
    totals, ranked = np.zeros(_LAST_BIN + 1, np.int64), np.empty((len(rows), len(ranks)))
    _tally(bins(rows), ranks, np.zeros_like(totals), totals, ranked)
    return totals, ranked


def squared_norms(rows: Floats, count: int) -> Floats:
    """For each row, the sum of all squares and the sum of the `count` largest, as [row, 2]."""
    sums = np.empty((len(rows), 2))
    _sum_squares(rows, np.empty(min(count, rows.shape[1])), sums)
    return sums


def squares_by_gene(rows: Floats, genes: int) -> Floats:
    """For each row of pairs, the sum of squares over each gene's pairs, as [row, gene]."""
    sums = np.zeros((len(rows), genes))
    _sum_by_gene(rows, sums)
    return sums


@kernel
def _sum_squares(rows: Floats, top: Floats, sums: Floats) -> None:
    for m in range(len(rows)):
        row, total = rows[m], 0.0
        for j in range(len(row)):
            total += row[j] * row[j]
        for k in range(len(top)):  # kept in rising order
            top[k] = 0.0
        least = 0.0
        for j in range(len(row)):
            if row[j] > least:
                k = 1
                while k < len(top) and top[k] < row[j]:
                    top[k - 1] = top[k]
                    k += 1
                top[k - 1] = row[j]
                least = top[0]
        sums[m, 0], sums[m, 1] = total, 0.0
        for k in range(len(top)):
            sums[m, 1] += top[k] * top[k]


@kernel
def _sum_by_gene(rows: Floats, sums: Floats) -> None:
    genes = sums.shape[1]
    for m in range(len(rows)):
        start = 0
        for i in range(genes - 1):
            own = 0.0
            for step in range(genes - 1 - i):
                square = rows[m, np.uint64(start + step)] ** 2
                sums[m, np.uint64(i + 1 + step)] += square
                own += square
            sums[m, i] += own
            start += genes - 1 - i


@kernel
def _keep_largest(rows: Floats, count: int) -> int:
    """Bisect for a cut that leaves few more than `count`, since counting vectorizes."""
    widest = 0
    for m in range(len(rows)):
        row = rows[m]
        low, high, cut = 0.0, np.inf, 2.0
        for _ in range(20):
            above = 0
            for j in range(len(row)):
                above += row[j] >= cut
            if above < count:
                high = cut
            else:
                low = cut
                if above <= 1.02 * count + 8:
                    break
            cut = min(2 * cut, (low + high) / 2)
        kept = 0
        for j in range(len(row)):
            value, row[j] = row[j], 0.0
            if value >= low:
                row[kept] = value
                kept += 1
        widest = max(widest, kept)
    return widest


@kernel
def _tally(
    places: np.ndarray, ranks: Integers, counts: Integers, totals: Integers, ranked: Floats
) -> None:
    for m in range(len(places)):
        highest = 0
        for j in range(places.shape[1]):
            counts[places[m, j]] += 1
            highest = max(highest, places[m, j])
        above, found = 0, 0
        for place in range(highest, -1, -1):
            above += counts[place]
            totals[place] += counts[place]
            counts[place] = 0
            while found < len(ranks) and ranks[found] <= above:
                ranked[m, found] = (place + 0.5) / _BINS_PER_UNIT
                found += 1
