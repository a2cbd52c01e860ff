"""What is left of a pair of genes in each group once the other genes are accounted for."""

import numpy as np

from omegadiff._stats.arrays import Floats, upper
from omegadiff._stats.design.groups import Groups
from omegadiff._stats.scores.nodewise import real_fits
from omegadiff._stats.threads import serial_blas


def partial_correlations(groups: Groups, kappa: float) -> list[Floats]:
    """For each group, the correlation of every pair's partial residuals.

    A gene's regression also took out its partner; adding that share back leaves the pair. This
    agrees with the bias-corrected estimate where that is small, and unlike it cannot pass 1.
    """
    correlations = []
    for fit in real_fits(groups, kappa, shared_penalty=True):
        left, slope = fit.residuals, fit.coefficients
        with serial_blas():
            products = left @ left.T
        added = slope * np.diag(products)
        squares = np.diag(products)[:, None] + slope * (2 * products + added)
        shared = products * (1 + slope * slope.T) + added + added.T
        correlations.append(np.clip(upper(shared / np.sqrt(squares * squares.T)), -1, 1))
    return correlations
