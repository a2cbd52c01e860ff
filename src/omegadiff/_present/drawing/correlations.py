"""A pathway's correlation matrix in each group, side by side."""

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

from omegadiff._present import style
from omegadiff._present.drawing.lettering import fitted, text_width, wrapped
from omegadiff._present.drawing.sheet import DIVERGING, Page, Sheet, comparison
from omegadiff._present.matrices import Matrices
from omegadiff._present.style import AGAINST
from omegadiff._present.words import signed
from omegadiff._results.types import PathwayDetail

_NAMES_WIDTH = 56.0
_GAP = 10.0


def correlations_figure(detail: PathwayDetail, matrices: Matrices) -> Figure:
    page = Page(detail.name)
    draw_correlations(page, detail, matrices)
    return page.figure()


def draw_correlations(sheet: Sheet, detail: PathwayDetail, matrices: Matrices) -> None:
    sheet.subtitle(f"{comparison(detail.labels)}: {matrices.extent}")
    top, side = sheet.cursor + 8, (sheet.width - _NAMES_WIDTH - _GAP) / 2
    edges = side * np.cumsum([0, *matrices.widths]) / matrices.widths.sum()
    frames = []
    for group, (label, matrix) in enumerate(zip(detail.labels, matrices.groups, strict=True)):
        left = _NAMES_WIDTH + group * (side + _GAP)
        (heading,) = wrapped(label, 8, side, bold=True, most=1)
        sheet.text(left + side / 2, top - 8, heading, 8, bold=True, ha="center")
        sheet.heat_map((left, top, side, side), matrix, matrices.widths, matrices.widths)
        frames.append((left, top, side, side))
    sheet.boxes(frames, facecolors="none", edgecolors=style.GREY, linewidths=0.4)
    if matrices.core:
        cores = [(left, top, edges[matrices.core], edges[matrices.core]) for left, *_ in frames]
        sheet.boxes(cores, facecolors="none", edgecolors=style.INK, linewidths=1, gid="core")
    _name_rows(sheet, top + edges, matrices)
    sheet.cursor = top + side + 8
    sheet.color_bar(_NAMES_WIDTH, DIVERGING, signed(-1, ".0f"), signed(1, ".0f"), "Correlation")
    sheet.cursor += 3
    sheet.paragraph(matrices.key, 7, indent=_NAMES_WIDTH, color=sheet.tones.muted)


def _name_rows(sheet: Sheet, edges: NDArray[np.float64], matrices: Matrices) -> None:
    size, right = min(7.0, edges[1] - edges[0]), _NAMES_WIDTH - 2
    for row, gene in enumerate(matrices.named):
        bold, middle = row < matrices.core, edges[row : row + 2].mean()
        mark = f" {AGAINST}" if gene in matrices.against else ""
        name = fitted(gene, size, right - text_width(mark, size, bold), bold)
        sheet.text(right, middle, name + mark, size, bold, ha="right")
