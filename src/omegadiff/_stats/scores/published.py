"""The scores as published: Xia, Cai and Cai (2015) and Liu (2017)."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from omegadiff._stats.arrays import Floats, upper
from omegadiff._stats.design.groups import Groups
from omegadiff._stats.scores.nodewise import real_fits


class Estimates(NamedTuple):
    """One group's precision entries, on the scale of the data."""

    entries: Floats  # T
    variance: Floats  # theta, which holds above the diagonal only
    residuals: Floats  # [gene, sample]
    residual_variance: Floats
    coefficients: Floats  # [i, j] is that of gene i in the regression of gene j
    size: int


@lru_cache(maxsize=1)  # a pathway's two published tests follow each other
def published_estimates(groups: Groups, kappa: float) -> list[Estimates]:
    estimates = []
    for fit in real_fits(groups, kappa, shared_penalty=False):
        left = fit.variance * fit.scale**2
        both = np.outer(left, left)
        coefficients = fit.coefficients.T * np.outer(1 / fit.scale, fit.scale)
        entries = -fit.corrected * np.outer(fit.scale, fit.scale) / both
        theta = (1 + coefficients**2 * np.outer(left, 1 / left)) / (fit.size * both)
        residuals = fit.residuals * fit.scale[:, None]
        estimates.append(Estimates(entries, theta, residuals, left, coefficients, fit.size))
    return estimates


def precision_scores(first: Estimates, second: Estimates) -> Floats:
    """W for each pair of genes."""
    return upper((first.entries - second.entries) / np.sqrt(first.variance + second.variance))


def partial_correlation_scores(groups: Groups, kappa: float) -> Floats:
    """Liu's statistic, with its sign turned to that of the precision entry, like every other W."""
    partial, variance = [], []
    for fit in real_fits(groups, kappa, shared_penalty=False):
        spread = np.sqrt(fit.variance)
        estimate = upper(fit.corrected / np.outer(spread, spread))
        clear = np.abs(estimate) >= 2 * math.sqrt(math.log(len(spread)) / fit.size)
        partial.append(estimate)
        variance.append((1 - (estimate * clear) ** 2) ** 2 / fit.size)
    return (partial[1] - partial[0]) / np.sqrt(variance[0] + variance[1])


def extreme_value_pvalue(statistic: float, genes: int) -> float:
    """The limiting tail probability of the largest squared score."""
    shifted = statistic - 4 * math.log(genes) + math.log(math.log(genes))
    return -math.expm1(-math.exp(-shifted / 2) / math.sqrt(8 * math.pi))
