"""The permutation engine: relabel the samples, refit everything, and score every pair again."""

from collections.abc import Sequence
from typing import Any, Protocol

import numpy as np

from omegadiff._stats.arrays import Floats, square, upper
from omegadiff._stats.design.groups import Groups
from omegadiff._stats.refit import Pool
from omegadiff._stats.threads import chunks, in_order, serial_blas

_CHUNK_VALUES = 400_000  # scores made between two returns to Python, where threads must take turns


class Tally(Protocol):
    """What a test keeps of the draws, which is far less than a value for each draw and pair."""

    kappa: float

    def summarize(self, magnitudes: Floats) -> Any:
        """Runs on any thread, given |W| as [draw, pair], which it may overwrite."""

    def add(self, summary: Any) -> None:
        """Runs on the caller's thread, in the order of the draws."""


class Permutations:
    def __init__(self, groups: Groups, seed: int, threads: int) -> None:
        self.groups, self._seed, self._threads = groups, seed, threads
        # An order set by the values alone, so that the caller's order cannot even affect rounding.
        order = np.lexsort(np.vstack([groups.x, groups.y]).round(8))
        self._back = np.argsort(order)
        with serial_blas():
            self._real = Pool(groups, order)
            dealt = groups.to_relabel()
            self._pool = self._real if dealt is groups else Pool(dealt, order)

    def observed(self, kappa: float) -> Floats:
        """W for each pair of genes."""
        with serial_blas():
            scores = self._real.scores(self._real.real_order, [kappa])[0, 0]
        return upper(square(scores, len(self._back))[np.ix_(self._back, self._back)])

    def draw(self, draws: range, tallies: Sequence[Tally]) -> None:
        """The tallies share each draw's relabelling and correlation matrices."""

        def refit(chunk: range) -> list[Any]:
            orders = self.groups.orders(self._seed, chunk)
            scores = self._pool.scores(orders, [tally.kappa for tally in tallies])
            magnitudes = np.abs(scores, out=scores)
            return [tally.summarize(rows) for tally, rows in zip(tallies, magnitudes, strict=True)]

        _keep_freed_memory()
        size = min(2 * _CHUNK_VALUES // len(self._back) ** 2, -(-len(draws) // self._threads), 1024)
        for summaries in in_order(refit, chunks(draws, size), self._threads):
            for tally, summary in zip(tallies, summaries, strict=True):
                tally.add(summary)


def _keep_freed_memory() -> None:
    """Stop glibc from handing each chunk's arrays back to the system, only to fetch them again.

    It keeps twice the largest block that was ever freed, for blocks of up to 32 MiB.
    """
    np.empty(31 * 2**20, np.uint8)
