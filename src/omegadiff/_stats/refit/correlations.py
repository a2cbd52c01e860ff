"""Each group's standardized rows and correlation matrix under one labelling."""

import numpy as np

from omegadiff._stats.jit import subroutine
from omegadiff._stats.refit.blas import row_products
from omegadiff._stats.refit.workspace import Group, Pooled, Scratch

_CONSTANT = 1e-18  # share of a gene's pooled sum of squares below which it has no variance
_SAFE_TO_SUBTRACT = 1e-3  # below this share, the difference of two sums loses too many digits


@subroutine
def standardize(pooled: Pooled, members: np.ndarray, index: int, group: Group) -> bool:
    """Returns whether the group holds enough of every gene's variance to be had by subtraction."""
    values, basis, samples = group.values, pooled.bases[index], len(members)
    genes, width = values.shape
    safe = True
    for gene in range(genes):
        for k in range(samples):
            values[gene, k] = pooled.values[gene, members[k]]
        for column in range(len(basis)):
            along = 0.0
            for k in range(width):
                along += basis[column, k] * values[gene, k]
            for k in range(width):
                values[gene, k] -= along * basis[column, k]
            group.removed[column, gene] = along
        squares, total = 0.0, pooled.products[gene, gene]
        for k in range(width):
            squares += values[gene, k] * values[gene, k]
        varies = squares > _CONSTANT * total
        group.length[gene] = np.sqrt(squares if varies else total)
        factor = 1.0 / group.length[gene] if varies else 0.0
        for k in range(width):
            values[gene, k] *= factor
        safe &= squares >= _SAFE_TO_SUBTRACT * total
    return safe


@subroutine
def multiply_out(group: Group, samples: int, scratch: Scratch) -> None:
    matrix = group.correlation
    row_products(group.values, samples, matrix, scratch.blas)
    for i in range(len(matrix)):
        for j in range(i):
            matrix[i, j] = matrix[j, i]
        matrix[i, i] = 1.0


@subroutine
def subtract(pooled: Pooled, known: Group, other: Group, scratch: Scratch) -> None:
    """The other group's products are the pooled ones less the known group's and the adjustment."""
    out, shrink = other.correlation, scratch.vectors[0]
    genes, width = out.shape
    for j in range(width):
        shrink[j] = 1.0 / other.length[j] if j < genes else 0.0
    for i in range(genes):
        own = known.length[i]
        for j in range(width):
            out[i, j] = pooled.products[i, j] - known.correlation[i, j] * own * known.length[j]
        for column in range(len(known.removed)):
            first, second = known.removed[column, i], other.removed[column, i]
            for j in range(width):
                out[i, j] -= first * known.removed[column, j] + second * other.removed[column, j]
        own = shrink[i]
        for j in range(width):
            out[i, j] *= own * shrink[j]
        out[i, i] = 1.0
