"""The differential network, as a figure for a paper."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from numpy.typing import ArrayLike, NDArray

from omegadiff._analysis.evidence_order import ranked_genes, shown_edges
from omegadiff._names import shortened
from omegadiff._present import style
from omegadiff._present.drawing.layout import NetworkLayout, layout_of
from omegadiff._present.drawing.lettering import text_width
from omegadiff._present.drawing.sheet import (
    DIVERGING,
    PAGE_WIDTH,
    TEXT_SIZE,
    Page,
    Sheet,
    comparison,
)
from omegadiff._present.pair_sentences import WAYS_TOLD
from omegadiff._present.style import FULL_COLOR_CHANGE
from omegadiff._present.words import count, signed
from omegadiff._results.types import PathwayDetail

_DASHED = (0, (2.6, 1.6))
_UP = np.array([(-0.3, 0.3), (0.3, 0.3), (0, -0.3)])  # in font sizes
_TRIANGLES = {"↑": _UP, "↓": -_UP}  # a PDF's standard fonts have no arrows
_HALO = 3.6  # how much wider than its line a known interaction's mark is
_LEGEND_LINE = 11.5
_NOTES_HEIGHT = 85  # about what the subtitle and the legend take
_NARROWER_WIDTHS = (400, 320)  # with less, most lines of the legend would wrap


def network_figure(detail: PathwayDetail) -> Figure:
    layout = layout_of(detail)
    page = Page(detail.name, layout.width if layout else PAGE_WIDTH)
    draw_network(page, detail, layout)
    return page.figure()


def layout_to_fit(detail: PathwayDetail, width: float, height: float) -> NetworkLayout | None:
    """The saved figure's layout if there is room for it, or else the one that need shrink least."""

    def scale(layout: NetworkLayout) -> float:
        return min(width / layout.width, height / (layout.height + _NOTES_HEIGHT))

    usual = layout_of(detail)
    if usual is None or scale(usual) >= 1:
        return usual
    narrower = (layout_of(detail, narrow) for narrow in _NARROWER_WIDTHS)
    return max([usual, *filter(None, narrower)], key=scale)


def draw_network(sheet: Sheet, detail: PathwayDetail, layout: NetworkLayout | None) -> None:
    edges, tested = shown_edges(detail), count(len(detail.genes_used), "gene")
    if layout is None:
        sheet.subtitle(f"{comparison(detail.labels)}: {tested} tested")
        _draw_nothing_found(sheet)
        return

    drawn = count(len(detail.edges), "edge") if len(edges) else "no edge"
    if len(edges) < len(detail.edges):
        drawn = f"the {len(edges)} best supported of {drawn}"
    ranked = ranked_genes(detail)
    passing = int(ranked["significant"].sum())
    genes = f"{passing:,} of {tested} {'passes' if passing == 1 else 'pass'} the gene test"
    if (shown := int(layout.nodes["significant"].sum())) < passing:
        genes += f" ({shown:,} are drawn)"
    # A published edge rule has no gene test, and nor do the oldest results.
    has_gene_test = bool(ranked["q_value"].notna().any())
    sheet.subtitle(f"{comparison(detail.labels)}: {drawn}; {genes if has_gene_test else tested}")
    _draw_edges(sheet, edges, layout)
    _draw_genes(sheet, layout)
    sheet.cursor += layout.height + 18
    _draw_legend(sheet, shortened(detail.labels[1], 24), edges, layout.nodes)


def _draw_nothing_found(sheet: Sheet) -> None:
    middle, top = sheet.width / 2, sheet.cursor
    caution = "This does not show that the groups are alike: a change can be weak or spread thinly."
    sheet.text(middle, top + 36, "No gene or gene pair was singled out", 11, ha="center")
    sheet.text(middle, top + 53, caution, 8, color=sheet.tones.muted, ha="center")
    sheet.cursor += 90


def _draw_edges(sheet: Sheet, edges: pd.DataFrame, layout: NetworkLayout) -> None:
    if edges.empty:
        return
    edges, places = edges[::-1], layout.nodes[["x", "y"]]  # the best supported on top
    ends = np.stack([places.loc[edges[end]] for end in ("gene_a", "gene_b")], axis=1)
    lines = ends + np.array([0, sheet.cursor])
    if (known := _known(edges)).any():
        widths = layout.line_widths[::-1][known] + _HALO
        sheet.lines(list(lines[known]), colors=style.KNOWN, linewidths=widths, gid="known")
    sheet.lines(
        list(lines),
        colors=[style.CHANGES[change] for change in edges["change"]],
        linewidths=layout.line_widths[::-1],
        linestyles=["solid" if passes else _DASHED for passes in edges["passes"]],
        gid="edges",
    )


def _known(edges: pd.DataFrame) -> NDArray[np.bool_]:
    return edges.reindex(columns=["known"], fill_value=False)["known"].to_numpy(bool)


def _draw_genes(sheet: Sheet, layout: NetworkLayout) -> None:
    nodes, top, size = layout.nodes, sheet.cursor, layout.font_size
    labels = list(zip(nodes["label_x"], top + nodes["label_y"], nodes["label_width"], strict=True))
    behind = [(x - width / 2, y - size / 2, width, size) for x, y, width in labels]
    sheet.boxes(behind, facecolors=sheet.tones.paper, alpha=0.8)
    centres = np.column_stack([nodes["x"], top + nodes["y"]])
    _draw_circles(sheet, centres, nodes["radius"], list(nodes["fill"]), list(nodes["significant"]))
    triangles = []
    for (x, y, width), node in zip(labels, nodes.to_dict("records"), strict=True):
        label, marks = node["label"], node["marks"]
        if marks[:1] in _TRIANGLES:
            end = x + width / 2 - text_width(marks[0], size)
            triangles.append((end + 0.42 * size, y) + size * _TRIANGLES[marks[0]])
            sheet.text(
                end, y, label.removesuffix(marks) + marks[1:], size, node["significant"], ha="right"
            )
        else:
            sheet.text(x, y, label, size, node["significant"], ha="center")
    sheet.polygons(triangles, facecolors=sheet.tones.ink, gid="levels")


def _draw_circles(
    sheet: Sheet, centres: ArrayLike, radii: ArrayLike, fills: list[str], passing: list[bool]
) -> None:
    rings = np.where(passing, sheet.tones.ink, style.GREY)
    widths = np.where(passing, 1.7, 0.5)
    sheet.circles(centres, radii, facecolors=fills, edgecolors=rings, linewidths=widths)
    if sheet.tones.is_dark:  # where a light ring would merge with a light fill
        inner, gaps = np.asarray(radii) - 1.2, np.where(passing, 0.7, 0)
        sheet.circles(
            centres, inner, facecolors="none", edgecolors=sheet.tones.paper, linewidths=gaps
        )


def _draw_legend(sheet: Sheet, case: str, edges: pd.DataFrame, nodes: pd.DataFrame) -> None:
    """Only of what the figure shows, in rows."""
    ink, left, marks = sheet.tones.ink, 0.0, "".join(nodes["marks"])

    def explain(meaning: str, key_width: float = 16) -> tuple[float, float]:
        """Write `meaning`, and return the left and the middle of the room for its key."""
        nonlocal left
        room = key_width + 4 + text_width(meaning, TEXT_SIZE)
        if left and left + room > sheet.width:
            left, sheet.cursor = 0, sheet.cursor + _LEGEND_LINE
        start, left = left, left + room + 12
        sheet.text(start + key_width + 4, sheet.cursor + 5, meaning)
        return start, sheet.cursor + 5

    kinds: list[tuple[str, str, float, Any]] = [
        (f"Link {meaning} in {case}", color, 2.4, "solid")
        for (change, color), meaning in zip(style.CHANGES.items(), WAYS_TOLD.values(), strict=True)
        if (edges["change"] == change).any()
    ]
    if not edges["passes"].all():
        kinds.append(("Estimated, but no clear direct change", ink, 1.2, _DASHED))
    if _known(edges).any():
        kinds.append(("Known interaction", style.KNOWN, 1.2 + _HALO, "solid"))
    if kinds:
        meanings, colors, widths, dashes = zip(*kinds, strict=True)
        keys = [[(x, y), (x + 16, y)] for x, y in map(explain, meanings)]
        sheet.lines(keys, colors=colors, linewidths=widths, linestyles=list(dashes))
        left, sheet.cursor = 0, sheet.cursor + _LEGEND_LINE
    if nodes["significant"].any():
        x, y = explain("Passes the gene test", 9)
        _draw_circles(sheet, [(x + 4.5, y)], [3.6], [sheet.tones.paper], [True])
    if set(marks) & set(_TRIANGLES):
        x, y = explain("Twofold or more", 11)
        up, down = (TEXT_SIZE * corners for corners in _TRIANGLES.values())
        sheet.polygons([np.add(up, (x + 2.5, y)), np.add(down, (x + 8.5, y))], facecolors=ink)
    if "†" in marks:
        explain("† May be switched off in one group", -4)
    if left:
        sheet.cursor += _LEGEND_LINE
    low, high = (signed(end * FULL_COLOR_CHANGE, ".0f") for end in (-1, 1))
    sheet.color_bar(0, DIVERGING, low, high, f"Level in {case}, log2 fold change")
