"""The simulation study's figures: how often each test rejects, as the change grows."""

import itertools
import os
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from omegadiff._present import style
from omegadiff._present.drawing.fonts import fonts_for
from omegadiff._present.drawing.layout import PAGE_WIDTH
from omegadiff._present.drawing.saving import house_style, save
from omegadiff._present.drawing.sheet import Sheet
from omegadiff._present.words import count
from omegadiff._settings.simulation import SimulationSettings

# The paper's colours and markers, in Okabe and Ito's shades.
_BOOTSTRAP_LOOKS = [("#e69f00", "o"), ("#0072b2", "^"), ("#d55e00", "x"), ("#009e73", "D")]
_DASHES = ["solid", "dashed", "dashdot"]
_PANEL_HEIGHT = 135.0


def write_power_figures(
    table: pd.DataFrame, settings: SimulationSettings, alpha: float, folder: str | os.PathLike[str]
) -> None:
    """Write model<N>.* from rows of model, changed, r, test and power."""
    with house_style(fonts_for([])):
        for model, rows in table.groupby("model"):
            save(power_figure(rows, settings, alpha), Path(folder), f"model{model}")


def power_figure(rows: pd.DataFrame, settings: SimulationSettings, alpha: float) -> Figure:
    """One model, with a panel for each number of changed entries."""
    sheet = Sheet(PAGE_WIDTH)
    sheet.heading(
        f"Size and power in Model {rows['model'].iloc[0]}",
        f"Simulated data: {settings.samples:,} samples a group, {settings.genes:,} genes, "
        f"{count(settings.replications, 'replication')} a point, "
        f"{count(settings.resamples, 'draw')} a test",
    )
    sheet.cursor += 8
    looks = _looks(set(rows["test"]))
    for number, changed in enumerate(sorted(set(rows["changed"]))):
        left = 32 + number % 2 * (PAGE_WIDTH / 2 + 4)
        if number and number % 2 == 0:
            sheet.cursor += _PANEL_HEIGHT + 48
        title = count(changed, "changed entry", "changed entries")
        sheet.text(left, sheet.cursor - 3, title, size=8, weight="bold")
        axes = sheet.panel(left, PAGE_WIDTH / 2 - 44, _PANEL_HEIGHT)
        _draw_panel(axes, rows[rows["changed"] == changed], looks, alpha)
    sheet.cursor += _PANEL_HEIGHT + 34

    keys = [Line2D([], [], **look) for look in looks.values()]
    keys.append(Line2D([], [], color=style.MUTED, linestyle="dotted", label=f"Level, {alpha:g}"))
    sheet.figure.legend(
        handles=keys,
        ncols=3,
        frameon=False,
        loc="upper center",
        bbox_to_anchor=(PAGE_WIDTH / 2, sheet.cursor),
        bbox_transform=sheet.points,
    )
    sheet.cursor += 6 + 11 * ((len(keys) + 2) // 3)
    return sheet.finish()


def _looks(tests: set[str]) -> dict[str, dict[str, Any]]:
    sizes = sorted(int(test.removeprefix("s0=")) for test in tests - {"max", "default"})
    cycle = itertools.cycle(itertools.product(_DASHES, _BOOTSTRAP_LOOKS))
    thin = {"linewidth": 0.9, "markersize": 3.2}
    looks: dict[str, dict[str, Any]] = {}
    for s0, (dashes, (color, marker)) in zip(sizes, cycle, strict=False):
        label = f"Paper's bootstrap, s₀ = {s0:,}"
        looks[f"s0={s0}"] = dict(thin, color=color, marker=marker, linestyle=dashes, label=label)
    looks["max"] = dict(thin, color="black", marker="*", markersize=4.5, label="Max test")
    label = "Permutation (omegadiff's default)"
    looks["default"] = dict(
        thin, color=style.CASE, marker="s", linewidth=2.4, zorder=1.9, label=label
    )
    return looks


def _draw_panel(
    axes: Axes, rows: pd.DataFrame, looks: dict[str, dict[str, Any]], alpha: float
) -> None:
    axes.axhline(alpha, color=style.MUTED, linewidth=0.8, linestyle="dotted")
    for test, look in looks.items():
        points = rows[rows["test"] == test].sort_values("r")
        axes.plot(points["r"], points["power"], **look)
    axes.set(ylim=(-0.03, 1.03), xlabel="Size of the change, r", ylabel="Share rejected")
    axes.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
