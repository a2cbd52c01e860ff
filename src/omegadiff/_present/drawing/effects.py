"""Every pathway's effect, against the band of random gene sets of the same size."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, NullLocator
from matplotlib.transforms import ScaledTranslation

from omegadiff._analysis.verdicts import judge
from omegadiff._present import style
from omegadiff._present.drawing.layout import SIDES, overlaps
from omegadiff._present.drawing.lettering import as_typed, wrapped
from omegadiff._present.drawing.plots import PLAIN_NUMBERS, log_ticks
from omegadiff._present.drawing.sheet import (
    BELOW_AXES,
    PAGE_WIDTH,
    Page,
    Tones,
    comparison,
    room_of,
    style_scale,
)
from omegadiff._present.words import count, percent
from omegadiff._results.types import AnalysisResult
from omegadiff._stats.arrays import Floats

TITLE = "How much each pathway's wiring differs"

_LEFT = 42.0
_WIDTH, _HEIGHT = PAGE_WIDTH - _LEFT, 200.0  # of the plot with its key, in a saved figure
_KEY_SHARE = 0.41  # of the width
_KEY_INDENT = 26.0  # from the plot to the names, with the numbers between
_NAME_SIZE, _NAME_LINE, _NAME_GAP = 6.5, 7.8, 2.4
_LEGEND_HEIGHT = 58.0
_CROWDING = 1.35  # in small axes, names take more lines before they get smaller
_LEAST_SCALE = 0.8  # smaller names could not be read, so fewer are given instead
_FEWEST_NAMED, _MOST_NAMED = 5, 12


def plotted_pathways(result: AnalysisResult) -> pd.DataFrame:
    """The pathways that have a point, best first. The index counts them from 0."""
    return judge(result).tested.dropna(subset="effect").reset_index(drop=True)


def effects_figure(result: AnalysisResult) -> Figure:
    page, table = Page(TITLE), plotted_pathways(result)
    page.subtitle(f"{comparison(result.labels)}: {count(len(table), 'pathway')}")
    if table.empty:
        return page.figure()
    names = _key_lines(_named(table), _KEY_SHARE * _WIDTH)
    top, height = page.cursor, max(_HEIGHT, _key_heights(names)[-1] + 1)
    page.cursor += height + BELOW_AXES
    figure = page.figure()
    place = page.ax.transLimits.transform([(_LEFT, top + height), (_LEFT + _WIDTH, top)])
    draw_effects(figure.add_axes((*place[0], *(place[1] - place[0]))), result, table)
    return figure


def draw_effects(ax: Axes, result: AnalysisResult, table: pd.DataFrame) -> None:
    """The plot gives up the right of its room to the key."""
    width, height = room_of(ax)
    scale = min(style_scale(), max(_LEAST_SCALE, _CROWDING * min(width / _WIDTH, height / _HEIGHT)))
    plot_width = (1 - _KEY_SHARE) * width
    ax.set_box_aspect(height / plot_width)
    ax.set_anchor("W")

    low, high = table["genes"].min() / 1.25, table["genes"].max() * 1.25
    heights, tones = [0, *table["effect"]], Tones(ax)
    if background := result.background:
        band = _band_along(background.band, low, high)
        label = f"{percent(0.95)} of random gene sets"
        ax.fill_between(
            band["genes"], band["lower"], band["upper"], fc=tones.band, lw=0, label=label
        )
        ax.plot(band["genes"], band["median"], color=tones.muted, lw=0.7, ls="-", marker="")
        heights += [band["lower"].min(), band["upper"].max()]
    ticks = log_ticks(low, high, most=max(3, int(plot_width / style_scale() / 30)))
    ax.set(xscale="log", xticks=ticks, xlim=(low, high))
    ax.xaxis.set(major_formatter=PLAIN_NUMBERS, minor_locator=NullLocator())
    span = np.ptp(heights) or 1
    ax.set_ylim(min(heights) - 0.05 * span, max(heights) + 0.08 * span)
    ax.yaxis.set(major_locator=MaxNLocator(5, steps=[1, 2, 5, 10]), major_formatter=PLAIN_NUMBERS)
    ax.set_xlabel("Genes in the pathway")
    ax.set_ylabel("Effect")

    _draw_points(ax, table, scale)
    named, crowded = _named(table), len(table) > _MOST_NAMED
    names = _key_lines(named, _KEY_SHARE * width / scale)
    named = named.head(max(1, int((_key_heights(names) <= height / scale).sum()))).sort_index()
    _number_points(ax, named.join(_places(ax, named, plot_width, height) / scale), scale, crowded)
    _draw_key(ax, named, _key_lines(named, _KEY_SHARE * width / scale), scale)


def _named(table: pd.DataFrame) -> pd.DataFrame:
    """All of a few pathways. Of many, the short list, made up with the next best if it is short.

    The highest point catches the eye whatever its rank, so it is named straight after the best.
    """
    best = table
    if len(table) > _MOST_NAMED:
        distinct = table[table["listed"] | (table["represented_by"] == "")]
        best = distinct.sort_values("listed", ascending=False, kind="stable")
        best = best.head(np.clip(table["listed"].sum(), _FEWEST_NAMED, _MOST_NAMED))
    return table.loc[list(dict.fromkeys([best.index[0], table["effect"].idxmax(), *best.index]))]


def _band_along(band: pd.DataFrame, low: float, high: float) -> pd.DataFrame:
    """The band from one end of the axis to the other. Beyond its own ends it stays level."""
    genes = np.geomspace(low, high, 60)
    known = band.sort_values("genes")
    columns = {
        name: np.interp(np.log(genes), np.log(known["genes"].to_numpy(float)), known[name])
        for name in ("lower", "median", "upper")
    }
    return pd.DataFrame({"genes": genes, **columns})


def _places(ax: Axes, table: pd.DataFrame, width: float, height: float) -> pd.DataFrame:
    """Each point's x and y in a plot of this size, from its top left."""
    shares = (ax.transScale + ax.transLimits).transform(table[["genes", "effect"]].to_numpy(float))
    return pd.DataFrame({"x": width * shares[:, 0], "y": height * (1 - shares[:, 1])}, table.index)


def _draw_points(ax: Axes, table: pd.DataFrame, scale: float) -> None:
    paper = Tones(ax).paper
    radius = float(np.clip(4.2 - np.log10(len(table)), 1.1, 3))
    looks = {  # fill, outline and radius, from the front of the picture to the back
        "Stands out": (style.ACCENT, paper, radius + 0.9),
        "Differs": (style.GREY, "none", radius),
        "No clear evidence": (paper, style.GREY, radius),
    }
    for depth, (verdict, (fill, outline, size)) in enumerate(looks.items()):
        rows = table[table["result"] == verdict]
        if rows.empty:
            continue
        rows = rows[::-1]
        points = ax.scatter(rows["genes"], rows["effect"], (2 * size * scale) ** 2, marker="o")
        points.set(facecolor=fill, edgecolor=outline, linewidth=0.5 * scale, label=verdict)
        points.set_zorder(2.9 - depth / 10)  # over the band's line, and under text


def _number_points(ax: Axes, named: pd.DataFrame, scale: float, crowded: bool) -> None:
    """A number beside each point, clear of the others. A line joins one that had to go far.

    In a crowd of points, those with a number are ringed.
    """
    centres, tones = named[["x", "y"]].to_numpy(), Tones(ax)
    digits = max(2, len(str(named.index.max() + 1)))
    halves, half = np.full_like(centres, 3), np.array([2.3 * digits, 3.6])
    offsets = np.vstack([SIDES * (half + gap) for gap in (4, 10, 17, 24)])
    leader = {"arrowstyle": "-", "color": tones.muted, "linewidth": 0.4, "shrinkA": 0}
    behind = {"boxstyle": "round,pad=0.05", "color": tones.paper, "alpha": 0.8, "linewidth": 0}
    if crowded:
        ring = (5.5 * scale) ** 2
        ax.scatter(named["genes"], named["effect"], ring, fc="none", ec=tones.ink, lw=0.7, zorder=4)
    for rank, row in zip(named.index + 1, named.to_dict("records"), strict=True):
        spots = offsets + np.array([row["x"], row["y"]])
        best = overlaps(spots, half, centres, halves).sum(axis=1).argmin()
        centres, halves = np.vstack([centres, spots[best]]), np.vstack([halves, half])
        ax.annotate(
            str(rank),
            (row["genes"], row["effect"]),
            tuple(offsets[best] * [scale, -scale]),
            textcoords="offset points",
            arrowprops=leader if best >= len(SIDES) else None,
            bbox=behind if crowded else None,
            size=7 * scale,
            weight="bold" if row["stands_out"] else None,
            ha="center",
            va="center_baseline",
        )


def _key_lines(named: pd.DataFrame, width: float) -> list[list[str]]:
    return [wrapped(name, _NAME_SIZE, width - _KEY_INDENT, most=3) for name in named["pathway"]]


def _key_heights(names: list[list[str]]) -> Floats:
    """The height of the key and the legend under it, with the first name, the first two..."""
    return _LEGEND_HEIGHT + np.cumsum([_NAME_LINE * len(lines) + _NAME_GAP for lines in names])


def _draw_key(ax: Axes, named: pd.DataFrame, names: list[list[str]], scale: float) -> None:
    def write(across: float, down: float, text: str, size: float, **how: Any) -> None:
        shift = ScaledTranslation(across * scale / 72, -down * scale / 72, inches)
        ax.text(
            1, 1, text, size=size * scale, transform=ax.transAxes + shift, **as_typed(text) | how
        )

    inches, down = ax.figure.dpi_scale_trans, 6.0
    for rank, lines, bold in zip(named.index + 1, names, named["stands_out"], strict=True):
        write(_KEY_INDENT - 4, down, str(rank), 7, ha="right", weight="bold" if bold else None)
        for line in lines:
            write(_KEY_INDENT, down, line, _NAME_SIZE)
            down += _NAME_LINE
        down += _NAME_GAP
    ax.legend(
        title="Numbers are ranks",
        title_fontsize=_NAME_SIZE * scale,
        alignment="left",
        loc="lower left",
        bbox_to_anchor=(1.03, 0),
        fontsize=_NAME_SIZE * scale,
        borderaxespad=0,
        handlelength=1.6,
        handletextpad=0.6,
        scatterpoints=1,
    )
