"""How a module's variance divides, and how closely each gene follows it. All rows are centred."""

import numpy as np

from omegadiff._stats.arrays import Floats, unit_columns

_LEAST_SHARE = 0.01  # of the variance; a smaller part is not told from none, and would give 1/0


def shared_and_own(rows: Floats, freedom: int) -> Floats:
    """Two standard deviations: the root of the genes' mean covariance, and of what that leaves."""
    genes = rows.shape[1]
    variance = np.sum(rows**2) / (genes * freedom)
    shared = (np.sum(rows.sum(axis=1) ** 2) / (genes * freedom) - variance) / (genes - 1)
    return np.sqrt(np.maximum([shared, variance - shared], _LEAST_SHARE * variance))


def closeness(rows: Floats) -> Floats:
    """Each gene's correlation with the sum of the others, all standardized."""
    unit = unit_columns(rows.astype(float))
    others = unit_columns(unit.sum(axis=1, keepdims=True) - unit)
    return np.asarray(np.sum(unit * others, axis=0))
