"""A Matplotlib Axes used as a sheet of paper, filled from the top down.

Lengths are in points, from the top left. Every place is worked out here once, since Matplotlib's
layout engines would draw the figure a second time for each format. Most of the time that a figure
takes to save goes on its text, so use few words.
"""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import Collection, EllipseCollection, LineCollection, PolyCollection
from matplotlib.colors import Colormap, ListedColormap, Normalize, to_hex, to_rgb, to_rgba
from matplotlib.figure import Figure
from matplotlib.image import PcolorImage
from matplotlib.text import Text
from numpy.typing import ArrayLike

from omegadiff._names import printable, shortened
from omegadiff._present import style
from omegadiff._present.drawing.lettering import as_typed, text_width, with_dashes, wrapped
from omegadiff._stats.arrays import Integers

Box = tuple[float, float, float, float]  # left, top, width and height

PAGE_WIDTH = 486.0  # with the margins, a journal's two columns (180 mm)
MARGIN = 12.0
TEXT_SIZE = 7.0  # a saved figure's `font.size`, to which the other sizes are suited
BELOW_AXES = 28.0  # the room that a plot's ticks and label take
_LINE_SPACING = 1.35
_FEWEST_DOTS = 300  # along a heat map's side, since some viewers blur each dot into the next
DIVERGING = ListedColormap(style.diverging(np.linspace(-1, 1, 201)) / 255, "omegadiff_diverging")


class Tones:
    """The style's colour of text, the colour behind `ax`, and the greys between the two."""

    def __init__(self, ax: Axes) -> None:
        self.ink = to_hex(matplotlib.rcParams["text.color"])
        layers = [ax.get_facecolor()] if ax.axison else []
        layers += [ax.figure.get_facecolor(), ax.figure.figure.get_facecolor()]
        opaque = (to_hex(color) for color in layers if to_rgba(color)[3] > 0)
        self.paper = next(opaque, "#000000" if sum(to_rgb(self.ink)) > 1.5 else style.PAPER)
        self.is_dark = sum(to_rgb(self.paper)) < 1.5
        self.muted, self.band, self.wash = (self._mixed(share) for share in (0.72, 0.15, 0.06))

    def _mixed(self, share_of_ink: float) -> str:
        ink, paper = np.array(to_rgb(self.ink)), np.array(to_rgb(self.paper))
        return to_hex(tuple(share_of_ink * ink + (1 - share_of_ink) * paper))


class Sheet:
    """`cursor` is how far down the content reaches. Later drawing covers earlier."""

    def __init__(self, ax: Axes, width: float = PAGE_WIDTH) -> None:
        ax.set_axis_off()
        ax.set_autoscale_on(False)
        self.ax, self.width, self.cursor = ax, width, 0.0
        self.tones = Tones(ax)
        self._texts: list[Text] = []
        self._shapes: list[Collection] = []

    def text(
        self, x: float, y: float, text: str, size: float = TEXT_SIZE, bold: bool = False, **how: Any
    ) -> None:
        """One line, whose capitals are centred on the height `y`. `how` goes to `Axes.text`."""
        text = with_dashes(printable(text))
        how = as_typed(text) | ({"fontweight": "bold"} if bold else {}) | how
        self._texts.append(self.ax.text(x, y + 0.36 * size, text, size=size, **how))

    def paragraph(
        self, text: str, size: float, indent: float = 0, bold: bool = False, **how: Any
    ) -> None:
        for line in wrapped(text, size, self.width - indent, bold):
            self.text(indent, self.cursor + 0.64 * size, line, size, bold, **how)
            self.cursor += _LINE_SPACING * size

    def subtitle(self, text: str) -> None:
        self.paragraph(text, 8, color=self.tones.muted)
        self.cursor += 14

    def lines(self, lines: Sequence[ArrayLike], **how: Any) -> None:
        self._add(LineCollection(lines, **how))

    def boxes(self, boxes: ArrayLike, **how: Any) -> None:
        """Each row of `boxes` is a left, a top, a width and a height."""
        rows = np.reshape(boxes, (-1, 1, 4))
        corners = rows[..., :2] + rows[..., 2:] * [(0, 0), (1, 0), (1, 1), (0, 1)]
        self.polygons(corners, **how)

    def polygons(self, corners: Iterable[ArrayLike], **how: Any) -> None:
        how.setdefault("linewidths", 0)
        self._add(PolyCollection(list(corners), **how))

    def circles(self, centres: ArrayLike, radii: ArrayLike, **how: Any) -> None:
        across = 2 * np.asarray(radii)
        places = {"offsets": centres, "offset_transform": self.ax.transData}
        self._add(EllipseCollection(across, across, 0, units="xy", **places | how))

    def heat_map(self, box: Box, values: ArrayLike, heights: Integers, widths: Integers) -> None:
        """`values` from -1 to 1, in rows and columns whose sizes are in the given proportions."""
        left, top, width, height = box
        across = left + width * np.cumsum([0, *widths]) / widths.sum()
        down = top + height * np.cumsum([0, *heights]) / heights.sum()
        cells, extent = (across, down, np.nan_to_num(values)), (left, across[-1], top, down[-1])
        self.ax.add_image(
            PcolorImage(self.ax, *cells, cmap=DIVERGING, norm=Normalize(-1, 1), extent=extent)
        )

    def color_bar(self, left: float, colors: Colormap, low: str, high: str, meaning: str) -> None:
        """A line of a legend, with `colors` running from `low` to `high`."""
        middle, start = self.cursor + 5, left + text_width(low, TEXT_SIZE) + 3
        # Each step runs on under the later ones, so that no viewer shows seams between them.
        steps = [(start + done, middle - 3.5, 63 - done, 7) for done in range(0, 63, 3)]
        self.boxes(steps, facecolors=colors(np.linspace(0, 1, len(steps))))
        self.text(start - 3, middle, low, ha="right")
        self.text(start + 66, middle, high)
        self.paragraph(meaning, 7.5, indent=start + 78 + text_width(high, TEXT_SIZE))

    def axes(self, left: float, width: float, height: float) -> Axes:
        """An ordinary plot, with its top at the cursor. `plots.frame` is much quicker to save."""
        return self.ax.inset_axes((left, self.cursor, width, height), transform=self.ax.transData)

    def fit(self) -> None:
        """Scale the finished sheet to its Axes. Text grows no further than the style's size."""
        self.ax.set(xlim=(0, self.width), ylim=(self.cursor, 0), aspect="equal")
        width, height = room_of(self.ax)
        scale = min(width / self.width, height / self.cursor, style_scale())
        for text in self._texts:
            text.set_fontsize(scale * float(text.get_fontsize()))
        for shapes in self._shapes:
            shapes.set_linewidth(list(scale * np.asarray(shapes.get_linewidth())))

    def _add(self, shapes: Collection) -> None:
        shapes.set(clip_on=False, zorder=2, in_layout=False)
        self._shapes.append(self.ax.add_collection(shapes, autolim=False))


class Page(Sheet):
    """A sheet that is a whole figure, and as long as its content."""

    def __init__(self, title: str = "", width: float = PAGE_WIDTH) -> None:
        self._figure = Figure()
        super().__init__(self._figure.add_axes((0, 0, 1, 1), xticks=[], yticks=[]), width)
        if title:
            self.paragraph(shortened(title, 240), 11, bold=True)
            self.cursor += 2

    def heat_map(self, box: Box, values: ArrayLike, heights: Integers, widths: Integers) -> None:
        """In whole dots, which SVG and PDF take as they are: that is several times as quick."""
        dots = DIVERGING((np.nan_to_num(values) + 1) / 2, bytes=True)
        for axis, sizes in enumerate((heights, widths)):
            dots = dots.repeat(sizes * math.ceil(_FEWEST_DOTS / sizes.sum()), axis)
        left, top, width, height = box
        extent = left, left + width, top + height, top
        self.ax.imshow(dots, interpolation="none", extent=extent, aspect="auto")

    def figure(self) -> Figure:
        """The figure, cut off at the cursor. A point of the sheet is a point of the figure."""
        right, bottom = self.width + MARGIN, self.cursor + MARGIN
        self._figure.set_size_inches((right + MARGIN) / 72, (bottom + MARGIN) / 72)
        self.ax.set(xlim=(-MARGIN, right), ylim=(bottom, -MARGIN))
        return self._figure


def room_of(ax: Axes) -> tuple[float, float]:
    """The width and height that the figure's layout gives to `ax`, in points."""
    share, whole, dot = ax.get_position(original=True), ax.figure.bbox, 72 / ax.figure.dpi
    return share.width * whole.width * dot, share.height * whole.height * dot


def style_scale() -> float:
    """How much larger the current style's text is than a saved figure's."""
    return float(matplotlib.rcParams["font.size"]) / TEXT_SIZE


def comparison(labels: tuple[str, str]) -> str:
    reference, case = (shortened(label, 80) for label in labels)
    return f"{case} (case) against {reference} (reference)"
