"""A sheet as PNG and PDF, painted by Matplotlib's renderers."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
import numpy as np
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.backends.backend_pdf import PdfFile, RendererPdf
from matplotlib.colors import to_rgba
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from omegadiff._present.drawing.fonts import FontChoice, text_width
from omegadiff._present.drawing.marks import Cells, Circle, Line, Points, Polygon, Text
from omegadiff._present.drawing.png import png_bytes
from omegadiff._present.drawing.sheet import MARGIN, Sheet
from omegadiff._present.names import printable

_DOTS_PER_INCH = 300
_MOST_PIXELS_A_SIDE = 4500
_SHARE_BEFORE = {"start": 0.0, "middle": 0.5, "end": 1.0}
_LEAST_PIXELS_IN_PDF = 200  # some viewers blur a smaller image when they enlarge it


def as_png(sheet: Sheet, fonts: FontChoice) -> bytes:
    dots_per_inch = min(_DOTS_PER_INCH, 72 * _MOST_PIXELS_A_SIDE / max(sheet.size))
    width, height = (round(length * dots_per_inch / 72) for length in sheet.size)
    with _own_settings(fonts):
        renderer = RendererAgg(width, height, dots_per_inch)
        pixels = np.asarray(renderer.buffer_rgba())
        pixels.fill(255)
        _Painter(renderer, height, fonts).paint(sheet)
    return png_bytes(pixels, dots_per_inch)


def as_pdf(sheet: Sheet, fonts: FontChoice) -> bytes:
    width, height = sheet.size
    content = io.BytesIO()
    with _own_settings(fonts):
        file = PdfFile(content, metadata={"CreationDate": None})
        file.newPage(width / 72, height / 72)
        renderer = RendererPdf(file, 72, height / 72, width / 72)
        _Painter(renderer, height, fonts).paint(sheet)
        renderer.finalize()
        file.finalize()
        file.close()
    return content.getvalue()


@contextmanager
def _own_settings(fonts: FontChoice) -> Iterator[None]:
    """The same bytes whatever the user's matplotlibrc says."""
    with matplotlib.rc_context(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not")
        matplotlib.rcdefaults()
        matplotlib.rcParams["text.hinting"] = "no_hinting"  # keeps text as wide as it was measured
        # TrueType (42) keeps text editable, but cannot hold every fallback font.
        truetype = len(fonts.families) == 1 and not fonts.missing
        matplotlib.rcParams["pdf.fonttype"] = 42 if truetype else 3
        yield


class _Painter:
    """`height` is the page's, in the renderer's units, which run upwards from its bottom left."""

    def __init__(self, renderer: Any, height: float, fonts: FontChoice) -> None:
        self.renderer, self.height, self.fonts = renderer, height, fonts
        self.scale = scale = renderer.points_to_pixels(1)
        self.to_page = (
            Affine2D().translate(MARGIN, MARGIN).scale(scale, -scale).translate(0, height)
        )
        self.pen = renderer.new_gc()
        self.pen.set_snap(False)

    def paint(self, sheet: Sheet) -> None:
        circle = Path.unit_circle()
        for mark in sheet.marks:
            match mark:
                case Text():
                    self._text(mark)
                case Line(points, color, width, dashes):
                    self._take_pen(color, width, dashes)
                    self._path(points)
                case Polygon(points, fill, opacity):
                    self._take_pen(fill, 0, opacity=opacity)
                    self._path(points, fill=to_rgba(fill, opacity))
                case Circle(x, y, radius, fill, outline, width):
                    self._take_pen(outline or fill, width if outline else 0)
                    self._path(np.asarray(circle.vertices) * radius + (x, y), circle.codes, fill)
                case Cells():
                    self._cells(mark)

    def _take_pen(
        self, color: str, width: float, dashes: tuple[float, ...] = (), opacity: float = 1
    ) -> None:
        self.pen.set_alpha(opacity)
        self.pen.set_foreground(color)
        self.pen.set_linewidth(width)
        self.pen.set_dashes(0, [length * width for length in dashes] or None)

    def _path(self, points: Points, codes: Any = None, fill: Any = None) -> None:
        self.renderer.draw_path(self.pen, Path(points, codes), self.to_page, fill and to_rgba(fill))

    def _text(self, mark: Text) -> None:
        text = printable(mark.text)
        before = _SHARE_BEFORE[mark.anchor] * text_width(text, mark.size, mark.bold)
        x, y = (mark.x, mark.y + before) if mark.upwards else (mark.x - before, mark.y)
        x, y = self.scale * (x + MARGIN), self.scale * (y + MARGIN)
        if not self.renderer.flipy():
            y = self.height - y
        self._take_pen(mark.color, 0)
        font = self.fonts.properties(mark.size, mark.bold)
        self.renderer.draw_text(self.pen, x, y, text, font, 90 * mark.upwards)

    def _cells(self, mark: Cells) -> None:
        x, y = self.to_page.transform((mark.x, mark.y + mark.height))
        width, height = self.scale * mark.width, self.scale * mark.height
        image = mark.colors[::-1]
        self._take_pen("#ffffff", 0)
        if self.renderer.option_scale_image():
            times = -(-_LEAST_PIXELS_IN_PDF // max(image.shape[:2]))
            image = image.repeat(times, axis=0).repeat(times, axis=1)
            self.renderer.draw_image(self.pen, x, y, image, Affine2D().scale(width, height))
            return
        for axis, length in ((1, round(width)), (0, round(height))):
            image = image.take(np.arange(length) * image.shape[axis] // length, axis=axis)
        self.renderer.draw_image(self.pen, round(x), round(y), image)
