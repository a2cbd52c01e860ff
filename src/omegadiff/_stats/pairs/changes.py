"""The difference of Fisher's z, with a false discovery rate from relabelling.

Its standard error allows for each pair's tails in each group, as for elliptical distributions.
Without that, two outliers in the smaller group pass for many changed pairs. Each score is then
judged against the scores of all the correlations under all the relabellings, as Tusher, Tibshirani
and Chu (2001) judge changes of level.
"""

import math
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from omegadiff._stats.arrays import Floats, Integers
from omegadiff._stats.design.groups import Groups
from omegadiff._stats.design.relabelling import Labellings
from omegadiff._stats.edge_tests.scores import step_up
from omegadiff._stats.threads import chunks, serial_blas

_CLOSEST = 0.9995  # beyond it, single precision cannot tell two correlations apart
# No two closely linked genes have lighter tails. Genes that are mostly off can, by being on in
# different samples, and the least change would then score highly.
_LIGHTEST_TAILS = 1 / 3
_BINS_PER_UNIT = 1000  # of a score; counting in bins is many times as fast as sorting
_MOST_HELD = 2**22  # values in one working array
_OUTSIDE = 0.05  # of an interval
_TIE = 1e-4  # the draws are made in single precision


class Moments(NamedTuple):
    """Of pairs of standardized genes a and b in one group."""

    r: Floats  # the mean of ab
    fourth: Floats  # the mean of a²b², which is 1 + 2r² in normal samples


Both = tuple[Moments, Moments]  # in x and in y


class Changes(NamedTuple):
    """The arrays have a value for each correlation."""

    r_x: Floats
    r_y: Floats
    scores: Floats  # x minus y, over its standard error
    p_values: Floats  # two-sided
    q_values: Floats
    p_value: float  # of all the changes together
    draws: int
    margin: float = math.inf  # with directions: half the 95% interval of the mean change along them


def judged(
    groups: Groups,
    real: Both,
    relabelled: Callable[[Labellings], Iterable[Both]],
    draws: int,
    seed: int,
    directions: Floats | None = None,
) -> Changes:
    """`relabelled` gives one draw at a time, which stays in the processor's cache.

    `directions` are the signs that another study found. The overall p-value is then one-sided.
    """

    def overall(scores: Floats) -> list[float]:
        """The sum of squares suits many small changes, and the largest score a few large ones."""
        if directions is not None:
            return [float(scores @ directions)]
        return [float(scores @ scores), float(np.abs(scores).max())]

    draws, effective = groups.relabelling.available(draws), groups.effective_sizes
    scores = _scores(real, effective)
    places = _bins(np.abs(scores))

    # The real labels count as one more draw, which keeps a p-value or q-value from being 0.
    counts, totals, means = np.bincount(places), [overall(scores)], [math.inf]
    with serial_blas():
        for chunk in chunks(range(draws), _MOST_HELD // max(len(scores), sum(groups.sizes))):
            labellings = groups.relabelling.draw(seed, chunk)
            for at, (x, y) in enumerate(relabelled(labellings)):
                moved = int(labellings.first[at]) - groups.sizes[0]  # units change the sizes
                drawn = _scores((x, y), (effective[0] + moved, effective[1] - moved))
                if labellings.real[at]:
                    drawn = scores  # so that the real labels always tie
                totals.append(overall(drawn))
                counts += np.bincount(_bins(np.abs(drawn), len(counts) - 1), minlength=len(counts))
                if directions is not None:
                    means.append(abs(float((x.r - y.r) @ directions)) / len(scores))

    p_values = (np.cumsum(counts[::-1])[::-1] / counts.sum())[places]
    q_values = step_up(np.abs(scores), p_values)
    r_x, r_y = (np.clip(group.r, -1, 1) for group in real)
    margin = sorted(means, reverse=True)[int(_OUTSIDE * len(means))]
    return Changes(
        r_x, r_y, scores, p_values, q_values, _by_least_p(np.array(totals)), draws, margin
    )


def _by_least_p(totals: Floats) -> float:
    """Tippett's rule, judged by the draws. `totals` is [draw, statistic], the real one first."""
    smaller = [np.searchsorted(np.sort(own), own - _TIE * np.abs(own)) for own in totals.T]
    most = np.max(smaller, axis=0)
    return float(np.mean(most >= most[0]))


def _scores(moments: Both, sizes: tuple[int, int]) -> Floats:
    r_x, r_y = (group.r.clip(-_CLOSEST, _CLOSEST) for group in moments)
    of_x, of_y = (
        np.maximum(group.fourth / (1 + 2 * r**2), _LIGHTEST_TAILS) / max(size - 3, 1)
        for group, r, size in zip(moments, (r_x, r_y), sizes, strict=True)
    )
    # One logarithm is several times as fast as two inverse hyperbolic tangents.
    change = np.log((1 + r_x) * (1 - r_y) / ((1 - r_x) * (1 + r_y))) / 2
    return np.asarray(change / np.sqrt(of_x + of_y))


def _bins(magnitudes: Floats, last: int | None = None) -> Integers:
    return np.clip(magnitudes * _BINS_PER_UNIT, None, last).astype(np.int64)
