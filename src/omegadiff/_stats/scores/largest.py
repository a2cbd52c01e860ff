"""Summaries of each draw's |W|: their largest values, their sums and their histogram."""

import numpy as np

from omegadiff._stats.arrays import Floats, Integers, square

_BINS_PER_UNIT = 1000
_LAST_BIN = 20 * _BINS_PER_UNIT  # holds everything larger too


def largest(rows: Floats, count: int) -> Floats:
    """A view of each row's `count` largest values, in no order. `rows` are rearranged."""
    if rows.shape[1] > count:
        rows.partition(-count, axis=1)
    return rows[:, -count:]


def squared_norms(rows: Floats, count: int) -> Floats:
    """For each row, the sum of all squares and the sum of the `count` largest, as [row, 2]."""
    return np.array([np.vecdot(part, part) for part in (rows, largest(rows, count))], float).T


def squares_by_gene(rows: Floats, genes: int) -> Floats:
    """For each row of pairs, the sum of squares over each gene's pairs, as [row, gene]."""
    squares = square(rows[:, : genes * (genes - 1) // 2] ** 2, genes)
    return squares.sum(axis=1)


def bins(magnitudes: Floats) -> np.ndarray:
    return np.minimum(magnitudes * _BINS_PER_UNIT, _LAST_BIN).astype(np.uint16)


def bin_middle(place: int) -> float:
    return (place + 0.5) / _BINS_PER_UNIT


def histogram(rows: Floats, ranks: Integers) -> tuple[Integers, Floats]:
    """The counts of all rows in each bin, and each row's values at `ranks` from the top."""
    totals = np.bincount(bins(rows).ravel(), minlength=_LAST_BIN + 1)
    return totals, (np.sort(rows, axis=1) if len(ranks) else rows)[:, -ranks].astype(float)
