"""The arrays that the compiled loop reads and writes.

Rows over samples or genes are padded with zeros, so that vectorized loops have no slow tail.
"""

from typing import NamedTuple

import numpy as np

from omegadiff._stats.arrays import Floats, Integers
from omegadiff._stats.design.groups import Groups
from omegadiff._stats.jit import source_stamp

_STAMP = source_stamp("omegadiff._stats.refit")


class Pooled(NamedTuple):
    """What all labellings share. A first index of 2 is the group."""

    values: Floats  # [gene, sample]
    products: Floats  # of every two genes, summed over all samples
    bases: Floats  # [group, column, sample]
    sizes: Integers
    effective_sizes: Integers
    standardize: bool
    stamp: np.ndarray


class Group(NamedTuple):
    """One group of one labelling."""

    values: Floats  # adjusted, with length 1 (all 0 for a constant gene)
    length: Floats  # what they were divided by
    removed: Floats  # [column of the basis, gene]: what the adjustment took out
    correlation: Floats


class Regressions(NamedTuple):
    """Every gene's regression on the others, on the correlation scale."""

    sizes: Integers  # how many predictors each gene has
    predictors: Integers  # the first `size` of each row count
    coefficients: Floats
    residuals: Floats  # their squares sum to the variance
    variance: Floats
    # The residuals' covariance with each gene, and then their own, corrected for the lasso's bias.
    covariance: Floats


class Scratch(NamedTuple):
    by_gene: Floats  # [gene, gene]
    by_sample: Floats  # [gene, sample]
    vectors: Floats  # [2, gene]
    cholesky: Floats
    pair_variance: Floats
    blas: np.ndarray  # dimensions, which BLAS takes by address


def pooled_arrays(groups: Groups, genes: Integers | slice) -> Pooled:
    values = np.ascontiguousarray(np.vstack([groups.x, groups.y]).T[genes])
    products = np.zeros((len(values), _padded(len(values))))
    products[:, : len(values)] = values @ values.T
    columns = max(basis.shape[1] for basis in groups.bases)
    bases = np.zeros((2, columns, _padded(max(groups.sizes))))
    for padded, basis in zip(bases, groups.bases, strict=True):
        padded[: basis.shape[1], : len(basis)] = basis.T
    sizes = np.array([groups.sizes, groups.effective_sizes], np.int64)
    return Pooled(values, products, bases, sizes[0], sizes[1], bool(groups.standardize), _STAMP)


def new_group(pooled: Pooled, index: int) -> Group:
    genes, width = pooled.products.shape
    values = np.zeros((genes, _padded(pooled.sizes[index])))
    removed = np.zeros((pooled.bases.shape[1], width))
    return Group(values, np.zeros(width), removed, np.zeros((genes, width)))


def new_regressions(pooled: Pooled) -> Regressions:
    genes, width = pooled.products.shape
    most = _most_predictors(pooled)
    return Regressions(
        np.zeros(genes, np.int64),
        np.zeros((genes, most), np.int64),
        np.zeros((genes, most)),
        np.zeros((genes, pooled.bases.shape[2])),
        np.zeros(genes),
        np.zeros((genes, width)),
    )


def new_scratch(pooled: Pooled) -> Scratch:
    genes, width = pooled.products.shape
    most = _most_predictors(pooled)
    return Scratch(
        np.zeros((genes, width)),
        np.zeros((genes, pooled.bases.shape[2])),
        np.zeros((2, width)),
        np.zeros((most, most)),
        np.zeros(genes * (genes - 1) // 2),
        np.zeros(4, np.intc),
    )


def _most_predictors(pooled: Pooled) -> int:
    """A correlation matrix's rank bounds them; one more is held while another leaves."""
    return min(len(pooled.values) - 1, int(pooled.effective_sizes.max())) + 1


def _padded(count: int) -> int:
    return -(-count // 16) * 16
