"""Does a pathway differ more than random sets of the same size and expression do?

A pathway's excess over what such sets give has two sources of noise. One is chance in the samples,
which is larger for a real pathway than for a random set because its genes correlate. Relabelling
measures that for the pathway itself. The other is the choice of genes: it is what the random sets
vary by under the real labels, beyond their own chance. The variances and third moments of the two
add up, and the p-value is the tail of the gamma curve (Pearson's type III) that has them. So it is
not limited by the number of random sets, and all pathways share the same ones.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from omegadiff._progress import tracked
from omegadiff._stats.arrays import Floats, Integers
from omegadiff._stats.background.quick_effects import DRAWS, QuickEffects
from omegadiff._stats.background.random_sets import RandomSets, sets_for_each
from omegadiff._stats.design.groups import Groups
from omegadiff._stats.threads import chunks, in_order, serial_blas

_BANDWIDTH = 0.4  # of the weights that pick random sets of like size, on the log scale
_LEAST_SKEW = 0.02  # a lower estimate is noise, and would make the tail too thin
_SMALLEST_P = 1e-16
_BAND_POINTS = 16
_SETS_A_TASK = 32


class Specific(NamedTuple):
    """A value for each pathway, and the random sets' band."""

    effect: Floats
    expected: Floats  # the effect of random sets like it
    pvalue: Floats
    band: Floats  # rows of: genes, and the 2.5%, 50% and 97.5% points of random sets' effects


class _Excess(NamedTuple):
    """Sets' effects beyond the expected, and how relabelling spreads that excess."""

    score: Floats  # in units of `spread`
    spread: Floats
    skew: Floats


def specific_test(
    effects: QuickEffects,
    genes: RandomSets,
    pathways: Sequence[Integers],
    count: int,
    seed: int,
    threads: int = 1,
) -> Specific:
    """Compare the `pathways` with `count` random sets, each modelled on one of them."""
    generator = np.random.default_rng([seed, 12])
    shares = sets_for_each([len(pathway) for pathway in pathways], count, generator)
    random = [
        members
        for pathway, share in zip(pathways, shares, strict=True)
        if share
        for members in genes.like(pathway, share, generator)
    ]
    sets, first = [*pathways, *random], len(pathways)
    runs = chunks(range(len(sets)), _SETS_A_TASK)
    found = in_order(lambda run: [effects.of(sets[index]) for index in run], runs, threads)
    values = np.array([row for rows in tracked(found, [1.0] * len(runs)) for row in rows])
    observed, sizes = values[:, 0].copy(), np.array([len(members) for members in sets])

    with serial_blas():
        values -= _expected(values, np.array([genes.expression(each) for each in sets]), first)
        excess = _excess(values)
        pvalues = _pvalues(excess, sizes, first)
    return Specific(
        observed[:first],
        (observed - values[:, 0])[:first],
        np.maximum(pvalues, max(effects.floor, _SMALLEST_P)),
        _band(observed[first:], sizes[first:]),
    )


def plain_pvalues(measured: Groups, pathways: Sequence[Integers], seed: int) -> Floats:
    """Whether each pathway differs at all, with no factor set aside. No `p_specific` is under this.

    The factors are found with the help of the labels, and setting aside one that chance made
    uneven can leave a difference where the measured values had none.
    """
    effects = QuickEffects(measured, seed)
    with serial_blas():
        excess = _excess(np.array([effects.of(genes) for genes in pathways]))
    return _tail(excess.score, excess.skew)


def _expected(values: Floats, expression: Floats, first: int) -> Floats:
    """Under each labelling, a regression of the random sets' effects on their expression.

    Size plays no part, since the effect is a mean over pairs. It only sets the weights.
    """
    weights = 1 / np.maximum(values[first:, 1:].std(axis=1, keepdims=True), 1e-12)
    # Traits in which the sets hardly vary, as with a single pathway, are left out by `rcond`.
    slopes = np.linalg.lstsq(expression[first:] * weights, values[first:] * weights, rcond=1e-2)[0]
    return np.asarray(expression @ slopes)


def _excess(values: Floats) -> _Excess:
    # Where all relabellings were made, they are few, and the real one must count among them.
    draws = values if values.shape[1] <= DRAWS else values[:, 1:]
    centre = draws.mean(axis=1)
    draws = draws - centre[:, None]
    spread = np.maximum(np.sqrt(np.einsum("ij,ij->i", draws, draws) / draws.shape[1]), 1e-12)
    third = np.einsum("ij,ij,ij->i", draws, draws, draws) / draws.shape[1]
    return _Excess((values[:, 0] - centre) / spread, spread, third / spread**3)


def _pvalues(excess: _Excess, sizes: Integers, first: int) -> Floats:
    own, random = (_Excess(*(v[part] for v in excess)) for part in (np.s_[:first], np.s_[first:]))
    distinct, place = np.unique(sizes[:first], return_inverse=True)
    apart = np.log(distinct[:, None] / sizes[first:])
    closeness = -0.5 * (apart / _BANDWIDTH) ** 2
    weights = np.exp(closeness - closeness.max(axis=1, keepdims=True))
    weights /= weights.sum(axis=1, keepdims=True)

    mean = weights @ random.score
    centred = random.score - mean[:, None]
    # What the choice of genes adds to chance, which gives a score a variance of 1.
    variance = np.maximum(np.sum(weights * centred**2, axis=1) - 1, 0)
    third = np.maximum(np.sum(weights * centred**3, axis=1) - weights @ random.skew, 0)
    # A spread falls as the size to a power between 1/2 and 1.
    usual = np.exp(np.sum(weights * (np.log(random.spread) - 0.75 * apart), axis=1))

    scale = usual[place] / own.spread
    total = 1 + variance[place] * scale**2
    score = (own.score - mean[place] * scale) / np.sqrt(total)
    skew = (np.maximum(own.skew, 0) + third[place] * scale**3) / total**1.5
    return _tail(score, skew)


def _tail(score: Floats, skew: Floats) -> Floats:
    from scipy.special import gammaincc  # slow to import

    shape = 4 / np.maximum(skew, _LEAST_SKEW) ** 2
    return np.asarray(gammaincc(shape, np.maximum(shape + score * np.sqrt(shape), 0)))


def _band(effects: Floats, sizes: Integers) -> Floats:
    points = np.unique(np.geomspace(sizes.min(), sizes.max(), _BAND_POINTS).round())
    rows = []
    for size in points:
        apart = np.abs(np.log(sizes / size))
        near = apart <= max(np.quantile(apart, 0.1), _BANDWIDTH / 2)
        rows.append([size, *np.quantile(effects[near], [0.025, 0.5, 0.975])])
    return np.array(rows)
