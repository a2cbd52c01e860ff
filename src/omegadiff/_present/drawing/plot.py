"""A pair of axes on a sheet."""

import math
from typing import NamedTuple

import numpy as np
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike, NDArray

from omegadiff._present import style
from omegadiff._present.drawing.fonts import text_width
from omegadiff._present.drawing.marks import Line, Polygon, Text
from omegadiff._present.drawing.sheet import Sheet

BELOW_AXES = 28.0  # the room that the ticks and the title take
_TICK = 2.5


class Axis(NamedTuple):
    title: str
    start: float
    end: float
    log: bool = False
    whole: bool = False  # whether ticks are whole numbers

    def share(self, values: ArrayLike) -> NDArray[np.float64]:
        """How far along the axis each value lies."""
        warp = np.log if self.log else np.asarray
        first, last = warp([self.start, self.end])
        return np.asarray((warp(np.asarray(values, dtype=float)) - first) / (last - first))

    def ticks(self, most: int) -> dict[float, str]:
        low, high = sorted((self.start, self.end))
        if self.log:
            powers = range(math.floor(math.log10(high)) + 1)
            values = [step * 10.0**power for power in powers for step in (1, 2, 5)]
            if sum(low <= value <= high for value in values) > most + 1:
                values = values[:: 3 * math.ceil(len(powers) / (most + 1))]
        else:
            locator = MaxNLocator(most, integer=self.whole, steps=[1, 2, 5, 10])
            values = [round(value, 12) for value in locator.tick_values(low, high)]
        return {
            value: f"{value:z,.8g}".replace("-", "\N{MINUS SIGN}")
            for value in values
            if low <= value <= high
        }


def padded(title: str, values: ArrayLike) -> Axis:
    low, high = float(np.min(values)), float(np.max(values))
    margin = 0.05 * (high - low or abs(high) or 1)
    return Axis(title, low - margin, high + margin)


class Plot:
    """Its top is at the sheet's cursor. Nothing is clipped, so the axes must hold all the data."""

    def __init__(
        self, sheet: Sheet, left: float, width: float, height: float, across: Axis, up: Axis
    ) -> None:
        self.sheet, self.across, self.up = sheet, across, up
        self.left, self.bottom = left, sheet.cursor + height
        self.width, self.height = width, height
        self._draw_axes()

    def at(self, xs: ArrayLike, ys: ArrayLike) -> NDArray[np.float64]:
        """Where data points lie on the sheet."""
        across, up = self.across.share(xs), self.up.share(ys)
        return np.column_stack([self.left + self.width * across, self.bottom - self.height * up])

    def band(self, xs: ArrayLike, lower: ArrayLike, median: ArrayLike, upper: ArrayLike) -> None:
        outline = np.vstack([self.at(xs, lower), self.at(xs, upper)[::-1]])
        self.sheet.add(Polygon(outline, style.BAND), Line(self.at(xs, median), style.MUTED, 0.7))

    def _draw_axes(self) -> None:
        left, bottom, add = self.left, self.bottom, self.sheet.add
        add(Line([(left, bottom - self.height), (left, bottom), (left + self.width, bottom)]))
        for value, text in self.across.ticks(max(3, int(self.width / 34))).items():
            x = left + self.width * float(self.across.share(value))
            add(Line([(x, bottom), (x, bottom + _TICK)]))
            add(Text(x, bottom + 11, text, anchor="middle"))
        ticks = self.up.ticks(5)
        for value, text in ticks.items():
            y = bottom - self.height * float(self.up.share(value))
            add(Line([(left - _TICK, y), (left, y)]), Text(left - 4.5, y + 2.5, text, anchor="end"))
        beside = left - 9 - max((text_width(text, 7) for text in ticks.values()), default=0)
        add(
            Text(left + self.width / 2, bottom + 22, self.across.title, anchor="middle"),
            Text(beside, bottom - self.height / 2, self.up.title, anchor="middle", upwards=True),
        )
