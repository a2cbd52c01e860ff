"""Whether a pathway changes in the same way in independent cohorts.

A cohort's change is the matrix of its differences of correlation, x minus y. Two changes are alike
when their inner product is positive. With the other cohort's change held fixed, that product is the
difference between the groups' means of one score for each sample. So a relabelling costs one sum,
and a screen can afford as many as it needs.

The product has noise from both cohorts, so each draw relabels both and adds the two results. Taking
the larger of two separate p-values would reject too often where both change, in unrelated ways.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from omegadiff._stats.arrays import Floats
from omegadiff._stats.design.groups import Groups
from omegadiff._stats.design.relabelling import Relabelling

# The genes are whitened by (R + 3I)^(-1/2), or the noise of their few strongest factors would drown
# all else. In three leukaemia cohorts that nearly doubles the pathways found.
RIDGE = 3.0
_DRAWS_A_BLOCK = 512  # bounds the memory


class Changes(NamedTuple):
    """One pathway in its cohorts."""

    cosines: Floats  # [cohort, cohort]: of the angle between their plain changes
    products: Floats  # [cohort, cohort]: the inner product of their whitened changes
    scores: list[Floats]  # for each cohort, [sample, cohort whose change is held fixed]


class Agreement(NamedTuple):
    """Each is [pathway, cohort], and sets that cohort against the others together."""

    cosines: Floats  # the mean of its cosines with them
    alike: Floats  # the p-value for a change in the same direction
    opposed: Floats  # and for one in the opposite direction
    draws: int


def changes_of(cohorts: Sequence[Groups | None]) -> Changes:
    """The cohorts have the same genes, in the same order. One that is None gets zeros."""
    present = {place: groups for place, groups in enumerate(cohorts) if groups}
    genes = len(next(iter(present.values())).genes)
    changes = np.zeros((len(cohorts), genes, genes))
    rows, correlations = {}, {}
    for place, groups in present.items():
        x, y = (side / side.std(axis=0) for side in (groups.x, groups.y))
        changes[place] = _weight(groups) * (x.T @ x / len(x) - y.T @ y / len(y))
        rows[place] = np.vstack([x, y])
        correlations[place] = rows[place].T @ rows[place] / len(rows[place])
    inverse = np.linalg.inv(np.mean(list(correlations.values()), axis=0) + RIDGE * np.eye(genes))
    directions = inverse @ changes @ inverse

    scores = [np.zeros((0, len(cohorts)))] * len(cohorts)
    for place, groups in present.items():
        influence = _influence(rows[place], correlations[place], directions)
        scores[place] = _weight(groups) * _lost_spread(groups) * influence
    plain = np.einsum("aij,bij->ab", changes, changes)
    lengths = np.sqrt(np.maximum(np.diag(plain), 1e-100))
    products = np.einsum("aij,bij->ab", changes, directions)
    return Changes(plain / np.outer(lengths, lengths), products, scores)


def _weight(groups: Groups) -> float:
    """The variance of a difference between groups of n and m units goes with 1/n + 1/m."""
    first, second, both = map(len, groups.relabelling.kinds)
    return 1 / (1 / (first + both) + 1 / (second + both))


def _influence(rows: Floats, correlations: Floats, directions: Floats) -> Floats:
    """[sample, direction]: how far the sample moves the correlations that way.

    The second term is what it takes back by widening its genes' spread.
    """
    moved = np.sum(rows @ directions * rows, axis=2).T
    return np.asarray(moved - rows**2 @ np.sum(directions * correlations, axis=2).T)


def _lost_spread(groups: Groups) -> float:
    """Residuals vary less than their samples, by the degrees of freedom that were fitted."""
    left = np.array(groups.effective_sizes) - 1
    return float(np.sqrt(np.sum(1 / left) / np.sum(1 / np.array(groups.sizes))))


def agreement_test(
    pathways: Sequence[Changes], designs: Mapping[int, Relabelling], draws: int, seed: int
) -> Agreement:
    """`designs` are by the cohorts' places. All the pathways share the draws."""
    cohorts = len(pathways[0].scores)
    others = 1 - np.eye(cohorts)
    present = np.array([[len(own) > 0 for own in each.scores] for each in pathways])
    observed = np.array([np.sum(each.products * others, axis=1) for each in pathways])
    scores = {place: np.zeros((sum(own.sizes), *observed.shape)) for place, own in designs.items()}
    for row, place in np.argwhere(present):
        scores[place][:, row] = pathways[row].scores[place] * others[place]

    above, below = np.ones((2, *observed.shape))
    for start in range(0, draws, _DRAWS_A_BLOCK):
        block = range(start, min(start + _DRAWS_A_BLOCK, draws))
        drawn = np.zeros((len(block), *observed.shape))
        for place, design in designs.items():
            # Cohorts of the same size must not be relabelled in step.
            contrasts = _contrasts(design, seed * cohorts + place, block)
            relabelled = np.tensordot(contrasts, scores[place], 1)
            drawn += relabelled
            drawn[:, :, place] += relabelled.sum(axis=2)
        above += np.sum(drawn >= observed, axis=0)
        below += np.sum(drawn <= observed, axis=0)

    cosines = np.array([np.sum(each.cosines * others, axis=1) for each in pathways])
    cosines /= present.sum(axis=1, keepdims=True) - 1
    # A small design's draws leave out its real labels, which count too.
    floors = np.array([designs[place].floor if place in designs else 1 for place in range(cohorts)])
    alike, opposed = (floors + (1 - floors) * count / (draws + 1) for count in (above, below))
    # No outcome may contradict the plain changes, which are what a reader sees.
    alike[cosines <= 0], opposed[cosines >= 0] = 1, 1
    cosines[~present] = alike[~present] = opposed[~present] = np.nan
    return Agreement(cosines, alike, opposed, draws)


def all_alike(found: Agreement) -> Floats:
    """Does every cohort change as the others do? It takes the largest of their p-values."""
    return np.asarray(np.fmax.reduce(found.alike, axis=1))


def any_opposed(found: Agreement) -> Floats:
    """Does a cohort change against the others? With two, both ask the same question."""
    cohorts = np.isfinite(found.opposed).sum(axis=1)
    least = np.minimum(cohorts * np.fmin.reduce(found.opposed, axis=1), 1)
    return np.where(cohorts == 2, np.fmax.reduce(found.opposed, axis=1), least)


def _contrasts(design: Relabelling, seed: int, draws: range) -> Floats:
    """[draw, sample]: the weights that give the mean of the relabelled x less that of y."""
    orders, first, _ = design.draw(seed, draws)
    samples, first = orders.shape[1], first[:, None]
    contrasts = np.empty(orders.shape)
    in_order = np.where(np.arange(samples) < first, 1 / first, -1 / (samples - first))
    np.put_along_axis(contrasts, orders, in_order, axis=1)
    if len(design.kinds[0]) == len(design.kinds[1]):
        # A small design draws only one of two mirror images, and a one-sided test needs both.
        contrasts *= np.random.default_rng([seed, draws.start, 1]).choice([-1, 1], first.shape)
    return contrasts
