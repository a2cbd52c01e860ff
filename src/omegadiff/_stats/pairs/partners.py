"""One gene with each of the others.

A relabelled group is written as weights on the pooled samples. The sums that its correlations need
are then a few matrix products for many draws at once, and the large table is never copied.
"""

import numpy as np

from omegadiff._stats.arrays import Floats
from omegadiff._stats.design.groups import Groups
from omegadiff._stats.design.relabelling import Labellings
from omegadiff._stats.pairs.changes import Changes, judged, standardized
from omegadiff._stats.threads import serial_blas

_LEAST_SQUARES = 1e-2  # a sum of squares under this is what rounding leaves of a constant gene


def changed_partners(groups: Groups, gene: int, resamples: int, seed: int) -> Changes:
    """`gene` is a place among the genes. The partners are all the others, in their order."""
    groups = standardized(groups)
    own, others = groups.dealt[:, gene], np.delete(groups.dealt, gene, axis=1).astype(np.float32)
    squared = others**2
    all_squares = squared.sum(axis=0)

    def relabelled(labellings: Labellings) -> tuple[Floats, Floats]:
        in_x, *weights = _as_weights(groups, labellings)
        squares = in_x @ squared
        rest = all_squares - squares
        r_x = _correlations(own * in_x, others, weights[0], squares)
        return r_x, _correlations(own * (1 - in_x), others, weights[1], rest)

    with serial_blas():
        r_x, r_y = (
            np.delete(rows[:, gene] @ rows / len(rows), gene).astype(float).clip(-1, 1)
            for rows in (groups.x, groups.y)
        )
    return judged(groups, (r_x, r_y), relabelled, resamples, seed)


def _as_weights(groups: Groups, labellings: Labellings) -> tuple[Floats, Floats, Floats]:
    """Who is in x, as [draw, sample]; and each group's basis, as [column, draw, sample]."""
    in_x = np.zeros(labellings.orders.shape, np.float32)
    bases = [groups.bases_after(order, first) for order, first, _ in zip(*labellings, strict=True)]
    columns = max(basis.shape[1] for both in bases for basis in both)
    placed = np.zeros((2, columns, *in_x.shape), np.float32)
    for draw, (order, first, _) in enumerate(zip(*labellings, strict=True)):
        in_x[draw, order[:first]] = 1
        for group, rows, basis in zip(placed, np.split(order, [first]), bases[draw], strict=True):
            group[: basis.shape[1], draw, rows] = basis.T
    return in_x, placed[0], placed[1]


def _correlations(own: Floats, others: Floats, basis: Floats, squares: Floats) -> Floats:
    """[draw, partner]. `own` is 0 outside the group. `squares`, the partners' sums, is used up."""
    own = own - np.einsum("cd,cds->ds", np.vecdot(basis, own), basis)
    own /= np.sqrt(np.maximum(np.vecdot(own, own), _LEAST_SQUARES))[:, None]
    for column in basis:
        fitted = column @ others
        squares -= np.square(fitted, out=fitted)
    products = own.astype(np.float32) @ others
    products /= np.sqrt(np.maximum(squares, _LEAST_SQUARES, out=squares), out=squares)
    return np.asarray(products)
