"""The rules that turn each pair's score into a q-value and a call."""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from omegadiff._stats.arrays import Floats, Integers
from omegadiff._stats.design.groups import Groups
from omegadiff._stats.resampling.permutation import Permutations
from omegadiff._stats.scores.largest import bins, histogram
from omegadiff._stats.scores.norms import TIE
from omegadiff._stats.scores.published import (
    partial_correlation_scores,
    precision_estimates,
    precision_scores,
)
from omegadiff._stats.threads import in_order, serial_blas

EDGE_KAPPA = 1.0  # a single entry bears less of the lasso's bias than the global test does
_BAND_RANKS = 60


class EdgeScores(NamedTuple):
    """One value for each pair of genes. None of it depends on the false discovery rate."""

    w: Floats
    q_values: Floats
    kappa: float
    band: Floats  # columns: rank, its observed |W|, and the draws' 2.5%, 50% and 97.5% points


class EdgeTally:
    """The distribution of |W| pooled over pairs and permutations, as a histogram."""

    def __init__(self, permutations: Permutations, kappa: float = EDGE_KAPPA) -> None:
        self.kappa = kappa
        self._w = permutations.observed(kappa)
        self._ranks = np.unique(np.geomspace(1, len(self._w), _BAND_RANKS).round().astype(int))
        # The real labels count as one more draw, which keeps a q-value from being 0.
        self._counts, _ = self.summarize(np.abs(self._w)[None])
        self._ranked = [np.sort(np.abs(self._w))[None, -self._ranks]]

    def summarize(self, magnitudes: Floats) -> tuple[Integers, Floats]:
        return histogram(magnitudes, self._ranks)

    def add(self, summary: tuple[Integers, Floats]) -> None:
        self._counts += summary[0]
        self._ranked.append(summary[1])

    def scores(self) -> EdgeScores:
        ranked = np.concatenate(self._ranked)
        as_large = np.cumsum(self._counts[::-1])[::-1] / len(ranked)
        magnitudes = np.abs(self._w)
        q_values = _step_up(magnitudes, as_large[bins(magnitudes * (1 - TIE))])
        quantiles = np.quantile(ranked[1:], [0.025, 0.5, 0.975], axis=0)
        band = np.column_stack([self._ranks, ranked[0], *quantiles])
        return EdgeScores(self._w, q_values, self.kappa, band)


def permuted_scores(
    groups: Groups, resamples: int, seed: int, threads: int, kappa: float = EDGE_KAPPA
) -> EdgeScores:
    permutations = Permutations(groups, seed, threads)
    tally = EdgeTally(permutations, kappa)
    permutations.draw(range(resamples), [tally])
    return tally.scores()


def published_scores(groups: Groups, method: str, kappa: float | None, threads: int) -> EdgeScores:
    """Without `kappa`, take the one whose scores have the tails nearest to the normal's."""
    with serial_blas():
        pool, genes = Pool(groups), len(groups.genes)
    score = partial_correlation_scores if method == "liu" else _precision_scores
    shares = np.arange(1, 11) * ndtr(-math.sqrt(math.log(genes))) / 10

    def misfit(candidate: float) -> float:
        beyond = (np.abs(score(pool, candidate))[:, None] >= -ndtri(shares)).sum(axis=0)
        return float(np.sum((beyond / (shares * genes * (genes - 1)) - 1) ** 2))

    if kappa is None:
        candidates = [step / 20 for step in range(1, 41)]
        kappa = candidates[np.argmin(list(in_order(misfit, candidates, threads)))]
    with serial_blas():
        w = score(pool, kappa)
    q_values = _step_up(np.abs(w), 2 * ndtr(-np.abs(w)) * len(w))
    return EdgeScores(w, q_values, kappa, np.empty((0, 5)))


def significant_pairs(scores: EdgeScores, method: str, fdr: float, genes: int) -> np.ndarray:
    called = scores.q_values <= fdr
    if method == "permutation":
        return called
    return called | (np.abs(scores.w) >= 2 * math.sqrt(math.log(genes)))  # the published cap


def _precision_scores(pool: Pool, kappa: float) -> Floats:
    return precision_scores(*precision_estimates(pool, kappa))


def _step_up(magnitudes: Floats, expected: Floats) -> Floats:
    """The least ratio of calls `expected` by chance to calls made, over thresholds that call it."""
    order = np.argsort(magnitudes)
    ratios = expected[order] / np.arange(len(order), 0, -1)
    q_values = np.empty_like(ratios)
    q_values[order] = np.minimum(np.minimum.accumulate(ratios), 1.0)
    return q_values
