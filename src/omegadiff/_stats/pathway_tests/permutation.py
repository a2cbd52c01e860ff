"""The default test: norms of the scores, calibrated by relabelling the samples."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Protocol

import numpy as np

from omegadiff._stats.arrays import Floats
from omegadiff._stats.design.groups import Groups
from omegadiff._stats.pathway_tests.outcome import Outcome, Request, is_least_possible
from omegadiff._stats.resampling.permutation import Permutations
from omegadiff._stats.resampling.stopping import looks
from omegadiff._stats.scores.combined import combined_pvalues, combined_test, two_sums
from omegadiff._stats.scores.nodewise import Scoring
from omegadiff._stats.scores.norms import adaptive_pvalues, adaptive_test, make_grid
from omegadiff._stats.scores.whitened import noise_cap_whitening


class Drawn(Protocol):
    """The scores of a pathway's pairs of genes, as they are and under drawn labels."""

    observed: Floats
    pairs: int

    def draw(self, draws: range, summarize: Callable[[Floats], Floats]) -> Iterator[Floats]: ...


def run(groups: Groups, request: Request) -> Outcome:
    permutations = _permutations(groups, request)
    outcome = calibrated(permutations, len(groups.genes), groups.relabelling.count, request)
    return replace(outcome, w=permutations.restored(permutations.observed))


def calibrated(permutations: Drawn, genes: int, distinct: int, request: Request) -> Outcome:
    """`distinct` is the number of labellings that the design has."""
    grid = make_grid(request.s0, request.p, genes)
    combined = request.statistic != "adaptive"
    with_grid = request.each_norm or not combined

    def statistics(magnitudes: Floats) -> Floats:
        """[draw, statistic]: the two sums, and then the grid's norms."""
        sums = two_sums(magnitudes)
        if not with_grid:
            return sums
        return np.hstack([sums, grid.norms(magnitudes).reshape(len(sums), -1)])

    def judge(rows: Floats) -> Outcome:
        if not with_grid:
            return combined_test(rows, pairs)
        by_norm = adaptive_test(grid, rows[:, 2:].reshape(-1, *grid.shape), break_ties=True)
        if not combined:
            return by_norm
        return replace(combined_test(rows[:, :2], pairs), pvalues=by_norm.pvalues)

    pairs = permutations.pairs
    rows = statistics(np.abs(permutations.observed)[None])
    if request.earlier and request.earlier.statistics.shape[1:] == rows.shape[1:]:
        rows = request.earlier.statistics
    for draws, threshold in looks(request.resamples, request.lowest_stop, len(rows) - 1):
        rows = np.concatenate([rows, *permutations.draw(draws, statistics)])
        outcome = judge(rows)
        if outcome.pvalue > threshold:
            break

    # Where the relabellings are too many to go through, chance may never repeat the real one.
    pvalue = max(outcome.pvalue, 1 / distinct)
    exhausted = len(rows) >= distinct
    # The grid's norms are too many to keep for thousands of pathways.
    keep = is_least_possible(pvalue, outcome.resamples) and not exhausted and not with_grid
    return replace(
        outcome,
        pvalue=pvalue,
        exhausted=exhausted,
        statistics=rows if keep else np.empty(0),
    )


def labelling_pvalues(groups: Groups, request: Request) -> Floats:
    """The p-value of the real labels, and then that of each drawn labelling as if it were real."""
    return pvalues_of_draws(_permutations(groups, request), len(groups.genes), request)


def pvalues_of_draws(permutations: Drawn, genes: int, request: Request) -> Floats:
    combined = request.statistic != "adaptive"
    grid = make_grid(request.s0, request.p, genes)
    statistics = two_sums if combined else grid.norms
    real = statistics(np.abs(permutations.observed)[None])
    rows = np.concatenate([real, *permutations.draw(range(request.resamples), statistics)])
    return combined_pvalues(rows) if combined else adaptive_pvalues(rows)


def _permutations(groups: Groups, request: Request) -> Permutations:
    if request.statistic == "whitened":
        whitening = noise_cap_whitening(groups)
        return Permutations(groups, whitening, request.seed, request.threads, np.float32)
    if request.statistic == "adaptive":
        return Permutations(groups, Scoring(request.kappa), request.seed, request.threads)
    # Once the samples are equalized, normal theory's variance does as well, at less cost.
    scoring = Scoring(request.kappa, equalize=True, normal_share=1.0)
    return Permutations(groups, scoring, request.seed, request.threads, np.float32)
