"""What the target `check` found."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from omegadiff._settings.config import AnalysisSettings
from omegadiff._stats.checking.forecast import Forecast, Range

POWER_COLUMNS = ["size", "subsamples", "found", "power"]
_PATHWAY_COLUMNS = ["pathway", "reference", "case", "genes"]
_FORECAST_COLUMNS = [
    *("basis", "needed", "needed_low", "needed_high"),
    *("double_size", "power", "power_low", "power_high"),
]


class FalseAlarms(NamedTuple):
    """A row of false_alarms.tsv."""

    kind: str
    group: str
    parts: str
    level: float
    splits: int
    false_alarms: int
    rate: float
    rate_low: float
    rate_high: float
    too_high: bool


@dataclass(frozen=True, eq=False)
class PathwayPower:
    name: str
    labels: tuple[str, str]  # the reference, then the case
    genes: int
    measured: pd.DataFrame  # `POWER_COLUMNS`, the smallest size first
    forecast: Forecast

    @property
    def needed(self) -> Range:
        """No size is given under the smallest that was tried."""
        return Range(*(max(n, int(self.measured["size"].min())) for n in self.forecast.needed()))

    @property
    def basis(self) -> str:
        if math.isinf(self.needed.best):
            return "out of reach"
        return "subsamples" if self.needed.best <= self.measured["size"].max() else "forecast"


@dataclass(frozen=True, eq=False)
class CheckResult:
    name: str
    settings: AnalysisSettings
    counts: dict[str, int]  # each group's samples, pairs or units
    comparisons: int
    checked: int  # pathways
    testable: int
    false_alarms: pd.DataFrame
    pathways: list[PathwayPower]  # for each comparison; none if the study is too small

    def power_table(self) -> pd.DataFrame:
        rows = [
            (each.name, *each.labels, each.genes, *row)
            for each in self.pathways
            for row in each.measured.itertuples(index=False)
        ]
        return pd.DataFrame(rows, columns=_PATHWAY_COLUMNS + POWER_COLUMNS)

    def forecast_table(self) -> pd.DataFrame:
        rows = []
        for each in self.pathways:
            needed = (math.nan if math.isinf(size) else size for size in each.needed)
            double = 2 * each.forecast.size
            power = (round(share, 3) for share in each.forecast.power(double))
            rows.append((each.name, *each.labels, each.genes, each.basis, *needed, double, *power))
        return pd.DataFrame(rows, columns=_PATHWAY_COLUMNS + _FORECAST_COLUMNS)
