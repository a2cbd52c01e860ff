"""A pathway's figures."""

import os
from pathlib import Path

import matplotlib

from omegadiff._errors import listing, warn
from omegadiff._present.display_order import shown_edges
from omegadiff._present.drawing.diagnostics import diagnostics_figure
from omegadiff._present.drawing.fonts import fonts_for
from omegadiff._present.drawing.network import network_figure
from omegadiff._present.drawing.saving import house_style, save
from omegadiff._present.model import PathwayDetail


def write_figures(detail: PathwayDetail, folder: str | os.PathLike[str]) -> None:
    """Write network.* and diagnostics.* into `folder`, as PNG, SVG and PDF."""
    genes = shown_edges(detail)[["gene_a", "gene_b"]].to_numpy().ravel()
    fonts = fonts_for([detail.name, *detail.labels, *genes])
    if fonts.missing:
        warn(
            f"No installed font has {listing(fonts.missing)}, so the PNG and PDF figures of "
            f"{detail.name!r} show boxes instead. Install a font for that script, such as Noto, "
            f"and delete {matplotlib.get_cachedir()} so that Matplotlib finds it."
        )
    with house_style(fonts, editable_pdf=True):
        save(network_figure(detail), Path(folder), "network")
    with house_style(fonts):
        save(diagnostics_figure(detail), Path(folder), "diagnostics")
