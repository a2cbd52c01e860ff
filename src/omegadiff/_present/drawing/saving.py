"""The look that all figures share, and saving one with the same bytes each time."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib.style
from matplotlib.figure import Figure

from omegadiff._files import whole_file
from omegadiff._present import style
from omegadiff._present.drawing.fonts import FontChoice

_SETTINGS: dict[str, Any] = {
    "text.parse_math": False,  # a name's dollar signs are text
    "text.color": style.INK,
    "text.hinting": "no_hinting",  # so that text is as wide in the PNG as it was measured
    "font.size": 7,
    "font.sans-serif": ["DejaVu Sans", "Arial"],  # what an SVG's reader falls back on
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "xtick.major.size": 2.5,
    "ytick.major.size": 2.5,
    "xtick.major.pad": 2,
    "ytick.major.pad": 2,
    "svg.fonttype": "none",  # text stays editable
    "svg.hashsalt": "omegadiff",
}
_FORMATS: dict[str, dict[str, Any]] = {
    "png": {"pil_kwargs": {"compress_level": 3}},
    "svg": {"metadata": {"Date": None}},
    "pdf": {"metadata": {"CreationDate": None}},
}
_DOTS_PER_INCH = 300
_MOST_PIXELS_A_SIDE = 4500


@contextmanager
def house_style(fonts: FontChoice, editable_pdf: bool = False) -> Iterator[None]:
    """Draw and save inside this, whatever the user's matplotlibrc says.

    TrueType (42) keeps a PDF's text editable, but takes three times as long as outlines (3), and
    cannot hold every fallback font.
    """
    truetype = editable_pdf and len(fonts.families) == 1 and not fonts.missing
    lettering = {
        "font.family": [*fonts.families, "sans-serif"],
        "pdf.fonttype": 42 if truetype else 3,
    }
    with matplotlib.style.context(["default", _SETTINGS, lettering]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not")
        yield


def save(figure: Figure, folder: Path, stem: str) -> None:
    dpi = min(_DOTS_PER_INCH, _MOST_PIXELS_A_SIDE / figure.get_size_inches().max())
    for suffix, options in _FORMATS.items():
        with whole_file(folder / f"{stem}.{suffix}") as scratch:
            figure.savefig(scratch, dpi=dpi, **options)
