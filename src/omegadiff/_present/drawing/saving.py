"""Saving figures in omegadiff's own style, with the same bytes each time."""

import io
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib.style
from matplotlib.figure import Figure
from matplotlib.text import Text

from omegadiff._files import whole_file
from omegadiff._present import style
from omegadiff._present.drawing.lettering import BUNDLED_FAMILY, quiet_about_glyphs
from omegadiff._present.drawing.sheet import TEXT_SIZE

_STYLE: dict[str, Any] = {
    "font.size": TEXT_SIZE,
    "font.sans-serif": [BUNDLED_FAMILY, "Helvetica", "Arial"],
    **dict.fromkeys(["text.color", "axes.labelcolor", "axes.edgecolor"], style.INK),
    **dict.fromkeys(["xtick.color", "ytick.color"], style.INK),
    **dict.fromkeys(["axes.linewidth", "xtick.major.width", "ytick.major.width"], 0.6),
    **dict.fromkeys(["xtick.major.size", "ytick.major.size"], 2.5),
    **dict.fromkeys(["xtick.major.pad", "ytick.major.pad"], 2),
    **dict.fromkeys(["axes.spines.top", "axes.spines.right", "legend.frameon"], False),
    "axes.titley": 1.0,  # spares Matplotlib from measuring each plot to place its title
    "text.hinting": "no_hinting",  # letters keep the widths that were measured for them
    "axes.unicode_minus": False,  # which a PDF's standard fonts lack
    "image.composite_image": False,
    # These two keep text as text, which a drawing program can edit.
    "svg.fonttype": "none",
    "pdf.fonttype": 42,
    "svg.hashsalt": "omegadiff",  # or else the ids in an SVG are random
}
_DPI = 200  # of a PNG: sharp on a slide. For print there are SVG and PDF
_MOST_DOTS = 3000  # a side, which bounds the memory that a crowded network takes
_OPTIONS: dict[str, dict[str, Any]] = {
    "png": {"metadata": {"Software": None}, "pil_kwargs": {"compress_level": 1}},
    "svg": {"metadata": dict.fromkeys(["Date", "Creator", "Format", "Type"])},
    "pdf": {"metadata": dict.fromkeys(["CreationDate", "Creator", "Producer"])},
}


@contextmanager
def house_style() -> Iterator[None]:
    """Figures that are made and saved in this block ignore the user's Matplotlib settings."""
    with matplotlib.style.context(_STYLE, after_reset=True), quiet_about_glyphs():
        yield


def save(figure: Figure, folder: Path, stem: str, formats: Sequence[str]) -> None:
    """A file in any other format would show an earlier result, and is removed."""
    dpi = min(_DPI, _MOST_DOTS / max(figure.get_size_inches()))
    for suffix, options in _OPTIONS.items():
        path = folder / f"{stem}.{suffix}"
        if suffix in formats:
            standard = suffix == "pdf" and _fits_standard_fonts(figure)
            with (
                whole_file(path) as scratch,
                matplotlib.rc_context({"pdf.use14corefonts": standard}),
            ):
                figure.savefig(scratch, dpi=dpi, **options)
        else:
            path.unlink(missing_ok=True)


def _fits_standard_fonts(figure: Figure) -> bool:
    """Whether Helvetica will do, which every PDF viewer has. Embedding a font takes far longer."""
    letters = "".join(text.get_text() for text in figure.findobj(Text))
    return letters.encode("cp1252", "ignore").decode("cp1252") == letters


def inline_svg(figure: Figure) -> str:
    """An <svg> element for a page."""
    stream = io.StringIO()
    figure.savefig(stream, format="svg", dpi=_DPI, **_OPTIONS["svg"])
    svg = stream.getvalue()
    # Matplotlib's style sheet would apply to the whole page.
    return re.sub(r"<style.*?</style>", "", svg[svg.index("<svg") :], flags=re.DOTALL)
