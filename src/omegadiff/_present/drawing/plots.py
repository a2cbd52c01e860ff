"""What the plots with an x and a y axis share."""

import math
from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np
from matplotlib.ticker import FuncFormatter, MaxNLocator
from numpy.typing import ArrayLike

from omegadiff._present.drawing.sheet import Sheet
from omegadiff._stats.arrays import Floats

PLAIN_NUMBERS = FuncFormatter(lambda value, _: f"{round(value, 12):z,.8g}".replace("-", "\u2013"))
_TICK = 2.5


class Scale(NamedTuple):
    """One axis of a `frame`. By default it has a few ticks, at round numbers."""

    label: str
    start: float
    end: float
    ticks: Mapping[float, str] | None = None
    log: bool = False

    def shares(self, values: ArrayLike) -> Floats:
        """How far along the axis each value is."""
        along = np.log if self.log else np.asarray
        start, end = along([self.start, self.end])
        return np.asarray((along(values) - start) / (end - start))

    def named_ticks(self) -> Mapping[float, str]:
        if self.ticks is not None:
            return self.ticks
        low, high = sorted((self.start, self.end))
        rounded = MaxNLocator(5, steps=[1, 2, 5, 10], integer=high - low > 2).tick_values(low, high)
        values = log_ticks(low, high, most=4) if self.log else rounded
        return {tick: PLAIN_NUMBERS(tick) for tick in values if low <= tick <= high}


def frame(
    sheet: Sheet, left: float, width: float, height: float, x: Scale, y: Scale
) -> Callable[[ArrayLike, ArrayLike], Floats]:
    """Draw two axes below the cursor. Returns what turns x and y values into places on the sheet.

    An Axes and its ticks take several times as long, which counts in a figure of every pathway.
    """
    top, bottom = sheet.cursor, sheet.cursor + height
    lines = [[(left, top), (left, bottom), (left + width, bottom)]]
    for tick, name in x.named_ticks().items():
        across = left + width * float(x.shares(tick))
        lines.append([(across, bottom), (across, bottom + _TICK)])
        sheet.text(across, bottom + 8, name, ha="center")
    for tick, name in y.named_ticks().items():
        down = bottom - height * float(y.shares(tick))
        lines.append([(left, down), (left - _TICK, down)])
        sheet.text(left - 4.5, down, name, ha="right")
    sheet.lines(lines, colors=sheet.tones.ink, linewidths=0.6)
    sheet.text(left + width / 2, bottom + 19, x.label, ha="center")
    sheet.text(left - 29, top + height / 2, y.label, rotation=90, va="center")
    return lambda xs, ys: np.column_stack(
        [left + width * x.shares(xs), bottom - height * y.shares(ys)]
    )


def log_ticks(low: float, high: float, most: int) -> list[int]:
    """For counts: 1, 2, 5, 10 and so on, or powers of ten where those are too many."""
    powers = range(math.floor(math.log10(high)) + 1)
    ticks = [step * 10**power for power in powers for step in (1, 2, 5)]
    if sum(low <= tick <= high for tick in ticks) > most:
        ticks = ticks[:: 3 * math.ceil(len(powers) / most)]
    ticks = [tick for tick in ticks if low <= tick <= high]
    return ticks if len(ticks) > 1 else sorted({math.ceil(low), *ticks, math.floor(high)})
