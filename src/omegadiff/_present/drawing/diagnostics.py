"""The evidence behind a pathway's result, in three panels."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from omegadiff._present import style
from omegadiff._present.drawing.plots import PLAIN_NUMBERS, draw_band, log_x_axis
from omegadiff._present.drawing.sheet import BELOW_AXES, Page, Sheet, comparison
from omegadiff._present.words import norm_order, probability
from omegadiff._results.types import PathwayDetail

_HEIGHT = 112.0
_CAPTION = (
    "a, The p-value of the p-norm of the s₀ largest |W|, not adjusted for the search over the grid;"
    " darker is smaller. The top row responds to a few large changes, the bottom left to many"
    " small ones. b, Gene pairs ranked by |W| (blue), against the median and 95% band of shuffled"
    " groups (grey). c, The size of the estimated network as the penalty falls; the dashed line"
    " marks the penalty used."
)


def diagnostics_figure(detail: PathwayDetail) -> Figure:
    page = Page(detail.name)
    page.subtitle(comparison(detail.labels))
    panels = {0: "a  Few pairs or many?", 206: "b  Beyond chance?", 353: "c  Penalty path"}
    for left, title in panels.items():
        page.text(left, page.cursor + 1, title, 8, bold=True)
    page.cursor += 14
    _draw_grid(page, 36, 160, detail.pvalues)
    if detail.band.empty:
        for number, line in enumerate(["No band: this edge test", "does not shuffle the groups."]):
            page.text(234, page.cursor + _HEIGHT / 2 + 10 * number, line, color=page.tones.muted)
    else:
        _draw_ranks(page.axes(234, 106, _HEIGHT), detail.band)
    _draw_path(page.axes(384, 100, _HEIGHT), detail.path, detail.penalty)
    page.cursor += _HEIGHT + BELOW_AXES + 8
    page.paragraph(_CAPTION, 7, color=page.tones.muted)
    return page.figure()


def _draw_grid(sheet: Sheet, left: float, width: float, pvalues: pd.DataFrame) -> None:
    rows, columns = pvalues.shape
    top, bottom, wide, high = sheet.cursor, sheet.cursor + _HEIGHT, width / columns, _HEIGHT / rows
    size = min(6.0, 36 / columns, 80 / rows)
    cells, fills = [], []
    for (row, column), value in np.ndenumerate(pvalues.to_numpy()):
        x, y, shade = left + column * wide, top + row * high, style.shade(value)
        cells.append((x + 0.3, y + 0.3, wide - 0.6, high - 0.6))
        fills.append(style.SHADES[shade])
        text = probability(value)
        fitted = size * min(1, 6 / len(text))
        color = style.PAPER if shade >= style.FIRST_DARK_SHADE else style.INK
        sheet.text(x + wide / 2, y + high / 2, text, fitted, color=color, ha="center")
    sheet.boxes(cells, facecolors=fills)
    for column, p in enumerate(map(float, pvalues.columns)):
        sheet.text(left + (column + 0.5) * wide, bottom + 7.5, norm_order(p), ha="center")
    for row, s0 in enumerate(pvalues.index):
        sheet.text(left - 2, top + (row + 0.5) * high, str(s0), ha="right")
    sheet.text(left + width / 2, bottom + 18.5, "Order of the norm, p", ha="center")
    sheet.text(left - 36, top + _HEIGHT / 2, "Pairs used, s₀", rotation=90, va="center")


def _draw_ranks(ax: Axes, band: pd.DataFrame) -> None:
    ranks, highest = band["rank"], band[["observed", "upper"]].to_numpy().max(initial=1)
    draw_band(ax, ranks, band["lower"], band["median"], band["upper"])
    ax.plot(ranks, band["observed"], color=style.ACCENT, linewidth=1.4, clip_on=False)
    log_x_axis(ax, 1, max(2, ranks.max()), most_ticks=4)
    ax.set(xlabel="Rank of the gene pair", ylabel="|W|", ylim=(0, 1.05 * highest))
    _count_upwards(ax)


def _draw_path(ax: Axes, path: pd.DataFrame, penalty: float) -> None:
    most = path["edges"].to_numpy().max(initial=1)
    ax.plot([penalty] * 2, [-most, 2 * most], color=style.INK, linewidth=0.7, dashes=(3, 2))
    ax.plot(path["penalty"], path["edges"], "o-", color=style.ACCENT, lw=1.1, ms=2.6, mew=0)
    ax.invert_xaxis()
    ax.set(xlabel="Penalty, λ", ylabel="Edges", ylim=(-0.03 * most, 1.05 * most))
    ax.xaxis.set(major_locator=MaxNLocator(5, steps=[1, 2, 5, 10]), major_formatter=PLAIN_NUMBERS)
    _count_upwards(ax)


def _count_upwards(ax: Axes) -> None:
    whole = MaxNLocator(5, integer=True, steps=[1, 2, 5, 10])
    ax.yaxis.set(major_locator=whole, major_formatter=PLAIN_NUMBERS)
