"""What both estimators share, as a regression on the upper triangle of the difference.

Write u for that triangle with its off-diagonal entries doubled. Then
G = (S1 Δ S2 + S2 Δ S1) / 2 - (S2 - S1) is H u - b for a positive semidefinite H, and

    dtrace   minimises u'Hu / 2 - b'u + penalty * sum|u|,
    dantzig  minimises sum(cost * |u|) subject to max|Hu - b| <= penalty.

H has d⁴/4 entries and is never formed.
"""

from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from omegadiff._stats.arrays import Floats, Integers

_FEW_GENES = 64  # a product among no more gains nothing from the covariances' factors


class Sparse(NamedTuple):
    """Some entries of the upper triangle, and their values."""

    entries: Integers
    values: Floats


NOTHING = Sparse(np.empty(0, np.int64), np.empty(0))


class Problem:
    """Two covariance matrices, and products with their H."""

    def __init__(self, first: Floats, second: Floats) -> None:
        self.first, self.second = np.ascontiguousarray(first), np.ascontiguousarray(second)
        self.genes = len(first)
        # For each entry of u: its two genes, its two places in a flat matrix, and Δ per unit of u.
        self.gene_a, self.gene_b, self.upper, self.lower, self.cost = _triangle(self.genes)
        self.target = (self.second - self.first).take(self.upper)
        self.largest_penalty = float(np.abs(self.target).max())

    @cached_property
    def factors(self) -> tuple[Floats, Floats]:
        return _factor(self.first), _factor(self.second)

    def touched(self, u: Sparse) -> tuple[Integers, Floats]:
        """The genes that u involves, and its symmetric matrix Δ among them."""
        count = len(u.entries)
        ends = np.concatenate([self.gene_a[u.entries], self.gene_b[u.entries]])
        genes, where = np.unique(ends, return_inverse=True)
        half = np.zeros((len(genes), len(genes)))
        half[where[:count], where[count:]] = u.values / 2
        return genes, half + half.T

    def product(self, u: Sparse) -> Floats:
        """H u."""
        genes, delta = self.touched(u)
        if len(genes) <= _FEW_GENES:
            one_way = self.first[genes].T @ (delta / 2 @ self.second[genes])
        else:
            one_way = self.half_product(genes, delta)
        return one_way.take(self.upper) + one_way.take(self.lower)

    def half_product(self, genes: Integers | slice, delta: Floats) -> Floats:
        """S1 Δ S2 / 2 or its transpose, for a Δ among `genes`, through the lower-rank factor."""
        whole, factor = self.first, self.factors[1]
        if len(self.factors[0]) < len(factor):
            whole, factor = self.second, self.factors[0]
        return factor.T @ (factor[:, genes] / 2 @ delta @ whole[genes])

    def scale(self, entries: Integers) -> Floats:
        """Factors that scale H to a unit diagonal, so that tolerances do not depend on units."""
        a, b = self.gene_a[entries], self.gene_b[entries]
        first, second = self.first, self.second
        own = first[a, a] * second[b, b] + first[b, b] * second[a, a]
        diagonal = (own + 2 * first[a, b] * second[a, b]) / 4
        return 1 / np.sqrt(np.where(own > 0, np.maximum(diagonal, 1e-12 * own), 1))

    def edges(self, u: Sparse) -> int:
        return int(np.count_nonzero(self.gene_a[u.entries] != self.gene_b[u.entries]))

    def delta(self, u: Sparse) -> Floats:
        """The symmetric matrix that u stands for."""
        half = np.zeros((self.genes, self.genes))
        half[self.gene_a[u.entries], self.gene_b[u.entries]] = u.values / 2
        return half + half.T


@lru_cache(maxsize=1)  # all subsamples of a pathway have the same number of genes
def _triangle(genes: int) -> tuple[Integers, Integers, Integers, Integers, Floats]:
    a, b = np.triu_indices(genes)
    return a, b, a * genes + b, b * genes + a, np.where(a == b, 1.0, 0.5)


def _factor(covariance: Floats) -> Floats:
    """F with F'F = covariance, and as many rows as its rank."""
    spread = np.sqrt(np.diag(covariance))
    inverse = 1 / np.where(spread > 0, spread, 1)
    correlation = covariance * inverse * inverse[:, None]
    upper, order, rank, _ = lapack.dpstrf(correlation.T, tol=1e-13, overwrite_a=True)
    factor = np.empty((rank, len(covariance)))
    factor[:, order - 1] = np.triu(upper[:rank])
    return factor * spread
