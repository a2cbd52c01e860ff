"""Which pathways carry the same change.

Sharing genes is not enough: two pathways may share their quiet genes, and each have a change of
its own. So each gene is weighted by its part in the pathway's change, and two pathways carry the
same change where their weights are alike.
"""

from collections.abc import Sequence

import numpy as np

from omegadiff._stats.arrays import Floats, Integers

ALIKE = 0.5  # the least cosine; with equal weights, that of two pathways sharing half their genes


def gene_weights(by_gene: Floats, excess: float) -> Floats:
    """Each gene's part in a pathway's `excess`, from its mean squared change of correlation."""
    weights = np.maximum(by_gene - by_gene.mean() + max(excess, 0), 0)
    length = np.linalg.norm(weights)
    return np.asarray(weights / length if length else np.full(len(weights), len(weights) ** -0.5))


def representatives(pathways: Sequence[Integers], weights: Sequence[Floats]) -> Integers:
    """For each pathway, the best-ranked one that it is a near-copy of, or -1. The best come first.

    A near-copy represents no other, so a chain of overlaps cannot join unlike pathways.
    """
    from scipy.sparse import csc_array  # slow to import

    found = np.full(len(pathways), -1)
    if not pathways:
        return found
    rows = np.repeat(np.arange(len(pathways)), [len(genes) for genes in pathways])
    table = csc_array((np.concatenate(weights), (rows, np.concatenate(pathways))))
    for index, (genes, own) in enumerate(zip(pathways, weights, strict=True)):
        if found[index] < 0:
            later = found[index + 1 :]
            later[(later < 0) & ((table[:, genes] @ own)[index + 1 :] >= ALIKE)] = index
    return found
