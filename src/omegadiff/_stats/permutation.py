"""The permutation engine: relabel the samples, refit everything, and score every pair again."""

from collections.abc import Callable, Iterator
from typing import TypeVar

import numpy as np

from omegadiff._stats.arrays import Floats, square
from omegadiff._stats.correlations import Pool
from omegadiff._stats.groups import Groups
from omegadiff._stats.scores import robust_scores
from omegadiff._stats.threads import chunks, in_order, serial_blas

Summary = TypeVar("Summary")

_CHUNK_VALUES = 150_000  # enough draws at once to hide Python's overhead, few enough for the cache


class Permutations:
    def __init__(self, groups: Groups, kappa: float, seed: int, threads: int) -> None:
        self._groups, self._kappa, self._seed, self._threads = groups, kappa, seed, threads
        # An order set by the values alone, so that the caller's order cannot even affect rounding.
        order = np.lexsort(np.vstack([groups.x, groups.y]).round(8))
        with serial_blas():
            self._pool = Pool(groups, order)
            scores = robust_scores(self._pool.observed(), kappa, groups.standardize)[0]
        back = np.argsort(order)
        self.w: Floats = square(scores, len(order))[np.ix_(back, back)]

    def summaries(self, draws: range, summarize: Callable[[Floats], Summary]) -> Iterator[Summary]:
        """Summarize a few draws at a time, from their |W| as [draw, pair] in no stated order."""

        def refit(chunk: range) -> Summary:
            sides = self._pool.split(self._groups.orders(self._seed, chunk))
            scores = robust_scores(sides, self._kappa, self._groups.standardize)
            return summarize(np.abs(scores, out=scores))

        _keep_freed_memory()
        genes = len(self.w)
        size = _CHUNK_VALUES // (genes * max(genes, *self._groups.sizes))
        return in_order(refit, chunks(draws, size), self._threads)


def _keep_freed_memory() -> None:
    """Stop glibc from handing each chunk's arrays back to the system, which doubles a draw's time.

    It keeps twice the largest block that was ever freed, for blocks of up to 32 MiB.
    """
    np.empty(31 * 2**20, np.uint8)
