"""Each module's mean correlation in one group, against that in the other."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from omegadiff._names import printable, shortened
from omegadiff._present import style
from omegadiff._present.drawing.layout import SIDES, overlaps
from omegadiff._present.drawing.lettering import as_typed, wrapped
from omegadiff._present.drawing.plots import PLAIN_NUMBERS
from omegadiff._present.drawing.sheet import (
    BELOW_AXES,
    Page,
    Tones,
    comparison,
    room_of,
    style_scale,
)
from omegadiff._present.module_sentences import title
from omegadiff._present.words import count
from omegadiff._results.modules import Module
from omegadiff._results.types import AnalysisResult
from omegadiff._stats.arrays import Floats

WIDTH, HEIGHT = 380.0, 210.0  # of the plot with its key, in a saved figure
_LEFT = 34.0
_KEY_SHARE = 0.45  # of the width
_KEY_INDENT = 10.0
_NAME_SIZE, _NAME_LINE, _NAME_GAP = 6.5, 7.8, 3.0
_LEGEND_HEIGHT = 36.0
_MOST_NAMED = 10
_NEAREST_NAMED = 3  # to passing, where none does
_LEAST_SCALE = 0.8  # smaller names could not be read, so fewer are given instead


def modules_page(result: AnalysisResult, heading: bool = True) -> Figure:
    page = Page("How closely each module's genes go together" if heading else "", _LEFT + WIDTH)
    if heading:
        page.subtitle(f"{comparison(result.labels)}: {count(len(result.modules.found), 'module')}")
    top = page.cursor
    page.cursor += HEIGHT + BELOW_AXES
    figure = page.figure()
    place = page.ax.transLimits.transform([(_LEFT, top + HEIGHT), (_LEFT + WIDTH, top)])
    draw_modules(figure.add_axes((*place[0], *(place[1] - place[0]))), result)
    return figure


def draw_modules(ax: Axes, result: AnalysisResult) -> None:
    """The plot gives up the right of its room to the key."""
    found, tones, (width, height) = result.modules.found, Tones(ax), room_of(ax)
    scale = min(style_scale(), max(_LEAST_SCALE, 1.3 * min(width / WIDTH, height / HEIGHT)))
    plot = np.array([min((1 - _KEY_SHARE) * width, height), height])
    ax.set_box_aspect(plot[1] / plot[0])
    ax.set_anchor("W")
    correlations = [r for module in found for r in module.r]
    ends = (min(0.0, *correlations) - 0.04, min(1.0, max(correlations) + 0.1))
    ax.set(xlim=ends, ylim=ends)
    ax.plot(ends, ends, color=tones.muted, lw=0.5, ls="-", marker="", zorder=1)
    for axis, label in zip((ax.xaxis, ax.yaxis), result.labels, strict=True):
        axis.set(major_locator=MaxNLocator(6, steps=[1, 2, 5, 10]), major_formatter=PLAIN_NUMBERS)
        text = printable(f"Mean correlation in {shortened(label, 34)}")
        axis.set_label_text(text, **as_typed(text))

    _draw_points(ax, found, scale)
    ax.legend(
        loc="lower left",
        bbox_to_anchor=(1, 0),
        fontsize=_NAME_SIZE * scale,
        frameon=False,
        borderpad=0,
        handletextpad=0.2,
    )
    leading = result.modules.changed[:_MOST_NAMED] or found[:_NEAREST_NAMED]
    named = _draw_key(ax, leading, (width - plot[0]) / scale, height / scale, scale)
    places = ax.transLimits.transform([module.r for module in found]) * plot / scale
    _label_points(ax, found[:named], places, scale)


def _draw_points(ax: Axes, found: list[Module], scale: float) -> None:
    paper = Tones(ax).paper
    looks = {"No clear evidence": (paper, style.GREY)}
    looks |= {way.capitalize(): (color, paper) for way, color in style.MODULES.items()}
    for label, (fill, outline) in looks.items():
        own = [
            m
            for m in found
            if label == (m.change.capitalize() if m.changed else "No clear evidence")
        ]
        if own:
            areas = [(6 + 4 * len(module.genes) ** 0.5) * scale**2 for module in own]
            across, up = np.transpose([module.r for module in own])
            points = ax.scatter(across, up, areas, marker="o")
            points.set(facecolor=fill, edgecolor=outline, linewidth=0.5 * scale, label=label)


def _draw_key(ax: Axes, leading: list[Module], width: float, height: float, scale: float) -> int:
    """Returns how many of the modules there was room to name."""
    down = 0.0
    for named, module in enumerate(leading):
        lines = wrapped(title(module), _NAME_SIZE, width - _KEY_INDENT, most=2)
        if down + len(lines) * _NAME_LINE > height - _LEGEND_HEIGHT:
            return named
        text, offset = "\n".join(lines), (_KEY_INDENT * scale, -down * scale)
        place: dict[str, Any] = {
            "xycoords": "axes fraction",
            "textcoords": "offset points",
            "va": "top",
        }
        ax.annotate(text, (1, 1), offset, size=_NAME_SIZE * scale, **place | as_typed(text))
        down += len(lines) * _NAME_LINE + _NAME_GAP
    return len(leading)


def _label_points(ax: Axes, named: list[Module], places: Floats, scale: float) -> None:
    """Each id beside its point, clear of the others. `places` are those of all the points."""
    halves, half = np.full_like(places, 2.5), np.array([7.0, 3.6])
    offsets = np.vstack([SIDES * (half + gap) for gap in (3.5, 10, 18, 26)])
    leader = {"arrowstyle": "-", "color": Tones(ax).muted, "linewidth": 0.4, "shrinkA": 0}
    for at, module in enumerate(named):
        spots = places[at] + offsets
        best = overlaps(spots, half, places, halves).sum(axis=1).argmin()
        places, halves = np.vstack([places, spots[best]]), np.vstack([halves, half])
        ax.annotate(
            module.id,
            module.r,
            tuple(offsets[best] * scale),
            textcoords="offset points",
            arrowprops=leader if best >= len(SIDES) else None,
            size=7 * scale,
            ha="center",
            va="center_baseline",
        )
