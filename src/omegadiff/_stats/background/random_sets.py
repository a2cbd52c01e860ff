"""Random sets of a study's genes, each like one pathway in its size and its genes' expression."""

from collections.abc import Sequence

import numpy as np

from omegadiff._stats.arrays import Floats, Integers

FEWEST_OTHER_GENES = 100
_FEWEST_IN_A_STRATUM = 50
_MOST_STRATA = 20


def has_background(pathway: int, genes: int) -> bool:
    """Whether enough of the `genes` lie outside a pathway of that size for sets to vary."""
    return genes - pathway >= max(FEWEST_OTHER_GENES, 2 * pathway)


class RandomSets:
    def __init__(self, levels: Floats) -> None:
        """`levels` are the genes' mean expression."""
        self._by_level = np.argsort(levels, kind="stable")
        self._rank = np.argsort(self._by_level)
        self._quantile = (self._rank + 0.5) / len(levels)
        strata = int(np.clip(len(levels) // _FEWEST_IN_A_STRATUM, 1, _MOST_STRATA))
        self._stratum = (self._quantile * strata).astype(int)

    def like(self, pathway: Integers, count: int, generator: np.random.Generator) -> Integers:
        """[set, gene]: other genes, as many from each stratum of expression as the pathway has."""
        others = self._by_level[~np.isin(self._by_level, pathway)]
        strata, wanted = np.unique(self._stratum[pathway], return_counts=True)
        starts, ends = np.searchsorted(self._stratum[others], [strata, strata + 1])
        taken = np.minimum(wanted, ends - starts)
        found = np.hstack(
            [
                others[start + _choices(end - start, size, count, generator)]
                for start, end, size in zip(starts, ends, taken, strict=True)
            ]
        )
        if found.shape[1] == len(pathway):
            return found
        # The pathway fills most of some stratum, so the nearest genes left make up the number.
        centre = np.median(np.repeat(strata, wanted - taken))
        # The choice is blurred over several strata, or every set would borrow the same genes.
        blur = 1 + 3 * (wanted - taken).sum() / np.count_nonzero(self._stratum == 0)
        away = np.abs(self._stratum[others] - centre)
        away = away + blur * generator.random((count, len(others)))
        away[np.arange(count)[:, None], np.searchsorted(self._rank[others], self._rank[found])] = (
            np.inf
        )
        return np.hstack([found, others[away.argsort()[:, : len(pathway) - found.shape[1]]]])

    def expression(self, genes: Integers) -> Floats:
        """A few numbers that describe a set's expression, for a regression. The first is 1."""
        centred = 2 * self._quantile[genes] - 1
        mean = centred.mean()
        return np.array([1, mean, mean**2, np.mean(centred**2), np.mean(centred**3)])


def _choices(among: int, size: int, count: int, generator: np.random.Generator) -> Integers:
    """`count` rows, each of `size` distinct numbers under `among`."""
    if size == among:
        return np.tile(np.arange(among), (count, 1))
    return np.argpartition(generator.random((count, among), np.float32), size)[:, :size]


def sets_for_each(sizes: Sequence[int], count: int, generator: np.random.Generator) -> Integers:
    """How many of `count` random sets to model on each pathway. Rare sizes get more each."""
    octave = np.log2(sizes).astype(int)
    order = np.lexsort([generator.random(len(sizes)), np.asarray(sizes)])
    edges = np.cumsum(1 / np.sqrt(np.bincount(octave)[octave[order]]))
    shares = np.diff(np.round(edges / edges[-1] * count).astype(int), prepend=0)
    return np.asarray(shares[np.argsort(order)])
