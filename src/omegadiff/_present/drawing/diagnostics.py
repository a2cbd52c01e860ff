"""The evidence behind a pathway's result, in three panels."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from omegadiff._present import style
from omegadiff._present.drawing.plots import Scale, frame
from omegadiff._present.drawing.sheet import BELOW_AXES, Page, Sheet, comparison
from omegadiff._present.words import probability
from omegadiff._results.types import PathwayDetail

_HEIGHT = 100.0


def diagnostics_figure(detail: PathwayDetail) -> Figure:
    page = Page(detail.name)
    page.subtitle(comparison(detail.labels))
    panels = {0: "a  Few pairs or many?", 190: "b  Beyond chance?", 350: "c  Penalty path"}
    for left, title in panels.items():
        page.text(left, page.cursor + 1, title, 8, bold=True)
    page.cursor += 14
    _draw_grid(page, 36, 108, detail.pvalues)
    _draw_ranks(page, 219, 110, detail.band)
    _draw_path(page, 379, 105, detail.path, detail.penalty)
    page.cursor += _HEIGHT + BELOW_AXES - 4
    return page.figure()


def _draw_grid(sheet: Sheet, left: float, width: float, pvalues: pd.DataFrame) -> None:
    """The p-value of each norm as a shade, with the key on its right."""
    rows, columns = pvalues.shape
    top, bottom, wide, high = sheet.cursor, sheet.cursor + _HEIGHT, width / columns, _HEIGHT / rows
    cells = [
        (left + column * wide + 0.3, top + row * high + 0.3, wide - 0.6, high - 0.6)
        for row, column in np.ndindex(rows, columns)
    ]
    fills = [style.SHADES[style.shade(value)] for value in pvalues.to_numpy().flat]
    cells += [(left + width + 5, top + 10 + 14 * step, 5, 14) for step in range(len(style.SHADES))]
    sheet.boxes(cells, facecolors=[*fills, *style.SHADES], gid="shades")
    sheet.text(left + width + 5, top + 3, "p-value", 6)
    for step, level in enumerate(style.SHADE_LEVELS, 1):
        sheet.text(left + width + 12, top + 10 + 14 * step, probability(level), 6)
    for column, p in enumerate(map(float, pvalues.columns)):
        order = "max" if np.isinf(p) else f"{p:g}"
        sheet.text(left + (column + 0.5) * wide, bottom + 8, order, min(7, wide / 2.4), ha="center")
    for row, s0 in enumerate(pvalues.index):
        sheet.text(left - 2, top + (row + 0.5) * high, str(s0), min(7, high), ha="right")
    sheet.text(left + width / 2, bottom + 19, "Order of the norm", ha="center")
    sheet.text(left - 36, top + _HEIGHT / 2, "Pairs used", rotation=90, va="center")


def _draw_ranks(sheet: Sheet, left: float, width: float, band: pd.DataFrame) -> None:
    top, muted = sheet.cursor, sheet.tones.muted
    if band.empty:
        for number, line in enumerate(["No band: this edge test", "does not shuffle the groups."]):
            sheet.text(left, top + _HEIGHT / 2 + 10 * number, line, color=muted)
        return
    last, highest = (
        max(2, band["rank"].max()),
        band[["observed", "upper"]].to_numpy().max(initial=1),
    )
    ranks = Scale("Rank of the pair", 1, last, log=True)
    place = frame(sheet, left, width, _HEIGHT, ranks, Scale("|W|", 0, 1.05 * highest))
    lower, median, upper, observed = (
        place(band["rank"], band[name]) for name in ("lower", "median", "upper", "observed")
    )
    sheet.polygons([np.vstack([lower, upper[::-1]])], facecolors=sheet.tones.band)
    sheet.lines([median, observed], colors=[muted, style.ACCENT], linewidths=[0.7, 1.4])
    sheet.text(left + width, top, "Observed", color=style.ACCENT, ha="right")
    sheet.text(left + 4, top + _HEIGHT - 7, "Shuffled, 95%", color=muted)


def _draw_path(sheet: Sheet, left: float, width: float, path: pd.DataFrame, used: float) -> None:
    penalties, most = [used, *path["penalty"]], path["edges"].to_numpy().max(initial=1)
    margin = 0.05 * (np.ptp(penalties) or 1)
    falling = Scale("Penalty (dashed: used)", max(penalties) + margin, min(penalties) - margin)
    edges = Scale("Edges", -0.03 * most, 1.05 * most)
    place = frame(sheet, left, width, _HEIGHT, falling, edges)
    points = place(path["penalty"], path["edges"])
    sheet.lines(
        [place([used, used], [edges.start, edges.end]), points],
        colors=[sheet.tones.ink, style.ACCENT],
        linewidths=[0.7, 1.1],
        linestyles=[(0, (3, 2)), "solid"],
    )
    sheet.circles(points, [1.3], facecolors=style.ACCENT, linewidths=0)
