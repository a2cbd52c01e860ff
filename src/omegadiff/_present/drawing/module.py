"""One module: each sample's score, above its genes' levels in that sample."""

from typing import NamedTuple

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

from omegadiff._present import style
from omegadiff._present.drawing.lettering import fitted, text_width
from omegadiff._present.drawing.plots import Scale, frame
from omegadiff._present.drawing.sheet import DIVERGING, TEXT_SIZE, Page, Sheet
from omegadiff._present.module_sentences import title
from omegadiff._present.words import correlation, count, equals, signed
from omegadiff._results.modules import Module
from omegadiff._results.types import AnalysisResult
from omegadiff._stats.arrays import Integers

_LEFT, _GAP = 56.0, 8.0
_SCORE_HEIGHT, _ROW_HEIGHT = 48.0, 7.0
_MOST_GENES = 25  # the most central; each name costs time, and more add nothing to the picture
_MOST_SAMPLES = 300  # of a group, which is about as many as there are dots to show them
_LEAST_SHARE = 0.25  # of the width for a group, however small, so that its heading fits
_FULL_COLOR = 2.5  # standard deviations
_MISSING = "#c8ccd2"


class _Panel(NamedTuple):
    label: str
    note: str
    color: str
    rows: Integers  # of the study


def module_page(result: AnalysisResult, module: Module, heading: bool = True) -> Figure:
    page = Page(title(module) if heading else "")
    draw_module(page, result, module)
    return page.figure()


def draw_module(
    sheet: Sheet, result: AnalysisResult, module: Module, color: pd.Series | None = None
) -> None:
    """Within each group the samples go by their score. `color` has a value for each sample."""
    genes, score = module.genes[:_MOST_GENES], result.modules.score(module).to_numpy()
    extent = count(len(module.genes), "gene")
    if len(genes) < len(module.genes):
        extent = f"The {len(genes)} most central of {extent}"
    q_value = equals(module.q_value, result.settings.test.alpha)
    change = f"{module.change} in {result.labels[1]}" if module.changed else "no clear change"
    sheet.subtitle(f"{extent}; {change}, q {q_value}")
    top = sheet.cursor + 14
    below, height = top + _SCORE_HEIGHT + 6, _ROW_HEIGHT * len(genes)
    scale = Scale("Score", np.nanmin(score) - 0.1, np.nanmax(score) + 0.1)
    sheet.cursor = top
    frame(sheet, _LEFT - 3, 0, _SCORE_HEIGHT, Scale("", 0, 1, ticks={}), scale)
    for row, gene in enumerate(genes):
        middle = below + (row + 0.5) * _ROW_HEIGHT
        sheet.text(_LEFT - 3, middle, fitted(gene, 6, _LEFT - 3), 6, ha="right")
    sheet.cursor = below + height + 8
    low, high = (signed(end * _FULL_COLOR, ".1f") for end in (-1, 1))
    sheet.color_bar(_LEFT, DIVERGING, low, high, "Standard deviations from the gene's mean")
    colors = None if color is None else _colors_with_key(sheet, color)

    panels, values = _panels(result, module), result.modules.values[genes].to_numpy()
    shares = np.maximum([len(panel.rows) / len(score) for panel in panels], _LEAST_SHARE)
    widths = (sheet.width - _LEFT - _GAP * (len(panels) - 1)) * shares / shares.sum()
    for panel, width, end in zip(panels, widths, np.cumsum(widths + _GAP), strict=True):
        left, rows = _LEFT + end - width - _GAP, panel.rows[np.argsort(score[panel.rows])]
        rows = rows[
            np.linspace(0, len(rows) - 1, min(len(rows), _MOST_SAMPLES)).round().astype(int)
        ]
        sheet.text(
            left + width / 2, top - 17, fitted(panel.label, 8, width, True), 8, True, ha="center"
        )
        sheet.text(left + width / 2, top - 7, fitted(panel.note, TEXT_SIZE, width), ha="center")
        across = left + width * (np.arange(len(rows)) + 0.5) / len(rows)
        centres = np.column_stack([across, top + _SCORE_HEIGHT * (1 - scale.shares(score[rows]))])
        fills = panel.color if colors is None else colors[rows].tolist()
        radius = np.clip(width / len(rows) / 1.5, 1.1, 2.2)
        sheet.circles(centres, np.full(len(rows), radius), facecolors=fills, linewidths=0)
        box, shown = (left, below, width, height), np.clip(values[rows].T / _FULL_COLOR, -1, 1)
        sheet.heat_map(box, shown, np.ones(len(genes), int), np.ones(len(rows), int))


def _panels(result: AnalysisResult, module: Module) -> list[_Panel]:
    samples = np.arange(len(result.modules.values))
    *groups, middle = np.split(samples, np.cumsum([result.n_reference, result.n_case]))
    looks = zip(result.labels, module.r, (style.REFERENCE, style.CASE), groups, strict=True)
    panels = [
        _Panel(label, f"n = {len(rows):,}, r = {correlation(r)}", color, rows)
        for label, r, color, rows in looks
    ]
    if len(middle):  # along a trait
        panels.insert(1, _Panel("between", f"n = {len(middle):,}", style.GREY, middle))
    return panels


def _colors_with_key(sheet: Sheet, column: pd.Series) -> np.ndarray:
    """Each sample's colour. Their key goes below the cursor."""
    sheet.cursor += 3
    known = column.where(~column.astype(str).str.strip().isin(["", "NA", "nan", "None"]))
    numbers = pd.to_numeric(known, errors="coerce")
    if numbers.count() == known.count() and numbers.nunique() > len(style.CATEGORIES):
        low, high, shades = numbers.min(), numbers.max(), matplotlib.colormaps["viridis"]
        sheet.color_bar(_LEFT, shades, f"{low:.4g}", f"{high:.4g}", str(column.name or ""))
        shares = (numbers - low) / (high - low)
        return np.array([_MISSING if pd.isna(share) else to_hex(shades(share)) for share in shares])
    labels = known.dropna().astype(str)
    commonest = sorted(labels.value_counts().index[: len(style.CATEGORIES)])
    key = dict(zip(commonest, style.CATEGORIES, strict=False))
    colors = np.array([key.get(label, _MISSING) for label in known.astype(str)])
    entries = [*key.items(), *([("other or unknown", _MISSING)] if _MISSING in colors else [])]
    left = _LEFT
    for label, fill in entries:
        text = fitted(label, TEXT_SIZE, 110)
        room = 16 + text_width(text, TEXT_SIZE)
        if left + room > sheet.width:
            left, sheet.cursor = _LEFT, sheet.cursor + 10
        sheet.circles([(left + 2.5, sheet.cursor + 5)], [2.5], facecolors=fill, linewidths=0)
        sheet.text(left + 8, sheet.cursor + 5, text)
        left += room
    sheet.cursor += 10
    return colors
