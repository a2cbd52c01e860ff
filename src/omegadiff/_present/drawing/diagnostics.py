"""The evidence behind a pathway's result, in three panels."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from omegadiff._present import style
from omegadiff._present.drawing.layout import PAGE_WIDTH
from omegadiff._present.drawing.sheet import Sheet
from omegadiff._present.model import PathwayDetail
from omegadiff._present.names import shortened
from omegadiff._present.words import norm_order, probability

_HEIGHT = 112.0
_CAPTION = (
    "a, The p-value of the p-norm of the s₀ largest |W|, not adjusted for the search over the grid;"
    " darker is smaller. The top row responds to a few large changes, the bottom left to many"
    " small ones. b, Gene pairs ranked by |W| (blue), against the median and 95% band of shuffled"
    " groups (grey). c, The size of the estimated network as the penalty falls; the dashed line"
    " marks the penalty used."
)


def diagnostics_figure(detail: PathwayDetail) -> Figure:
    reference, case = (shortened(label, 80) for label in detail.labels)
    sheet = Sheet(PAGE_WIDTH)
    sheet.heading(detail.name, f"{case} (case) against {reference} (reference)")
    titles = {0: "a  Few pairs or many?", 206: "b  Beyond chance?", 353: "c  Penalty path"}
    for left, title in titles.items():
        sheet.text(left, sheet.cursor + 4, title, size=8, weight="bold")
    sheet.cursor += 12
    _draw_grid(sheet.panel(36, 160, _HEIGHT), detail.pvalues)
    _draw_band(sheet.panel(234, 106, _HEIGHT), detail.band)
    _draw_path(sheet.panel(384, 100, _HEIGHT), detail.path, detail.penalty)
    sheet.cursor += _HEIGHT + 36
    sheet.paragraph(_CAPTION, 7, color=style.MUTED)
    return sheet.finish()


def _draw_grid(axes: Axes, pvalues: pd.DataFrame) -> None:
    rows, columns = pvalues.shape
    shades = np.vectorize(style.shade)(pvalues.to_numpy())
    axes.pcolormesh(
        shades,
        cmap=ListedColormap(style.SHADES),
        vmin=-0.5,
        vmax=len(style.SHADES) - 0.5,
        edgecolor="white",
        linewidth=0.6,
    )
    size = min(6.0, 36 / columns, 80 / rows)
    for (row, column), value in np.ndenumerate(pvalues.to_numpy()):
        color = "white" if shades[row, column] >= style.FIRST_DARK_SHADE else style.INK
        text = probability(value)
        fitted = size * min(1, 6 / len(text))
        axes.text(column + 0.5, row + 0.5, text, size=fitted, color=color, ha="center", va="center")
    axes.set_xticks(np.arange(columns) + 0.5, [norm_order(p) for p in map(float, pvalues.columns)])
    axes.set_yticks(np.arange(rows) + 0.5, [str(s0) for s0 in pvalues.index])
    axes.invert_yaxis()
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
    _label(axes, "Order of the norm, p", "Pairs used, s₀", gap=27 / 160)


def _draw_band(axes: Axes, band: pd.DataFrame) -> None:
    if band.empty:
        axes.set_axis_off()
        axes.text(
            0, 0.5, "No band: this edge test\ndoes not shuffle the groups.", color=style.MUTED
        )
        return
    position = np.log10(band["rank"].to_numpy(dtype=float))
    axes.fill_between(position, band["lower"], band["upper"], color=style.BAND, linewidth=0)
    axes.plot(position, band["median"], color=style.MUTED, linewidth=0.7)
    axes.plot(position, band["observed"], color=style.ACCENT, linewidth=1.4)
    last = position.max(initial=1)
    powers = range(0, int(last) + 1, 1 if last < 4 else 2)
    axes.set_xticks(powers, [f"{10**power:,}" for power in powers])
    axes.set_ylim(bottom=0)
    axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    _label(axes, "Rank of the gene pair", "|W|", gap=17 / 106)


def _draw_path(axes: Axes, path: pd.DataFrame, penalty: float) -> None:
    axes.plot(path["penalty"], path["edges"], "o-", color=style.ACCENT, lw=1.1, markersize=1.8)
    axes.axvline(penalty, color=style.INK, linewidth=0.7, linestyle=(0, (3, 2)))
    most = path["edges"].to_numpy().max(initial=1)
    axes.set_ylim(-0.03 * most, 1.05 * most)
    axes.invert_xaxis()
    axes.xaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))
    _label(axes, "Penalty, λ", "Edges", gap=22 / 100)


def _label(axes: Axes, across: str, up: str, gap: float) -> None:
    # Fixed places spare Matplotlib from measuring every tick label at each save.
    axes.set(xlabel=across, ylabel=up)
    axes.xaxis.set_label_coords(0.5, -16 / _HEIGHT)
    axes.yaxis.set_label_coords(-gap, 0.5)
