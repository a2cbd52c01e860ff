"""What is learnt by refitting: two choices of penalty, and how stable each edge is."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np

from omegadiff._stats.groups import Groups
from omegadiff._stats.network.criteria import losses
from omegadiff._stats.network.homotopy import Stop, Walker
from omegadiff._stats.network.path import fit_each
from omegadiff._stats.network.problem import Floats, Integers, Problem

PERMUTATIONS = 99
FOLDS = 5
_FOLD_STREAM, _HALF_STREAM = 1, 2  # keep these draws apart from the permutations'


def permutation_penalty(groups: Groups, seed: int, threads: int) -> float:
    """The median, over relabellings, of the smallest penalty that gives an empty network."""

    def largest(draw: int) -> float:
        first, second = map(groups.covariance, groups.shuffled(seed, draw))
        return float(np.abs(first - second).max())

    return float(np.median(_each(largest, PERMUTATIONS, threads)))


def cross_validation(
    groups: Groups,
    method: str,
    penalties: list[float],
    loss: str,
    max_edges: int,
    seed: int,
    threads: int,
) -> Floats:
    """The mean held-out loss at each penalty; NaN below the end of any fold's path."""
    orders = _orders(groups, np.random.default_rng([seed, 0, _FOLD_STREAM]))
    folds = min(FOLDS, *(len(order) // 2 for order in orders))

    def held_out_loss(fold: int) -> Floats:
        held = [order[fold::folds] for order in orders]
        kept = [np.delete(order, slice(fold, None, folds)) for order in orders]
        # Fewer samples give more edges at the same penalty.
        fits, stop = fit_each(_problem(groups, kept), method, penalties, 2 * max_edges)
        fits = fits if stop is Stop.ARRIVED else [fit for fit in fits if fit.penalty in penalties]
        table = losses(_problem(groups, held), [fit.solution for fit in fits])
        return table[loss].reindex(range(len(penalties))).to_numpy(float)

    return np.mean(_each(held_out_loss, folds, threads), axis=0)


def stability(
    groups: Groups, method: str, edges: int, subsamples: int, seed: int, threads: int
) -> Floats:
    """How often each entry is non-zero when half the samples are asked for `edges` edges.

    The number of edges is held, not the penalty: at the same penalty, half the samples would give
    a far denser network or none at all. Halves come in complementary pairs.
    """

    def chosen(draw: int) -> tuple[Integers, Integers]:
        orders = _orders(groups, np.random.default_rng([seed, draw // 2, _HALF_STREAM]))
        problem = _problem(groups, [order[draw % 2 :: 2] for order in orders])
        walker = Walker(problem, method)
        walker.advance(0.0, edges)
        entries = walker.point.solution.entries
        return problem.gene_a[entries], problem.gene_b[entries]

    counts = np.zeros((len(groups.genes),) * 2)
    for pairs in _each(chosen, subsamples, threads):
        counts[pairs] += 1
    return np.maximum(counts, counts.T) / subsamples


def _orders(groups: Groups, random: np.random.Generator) -> tuple[Integers, Integers]:
    """Each group's rows in a random order; partners keep the same place."""
    first = random.permutation(len(groups.x))
    return first, first if groups.paired else random.permutation(len(groups.y))


def _problem(groups: Groups, rows: list[Integers]) -> Problem:
    return Problem(groups.covariance(groups.x[rows[0]]), groups.covariance(groups.y[rows[1]]))


def _each(job: Callable[[int], Any], count: int, threads: int) -> list[Any]:
    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(job, range(count)))
