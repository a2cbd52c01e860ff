"""Two groups with their design, and the smaller or null comparisons that can be dealt from them."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from omegadiff._stats.arrays import Floats, Integers
from omegadiff._stats.design.design import INDEPENDENT_SAMPLES, Design
from omegadiff._stats.design.relabelling import Relabelling


@dataclass(frozen=True)
class Comparison:
    """Samples by genes. A unit is what is drawn whole: a sample, a pair, or a donor's samples."""

    x: Floats
    y: Floats
    design: Design = INDEPENDENT_SAMPLES

    def at(self, columns: Integers) -> "Comparison":
        return replace(self, x=self.x[:, columns], y=self.y[:, columns])

    def unit_counts(self) -> tuple[int, int]:
        only_x, only_y, both = map(len, self._relabelling.kinds)
        return only_x + both, only_y + both

    def shares_units(self) -> bool:
        """Whether any unit has samples in both groups, as every pair has."""
        return len(self._relabelling.kinds[2]) > 0

    def subsample(self, size: int, generator: np.random.Generator) -> "Comparison":
        """`size` units of each group, drawn without replacement."""
        only_x, only_y, both = map(generator.permutation, self._relabelling.kinds)
        shared = round(size * len(both) / min(self.unit_counts()))
        chosen = np.concatenate([only_x[: size - shared], only_y[: size - shared], both[:shared]])
        rows = np.flatnonzero(np.isin(self._relabelling.unit_of_row, chosen))
        return self.take(rows[rows < len(self.x)], rows[rows >= len(self.x)])

    def split(self, group: int, first: int, generator: np.random.Generator) -> "Comparison":
        """One group (0 for x) in two: `first` of its units, and the rest. Nothing differs."""
        rest = self.unit_counts()[group] - first
        return self.take(*self.parts(group, [first, rest], generator))

    def parts(
        self, group: int, sizes: Sequence[int], generator: np.random.Generator
    ) -> list[Integers]:
        """The rows of random parts of one group, with so many units in each."""
        units = self._relabelling.unit_of_row
        rows = np.split(np.arange(len(units)), [len(self.x)])[group]
        dealt = np.split(generator.permutation(np.unique(units[rows])), np.cumsum(sizes))
        return [rows[np.isin(units[rows], chosen)] for chosen in dealt[:-1]]

    def mixed(self, generator: np.random.Generator) -> "Comparison":
        """Both groups dealt out again, so that nothing differs and partners stay as alike.

        A unit with samples in both groups swaps them or not. Each group is standardized first, or
        their difference in level would be the mixture's strongest correlation.
        """
        units, (only_x, only_y, both) = self._relabelling.unit_of_row, self._relabelling.kinds
        was_x = np.arange(len(units)) < len(self.x)
        to_x = generator.permutation(np.concatenate([only_x, only_y]))[: len(only_x)]
        swapped = np.isin(units, both[generator.random(len(both)) < 0.5])
        is_x = np.where(np.isin(units, both), was_x ^ swapped, np.isin(units, to_x))
        place = np.concatenate([np.arange(len(self.x)), np.arange(len(self.y))])
        rows = np.argsort(place, kind="stable")  # partners end up in the same row of x and y
        alike = replace(self, x=_standardized(self.x), y=_standardized(self.y))
        return alike.take(rows[is_x[rows]], rows[~is_x[rows]])

    def take(self, first: Integers, second: Integers) -> "Comparison":
        """Rows are numbered through x and then y. What the design holds of them goes along."""

        def dealt(pair: tuple[Any, Any]) -> tuple[Any, Any]:
            if isinstance(pair[0], pd.DataFrame | pd.Series):
                table = pd.concat(pair, ignore_index=True)
                x, y = (table.iloc[rows].reset_index(drop=True) for rows in (first, second))
                return x, y
            values = np.concatenate(pair)
            return values[first], values[second]

        held = {field.name: getattr(self.design, field.name) for field in fields(self.design)}
        moved: dict[str, Any] = {k: dealt(v) for k, v in held.items() if isinstance(v, tuple)}
        return Comparison(*dealt((self.x, self.y)), replace(self.design, **moved))

    @cached_property
    def _relabelling(self) -> Relabelling:
        """It numbers the units, and sorts them into those of x, of y, and of both."""
        units = None
        if self.design.units is not None:
            labels = np.concatenate([np.asarray(each, object) for each in self.design.units])
            units = tuple(pd.factorize(labels)[0].tolist())
        return Relabelling((len(self.x), len(self.y)), self.design.paired, units)


def _standardized(rows: Floats) -> Floats:
    table = pd.DataFrame(rows)  # which passes over missing values
    spread = table.std()
    return ((table - table.mean()) / spread.where(spread > 1e-12 * table.abs().max(), 1)).to_numpy()
