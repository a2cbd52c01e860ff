"""A figure measured in points from its top left, with a heading that wraps.

Placing things by measure, not by Matplotlib's layout engines, draws each figure once, not twice.
"""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import Affine2D

from omegadiff._present import style
from omegadiff._present.drawing.fonts import wrapped
from omegadiff._present.names import shortened

MARGIN = 12.0
LINE_SPACING = 1.35


class Sheet:
    """Content runs down from `cursor`; `finish` cuts the figure to length."""

    def __init__(self, width: float) -> None:
        self.figure = Figure()
        self.width = width
        self.cursor = 0.0
        self._to_inches = Affine2D()
        self.points = self._to_inches + self.figure.dpi_scale_trans
        self._panels: list[tuple[Axes, tuple[float, float, float, float]]] = []

    def text(self, x: float, y: float, text: str, **options: Any) -> None:
        self.figure.text(x, y, text, transform=self.points, **options)

    def paragraph(
        self, text: str, size: float, indent: float = 0, bold: bool = False, color: str = style.INK
    ) -> None:
        for line in wrapped(text, size, self.width - indent, bold):
            weight = "bold" if bold else "normal"
            self.text(indent, self.cursor + size, line, size=size, weight=weight, color=color)
            self.cursor += LINE_SPACING * size

    def heading(self, title: str, subtitle: str) -> None:
        self.paragraph(shortened(title, 240), 11, bold=True)
        self.cursor += 2
        self.paragraph(subtitle, 8, color=style.MUTED)
        self.cursor += 14

    def panel(self, left: float, width: float, height: float) -> Axes:
        """Axes whose top is at the cursor."""
        axes = self.figure.add_axes((0, 0, 1, 1))
        self._panels.append((axes, (left, self.cursor + height, width, height)))
        return axes

    def finish(self) -> Figure:
        self.figure.set_size_inches((self.width + 2 * MARGIN) / 72, (self.cursor + 2 * MARGIN) / 72)
        self._to_inches.scale(1, -1).translate(MARGIN, self.cursor + MARGIN).scale(1 / 72)
        to_figure = self.points + self.figure.transFigure.inverted()
        for axes, (left, bottom, width, height) in self._panels:
            low, high = to_figure.transform([(left, bottom), (left + width, bottom - height)])
            axes.set_position((low[0], low[1], high[0] - low[0], high[1] - low[1]))
        return self.figure
