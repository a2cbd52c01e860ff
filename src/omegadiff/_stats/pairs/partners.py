"""One gene with each of the others.

A relabelled group is written as weights on the pooled samples. The sums that its correlations need
are then a few matrix products for many draws at once, and y's are the whole study's less x's.
"""

from collections.abc import Iterator

import numpy as np

from omegadiff._stats.arrays import Floats
from omegadiff._stats.design.groups import Groups
from omegadiff._stats.design.relabelling import Labellings
from omegadiff._stats.pairs.changes import Both, Changes, Moments, judged
from omegadiff._stats.threads import serial_blas

_LEAST_SQUARES = 1e-2  # a sum of squares under this is what rounding leaves of a constant gene


def changed_partners(
    groups: Groups, gene: int, resamples: int, seed: int, directions: Floats | None = None
) -> Changes:
    """`gene` is a place among the genes. The partners are all the others, in their order."""
    groups = groups.standardized()
    dealt = groups.dealt.astype(np.float32, copy=False)
    squared = dealt**2

    def sums(members: Floats) -> list[Floats]:
        """Of b, ab, b² and a²b² over the members, where a is the gene and b is each gene."""
        return [
            weights @ table
            for table in (dealt, squared)
            for weights in (members, members * table[:, gene])
        ]

    def moments(size: int, own: list[Floats], along: Floats) -> Moments:
        """`along` is [covariate, gene]. The tails are those of the values as they were dealt."""
        total, products, squares, fourth = own
        mean = total / size
        shared, spread = products - mean * total[gene], squares - mean * total
        for covariate in along:
            shared -= covariate * covariate[gene]
            spread -= covariate**2
        spread, squares = np.maximum(spread, _LEAST_SQUARES), np.maximum(squares, _LEAST_SQUARES)
        r = shared / np.sqrt(spread * spread[gene])
        return _without(gene, r, fourth * (size / squares[gene]) / squares)

    def relabelled(labellings: Labellings) -> Iterator[Both]:
        in_x, covariates = _as_weights(groups, labellings)
        drawn, (along_x, along_y) = sums(in_x), covariates @ dealt
        for draw, size in enumerate(labellings.first.tolist()):
            of_x = [each[draw] for each in drawn]
            of_y = [whole - part for whole, part in zip(of_all, of_x, strict=True)]
            yield (
                moments(size, of_x, along_x[:, draw]),
                moments(len(dealt) - size, of_y, along_y[:, draw]),
            )

    def as_measured(rows: Floats) -> Moments:
        means = (each[:, gene] @ each / len(rows) for each in (rows, rows**2))
        return _without(gene, *(mean.astype(float) for mean in means))

    with serial_blas():
        of_all = sums(np.ones(len(dealt), np.float32))
        real = as_measured(groups.x), as_measured(groups.y)
    return judged(groups, real, relabelled, resamples, seed, directions)


def _without(gene: int, *moments: Floats) -> Moments:
    return Moments(*(np.delete(each, gene) for each in moments))


def _as_weights(groups: Groups, labellings: Labellings) -> tuple[np.ndarray, np.ndarray]:
    """Who is in x, as [draw, sample]; and the covariates, as [group, covariate, draw, sample]."""
    in_x = np.zeros(labellings.orders.shape, np.float32)
    bases = [groups.bases_after(order, first) for order, first, _ in zip(*labellings, strict=True)]
    columns = max(basis.shape[1] for both in bases for basis in both)
    placed = np.zeros((2, columns, *in_x.shape), np.float32)
    for draw, (order, first, _) in enumerate(zip(*labellings, strict=True)):
        in_x[draw, order[:first]] = 1
        for group, rows, basis in zip(placed, np.split(order, [first]), bases[draw], strict=True):
            group[: basis.shape[1], draw, rows] = basis.T
    return in_x, placed[:, 1:]  # the first column of a basis is the constant
