"""Two norms of the scores: one for a change spread over many pairs, and one for a few pairs."""

import numpy as np

from omegadiff._stats.arrays import Floats
from omegadiff._stats.pathway_tests.outcome import Outcome
from omegadiff._stats.scores.norms import at_least, largest, share_as_small

LARGEST = 10  # pairs in the second norm
WEIGHTS = (0.7, 0.3)  # the shares of the level that the two norms get (benchmarks/power.py)
# The least variance to which whitened.py shrinks a direction. It is here so that a report can quote
# it without loading the compiler.
# It is the edge where genes are as many as samples. A lower cap gains nothing on real contrasts,
# and in large studies it hides changes in the factors themselves (Model 1 of benchmarks/power.py).
LEAST_CAP = 4.0
_TIE = 1e-5  # the draws are made in single precision


def two_sums(rows: Floats) -> Floats:
    """For each row of |W|, the sum of all squares and that of the `LARGEST`, as [row, 2]."""
    return np.array([np.vecdot(part, part) for part in (rows, largest(rows, LARGEST))], float).T


def combined_test(sums: Floats, pairs: int) -> Outcome:
    """Calibrate the smaller of the two norms' weighted p-values.

    `sums` has a column for each norm. Row 0 is observed, and the rest are drawn. Every step treats
    all rows alike, which is what keeps the level.
    """
    weighted = _weighted_ranks(sums)
    drawn = sums[1:]
    excess = (sums[0] - drawn.mean(axis=0)) / (drawn.std(axis=0) + _TIE)
    return Outcome(
        pvalue=float(share_as_small(*np.sort(weighted, axis=0))[0]),
        resamples=len(drawn),
        parts=[float(at_least(column, _TIE)[0] / len(sums)) for column in sums.T],
        best_s0=(pairs, min(LARGEST, pairs))[weighted[:, 0].argmin()],
        best_p=2.0,
        excess=round(float(excess.max()), 3),
    )


def combined_pvalues(sums: Floats) -> Floats:
    """The p-value of `combined_test` for each row, as if it were the observed one."""
    return share_as_small(*np.sort(_weighted_ranks(sums), axis=0))


def _weighted_ranks(sums: Floats) -> Floats:
    return np.array([_fine_ranks(column) for column in sums.T]) / np.array(WEIGHTS)[:, None]


def _fine_ranks(values: Floats) -> Floats:
    """Ranks from the top. The first is lowered towards 0 by how far it leads the second.

    With whole ranks, even an overwhelming value of the lighter norm would come behind the other
    norm's first two rows. Its p-value could not reach the floor, so a screen would not draw on.
    """
    ranks = at_least(values, _TIE).astype(float)
    top = np.sort(values)[::-1][: max(len(values) // 10, 4)]
    if ranks.min() == 1 and top[1] > top[-1]:
        scale = np.mean(top[1:-1] - top[-1])  # of an exponential tail
        ranks[values.argmax()] = 1e-300 + np.exp(-(top[0] - top[1]) / scale)
    return ranks
