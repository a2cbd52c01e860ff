"""Every gene's lasso regression on the others, from the correlation matrix alone.

Written by hand because a permutation test solves about a million of these per pathway, each with a
handful of non-zero coefficients, and a library call costs far more than the arithmetic. The method
is an exact active-set one: the predictor that breaks the optimality conditions most comes in, and
one whose coefficient would change sign goes out. Unlike coordinate descent it has no tolerance to
speak of, and does not slow down on strongly correlated genes.
"""

import numpy as np

from omegadiff._stats.arrays import Floats, Integers
from omegadiff._stats.jit import subroutine
from omegadiff._stats.refit.workspace import Regressions, Scratch


@subroutine
def nodewise_lasso(
    matrix: Floats, penalty: float, rounding: float, fits: Regressions, scratch: Scratch
) -> bool:
    """Minimise var(residual) / 2 + penalty * sum|coefficients| for each gene; False on failure."""
    genes, width = matrix.shape
    real = matrix.dtype.type
    for gene in range(genes):
        left, active, weights = (
            fits.covariance[gene],
            fits.predictors[gene],
            fits.coefficients[gene],
        )
        size = len(active[:0])  # not the literal 0, for which Numba would compile `_admit` again
        for _ in range(50 * genes):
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
            excess = gradient - np.copysign(penalty, gradient)
            size = _admit(matrix, entering, excess, rounding, size, active, weights, scratch)
            if size < 0:
                return False
        else:
            return False
        fits.sizes[gene] = size
    return True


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
    scratch: Scratch,
) -> int:
    """Grow one coefficient until its `excess` gradient is gone, keeping the others optimal.

    Returns the new number of predictors, or -1 if rounding left no way forward.
    """
    cholesky, direction = scratch.cholesky, scratch.direction
    least = rounding / 10  # a predictor with less variance left depends on the active ones
    sign = 1.0 if excess > 0 else -1.0
    excess = abs(excess)
    grown = 0.0
    stale = size  # the first row of the Cholesky factor that needs computing
    while True:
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
        if step == np.inf:
            return -1
        for a in range(size):
            weights[a] -= step * sign * direction[a]
        grown += step * sign
        if leaving < 0:
            weights[size] = grown
            return size + 1
        excess -= step * curvature
        size -= 1
        for a in range(leaving, size):
            active[a], weights[a] = active[a + 1], weights[a + 1]
        stale = leaving
