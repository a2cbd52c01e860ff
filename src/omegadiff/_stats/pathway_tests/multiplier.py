"""The adaptive test of Zhang, He, Zhou and Zhang (2018, arXiv:1810.08880), exactly as published.

A draw of its bootstrap (Algorithm 1) is linear in the multipliers, so many draws are one matrix
product. That is made in single precision for a block of gene pairs at a time, and only each draw's
largest entries are kept.
"""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from omegadiff._stats.arrays import Floats, Integers, upper
from omegadiff._stats.design.groups import Groups
from omegadiff._stats.pathway_tests.outcome import Outcome, Request
from omegadiff._stats.resampling.stopping import looks
from omegadiff._stats.scores.largest import largest
from omegadiff._stats.scores.norms import Grid, adaptive_test, make_grid
from omegadiff._stats.scores.published import Estimates, precision_scores, published_estimates
from omegadiff._stats.threads import chunks, in_order

_BLOCK_PAIRS = 8192  # several times the usual largest s0, so that choosing the largest costs little
_MOST_DRAWS = 500  # made by one generator; changing it changes every seeded result
_MOST_VALUES = 6_000_000  # held at once by one thread


def run(groups: Groups, request: Request) -> Outcome:
    grid = make_grid(request.s0, request.p, len(groups.genes))
    estimates = published_estimates(groups, request.kappa)
    w = precision_scores(*estimates)
    norms = [grid.norms(np.abs(w)[None])]
    for draws, threshold in looks(request.resamples, request.lowest_stop):
        norms.append(multiplier_norms(estimates, grid, draws, request.seed, request.threads))
        outcome = adaptive_test(grid, np.concatenate(norms), break_ties=False)
        if outcome.pvalue > threshold:
            break
    return replace(outcome, w=w)


def draw_multipliers(samples: int, seed: int, draws: range) -> Floats:
    """Standard normal, [draw, sample], with the samples of x first."""
    blocks = range(draws.start // _MOST_DRAWS, (draws.stop - 1) // _MOST_DRAWS + 1)
    made = np.concatenate([_block(samples, seed, block) for block in blocks])
    return made[draws.start % _MOST_DRAWS :][: len(draws)]


@lru_cache(maxsize=2)  # every pathway of a screen has the same multipliers
def _block(samples: int, seed: int, block: int) -> Floats:
    generator = np.random.default_rng([seed, block * _MOST_DRAWS, 1])
    return generator.standard_normal((_MOST_DRAWS, samples)).astype(np.float32)


def multiplier_norms(
    estimates: list[Estimates], grid: Grid, draws: range, seed: int, threads: int
) -> Floats:
    """[draw, s0, p]. A draw depends on the seed and its own number, not on where `draws` start."""
    sizes = [group.residuals.shape[1] for group in estimates]
    rows, columns = np.triu_indices(len(estimates[0].entries), 1)
    spread = np.sqrt(upper(estimates[0].variance + estimates[1].variance))

    def bootstrap(part: range) -> Floats:
        x, y = np.split(draw_multipliers(sum(sizes), seed, part), sizes[:1], axis=1)
        # Centring the multipliers is the same as centring every product that they multiply.
        signed = np.hstack([x.mean(axis=1, keepdims=True) - x, y - y.mean(axis=1, keepdims=True)])
        top = signed[:, :0]
        for start in range(0, len(rows), _BLOCK_PAIRS):
            block = slice(start, start + _BLOCK_PAIRS)
            pairs = rows[block], columns[block], spread[block]
            scores = signed @ np.hstack([_terms(group, *pairs) for group in estimates]).T
            np.abs(scores, out=scores)
            top = largest(np.hstack([top, scores]) if start else scores, grid.s0[-1])
        return grid.norms(top)

    size = min(_MOST_DRAWS, _MOST_VALUES // (grid.s0[-1] + _BLOCK_PAIRS))
    return np.concatenate(list(in_order(bootstrap, chunks(draws, size), threads)))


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
    return terms
