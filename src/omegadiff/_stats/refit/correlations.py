"""Each group's standardized rows and correlation matrix under one labelling."""

import numpy as np

from omegadiff._stats.arrays import Floats
from omegadiff._stats.jit import subroutine
from omegadiff._stats.refit.blas import row_products
from omegadiff._stats.refit.workspace import Group, Pooled, Scratch

_SAFE_TO_SUBTRACT = 1e-3  # below this share, the difference of two sums loses too many digits
_LEAST_SQUARED_LENGTH = 0.01  # of a usual sample's, so that rounding noise is never scaled up


@subroutine
def gather(pooled: Pooled, members: np.ndarray, group: Group) -> None:
    values = group.values
    for gene in range(len(values)):
        for k in range(len(members)):
            values[gene, k] = pooled.values[gene, members[k]]
        for k in range(len(members), values.shape[1]):
            values[gene, k] = 0


@subroutine
def standardize(pooled: Pooled, basis: Floats, group: Group) -> bool:
    """Returns whether the group holds enough of every gene's variance to be had by subtraction."""
    values = group.values
    genes, width = values.shape
    real, safe = values.dtype.type, True
    for gene in range(genes):
        for column in range(len(basis)):
            along = real(0)
            for k in range(width):
                along += basis[column, k] * values[gene, k]
            for k in range(width):
                values[gene, k] -= along * basis[column, k]
            group.removed[column, gene] = along
        squares, total = real(0), pooled.products[gene, gene]
        for k in range(width):
            squares += values[gene, k] * values[gene, k]
        varies = squares > pooled.rounding**2 * total
        group.length[gene] = np.sqrt(squares if varies else total)
        factor = real(1.0 / group.length[gene] if varies else 0.0)
        for k in range(width):
            values[gene, k] *= factor
        safe &= squares >= _SAFE_TO_SUBTRACT * total
    return safe


@subroutine
def equalize_samples(samples: int, group: Group, scratch: Scratch) -> None:
    """Give every sample the same length, and then every gene length 1 again.

    A few extreme samples then weigh no more than the others. It must be done within each draw: done
    once before pooling, it would leave a trace of the real groups in every sample.
    """
    values, weights = group.values, scratch.by_sample[0]
    genes, width = values.shape
    real = values.dtype.type
    for k in range(width):
        weights[k] = _LEAST_SQUARED_LENGTH * genes / samples
    for gene in range(genes):
        for k in range(width):
            weights[k] += values[gene, k] * values[gene, k]
    for k in range(width):
        weights[k] = 1 / np.sqrt(weights[k])
    for gene in range(genes):
        squares = real(0)
        for k in range(width):
            values[gene, k] *= weights[k]
            squares += values[gene, k] * values[gene, k]
        factor = real(1 / np.sqrt(squares) if squares > 0 else 0.0)
        for k in range(width):
            values[gene, k] *= factor


@subroutine
def multiply_out(group: Group, samples: int, scratch: Scratch) -> None:
    matrix = group.correlation
    row_products(group.values, samples, matrix, scratch)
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


@subroutine
def from_covariance(covariance: Floats, group: Group) -> None:
    """For a labelling whose sums of products were worked out beforehand."""
    for i in range(len(covariance)):
        group.length[i] = np.sqrt(covariance[i, i])
    for i in range(len(covariance)):
        for j in range(len(covariance)):
            group.correlation[i, j] = covariance[i, j] / (group.length[i] * group.length[j])
