"""The differential network, as a figure for a paper."""

import pandas as pd
from matplotlib.collections import LineCollection, PatchCollection
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Rectangle

from omegadiff._present import style
from omegadiff._present.display_order import shown_edges
from omegadiff._present.drawing.layout import PAGE_WIDTH, Layout, network_layout
from omegadiff._present.drawing.sheet import Sheet
from omegadiff._present.model import PathwayDetail
from omegadiff._present.names import shortened
from omegadiff._present.words import count

_DASHES = (0, (2.6, 1.6))


def network_figure(detail: PathwayDetail) -> Figure:
    edges = shown_edges(detail)
    reference, case = (shortened(label, 80) for label in detail.labels)
    comparison = f"{case} (case) against {reference} (reference)"
    tested = count(len(detail.genes_used), "gene")
    if edges.empty:
        sheet = Sheet(PAGE_WIDTH)
        sheet.heading(detail.name, f"{comparison}: {tested} tested")
        _draw_nothing_found(sheet)
        return sheet.finish()

    layout = network_layout(edges)
    drawn = count(len(detail.edges), "edge")
    if len(edges) < len(detail.edges):
        drawn = f"the {len(edges)} best supported of {drawn},"
    sheet = Sheet(layout.width)
    sheet.heading(detail.name, f"{comparison}: {drawn} among {len(layout.nodes)} of {tested}")
    _draw_graph(sheet, edges, layout)
    _draw_legend(sheet, reference, case)
    return sheet.finish()


def _draw_nothing_found(sheet: Sheet) -> None:
    middle = sheet.width / 2
    sheet.text(middle, sheet.cursor + 40, "No gene pair was singled out", size=11, ha="center")
    caution = "This does not show that the groups are alike: a change can be weak or spread thinly."
    sheet.text(middle, sheet.cursor + 56, caution, size=8, ha="center", color=style.MUTED)
    sheet.cursor += 90


def _draw_graph(sheet: Sheet, edges: pd.DataFrame, layout: Layout) -> None:
    nodes = layout.nodes.copy()
    nodes[["y", "label_y"]] += sheet.cursor
    place = dict(zip(nodes.index, zip(nodes["x"], nodes["y"], strict=True), strict=True))
    weakest_first = edges[::-1]
    lines = LineCollection(
        [(place[a], place[b]) for a, b in weakest_first[["gene_a", "gene_b"]].to_numpy()],
        colors=[style.RISES if rises else style.FALLS for rises in weakest_first["rises"]],
        linestyles=["solid" if sure else _DASHES for sure in weakest_first["significant"]],
        linewidths=layout.line_widths[::-1].tolist(),
    )
    circles, backings = [], []
    size = layout.font_size
    for node in nodes.to_dict("records"):
        x, y, width = node["label_x"], node["label_y"], node["label_width"]
        circles.append(Circle((node["x"], node["y"]), node["radius"]))
        backings.append(Rectangle((x - width / 2, y - size / 2), width, size))
        weight = "bold" if node["hub"] else "normal"
        sheet.text(x, y + 0.36 * size, node["label"], size=size, weight=weight, ha="center")
    for layer in (
        lines,
        PatchCollection(backings, facecolor="white", edgecolor="none", alpha=0.8),
        PatchCollection(circles, facecolor=style.NODE, edgecolor=style.ACCENT, linewidth=0.7),
    ):
        layer.set(transform=sheet.points, zorder=1)
        sheet.figure.add_artist(layer)
    sheet.cursor += layout.height + 18


def _draw_legend(sheet: Sheet, reference: str, case: str) -> None:
    than = f"in {case} than in {reference}"
    entries = [
        (style.RISES, "solid", f"Orange: the pair's partial correlation is higher {than}"),
        (style.FALLS, "solid", f"Grey: it is lower {than}"),
        (style.INK, "solid", "Solid: the pair passes the edge test"),
        (style.INK, _DASHES, "Dashed: it is in the estimated network, but does not pass the test"),
    ]
    for color, dashes, meaning in entries:
        y = sheet.cursor + 5
        width = 1.2 if color == style.INK else 2.4
        key = LineCollection([[(0, y), (20, y)]], colors=color, linestyles=[dashes], lw=width)
        key.set_transform(sheet.points)
        sheet.figure.add_artist(key)
        sheet.paragraph(meaning, 7.5, indent=27)
        sheet.cursor += 1.5
    sizes = "Thicker lines have stronger evidence (|W|). Larger circles have more edges."
    sheet.paragraph(sizes, 7.5, indent=27, color=style.MUTED)
