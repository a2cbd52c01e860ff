"""What is left of a pair of genes in each group once the other genes are accounted for."""

import numpy as np

from omegadiff._stats.arrays import Floats, upper
from omegadiff._stats.design.groups import Groups
from omegadiff._stats.refit.pool import real_fits
from omegadiff._stats.threads import serial_blas


class Partials:
    """A gene's regression also took out its partner; adding that share back leaves the pair.

    The correlation of these partial residuals agrees with the bias-corrected estimate where that is
    small, and unlike it cannot pass 1.
    """

    def __init__(self, groups: Groups, kappa: float) -> None:
        fits = real_fits(groups, kappa, shared_penalty=True)
        self._groups = [(fit.residuals, fit.coefficients) for fit in fits]

    def residuals(self, i: int, j: int) -> list[Floats]:
        """For each group, samples by the two genes, with unit variance."""
        pairs = [
            np.column_stack([left[i] + slope[i, j] * left[j], left[j] + slope[j, i] * left[i]])
            for left, slope in self._groups
        ]
        return [pair / pair.std(axis=0) for pair in pairs]

    def correlations(self) -> list[Floats]:
        """For each group, the correlation of every pair's partial residuals."""
        correlations = []
        for left, slope in self._groups:
            with serial_blas():
                products = left @ left.T
            added = slope * np.diag(products)
            squares = np.diag(products)[:, None] + slope * (2 * products + added)
            shared = products * (1 + slope * slope.T) + added + added.T
            correlations.append(np.clip(upper(shared / np.sqrt(squares * squares.T)), -1, 1))
        return correlations
