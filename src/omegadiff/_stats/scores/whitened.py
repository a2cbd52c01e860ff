"""Scores W that compare correlations once the pathway's strongest directions are damped.

A few common factors make all of a pathway's correlations rise and fall together by chance, which
drowns other changes. Multiplying the samples by a negative power of the pooled correlation matrix
damps those factors, as the precision matrix does. That matrix is blind to the labels, so one
serves all draws. The loop is compiled, since NumPy's many passes over a draw take twice as long.
"""

import threading
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from omegadiff._stats.arrays import Floats, Integers
from omegadiff._stats.design.groups import Groups
from omegadiff._stats.design.relabelling import Labellings
from omegadiff._stats.jit import kernel, subroutine
from omegadiff._stats.refit.blas import product, row_products
from omegadiff._stats.refit.correlations import (
    equalize_samples,
    from_covariance,
    gather,
    standardize,
)
from omegadiff._stats.refit.dealer import Dealer
from omegadiff._stats.refit.workspace import Draws, Group, Pooled, Scratch, new_scratch
from omegadiff._stats.scores.combined import LEAST_CAP
from omegadiff._stats.threads import serial_blas

_LEAST_UNSHARED = 1e-3  # of 1 - r²; below it, single precision cannot tell two correlations apart


class Whitening(NamedTuple):
    """The map v -> v + changes @ directions @ v of a sample's standardized genes."""

    directions: Floats  # [direction, gene], orthonormal
    changes: Floats  # [gene, direction]: each direction, times minus the share of it that goes

    def at(self, genes: Integers, precision: type[np.floating]) -> "Whitening":
        parts = self.directions[:, genes], self.changes[genes]
        return Whitening(*(np.ascontiguousarray(part, precision) for part in parts))


def noise_cap_whitening(groups: Groups) -> Whitening:
    """No direction keeps more variance than unrelated genes would give their strongest one.

    That bound is the edge of Marchenko and Pastur's law, or `LEAST_CAP` if that is more. Weaker
    directions are left alone: they are poorly estimated, and whitening them would blur a change in
    a few pairs.
    """
    cap = max((1 + np.sqrt(len(groups.genes) / sum(groups.sizes))) ** 2, LEAST_CAP)
    return _whitening(groups, lambda variances: np.sqrt(cap / np.maximum(variances, cap)))


def ridge_inverse(groups: Groups) -> Whitening:
    """(R + I)⁻¹, which leaves of each gene what a ridge regression on the others cannot predict."""
    return _whitening(groups, lambda variances: 1 / (1 + variances))


def _whitening(groups: Groups, kept: Callable[[Floats], Floats]) -> Whitening:
    """`kept` gives the factor on each eigenvector of the pooled correlations, by its eigenvalue."""
    rows = np.vstack([groups.x, groups.y])
    order = np.lexsort(rows.round(8))  # so that the genes' order cannot affect rounding
    rows = rows[:, order] / np.linalg.norm(rows[:, order], axis=0)
    wide = len(rows) < rows.shape[1]
    with serial_blas():
        variances, vectors = np.linalg.eigh(rows @ rows.T if wide else rows.T @ rows)
        lost = 1 - kept(variances)
        used = lost > 1e-8
        directions = vectors[:, used].T
        if wide:
            directions = directions @ rows / np.sqrt(variances[used, None])
    directions = directions[:, np.argsort(order)]
    return Whitening(directions, directions.T * -lost[used])


class WhitenedPool:
    def __init__(
        self,
        groups: Groups,
        values: Floats,
        whitening: Whitening,
        precision: type[np.floating],
        unit_sums: bool,
    ) -> None:
        """`values` are the pooled rows. With `unit_sums` the samples are not equalized."""
        self._dealer = Dealer(groups, values / values.std(axis=0), precision, unit_sums)
        self.relabelling = self._dealer.relabelling
        self._pooled = self._dealer.pooled(equalize=True, normal_share=1.0)
        self._whitening = whitening
        genes = values.shape[1]
        self._count = genes * (genes - 1) // 2 + (0 if groups.standardize else genes)
        self._held = threading.local()

    def scores(self, labellings: Labellings) -> Floats:
        """W as [draw, pair]. Without `standardize`, a score for each gene's variance follows."""
        if not hasattr(self._held, "arrays"):
            groups = self._dealer.new_groups(self._pooled)
            scratch = new_scratch(self._pooled, max(self._dealer.room), 0)
            self._held.arrays = groups, scratch
        draws = self._dealer.deal(labellings)
        if len(draws.products):
            draws = draws._replace(products=_whitened_products(draws.products, self._whitening))
        scores = np.empty((len(draws.sizes), self._count))
        _score(self._pooled, self._whitening, draws, scores, *self._held.arrays)
        return scores


def _whitened_products(products: Floats, whitening: Whitening) -> Floats:
    """Sums of products with the correlations of whitened genes, and each gene's own variance."""
    lengths = np.sqrt(np.einsum("...ii->...i", products))
    matrices = products / lengths[..., None] / lengths[..., None, :]
    matrices += whitening.changes @ (whitening.directions @ matrices)
    matrices += matrices @ whitening.directions.T @ whitening.changes.T
    scale = lengths / np.sqrt(np.einsum("...ii->...i", matrices))
    return matrices * scale[..., None] * scale[..., None, :]


@kernel
def _score(
    pooled: Pooled,
    whitening: Whitening,
    draws: Draws,
    scores: Floats,
    groups: tuple[Group, Group],
    scratch: Scratch,
) -> None:
    lengths = scratch.vectors
    for draw in range(len(scores)):
        sizes = draws.sizes[draw]
        for index in range(2):
            group, basis = groups[index], draws.bases[draw % len(draws.bases), index]
            if len(draws.products):
                from_covariance(draws.products[draw, index], group)
            else:
                start = index * sizes[0]
                gather(pooled, draws.orders[draw, start : start + sizes[index]], group)
                standardize(pooled, basis, group)
            for gene in range(len(group.length)):
                lengths[index, gene] = group.length[gene]
            if not len(draws.products):
                # Outliers have pulled the mean away from the other samples, so centre once more.
                equalize_samples(sizes[index], group, scratch)
                standardize(pooled, basis, group)
                _whiten(whitening, group.values, scratch)
                equalize_samples(sizes[index], group, scratch)
                row_products(group.values, sizes[index], group.correlation, scratch)
        effective = draws.effective_sizes[draw]
        pairs = _compare(groups[0].correlation, groups[1].correlation, effective, scores[draw])
        _compare_variances(lengths, effective, scores[draw, pairs:])


@subroutine
def _whiten(whitening: Whitening, values: Floats, scratch: Scratch) -> None:
    if len(whitening.directions):
        product(whitening.directions, values, scratch.by_sample, False, scratch)
        product(whitening.changes, scratch.by_sample, values, True, scratch)


@subroutine
def _compare(x: Floats, y: Floats, sizes: Integers, scores: Floats) -> int:
    """Each difference of correlations over its standard error. Returns the number of pairs.

    The ratio is the sinh of the difference of Fisher's z, so that a link near 1 counts in full. The
    sign is that of a precision entry, which falls as a correlation rises.
    """
    genes, real = len(x), x.dtype.type
    scale = real(np.sqrt(sizes[0] * sizes[1] / (sizes[0] + sizes[1])))
    one, least = real(1), real(_LEAST_UNSHARED)
    start = 0
    for i in range(genes - 1):
        for step in range(genes - 1 - i):
            # Unsigned indices need no test for wrap-around, so the loop vectorizes.
            j, pair = np.uint64(i + 1 + step), np.uint64(start + step)
            unshared = max(one - x[i, j] * x[i, j], least) * max(one - y[i, j] * y[i, j], least)
            scores[pair] = scale * (y[i, j] - x[i, j]) / np.sqrt(unshared)
        start += genes - 1 - i
    return start


@subroutine
def _compare_variances(lengths: Floats, sizes: Integers, scores: Floats) -> None:
    """Each difference of log variances over its standard error, with a precision's sign."""
    first, second = max(sizes[0] - 1, 1), max(sizes[1] - 1, 1)
    for gene in range(len(scores)):
        ratio = (lengths[1, gene] / lengths[0, gene]) ** 2 * first / second
        scores[gene] = np.log(ratio) / np.sqrt(2 / first + 2 / second)
