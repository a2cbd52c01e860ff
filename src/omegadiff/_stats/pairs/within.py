"""Every pair of genes in a set."""

import numpy as np

from omegadiff._stats.arrays import Floats
from omegadiff._stats.design.groups import Groups
from omegadiff._stats.design.relabelling import Labellings
from omegadiff._stats.edge_tests.scores import pooled_draws
from omegadiff._stats.pairs.changes import Both, Changes, Moments, judged, standardized
from omegadiff._stats.threads import serial_blas

_TINY = 1e-6  # a gene that does not vary in a relabelled group correlates with nothing there


def changed_pairs(groups: Groups, resamples: int, seed: int) -> Changes:
    """The pairs are the upper triangle of the genes, row by row."""
    groups = standardized(groups)
    dealt, genes = groups.dealt.astype(np.float32), len(groups.genes)
    places = np.ravel_multi_index(np.triu_indices(genes, 1), (genes, genes))

    def moments(rows: Floats, basis: Floats) -> Floats:
        basis = basis.astype(rows.dtype)
        left = rows - np.dot(basis, basis.T @ rows)
        left /= np.sqrt(np.einsum("ij,ij->j", left, left) + _TINY**2)
        squares = left**2 * len(rows) ** 0.5
        return np.array([np.take(each.T @ each, places) for each in (left, squares)])

    def relabelled(labellings: Labellings) -> Both:
        x, y = np.empty((2, 2, len(labellings.orders), len(places)), np.float32)
        for draw, (order, first, _) in enumerate(zip(*labellings, strict=True)):
            parts = dealt[order[:first]], dealt[order[first:]]
            x[:, draw], y[:, draw] = map(moments, parts, groups.bases_after(order, first))
        return Moments(*x), Moments(*y)

    with serial_blas():
        x, y = map(moments, (groups.x, groups.y), groups.bases)
    real = Moments(*x[:, None]), Moments(*y[:, None])
    return judged(groups, real, relabelled, pooled_draws(resamples), seed)
