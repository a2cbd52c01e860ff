"""The default scores W, which differ from the published ones in two ways.

The variance of each entry comes mostly from the residuals' products and not from normal theory, so
that heavy tails in one group do not pass for a difference, and gene order does not matter. And both
groups get the same penalty, so that the lasso's bias cancels when their sizes differ.
"""

import math

import numpy as np

from omegadiff._stats.arrays import Floats
from omegadiff._stats.correlations import Side
from omegadiff._stats.jit import kernel
from omegadiff._stats.regressions import Regressions, lasso_penalty, regress

# How much of the variance is that of independent normal residuals. With none, heavy tails in the
# larger group raise the size; with all, heavy tails in the smaller one do (benchmarks/choices.py).
NORMAL_SHARE = 0.25


def regress_both(sides: list[Side], kappa: float) -> list[Regressions]:
    harmonic_mean = 2 / (1 / sides[0].size + 1 / sides[1].size)
    penalty = lasso_penalty(kappa, sides[0].scale.shape[1], harmonic_mean)
    return [regress(side, penalty) for side in sides]


def robust_scores(
    sides: list[Side], kappa: float, standardize: bool, normal_share: float = NORMAL_SHARE
) -> Floats:
    """W for each relabelling and pair of genes."""
    terms = []
    for side, fitted in zip(sides, regress_both(sides, kappa), strict=True):
        squares = np.square(fitted.residuals, out=fitted.residuals)
        squares *= math.sqrt((1 - normal_share) * squares.shape[2] / side.size)
        # The lasso's leftover is spent, so its memory takes the product.
        noise = np.matmul(squares, squares.transpose(0, 2, 1), out=fitted.fits.leftover)
        weight = 1 / (fitted.variance if standardize else fitted.variance * side.scale)
        normal = fitted.variance * math.sqrt(normal_share / side.size)
        terms += [fitted.corrected, noise, normal, weight]
    count, genes = sides[0].scale.shape
    scores = np.empty((count, genes * (genes - 1) // 2))
    _studentize(scores, *terms)
    return scores


@kernel
def _studentize(
    scores: Floats,
    corrected_x: Floats,
    noise_x: Floats,
    normal_x: Floats,
    weight_x: Floats,
    corrected_y: Floats,
    noise_y: Floats,
    normal_y: Floats,
    weight_y: Floats,
) -> None:
    count, genes = weight_x.shape
    for m in range(count):
        start = 0
        for i in range(genes - 1):
            own_x, own_y = weight_x[m, i], weight_y[m, i]
            usual_x, usual_y = normal_x[m, i], normal_y[m, i]
            for step in range(genes - 1 - i):
                j = np.uint64(i + 1 + step)  # unsigned: no test for wrap-around, so it vectorizes
                a, b = own_x * weight_x[m, j], own_y * weight_y[m, j]
                variance = a * a * (noise_x[m, i, j] + usual_x * normal_x[m, j])
                variance += b * b * (noise_y[m, i, j] + usual_y * normal_y[m, j])
                difference = b * corrected_y[m, i, j] - a * corrected_x[m, i, j]
                scores[m, np.uint64(start + step)] = difference / np.sqrt(variance)
            start += genes - 1 - i
