"""What is learnt by refitting: two choices of penalty, and how stable each edge is."""

from collections.abc import Sequence

import numpy as np

from omegadiff._stats.arrays import Floats, Integers
from omegadiff._stats.design.groups import Groups
from omegadiff._stats.network.path import fit_each
from omegadiff._stats.network.problem import Problem
from omegadiff._stats.network.segment import Stop
from omegadiff._stats.network.selection import losses
from omegadiff._stats.network.walker import Walker
from omegadiff._stats.threads import in_order

PERMUTATIONS = 99  # odd, so that a median of counts is a count
FOLDS = 5
_FOLD_STREAM, _HALF_STREAM = 1, 2  # keep these draws apart from the permutations'


def chance_entries(groups: Groups, penalties: Sequence[float], seed: int) -> Integers:
    """For each penalty, the median number of entries of |S1 - S2| above it after relabelling."""
    genes, counts = len(groups.genes), []
    places = np.flatnonzero(~np.tri(genes, k=-1, dtype=bool))
    for x, y in groups.shuffles(seed, PERMUTATIONS):
        differences = (groups.covariance(x) - groups.covariance(y)).reshape(len(x), -1)
        for sizes in np.sort(np.abs(differences.take(places, axis=1))):
            counts.append(len(sizes) - np.searchsorted(sizes, penalties, side="right"))
    return np.median(counts, axis=0).astype(np.int64)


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
    places = _places(groups, np.random.default_rng([seed, 0, _FOLD_STREAM]))
    folds = max(2, min(FOLDS, *(len(np.unique(place)) // 2 for place in places)))

    def held_out_loss(fold: int) -> Floats:
        held = [place % folds == fold for place in places]
        kept = [~rows for rows in held]
        # Fewer samples give more edges at the same penalty.
        fits, stop = fit_each(Walker(_problem(groups, kept), method), penalties, 2 * max_edges)
        fits = fits if stop is Stop.ARRIVED else [fit for fit in fits if fit.penalty in penalties]
        table = losses(_problem(groups, held), [fit.solution for fit in fits])
        return table[loss].reindex(range(len(penalties))).to_numpy(float)

    return np.mean(list(in_order(held_out_loss, range(folds), threads)), axis=0)


def stability(
    groups: Groups, method: str, edges: int, subsamples: int, seed: int, threads: int
) -> Floats:
    """How often each entry is non-zero when half the samples are asked for `edges` edges.

    The number of edges is held, not the penalty: at the same penalty, half the samples would give
    a far denser network or none at all. Halves come in complementary pairs.
    """

    def chosen(draw: int) -> tuple[Integers, Integers]:
        places = _places(groups, np.random.default_rng([seed, draw // 2, _HALF_STREAM]))
        problem = _problem(groups, [place % 2 == draw % 2 for place in places])
        walker = Walker(problem, method)
        walker.advance(0.0, edges)
        entries = walker.point.solution.entries
        return problem.gene_a[entries], problem.gene_b[entries]

    counts = np.zeros((len(groups.genes),) * 2)
    for pairs in in_order(chosen, range(subsamples), threads):
        counts[pairs] += 1
    return np.maximum(counts, counts.T) / subsamples


def _places(groups: Groups, random: np.random.Generator) -> list[Integers]:
    """Each row's place in a random order of its group. The rows of a pair or unit share one."""
    first, second, both = groups.relabelling.kinds
    place = np.empty(len(first) + len(second) + len(both), np.int64)
    for units, start in ((both, 0), (first, len(both)), (second, len(both))):
        place[units[random.permutation(len(units))]] = start + np.arange(len(units))
    return np.split(place[groups.relabelling.unit_of_row], [len(groups.x)])


def _problem(groups: Groups, rows: list[np.ndarray]) -> Problem:
    """The problem of some samples, which stay centred and adjusted as in the whole group."""
    return Problem(groups.covariance(groups.x[rows[0]]), groups.covariance(groups.y[rows[1]]))
