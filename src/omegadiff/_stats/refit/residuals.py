"""The regressions' residuals, and their covariances corrected for the lasso's bias."""

from omegadiff._stats.arrays import Floats
from omegadiff._stats.jit import subroutine
from omegadiff._stats.refit.workspace import Regressions


@subroutine
def correct_residuals(values: Floats, fits: Regressions, turned: Floats) -> None:
    """With B sparse, the residuals are (I - B) X, and their covariance is (I - B) C (I - B)'.

    The lasso has left (I - B) C in `fits.covariance`.
    """
    residuals, covariance = fits.residuals, fits.covariance
    (genes, samples), width = values.shape, covariance.shape[1]
    for i in range(genes):
        for j in range(genes):
            turned[i, j] = covariance[j, i]
    for i in range(genes):
        for k in range(samples):
            residuals[i, k] = values[i, k]
        for j in range(width):
            covariance[i, j] = turned[i, j]
        for a in range(fits.sizes[i]):
            other, weight = fits.predictors[i, a], values.dtype.type(fits.coefficients[i, a])
            for k in range(samples):
                residuals[i, k] -= weight * values[other, k]
            for j in range(width):
                covariance[i, j] -= weight * turned[other, j]
        fits.variance[i] = covariance[i, i]
    for i in range(genes):
        for a in range(fits.sizes[i]):
            other = fits.predictors[i, a]
            bias = fits.coefficients[i, a] * fits.variance[other]
            covariance[i, other] += bias
            covariance[other, i] += bias
