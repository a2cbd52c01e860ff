"""Writing a pathway's figures as PNG, SVG and PDF, the same bytes each time."""

import os
import warnings
from pathlib import Path
from typing import Any

import matplotlib.style
from matplotlib.figure import Figure

from omegadiff._errors import listing, warn
from omegadiff._files import whole_file
from omegadiff._present import style
from omegadiff._present.drawing.diagnostics import diagnostics_figure
from omegadiff._present.drawing.fonts import fonts_for
from omegadiff._present.drawing.network import network_figure
from omegadiff._present.edges import shown_edges
from omegadiff._present.model import PathwayDetail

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


def write_figures(detail: PathwayDetail, folder: str | os.PathLike[str]) -> None:
    """Write network.* and diagnostics.* into `folder`, whatever the user's matplotlibrc says."""
    genes = shown_edges(detail)[["gene_a", "gene_b"]].to_numpy().ravel()
    fonts = fonts_for([detail.name, *detail.labels, *genes])
    if fonts.missing:
        warn(
            f"No installed font has {listing(fonts.missing)}, so the PNG and PDF figures of "
            f"{detail.name!r} show boxes instead. Install a font for that script, such as Noto, "
            f"and delete {matplotlib.get_cachedir()} so that Matplotlib finds it."
        )
    families = {"font.family": [*fonts.families, "sans-serif"]}
    with matplotlib.style.context(["default", _SETTINGS, families]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not")
        _save(diagnostics_figure(detail), Path(folder), "diagnostics")
        # TrueType keeps a PDF's labels editable, but triples the time and cannot hold every
        # fallback font. So only the network has it; the rest embed outlines.
        if len(fonts.families) == 1 and not fonts.missing:
            matplotlib.rcParams["pdf.fonttype"] = 42
        _save(network_figure(detail), Path(folder), "network")


def _save(figure: Figure, folder: Path, stem: str) -> None:
    dpi = min(_DOTS_PER_INCH, _MOST_PIXELS_A_SIDE / figure.get_size_inches().max())
    for suffix, options in _FORMATS.items():
        with whole_file(folder / f"{stem}.{suffix}") as scratch:
            figure.savefig(scratch, dpi=dpi, **options)
