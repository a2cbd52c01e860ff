"""Every gene's lasso regression on the others, from the correlation matrix alone.

Written by hand because a permutation test solves about a million of these per pathway, each with a
handful of non-zero coefficients, and a library call costs far more than the arithmetic. The method
is an exact active-set one: the predictor that breaks the optimality conditions most comes in, and
one whose coefficient would change sign goes out. Unlike coordinate descent it has no tolerance to
speak of, and does not slow down on strongly correlated genes.
"""

from typing import NamedTuple

import numpy as np

from omegadiff._stats.arrays import Floats, Integers
from omegadiff._stats.design.dealing import ROUNDING
from omegadiff._stats.jit import kernel, subroutine


class Regressions(NamedTuple):
    """On the correlation scale. The first index is the draw, and the second the gene."""

    sizes: Integers  # how many predictors each gene has; -1 for the first, if any is not solved
    predictors: Integers  # the first `size` of each row count
    coefficients: Floats
    residuals: Floats  # their squares sum to the variance
    variance: Floats
    covariance: Floats  # of the residuals, corrected for the lasso's bias


def nodewise_lasso(correlations: Floats, rows: Floats, penalties: Floats, most: int) -> Regressions:
    """Minimise var(residual) / 2 + penalty * sum|coefficients|, with at most `most` predictors.

    `correlations` may be padded with columns of zeros. `rows` are [draw, gene, sample],
    standardized, and serve only to give the residuals.
    """
    (draws, genes, width), precision = correlations.shape, correlations.dtype
    fits = Regressions(
        np.zeros((draws, genes), np.int64),
        np.empty((draws, genes, most), np.int64),
        np.empty((draws, genes, most)),
        np.empty_like(rows),
        np.empty((draws, genes), precision),
        np.zeros_like(correlations),
    )
    solving = np.empty(most, np.int64), np.empty(most), np.empty((most, most)), np.empty(most)
    left = np.empty(width, precision)
    _solve(correlations, penalties, ROUNDING[precision.type], fits, left, *solving)
    _correct(rows, fits, np.zeros((genes, width), precision))
    return fits


@kernel
def _solve(
    matrices: Floats,
    penalties: Floats,
    rounding: float,
    fits: Regressions,
    left: Floats,
    active: Integers,
    weights: Floats,
    cholesky: Floats,
    direction: Floats,
) -> None:
    """With B the coefficients, this leaves (I - B) C in `fits.covariance`."""
    sizes, predictors, coefficients, _, _, covariance = fits
    draws, genes, width = matrices.shape
    real = matrices.dtype.type
    for draw in range(draws):
        matrix, penalty = matrices[draw], penalties[draw]
        for gene in range(genes):
            size = sizes[draw, gene]  # 0; for a literal, Numba would compile `_admit` twice
            tries = 50 * genes  # far more than any solution takes, unless rounding makes it cycle
            while size >= 0:
                for j in range(width):
                    left[j] = matrix[gene, j]
                for a in range(size):
                    k, weight = active[a], real(weights[a])
                    for j in range(width):
                        left[j] -= weight * matrix[k, j]
                own, left[gene] = left[gene], 0.0
                entering = _largest(left)
                gradient, left[gene] = left[entering], own
                if abs(gradient) <= penalty + rounding:
                    break
                excess = gradient - penalty if gradient > 0 else gradient + penalty
                size = _admit(
                    matrix, entering, excess, rounding, size, active, weights, cholesky, direction
                )
                tries -= 1
                if not tries:
                    size = -1
            if size < 0:
                sizes[draw, 0] = -1
                break
            sizes[draw, gene] = size
            for a in range(size):
                predictors[draw, gene, a], coefficients[draw, gene, a] = active[a], weights[a]
            for j in range(width):
                covariance[draw, gene, j] = left[j]


@kernel
def _correct(values: Floats, fits: Regressions, turned: Floats) -> None:
    """With B sparse, the residuals are (I - B) X, and their covariance is (I - B) C (I - B)'."""
    sizes, predictors, coefficients, residuals, variance, covariance = fits
    draws, genes, samples = values.shape
    width, real = turned.shape[1], values.dtype.type
    for draw in range(draws):
        for i in range(genes):
            for j in range(genes):
                turned[i, j] = covariance[draw, j, i]
        for i in range(genes):
            for k in range(samples):
                residuals[draw, i, k] = values[draw, i, k]
            for j in range(width):
                covariance[draw, i, j] = turned[i, j]
            for a in range(sizes[draw, i]):
                other, weight = predictors[draw, i, a], real(coefficients[draw, i, a])
                for k in range(samples):
                    residuals[draw, i, k] -= weight * values[draw, other, k]
                for j in range(width):
                    covariance[draw, i, j] -= weight * turned[other, j]
            variance[draw, i] = covariance[draw, i, i]
        for i in range(genes):
            for a in range(sizes[draw, i]):
                other = predictors[draw, i, a]
                bias = coefficients[draw, i, a] * variance[draw, other]
                covariance[draw, i, other] += bias
                covariance[draw, other, i] += bias


@subroutine
def _largest(values: Floats) -> int:
    """Where the largest magnitude is, to within rounding.

    Magnitudes order as their bits do. With the index packed into the lowest bits, the search is a
    plain integer maximum, which vectorizes where a floating-point argmax does not.
    """
    best = 0
    for j in range(len(values)):
        best = max(best, (int(np.float64(values[j]).view(np.int64)) & 0x7FFFFFFFFFFF0000) | j)
    return best & 0xFFFF


@subroutine
def _admit(
    matrix: Floats,
    entering: int,
    excess: float,
    rounding: float,
    size: int,
    active: Integers,
    weights: Floats,
    cholesky: Floats,
    direction: Floats,
) -> int:
    """Grow one coefficient until its `excess` gradient is gone, keeping the others optimal.

    Returns the new number of predictors, or -1 if rounding left no way forward.
    """
    least = rounding / 10  # a predictor with less variance left depends on the active ones
    sign = 1.0 if excess > 0 else -1.0
    excess = abs(excess)
    grown = 0.0
    stale = size  # the first row of the Cholesky factor that needs computing
    admitted = False
    # With more than one way out, Numba would count the arrays' references in every call.
    while not admitted and size >= 0:
        active[size] = entering
        curvature = 0.0
        for a in range(stale, size + 1):
            curvature = matrix[active[a], active[a]]
            for b in range(a):
                entry = matrix[active[a], active[b]]
                for c in range(b):
                    entry -= cholesky[a, c] * cholesky[b, c]
                cholesky[a, b] = entry * cholesky[b, b]
                curvature -= cholesky[a, b] ** 2
            cholesky[a, a] = 1.0 / np.sqrt(max(curvature, least))  # kept inverted
        flat = curvature <= least or size + 1 == len(active)
        step = np.inf if flat else excess / curvature
        leaving = -1
        for a in range(size - 1, -1, -1):
            entry = cholesky[size, a]
            for b in range(a + 1, size):
                entry -= cholesky[b, a] * direction[b]
            direction[a] = entry * cholesky[a, a]
            shrink = sign * direction[a]
            if shrink * weights[a] > 0 and weights[a] / shrink < step:
                step, leaving = weights[a] / shrink, a
        for a in range(size):
            weights[a] -= step * sign * direction[a]
        grown += step * sign
        if step == np.inf:
            size = -1
        elif leaving < 0:
            weights[size] = grown
            size, admitted = size + 1, True
        else:
            excess -= step * curvature
            size, stale = size - 1, leaving
            for a in range(leaving, size):
                active[a], weights[a] = active[a + 1], weights[a + 1]
    return size
