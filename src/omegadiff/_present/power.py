"""The simulation study's figures: how often each test rejects, as the change grows."""

import itertools
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from omegadiff._present import style
from omegadiff._present.drawing.plots import PLAIN_NUMBERS
from omegadiff._present.drawing.saving import house_style, save
from omegadiff._present.drawing.sheet import PAGE_WIDTH, Page
from omegadiff._present.words import count
from omegadiff._settings.config import FORMATS
from omegadiff._settings.statistics import SimulationSettings

# Okabe and Ito's colours, each with its marker.
_BOOTSTRAP_LOOKS = [("#e69f00", "o"), ("#0072b2", "^"), ("#d55e00", "p"), ("#009e73", "d")]
_THIN: dict[str, Any] = {"linewidth": 0.9, "markersize": 4, "markeredgewidth": 0}
_PANEL_HEIGHT = 135.0


def write_power_figures(
    table: pd.DataFrame,
    settings: SimulationSettings,
    alpha: float,
    folder: str | os.PathLike[str],
    formats: Sequence[str] = FORMATS,
) -> None:
    """Write model<N>.* from rows of model, changed, r, test and power."""
    with house_style():
        for model, rows in table.groupby("model"):
            save(power_figure(rows, settings, alpha), Path(folder), f"model{model}", formats)


def power_figure(rows: pd.DataFrame, settings: SimulationSettings, alpha: float) -> Figure:
    """One model, with a panel for each number of changed entries."""
    page = Page(f"Size and power in Model {rows['model'].iloc[0]}")
    page.subtitle(
        f"Simulated data: {settings.samples:,} samples a group, {settings.genes:,} genes, "
        f"{count(settings.replications, 'replication')} a point, "
        f"{count(settings.resamples, 'draw')} a test",
    )
    page.cursor += 8
    looks = _looks(set(rows["test"]))
    level: dict[str, Any] = _THIN | {
        "label": f"Level, {alpha:g}",
        "color": style.MUTED,
        "linestyle": ":",
    }
    for number, changed in enumerate(sorted(set(rows["changed"]))):
        left = 32 + number % 2 * (PAGE_WIDTH / 2 + 4)
        if number and number % 2 == 0:
            page.cursor += _PANEL_HEIGHT + 48
        title = count(changed, "changed entry", "changed entries")
        page.text(left, page.cursor - 6, title, 8, bold=True)
        ax = page.axes(left, PAGE_WIDTH / 2 - 44, _PANEL_HEIGHT)
        ax.axhline(alpha, **level)
        panel = rows[rows["changed"] == changed].sort_values("r")
        for test, look in looks.items():
            points = panel[panel["test"] == test]
            ax.plot(points["r"], points["power"], **look)
        ax.set(xlabel="Size of the change, r", ylabel="Share rejected", ylim=(-0.03, 1.03))
        ax.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
        ax.xaxis.set_major_formatter(PLAIN_NUMBERS)
    page.cursor += _PANEL_HEIGHT + 34

    keys = [Line2D([], [], **look) for look in [*looks.values(), level]]
    place: dict[str, Any] = {
        "bbox_to_anchor": (0, page.cursor),
        "bbox_transform": page.ax.transData,
    }
    page.ax.legend(
        handles=keys, ncols=3, loc="upper left", borderaxespad=0, handlelength=3, **place
    )
    page.cursor += 11 * -(-len(keys) // 3)
    return page.figure()


def _looks(tests: set[str]) -> dict[str, dict[str, Any]]:
    """Each test's keywords for `Axes.plot`."""
    default = {"label": "Permutation (omegadiff's default)", "color": style.CASE, "marker": "o"}
    looks = {"default": _THIN | default | {"linewidth": 2.4, "markersize": 5}}
    sizes = sorted(int(test.removeprefix("s0=")) for test in tests - {"max", "default"})
    cycle = itertools.cycle(itertools.product(["-", "--", "-."], _BOOTSTRAP_LOOKS))
    for s0, (dashes, (color, marker)) in zip(sizes, cycle, strict=False):
        label = f"Paper's bootstrap, s₀ = {s0:,}"
        looks[f"s0={s0}"] = _THIN | {"label": label, "color": color, "marker": marker, "ls": dashes}
    return looks | {"max": _THIN | {"label": "Max test", "color": "#000000", "marker": "h"}}
