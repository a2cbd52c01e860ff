"""The simulation study's figures: how often each test rejects, as the change grows."""

import itertools
import os
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from omegadiff._present import style
from omegadiff._present.drawing.marks import Line, Points, Polygon, Text
from omegadiff._present.drawing.plot import Axis, Plot, padded
from omegadiff._present.drawing.saving import save
from omegadiff._present.drawing.sheet import PAGE_WIDTH, Sheet
from omegadiff._present.words import count
from omegadiff._settings.simulation import SimulationSettings

# Okabe and Ito's colours, each with the number of its marker's corners.
_BOOTSTRAP_LOOKS = [("#e69f00", 20), ("#0072b2", 3), ("#d55e00", 5), ("#009e73", 4)]
_DASHES = [(), (3.7, 1.6), (6.4, 1.6, 1, 1.6)]
_PANEL_HEIGHT = 135.0


class _Look(NamedTuple):
    label: str
    color: str
    corners: int = 0
    dashes: tuple[float, ...] = ()
    width: float = 0.9


def write_power_figures(
    table: pd.DataFrame, settings: SimulationSettings, alpha: float, folder: str | os.PathLike[str]
) -> None:
    """Write model<N>.* from rows of model, changed, r, test and power."""
    models = table.groupby("model")
    sheets = {f"model{model}": power_figure(rows, settings, alpha) for model, rows in models}
    save(sheets, Path(folder), "the simulation")


def power_figure(rows: pd.DataFrame, settings: SimulationSettings, alpha: float) -> Sheet:
    """One model, with a panel for each number of changed entries."""
    sheet = Sheet()
    sheet.heading(
        f"Size and power in Model {rows['model'].iloc[0]}",
        f"Simulated data: {settings.samples:,} samples a group, {settings.genes:,} genes, "
        f"{count(settings.replications, 'replication')} a point, "
        f"{count(settings.resamples, 'draw')} a test",
    )
    sheet.cursor += 8
    looks = _looks(set(rows["test"]))
    level = _Look(f"Level, {alpha:g}", style.MUTED, dashes=(1, 1.65))
    for number, changed in enumerate(sorted(set(rows["changed"]))):
        left = 32 + number % 2 * (PAGE_WIDTH / 2 + 4)
        if number and number % 2 == 0:
            sheet.cursor += _PANEL_HEIGHT + 48
        title = count(changed, "changed entry", "changed entries")
        sheet.add(Text(left, sheet.cursor - 3, title, 8, bold=True))
        panel = rows[rows["changed"] == changed].sort_values("r")
        across, up = (
            padded("Size of the change, r", panel["r"]),
            Axis("Share rejected", -0.03, 1.03),
        )
        plot = Plot(sheet, left, PAGE_WIDTH / 2 - 44, _PANEL_HEIGHT, across, up)
        _draw_series(sheet, plot.at([across.start, across.end], [alpha, alpha]), level)
        for test, look in looks.items():
            points = panel[panel["test"] == test]
            if len(points):
                _draw_series(sheet, plot.at(points["r"], points["power"]), look)
    sheet.cursor += _PANEL_HEIGHT + 30

    for number, look in enumerate([*looks.values(), level]):
        x = 10 + number % 3 * PAGE_WIDTH / 3
        sheet.cursor += 11 * (number % 3 == 0)
        _draw_series(sheet, [(x, sheet.cursor - 2.5), (x + 18, sheet.cursor - 2.5)], look)
        sheet.add(Text(x + 25, sheet.cursor, look.label))
    return sheet


def _looks(tests: set[str]) -> dict[str, _Look]:
    looks = {"default": _Look("Permutation (omegadiff's default)", style.CASE, 20, width=2.4)}
    sizes = sorted(int(test.removeprefix("s0=")) for test in tests - {"max", "default"})
    cycle = itertools.cycle(itertools.product(_DASHES, _BOOTSTRAP_LOOKS))
    for s0, (dashes, (color, corners)) in zip(sizes, cycle, strict=False):
        looks[f"s0={s0}"] = _Look(f"Paper's bootstrap, s₀ = {s0:,}", color, corners, dashes)
    return looks | {"max": _Look("Max test", "#000000", 6)}


def _draw_series(sheet: Sheet, points: Points, look: _Look) -> None:
    sheet.add(Line(points, look.color, look.width, look.dashes))
    if look.corners:
        angles = np.linspace(0, 2 * np.pi, look.corners, endpoint=False)
        radius = 1.2 + look.width / 2 + 2 / look.corners
        marker = radius * np.column_stack([np.sin(angles), -np.cos(angles)])
        sheet.add(*(Polygon(marker + point, look.color) for point in points))
