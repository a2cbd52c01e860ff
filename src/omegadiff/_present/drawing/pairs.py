"""Two genes' own values in each group, and one gene's correlations in one group and the other."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from omegadiff._analysis.pairs.genes import PairValues
from omegadiff._names import printable, shortened
from omegadiff._present import style
from omegadiff._present.drawing.layout import SIDES, overlaps
from omegadiff._present.drawing.lettering import as_typed, text_width
from omegadiff._present.drawing.plots import PLAIN_NUMBERS
from omegadiff._present.drawing.sample_colors import sample_colors
from omegadiff._present.drawing.sheet import BELOW_AXES, Page, Tones, room_of, style_scale
from omegadiff._present.pair_sentences import by_way
from omegadiff._present.words import correlation, series
from omegadiff._results.pairs import Partners

SIDE = 250.0
_LEFT = 36.0
BESIDE = 140.0  # the legend's room, on the right
_LEGEND: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (1, 1), "frameon": False}
_MOST_NAMED = 10
_LABEL_SIZE = 6.5
_WAY_COLORS = (*style.CHANGES.values(), "#a9b4c2")  # the last is for slight and faint changes


def pair_title(values: PairValues) -> str:
    title = " and ".join(values.groups[0].columns)
    return f"{title}, adjusted for {series(values.adjusted_for)}" if values.adjusted_for else title


def draw_pair(ax: Axes, values: PairValues, column: pd.Series | None) -> None:
    """A group is told by its colour or, where the sheet's `column` takes those, by its marker."""
    colors, key = (None, []) if column is None else sample_colors(column)
    size = np.clip(4000 / sum(map(len, values.groups)), 2, 16) * style_scale() ** 2
    looks = [(style.REFERENCE, "o", "--"), (style.CASE, "^", "-")]
    groups = []
    for rows, label, (own, marker, dashes) in zip(values.groups, values.labels, looks, strict=True):
        x, y = rows.to_numpy().T
        fills, ink = (own, own) if colors is None else (list(colors[rows.index]), Tones(ax).ink)
        ax.scatter(x, y, size, fills, marker=marker, linewidths=0, alpha=0.8)
        r = np.nan
        if len(rows) > 2 and np.ptp(x) and np.ptp(y):
            r, ends = np.corrcoef(x, y)[0, 1], np.array([x.min(), x.max()])
            ax.plot(ends, np.polyval(np.polyfit(x, y, 1), ends), color=ink, ls=dashes, lw=1.2)
        text = f"{shortened(label, 24)}\nr = {correlation(r)}"
        groups.append(Line2D([], [], color=ink, marker=marker, ls=dashes, lw=1.2, label=text))
    for axis, gene in zip((ax.xaxis, ax.yaxis), values.groups[0].columns, strict=True):
        axis.set_label_text(printable(gene), **as_typed(gene))
    ax.set_box_aspect(1)
    ax.set_anchor("W")
    legend = ax.legend(handles=groups + key, **_LEGEND)
    for entry in legend.get_texts():
        entry.set(**as_typed(entry.get_text()))


def partners_title(partners: Partners) -> str:
    return f"The partners of {partners.gene}"


def partners_figure(partners: Partners, labels: tuple[str, str]) -> Figure:
    page = Page(partners_title(partners), _LEFT + SIDE + BESIDE)
    page.cursor += 8
    draw_partners(page.axes(_LEFT, SIDE, SIDE), partners, labels, SIDE)
    page.cursor += SIDE + BELOW_AXES
    return page.figure()


def draw_partners(ax: Axes, partners: Partners, labels: tuple[str, str], side: float = 0) -> None:
    """`side` is the plot's size in points, where its figure has no size yet."""
    scale, tones, changed = style_scale(), Tones(ax), partners.changed
    ends = ["correlation_reference", "correlation_case"]
    ax.set(xlim=(-1.03, 1.03), ylim=(-1.03, 1.03), aspect="equal", anchor="W")
    ax.axline((0, 0), slope=1, color=tones.muted, linewidth=0.5)
    dots: dict[str, Any] = {
        "ls": "",
        "marker": "o",
        "mew": 0,
        "ms": 2.2 * scale,
        "rasterized": True,
    }
    ax.plot(*partners.table[ends].to_numpy().T, color=tones.band, **dots)
    for (told, own), color in zip(by_way(changed).items(), _WAY_COLORS, strict=True):
        if len(own):
            label = f"{told.capitalize()} ({len(own):,})"
            ax.plot(*own[ends].to_numpy().T, color=color, label=label, **dots)
    if len(known := changed[changed["known"].fillna(False)]):
        ring: dict[str, Any] = dots | {"mfc": "none", "mew": 0.5, "ms": 3.6 * scale}
        ax.plot(*known[ends].to_numpy().T, color=tones.ink, label=f"Known ({len(known):,})", **ring)
    if ax.get_legend_handles_labels()[0]:
        ax.legend(handletextpad=0, markerscale=1.6, **_LEGEND)
    for group, axis in enumerate((ax.xaxis, ax.yaxis)):
        off = ", where it may be off" * (group == partners.switched_off)
        text = printable(f"Correlation in {shortened(labels[group], 32)}{off}")
        axis.set_label_text(text, **as_typed(text))
        axis.set(ticks=[-1, -0.5, 0, 0.5, 1], major_formatter=PLAIN_NUMBERS)
    leading = changed.head(_MOST_NAMED).set_index("gene")[ends]
    _name_points(ax, leading, (side or min(room_of(ax))) / 2, _LABEL_SIZE * scale)


def _name_points(ax: Axes, points: pd.DataFrame, unit: float, size: float) -> None:
    """Each name goes to the nearest free place. `unit` is the length of 1 on the axes."""
    centres, halves = points.to_numpy() * unit, np.full((len(points), 2), 1.5)
    for gene, point in zip(points.index, points.to_numpy(), strict=True):
        name = shortened(str(gene), 16)
        half = np.array([text_width(name, size) / 2 + 1, 0.6 * size])
        shifts = np.vstack([SIDES * (half + gap * size) for gap in (0.5, 1.8, 3.1)])
        spots = point * unit + shifts
        inside = (np.abs(spots) + half < 1.03 * unit).all(axis=1)
        for at in np.flatnonzero(inside & ~overlaps(spots, half, centres, halves).any(axis=1))[:1]:
            line = {"arrowstyle": "-", "lw": 0.4, "shrinkA": 0, "shrinkB": 1}
            place = {"textcoords": "offset points", "ha": "center", "va": "center"}
            box = {"pad": 0.3, "lw": 0, "fc": Tones(ax).paper, "alpha": 0.7}
            how = {"arrowprops": line, "bbox": box, "size": size, **place, **as_typed(name)}
            ax.annotate(name, tuple(point), tuple(shifts[at]), **how)
            centres, halves = np.vstack([centres, spots[at]]), np.vstack([halves, half])
