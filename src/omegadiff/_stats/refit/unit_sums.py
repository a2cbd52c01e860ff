"""Each group's sums of products from those of its units, at a cost that is free of the samples."""

import numpy as np

from omegadiff._stats.arrays import Floats, Integers
from omegadiff._stats.design.groups import Groups
from omegadiff._stats.design.relabelling import Labellings, Relabelling
from omegadiff._stats.design.units import by_unit_sums

_MOST_SUMS = 30_000_000  # 240 MB, or twice that if the units lie in both groups


def has_large_units(groups: Groups) -> bool:
    if groups.units is None:
        return False
    samples, units = sum(groups.sizes), int(groups.units.max()) + 1
    fits_in_memory = units * len(groups.genes) ** 2 <= _MOST_SUMS
    return by_unit_sums(samples, units) and fits_in_memory


class UnitSums:
    """A part is a unit's samples within one group. `relabelling` deals out parts, not samples."""

    def __init__(self, groups: Groups, values: Floats) -> None:
        unit = groups.relabelling.unit_of_row
        units = unit.max() + 1
        in_y = np.arange(len(values)) >= groups.sizes[0]
        keys, part, self._sizes = np.unique(
            units * in_y + unit, return_inverse=True, return_counts=True
        )
        in_x = int((keys < units).sum())
        self.relabelling = Relabelling((in_x, len(keys) - in_x), units=tuple(keys % units))
        self._columns = 1 + groups.covariates.shape[1]
        table = np.hstack([np.ones((len(values), 1)), groups.covariates, values])
        parts = (table[part == number] for number in range(len(keys)))
        self._sums = np.array([rows.T @ rows for rows in parts])
        self._total = self._sums.sum(axis=0)

    def samples_in_x(self, labellings: Labellings) -> Integers:
        return self._in_x(labellings) @ self._sizes

    def products(self, labellings: Labellings) -> Floats:
        """[draw, group, gene, gene], with each group's mean and covariates regressed out."""
        k = self._columns
        of_x = np.array([np.tensordot(row, self._sums, 1) for row in self._in_x(labellings) * 1.0])
        sums = np.stack([of_x, self._total - of_x], axis=1)
        slopes = np.linalg.pinv(sums[..., :k, :k], 1e-10, hermitian=True) @ sums[..., :k, k:]
        least = np.diag(self._total)[k:] * 1e-12  # for a gene that a draw leaves constant
        return sums[..., k:, k:] - sums[..., k:, :k] @ slopes + np.diag(least)

    def _in_x(self, labellings: Labellings) -> np.ndarray:
        return np.argsort(labellings.orders, axis=1) < labellings.first[:, None]
