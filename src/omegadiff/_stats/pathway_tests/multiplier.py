"""The adaptive test of Zhang, He, Zhou and Zhang (2018, arXiv:1810.08880), exactly as published.

A draw of its bootstrap (Algorithm 1) is linear in the multipliers, so many draws are one matrix
product. That is made in single precision for a block of gene pairs at a time, and only each draw's
largest entries are kept.
"""

from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

from omegadiff._stats.arrays import Floats, Integers, upper
from omegadiff._stats.design.groups import Groups
from omegadiff._stats.pathway_tests.outcome import Outcome, Request
from omegadiff._stats.resampling.stopping import looks
from omegadiff._stats.scores.norms import Grid, adaptive_test, largest, make_grid
from omegadiff._stats.scores.published import Estimates, precision_scores, published_estimates
from omegadiff._stats.threads import blocks, chunks, in_order

_BLOCK_PAIRS = 8192  # several times the usual largest s0, so that choosing the largest costs little
_MOST_DRAWS = 500  # made by one generator; changing it changes every seeded result
_MOST_VALUES = 6_000_000  # held at once by one thread


def run(groups: Groups, request: Request) -> Outcome:
    grid = make_grid(request.s0, request.p, len(groups.genes))
    estimates = published_estimates(groups, request.kappa)
    w = precision_scores(*estimates)
    norms, bootstrap = [grid.norms(np.abs(w)[None])], Bootstrap(estimates, grid)
    for draws, threshold in looks(request.resamples, request.lowest_stop):
        norms.append(bootstrap.norms(draws, request.seed, request.threads))
        outcome = adaptive_test(grid, np.concatenate(norms), break_ties=False)
        if outcome.pvalue > threshold:
            break
    return replace(outcome, w=w)


def draw_multipliers(samples: int, seed: int, draws: range) -> Floats:
    """Standard normal, [draw, sample], with the samples of x first."""
    return np.concatenate([_block(samples, seed, n)[at] for n, at in blocks(draws, _MOST_DRAWS)])


@lru_cache(maxsize=2)  # every pathway of a screen has the same multipliers
def _block(samples: int, seed: int, block: int) -> Floats:
    generator = np.random.default_rng([seed, block * _MOST_DRAWS, 1])
    return generator.standard_normal((_MOST_DRAWS, samples)).astype(np.float32)


class Bootstrap:
    def __init__(self, estimates: list[Estimates], grid: Grid) -> None:
        self._estimates, self._grid = estimates, grid
        spread = np.sqrt(upper(estimates[0].variance + estimates[1].variance))
        self._pairs = *np.triu_indices(len(estimates[0].entries), 1), spread
        self._first_block = self._terms(0)  # most pathways have no other, so it is kept

    def norms(self, draws: range, seed: int, threads: int) -> Floats:
        """[draw, s0, p]. A draw depends on the seed and its own number alone."""
        size = min(_MOST_DRAWS, _MOST_VALUES // (self._grid.s0[-1] + _BLOCK_PAIRS))
        found = in_order(partial(self._norms, seed), chunks(draws, size), threads)
        return np.concatenate(list(found))

    def _norms(self, seed: int, draws: range) -> Floats:
        sizes = [group.residuals.shape[1] for group in self._estimates]
        x, y = np.split(draw_multipliers(sum(sizes), seed, draws), sizes[:1], axis=1)
        # Centring the multipliers is the same as centring every product that they multiply.
        signed = np.hstack([x.mean(axis=1, keepdims=True) - x, y - y.mean(axis=1, keepdims=True)])
        top = np.abs(signed @ self._first_block)
        for start in range(_BLOCK_PAIRS, len(self._pairs[0]), _BLOCK_PAIRS):
            top = np.hstack([largest(top, self._grid.s0[-1]), np.abs(signed @ self._terms(start))])
        return self._grid.norms(top)

    def _terms(self, start: int) -> Floats:
        (i, j, spread), at = self._pairs, slice(start, start + _BLOCK_PAIRS)
        return np.hstack([_terms(group, i[at], j[at], spread[at]) for group in self._estimates]).T


def _terms(group: Estimates, i: Integers, j: Integers, spread: Floats) -> Floats:
    """What each sample adds to minus W, as [pair, sample]."""
    # Single precision must not see the data's own scale, which can be of any size.
    scale = np.sqrt(group.residual_variance)
    residuals = (group.residuals / scale[:, None]).astype(np.float32)
    terms = residuals[i]
    terms *= residuals[j]
    for one, other in ((i, j), (j, i)):
        slopes = group.coefficients[one, other] * scale[one] / scale[other]
        used = np.flatnonzero(slopes)
        terms[used] += residuals[one[used]] ** 2 * slopes[used, None]
    terms /= (group.size * scale[i] * scale[j] * spread).astype(np.float32)[:, None]
    return np.asarray(terms)
