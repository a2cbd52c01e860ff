"""The differential network, as a figure for a paper."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from omegadiff._analysis.evidence_order import ranked_genes, shown_edges
from omegadiff._names import shortened
from omegadiff._present import style
from omegadiff._present.drawing.colors import DIVERGING
from omegadiff._present.drawing.layout import layout_for_width, layout_of
from omegadiff._present.drawing.sheet import PAGE_WIDTH, Page, Sheet, comparison
from omegadiff._present.gene_marks import FULL_COLOR_CHANGE, LEGEND
from omegadiff._present.words import count, signed
from omegadiff._results.types import NetworkLayout, PathwayDetail

_DASHED = (0, (2.6, 1.6))
_KEY_WIDTH = 27
_NOTES_HEIGHT = 150  # about what the subtitle and the legend take
_NARROWER_WIDTHS = (400, 320)  # with less, most lines of the legend would wrap


def network_figure(detail: PathwayDetail) -> Figure:
    layout = layout_of(detail)
    page = Page(detail.name, layout.width if layout else PAGE_WIDTH)
    draw_network(page, detail, layout)
    return page.figure()


def layout_to_fit(detail: PathwayDetail, width: float, height: float) -> NetworkLayout | None:
    """The report's layout if there is room for it, or else the one that need shrink least."""

    def scale(layout: NetworkLayout) -> float:
        return min(width / layout.width, height / (layout.height + _NOTES_HEIGHT))

    usual = layout_of(detail)
    if usual is None or scale(usual) >= 1:
        return usual
    narrower = (layout_for_width(detail, narrow) for narrow in _NARROWER_WIDTHS)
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
    passing = int(ranked_genes(detail)["significant"].sum())
    genes = f"{passing:,} of {tested} {'passes' if passing == 1 else 'pass'} the gene test"
    if (shown := int(layout.nodes["significant"].sum())) < passing:
        genes += f" ({shown:,} are drawn)"
    # A published edge rule has no gene test, and nor do the oldest results.
    has_gene_test = bool(ranked_genes(detail)["q_value"].notna().any())
    sheet.subtitle(f"{comparison(detail.labels)}: {drawn}; {genes if has_gene_test else tested}")
    _draw_edges(sheet, edges, layout)
    _draw_genes(sheet, layout)
    sheet.cursor += layout.height + 18
    _draw_legend(sheet, detail.labels, layout.nodes, len(edges) > 0, has_gene_test)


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
    sheet.lines(
        list(ends + np.array([0, sheet.cursor])),
        colors=[style.CHANGES[change] for change in edges["change"]],
        linewidths=layout.line_widths[::-1],
        linestyles=["solid" if passes else _DASHED for passes in edges["passes"]],
        gid="edges",
    )


def _draw_genes(sheet: Sheet, layout: NetworkLayout) -> None:
    nodes, top, size = layout.nodes, sheet.cursor, layout.font_size
    labels = list(zip(nodes["label_x"], top + nodes["label_y"], nodes["label_width"], strict=True))
    behind = [(x - width / 2, y - size / 2, width, size) for x, y, width in labels]
    sheet.boxes(behind, facecolors=sheet.tones.paper, alpha=0.8)
    centres = np.column_stack([nodes["x"], top + nodes["y"]])
    _draw_circles(sheet, centres, nodes["radius"], list(nodes["fill"]), list(nodes["significant"]))
    for (x, y, _), label, passes in zip(labels, nodes["label"], nodes["significant"], strict=True):
        sheet.text(x, y, label, size, passes, ha="center")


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


def _draw_legend(
    sheet: Sheet, labels: tuple[str, str], nodes: pd.DataFrame, has_edges: bool, has_gene_test: bool
) -> None:
    def explain(meaning: str) -> None:
        sheet.paragraph(meaning, 7.5, indent=_KEY_WIDTH)
        sheet.cursor += 1.5

    reference, case = (shortened(label, 80) for label in labels)
    than, ink = f"in {case} than in {reference}", sheet.tones.ink
    changes = {
        "gained": f"Orange, gained: the correlation, of either sign, is stronger {than}",
        "lost": f"Grey, lost: it is weaker {than}",
        "reversed": "Blue, reversed: it has opposite signs in the two groups",
    }
    kinds_of_line = [
        *((style.CHANGES[change], 2.4, "solid", meaning) for change, meaning in changes.items()),
        (ink, 1.2, "solid", "Solid: the pair passes the edge test, or the test of direct pairs"),
        (ink, 1.2, _DASHED, "Dashed: it is in the estimated network, but passes neither test"),
    ]
    for color, width, dashes, meaning in kinds_of_line if has_edges else []:
        key = [(0, sheet.cursor + 5), (20, sheet.cursor + 5)]
        sheet.lines([key], colors=color, linewidths=width, linestyles=[dashes])
        explain(meaning)
    if has_gene_test:
        _draw_circles(sheet, [(10, sheet.cursor + 5)], [3.6], [sheet.tones.paper], [True])
        explain("Ringed and bold: the gene's links, taken together, pass the gene test")
    for symbols, meaning in LEGEND.items():
        if any(set(symbols) & set(marks) for marks in nodes["marks"]):
            sheet.text(10, sheet.cursor + 5, symbols, 7.5, ha="center")
            explain(meaning.format(reference=reference, case=case))
    low, high = (signed(end * FULL_COLOR_CHANGE, ".0f") for end in (-1, 1))
    level = f"The gene's level in {case}: log₂ fold change"
    sheet.color_bar(_KEY_WIDTH, DIVERGING, low, high, level)
    if has_edges:
        sheet.cursor += 1.5
        sizes = "Thicker lines have stronger evidence (|W|). Larger circles have more edges."
        sheet.paragraph(sizes, 7.5, indent=_KEY_WIDTH, color=sheet.tones.muted)
