"""The nodewise regressions of one group, and the bias-corrected covariances of their residuals."""

import math
from typing import NamedTuple

import numpy as np

from omegadiff._stats.arrays import Floats, Integers
from omegadiff._stats.correlations import Side
from omegadiff._stats.jit import kernel
from omegadiff._stats.lasso import Fits, nodewise_lasso


class Regressions(NamedTuple):
    """On the correlation scale; arrays are indexed [relabelling, gene, ...]."""

    fits: Fits
    residuals: Floats  # over samples; their squares sum to the variance
    variance: Floats  # of the residuals
    corrected: Floats  # minus r-hat: off the diagonal it has the sign of the partial correlation


def lasso_penalty(kappa: float, genes: int, samples: float) -> float:
    return kappa * math.sqrt(math.log(genes) / samples)


def regress(side: Side, penalty: float) -> Regressions:
    fits = nodewise_lasso(side.correlation, penalty, side.size)
    result = Regressions(
        fits, np.empty_like(side.values), np.empty_like(side.scale), np.empty_like(fits.leftover)
    )
    _residuals(side.values, *fits, *result[1:], np.empty_like(fits.leftover[0]))
    return result


@kernel
def _residuals(
    values: Floats,
    sizes: Integers,
    predictors: Integers,
    coefficients: Floats,
    leftover: Floats,
    residuals: Floats,
    variance: Floats,
    corrected: Floats,
    turned: Floats,
) -> None:
    """With B sparse, the residuals are (I - B) X and their covariance is (I - B) leftover'."""
    count, genes, samples = values.shape
    for m in range(count):
        for i in range(genes):
            for j in range(genes):
                turned[i, j] = leftover[m, j, i]
        for i in range(genes):
            for k in range(samples):
                residuals[m, i, k] = values[m, i, k]
            for j in range(genes):
                corrected[m, i, j] = turned[i, j]
            for a in range(sizes[m, i]):
                other, weight = predictors[m, i, a], coefficients[m, i, a]
                for k in range(samples):
                    residuals[m, i, k] -= weight * values[m, other, k]
                for j in range(genes):
                    corrected[m, i, j] -= weight * turned[other, j]
            variance[m, i] = corrected[m, i, i]
        for i in range(genes):
            for a in range(sizes[m, i]):
                other = predictors[m, i, a]
                bias = coefficients[m, i, a] * variance[m, other]
                corrected[m, i, other] += bias
                corrected[m, other, i] += bias
