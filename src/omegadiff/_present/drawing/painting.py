"""A sheet as PNG, painted by Matplotlib's renderer."""

import matplotlib
import numpy as np
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.colors import to_rgba
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from omegadiff._present.drawing.fonts import FontChoice
from omegadiff._present.drawing.glyphs import circle_outline, text_outline
from omegadiff._present.drawing.marks import Cells, Circle, Line, Mark, Polygon, Text
from omegadiff._present.drawing.png import png_bytes
from omegadiff._present.drawing.sheet import MARGIN, Sheet

_DOTS_PER_INCH = 300
_MOST_PIXELS_A_SIDE = 4500


def as_png(sheet: Sheet, fonts: FontChoice) -> bytes:
    dots_per_inch = min(_DOTS_PER_INCH, 72 * _MOST_PIXELS_A_SIDE / max(sheet.size))
    # The same bytes whatever the user's matplotlibrc says.
    with matplotlib.rc_context({"path.simplify": False, "agg.path.chunksize": 0}):
        painter = _Painter(sheet.size, dots_per_inch, fonts)
        for mark in sheet.marks:
            painter.paint(mark)
    return png_bytes(painter.pixels, dots_per_inch)


class _Painter:
    def __init__(self, size: tuple[float, float], dots_per_inch: float, fonts: FontChoice) -> None:
        self.fonts, self.scale = fonts, dots_per_inch / 72
        width, height = (round(length * self.scale) for length in size)
        self.renderer = RendererAgg(width, height, dots_per_inch)
        self.pixels = np.asarray(self.renderer.buffer_rgba())
        self.pixels.fill(255)
        # The renderer counts pixels upwards from the bottom left.
        self.to_page = Affine2D().translate(MARGIN, MARGIN).scale(self.scale, -self.scale)
        self.to_page.translate(0, height)
        self.pen = self.renderer.new_gc()
        self.pen.set_snap(False)

    def paint(self, mark: Mark) -> None:
        match mark:
            case Text():
                self._path(text_outline(mark, self.fonts), to_rgba(mark.color))
            case Line(points, color, width, dashes):
                self._path(Path(points), None, color, width, dashes)
            case Polygon(points, fill, opacity):
                self._path(Path(points), to_rgba(fill, opacity))
            case Circle(_, _, _, fill, outline, width):
                self._path(circle_outline(mark), to_rgba(fill), outline, width)
            case Cells():
                self._cells(mark)

    def _path(
        self,
        path: Path,
        fill: tuple[float, float, float, float] | None,
        color: str = "",
        width: float = 0,
        dashes: tuple[float, ...] = (),
    ) -> None:
        self.pen.set_linewidth(width if color else 0)
        if color:
            self.pen.set_foreground(color)
            self.pen.set_dashes(0, [length * width for length in dashes] or None)
        self.renderer.draw_path(self.pen, path, self.to_page, fill)

    def _cells(self, mark: Cells) -> None:
        left, top = (round(self.scale * (place + MARGIN)) for place in (mark.x, mark.y))
        image = mark.colors
        width, height = round(self.scale * mark.width), round(self.scale * mark.height)
        for axis, length in ((1, width), (0, height)):
            image = image.take(np.arange(length) * image.shape[axis] // length, axis=axis)
        self.pixels[top : top + height, left : left + width] = image
