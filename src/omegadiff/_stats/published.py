"""The scores as published: Xia, Cai and Cai (2015) and Liu (2017)."""

import math
from typing import NamedTuple

import numpy as np

from omegadiff._stats.arrays import Floats, upper
from omegadiff._stats.correlations import Side
from omegadiff._stats.regressions import Regressions, lasso_penalty, regress


class Estimates(NamedTuple):
    """One group's precision entries, on the scale of the data."""

    entries: Floats  # T
    variance: Floats  # theta, which holds above the diagonal only
    residuals: Floats  # [gene, sample]
    residual_variance: Floats
    coefficients: Floats  # [i, j] is that of gene i in the regression of gene j
    size: int


def regress_each(sides: list[Side], kappa: float) -> list[Regressions]:
    """The published penalty follows each group's own size."""
    return [regress(side, lasso_penalty(kappa, side.scale.shape[1], side.size)) for side in sides]


def precision_estimates(sides: list[Side], kappa: float) -> list[Estimates]:
    estimates = []
    for side, fitted in zip(sides, regress_each(sides, kappa), strict=True):
        scale = side.scale[0]
        left = fitted.variance[0] * scale**2
        both = np.outer(left, left)
        coefficients = fitted.fits.dense()[0].T * np.outer(1 / scale, scale)
        entries = -fitted.corrected[0] * np.outer(scale, scale) / both
        theta = (1 + coefficients**2 * np.outer(left, 1 / left)) / (side.size * both)
        residuals = fitted.residuals[0] * scale[:, None] * math.sqrt(side.values.shape[2])
        estimates.append(Estimates(entries, theta, residuals, left, coefficients, side.size))
    return estimates


def precision_scores(first: Estimates, second: Estimates) -> Floats:
    """W for each pair of genes."""
    return upper((first.entries - second.entries) / np.sqrt(first.variance + second.variance))


def partial_correlation_scores(sides: list[Side], kappa: float) -> Floats:
    """Liu's statistic, with its sign turned to that of the precision entry, like every other W."""
    partial, variance = [], []
    for side, fitted in zip(sides, regress_each(sides, kappa), strict=True):
        spread = np.sqrt(fitted.variance[0])
        estimate = upper(fitted.corrected[0] / np.outer(spread, spread))
        clear = np.abs(estimate) >= lasso_penalty(2, side.scale.shape[1], side.size)
        partial.append(estimate)
        variance.append((1 - (estimate * clear) ** 2) ** 2 / side.size)
    return (partial[1] - partial[0]) / np.sqrt(variance[0] + variance[1])


def extreme_value_pvalue(statistic: float, genes: int) -> float:
    """The limiting tail probability of the largest squared score."""
    shifted = statistic - 4 * math.log(genes) + math.log(math.log(genes))
    return -math.expm1(-math.exp(-shifted / 2) / math.sqrt(8 * math.pi))
