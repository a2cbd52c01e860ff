"""Finding the largest of many |W| by counting.

Sorting or partitioning every draw's scores would take longer than its regressions.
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


def histogram(rows: Floats, ranks: Integers) -> tuple[Integers, Floats]:
    """The counts of all rows in each bin, and each row's values at rising `ranks`, to one bin."""
    totals, ranked = np.zeros(_LAST_BIN + 1, np.int64), np.empty((len(rows), len(ranks)))
    _tally(bins(rows), ranks, np.zeros_like(totals), totals, ranked)
    return totals, ranked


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
