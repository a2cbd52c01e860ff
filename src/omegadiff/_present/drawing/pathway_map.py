"""A map of pathways by comparison, cohort or cell type: where each one differs, and how much."""

from typing import Any

import numpy as np
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure

from omegadiff._present import style
from omegadiff._present.drawing.lettering import text_width, wrapped
from omegadiff._present.drawing.sheet import PAGE_WIDTH, Page, Sheet
from omegadiff._present.joint.report import wording
from omegadiff._present.words import count, probability
from omegadiff._results.joint import JointResult

TITLE = "Where each pathway's wiring differs"
MOST_ROWS = 30  # they fit on a page with a caption
ROW_HEIGHT = 15.5  # room for a name of two lines

_NAME_SIZE, _NAME_LINE = 6.5, 7.2
_NAMES_SHARE = 0.38  # of the width, at most
_NARROWEST_CELL, _WIDEST_CELL = 11.0, 72.0
_ROOM_FOR_Q = 29.0  # a narrower cell has its colour and its star only
_LONGEST_SLANT = 110.0
_STAR = "*"
_BLUES = LinearSegmentedColormap.from_list("omegadiff_blues", style.SHADES[1:])


def map_figure(result: JointResult, most_rows: int = MOST_ROWS) -> Figure:
    page = Page(TITLE, width_for(result, PAGE_WIDTH))
    draw_map(page, result, most_rows)
    return page.figure()


def width_for(result: JointResult, wanted: float) -> float:
    """`wanted`, unless the columns are too many for it."""
    cells = _NARROWEST_CELL * len(result.parts) + _LONGEST_SLANT / np.sqrt(2)
    return float(max(wanted, cells / (1 - _NAMES_SHARE)))


def draw_map(sheet: Sheet, result: JointResult, most_rows: int) -> None:
    """The best pathways, in the report's order. At least one was tested."""
    rows, extent = result.order[:most_rows], count(len(result.order), "pathway")
    if len(rows) < len(result.order):
        extent = f"The best {len(rows)} of {extent}"
    sheet.subtitle(f"{extent} in {count(len(result.parts), wording(result).noun)}")
    room = _NAMES_SHARE * sheet.width - 4
    names = [wrapped(name, _NAME_SIZE, room, most=2) for name in result.pathways["pathway"][rows]]
    left = 4 + max(text_width(line, _NAME_SIZE) for lines in names for line in lines)
    wide = _draw_headings(sheet, result.titles, left)
    for row, lines in enumerate(names):
        middle = sheet.cursor + (row + 0.5) * ROW_HEIGHT
        for number, line in enumerate(lines):
            y = middle + (number - (len(lines) - 1) / 2) * _NAME_LINE
            sheet.text(left - 4, y, line, _NAME_SIZE, ha="right")
    _draw_cells(sheet, result, rows, left, wide)


def _draw_headings(sheet: Sheet, columns: list[str], left: float) -> float:
    """Level if every word fits over its column, and else slanted. Returns a column's width."""
    wide = min(_WIDEST_CELL, (sheet.width - left) / len(columns))
    level = [wrapped(column, 7, wide - 4, most=3) for column in columns]
    if not any("…" in line for lines in level for line in lines):
        sheet.cursor += 8.5 * max(map(len, level)) - 3
        for place, lines in enumerate(level):
            for up, line in enumerate(reversed(lines)):
                sheet.text(
                    left + (place + 0.5) * wide, sheet.cursor - 6 - 8.5 * up, line, ha="center"
                )
        return wide
    slanted = [wrapped(column, 7, _LONGEST_SLANT, most=1)[0] for column in columns]
    reach = [text_width(line, 7) / np.sqrt(2) for line in slanted]
    # No heading may lean out over the right edge.
    wide = min(wide, *((sheet.width - left - far) / (at + 0.5) for at, far in enumerate(reach)))
    sheet.cursor += max(reach)
    for place, line in enumerate(slanted):
        x = left + (place + 0.5) * wide
        sheet.text(x, sheet.cursor - 5.5, line, rotation=45, rotation_mode="anchor")
    return wide


def _draw_cells(
    sheet: Sheet, result: JointResult, rows: list[int], left: float, wide: float
) -> None:
    """With their legend."""
    q_values, effects = (
        result.by_part("q_value")[rows],
        np.nan_to_num(result.by_part("effect")[rows]),
    )
    differs, stands_out = result.in_parts("differs")[rows], result.in_parts("stands_out")[rows]
    largest, cells = float(effects.max(where=differs, initial=0)), []
    fills: list[Any] = []
    for (row, column), q_value in np.ndenumerate(q_values):
        x, y = left + column * wide, sheet.cursor + row * ROW_HEIGHT
        fill: Any = "none" if np.isnan(q_value) else sheet.tones.wash
        color = sheet.tones.muted
        if differs[row, column]:
            depth = float(effects[row, column]) / (largest or 1)
            fill, color = _BLUES(depth), style.PAPER if depth > 0.52 else style.INK
        cells.append((x + 0.5, y + 0.5, wide - 1, ROW_HEIGHT - 1))
        fills.append(fill)
        text = (
            probability(q_value, result.alpha) if wide >= _ROOM_FOR_Q or np.isnan(q_value) else ""
        )
        if text := text + _STAR * bool(stands_out[row, column]):
            size = min(6.0, (wide - 3) / text_width(text, 1))
            sheet.text(x + wide / 2, y + ROW_HEIGHT / 2, text, size, color=color, ha="center")
    sheet.boxes(cells, facecolors=fills, gid="cells")
    sheet.cursor += len(rows) * ROW_HEIGHT + 10

    if largest > 0:
        sheet.color_bar(0, _BLUES, "0", f"{largest:.2g}", "Effect: how much the wiring differs")
        sheet.cursor += 3
    notes = ["Each cell gives a q-value."] if wide >= _ROOM_FOR_Q else []
    notes.append(f"A cell is blue where the pathway differs (q at most {result.alpha:g}).")
    if stands_out.any():
        notes.append("A star marks one that differs more than random gene sets do.")
    if np.isnan(q_values).any():
        notes.append("A dash marks one that was not tested.")
    sheet.paragraph(" ".join(notes), 7, color=sheet.tones.muted)
