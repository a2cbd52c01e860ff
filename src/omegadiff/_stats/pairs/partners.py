"""One gene with each of the others.

A relabelled group is written as weights on the pooled samples. The sums that its correlations need
are then a few matrix products for many draws at once, and the large table is never copied.
"""

import numpy as np

from omegadiff._stats.arrays import Floats
from omegadiff._stats.design.groups import Groups
from omegadiff._stats.design.relabelling import Labellings
from omegadiff._stats.pairs.changes import Both, Changes, Moments, judged, standardized
from omegadiff._stats.threads import serial_blas

_LEAST_SQUARES = 1e-2  # a sum of squares under this is what rounding leaves of a constant gene


def changed_partners(
    groups: Groups, gene: int, resamples: int, seed: int, directions: Floats | None = None
) -> Changes:
    """`gene` is a place among the genes. The partners are all the others, in their order."""
    groups = standardized(groups)
    dealt = groups.dealt.astype(np.float32, copy=False)
    own, others = dealt[:, gene], np.delete(dealt, gene, axis=1)
    squared = others**2
    all_sums, all_squares = others.sum(axis=0), squared.sum(axis=0)

    def moments(members: Floats, basis: Floats, sums: Floats, squares: Floats) -> Moments:
        """`members` is 1 for the group's samples. The partners' sums there are overwritten."""
        left, sizes = own * members, members.sum(axis=1, keepdims=True)
        left -= np.einsum("cd,cds->ds", np.vecdot(basis, left), basis)
        left /= np.sqrt(np.maximum(np.vecdot(left, left), _LEAST_SQUARES))[:, None]
        # For their tails the partners are not adjusted again, which would take two more products.
        fourth = (left**2 * sizes) @ squared
        fourth /= np.maximum(squares, _LEAST_SQUARES, out=squares)
        squares -= np.divide(np.square(sums, out=sums), sizes, out=sums)
        for covariate in basis[1:]:
            squares -= (covariate @ others) ** 2
        r = left @ others
        r /= np.sqrt(np.maximum(squares, _LEAST_SQUARES, out=squares), out=squares)
        return Moments(r, fourth)

    def relabelled(labellings: Labellings) -> Both:
        in_x, basis_x, basis_y = _as_weights(groups, labellings)
        sums, squares = in_x @ others, in_x @ squared
        of_y = moments(1 - in_x, basis_y, all_sums - sums, all_squares - squares)
        return moments(in_x, basis_x, sums, squares), of_y

    with serial_blas():
        real = _as_measured(groups.x, gene), _as_measured(groups.y, gene)
    return judged(groups, real, relabelled, resamples, seed, directions)


def _as_measured(rows: Floats, gene: int) -> Moments:
    means = (each[:, gene] @ each / len(rows) for each in (rows, rows**2))
    return Moments(*(np.delete(mean, gene)[None].astype(float) for mean in means))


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
