"""Each leading finding's change, with its interval, in every cohort or comparison."""

import numpy as np
from matplotlib.figure import Figure

from omegadiff._present import style
from omegadiff._present.drawing.lettering import wrapped
from omegadiff._present.drawing.plots import PLAIN_NUMBERS
from omegadiff._present.drawing.sheet import Page, Sheet
from omegadiff._present.joint.report import wording
from omegadiff._results.joint import JointResult

_MOST_ROWS = 24  # which fill a journal's page
_MOST_PARTS = 6  # a narrower panel would not show its interval
_NAMES = 190.0  # the width of their column
_ROW = 19.0
_GAP = 14.0
_KEYS = {  # the colour of each outcome, and whether its dot is filled
    "found": (style.INK, False),
    "lead": (style.GREY, False),
    "confirmed": (style.CONFIRMED, True),
    "opposed": (style.OPPOSED, True),
    **{way: (color, True) for way, color in style.MODULES.items()},
}
_OTHERS = (style.GREY, True)


def findings_figure(result: JointResult) -> Figure:
    page = Page(wording(result).answer())
    draw_findings(page, result)
    return page.figure()


def draw_findings(sheet: Sheet, result: JointResult) -> None:
    say = wording(result)
    findings, shown = say.findings, say.findings[:_MOST_ROWS]
    passing = np.array([[seen.outcome in _KEYS for seen in each.seen] for each in shown])
    places = np.sort(np.argsort(-passing.sum(axis=0), kind="stable")[:_MOST_PARTS])
    subtitle = say.opening()
    if len(shown) < len(findings):
        subtitle += f" The first {len(shown)} of {len(findings)} findings."
    if len(places) < len(result.parts):
        subtitle += f" The {len(places)} with the most of them."
    sheet.subtitle(subtitle)

    width = (sheet.width - _NAMES) / len(places) - _GAP
    headings = [
        wrapped(result.titles[place], 7, width + _GAP - 4, True, most=3) for place in places
    ]
    top = sheet.cursor + 8.5 * max(map(len, headings)) - 6
    bottom, middles = top + _ROW * len(shown), top + _ROW * (np.arange(len(shown)) + 0.5)
    stripes = [(0, y - _ROW / 2, sheet.width, _ROW) for y in middles[::2]]
    sheet.boxes(stripes, facecolors=sheet.tones.wash)
    for finding, y in zip(shown, middles, strict=True):
        sheet.text(2, y - 4, wrapped(finding.title, 7, _NAMES, most=1)[0])
        genes = wrapped(say.genes(finding), 6, _NAMES, most=1)[0]
        sheet.text(2, y + 4.2, genes, 6, color=sheet.tones.muted)

    ends = np.array([[(*seen.interval, seen.change) for seen in each.seen] for each in shown])
    reach = min(np.ceil(np.nanmax(np.abs(ends[..., 2])) * 4 + 0.5) / 4, 2)
    for number, (place, heading) in enumerate(zip(places, headings, strict=True)):
        zero = _NAMES + _GAP + number * (width + _GAP) + width / 2 - _GAP / 2
        for up, line in enumerate(reversed(heading)):
            sheet.text(zero, top - 7 - 8.5 * up, line, bold=True, ha="center")
        axis = [
            [(zero, top), (zero, bottom)],
            [(zero - width / 2, bottom), (zero + width / 2, bottom)],
        ]
        for share in (-1, 0, 1):
            x, side = zero + share * width / 2, ("left", "center", "right")[share + 1]
            axis.append([(x, bottom), (x, bottom + 2.5)])
            sheet.text(x, bottom + 8, PLAIN_NUMBERS(share * reach), 6, ha=side)
        sheet.lines(axis, colors=sheet.tones.muted, linewidths=0.5)
        across = zero + np.clip(ends[:, place] / reach, -1, 1) * width / 2
        _draw_marks(sheet, [each.seen[place].outcome for each in shown], across, middles)
    label = "Change of mean correlation, with its 95% interval"
    sheet.text((_NAMES + sheet.width) / 2, bottom + 20, label, ha="center")
    sheet.cursor = bottom + 36
    _draw_key(sheet, {each.seen[place].outcome for each in shown for place in places})


def _draw_marks(sheet: Sheet, outcomes: list[str], across: np.ndarray, down: np.ndarray) -> None:
    """Each row of `across` has the ends of a line, and then its dot. NaN leaves a row empty."""
    rows = np.flatnonzero(np.isfinite(across[:, 2]))
    keys = [_KEYS.get(outcomes[row], _OTHERS) for row in rows]
    colors = [color for color, _ in keys]
    fills = [color if filled else sheet.tones.paper for color, filled in keys]
    lines = [[(across[row, 0], down[row]), (across[row, 1], down[row])] for row in rows]
    sheet.lines(lines, colors=colors, linewidths=1.1)
    centres = np.column_stack([across[rows, 2], down[rows]])
    sheet.circles(centres, [2.3] * len(rows), facecolors=fills, edgecolors=colors, linewidths=0.9)


def _draw_key(sheet: Sheet, outcomes: set[str]) -> None:
    names = {"found": "found here", "lead": "only a lead here"}
    keys = [outcome for outcome in _KEYS if outcome in outcomes]
    if others := sorted(outcomes - {*_KEYS, "too few genes"}):
        keys.append(", or ".join(others))
    lefts = 88.0 * np.arange(len(keys))
    _draw_marks(sheet, keys, lefts[:, None] + [0, 14, 7], np.full(len(keys), sheet.cursor))
    for left, key in zip(lefts, keys, strict=True):
        sheet.text(left + 18, sheet.cursor, names.get(key, key))
    sheet.cursor += 6
    if "too few genes" in outcomes:
        sheet.paragraph("A gap marks too few genes measured.", 7, color=sheet.tones.muted)
