"""What a figure is made of. Lengths are in points, from the top left; colours are #rrggbb."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from omegadiff._present import style

Points = Sequence[Sequence[float]] | NDArray[np.float64]
Anchor = Literal["start", "middle", "end"]


class Text(NamedTuple):
    x: float
    y: float  # of the baseline
    text: str
    size: float = 7
    color: str = style.INK
    bold: bool = False
    anchor: Anchor = "start"
    upwards: bool = False


class Line(NamedTuple):
    points: Points
    color: str = style.INK
    width: float = 0.6
    dashes: tuple[float, ...] = ()  # lengths drawn and skipped, in line widths


class Polygon(NamedTuple):
    points: Points
    fill: str
    opacity: float = 1


class Circle(NamedTuple):
    x: float
    y: float
    radius: float
    fill: str
    outline: str = ""
    width: float = 0.7  # of the outline
    tooltip: str = ""  # shown by an SVG


class Cells(NamedTuple):
    """A rectangle divided into coloured cells."""

    x: float
    y: float
    width: float
    height: float
    colors: NDArray[np.uint8]  # rows by columns by red, green, blue and alpha


Mark = Text | Line | Polygon | Circle | Cells


def rectangle(x: float, y: float, width: float, height: float) -> Points:
    return [(x, y), (x + width, y), (x + width, y + height), (x, y + height)]
