"""The permutation engine: relabel the samples, and score every pair again."""

import math
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import TypeVar

import numpy as np

from omegadiff._stats.arrays import Floats, square, upper
from omegadiff._stats.design.dealing import Whitening, has_large_units
from omegadiff._stats.design.groups import Groups
from omegadiff._stats.design.relabelling import Labellings
from omegadiff._stats.design.units import evened
from omegadiff._stats.scores.nodewise import Pool, Scoring, check_solved
from omegadiff._stats.scores.whitened import WhitenedPool
from omegadiff._stats.threads import chunks, in_order, serial_blas

Summary = TypeVar("Summary")


class Permutations:
    """The scores W of every pair of genes, under the real labels and under drawn ones.

    `observed` and the draws have the genes in the groups' own `order`; `restored` undoes that.
    """

    def __init__(
        self,
        groups: Groups,
        scoring: Scoring | Whitening,
        seed: int,
        threads: int,
        precision: type[np.floating] = np.float64,
    ) -> None:
        self._groups, self._scoring, self._seed, self._threads = groups, scoring, seed, threads
        self._order = groups.order
        self.pairs = math.comb(len(self._order), 2)  # any further scores are the genes' variances
        self.place_of_gene = np.argsort(self._order)
        with serial_blas():
            real = self._new_pool(groups.pooled, np.float64)
            self.observed: Floats = check_solved(real.scores(real.relabelling.real()))[0]
            equalized = isinstance(scoring, Whitening) or scoring.equalize
            aligned = equalized and not has_large_units(groups)
            self._dealt = groups.dealt_aligned if aligned else groups.dealt
            if isinstance(scoring, Whitening):  # the older statistics keep their released values
                self._dealt = evened(self._dealt, groups.relabelling, groups.bases)
            self._pool = self._new_pool(self._dealt, precision)

    def restored(self, scores: Floats) -> Floats:
        """A value for each pair of genes, in the caller's order of the genes."""
        back = self.place_of_gene
        return upper(square(scores[: self.pairs], len(back))[np.ix_(back, back)])

    def draw(self, draws: range, summarize: Callable[[Floats], Summary]) -> Iterator[Summary]:
        """Summaries of the draws, a few at a time and in order, as far as the design has draws.

        `summarize` runs on any thread. It is given |W| as [draw, pair], which it may overwrite.
        """
        relabelling = self._pool.relabelling
        draws = range(draws.start, relabelling.available(draws.stop))

        def refit(chunk: range) -> Summary:
            scores = self._scores(relabelling.draw(self._seed, chunk))
            return summarize(np.abs(scores, out=scores))

        _keep_freed_memory()
        return in_order(refit, chunks(draws, self._pool.at_once), self._threads)

    def _scores(self, labellings: Labellings) -> Floats:
        scores = self._pool.scores(labellings)
        unsolved = np.isnan(scores[:, 0])
        if unsolved.any():  # single precision cannot tell genes apart that are nearly copies
            again = Labellings._make(part[unsolved] for part in labellings)
            scores[unsolved] = check_solved(self._exact_pool.scores(again))
        scores[labellings.real] = self.observed  # so that the real labels always tie
        return scores

    @cached_property
    def _exact_pool(self) -> Pool | WhitenedPool:
        return self._new_pool(self._dealt, np.float64)

    def _new_pool(self, rows: Floats, precision: type[np.floating]) -> Pool | WhitenedPool:
        by_units = has_large_units(self._groups)
        rows = rows[:, self._order]
        if isinstance(self._scoring, Scoring):
            return Pool(self._groups, rows, self._scoring, precision, by_units)
        return WhitenedPool(self._groups, rows, self._scoring, precision, by_units)


def _keep_freed_memory() -> None:
    """Stop glibc from handing each chunk's arrays back to the system, only to fetch them again.

    It keeps twice the largest block that was ever freed, for blocks of up to 32 MiB.
    """
    np.empty(31 * 2**20, np.uint8)
