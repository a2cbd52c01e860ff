"""Every pair of genes in a set."""

from collections.abc import Iterator

import numpy as np

from omegadiff._stats.arrays import Floats
from omegadiff._stats.design.groups import Groups
from omegadiff._stats.design.relabelling import Labellings
from omegadiff._stats.edge_tests.scores import pooled_draws
from omegadiff._stats.pairs.changes import Both, Changes, Moments, judged
from omegadiff._stats.threads import serial_blas

_TINY = 1e-6  # a gene that does not vary in a relabelled group correlates with nothing there


def changed_pairs(groups: Groups, resamples: int, seed: int) -> Changes:
    """The pairs are the upper triangle of the genes, row by row."""
    groups = groups.standardized()
    dealt, genes = groups.dealt.astype(np.float32), len(groups.genes)
    places = np.ravel_multi_index(np.triu_indices(genes, 1), (genes, genes))

    def moments(rows: Floats, basis: Floats) -> Moments:
        basis = basis.astype(rows.dtype)
        left = rows - np.dot(basis, basis.T @ rows)
        left /= np.sqrt(np.einsum("ij,ij->j", left, left) + _TINY**2)
        squares = left**2 * len(rows) ** 0.5
        return Moments(*(np.take(each.T @ each, places) for each in (left, squares)))

    def relabelled(labellings: Labellings) -> Iterator[Both]:
        for order, first, _ in zip(*labellings, strict=True):
            of_x, of_y = groups.bases_after(order, first)
            yield moments(dealt[order[:first]], of_x), moments(dealt[order[first:]], of_y)

    with serial_blas():
        real = moments(groups.x, groups.bases[0]), moments(groups.y, groups.bases[1])
    return judged(groups, real, relabelled, pooled_draws(resamples), seed)
