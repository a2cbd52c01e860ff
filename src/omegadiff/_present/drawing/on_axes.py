"""Fitting the figures to a user's axes, or to a new pyplot figure of the size that each needs."""

from collections.abc import Callable

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties

from omegadiff._analysis.pairs.genes import PairValues
from omegadiff._errors import OmegadiffError
from omegadiff._present import module_sentences
from omegadiff._present.drawing import modules as modules_plot
from omegadiff._present.drawing import pairs, pathway_map
from omegadiff._present.drawing.correlations import draw_correlations
from omegadiff._present.drawing.effects import draw_effects, plotted_pathways
from omegadiff._present.drawing.findings import draw_findings
from omegadiff._present.drawing.layout import layout_of
from omegadiff._present.drawing.lettering import as_typed, wrapped
from omegadiff._present.drawing.module import draw_module
from omegadiff._present.drawing.network import draw_network, layout_to_fit
from omegadiff._present.drawing.sheet import PAGE_WIDTH, Sheet, comparison, room_of, style_scale
from omegadiff._present.matrices import shown_matrices
from omegadiff._present.pair_sentences import cautions
from omegadiff._results.joint import JointResult
from omegadiff._results.modules import Module
from omegadiff._results.pairs import Partners
from omegadiff._results.types import AnalysisResult, PathwayDetail

_NARROWEST = 280.0  # in narrower axes a sheet shrinks, since its names would crowd out the rest
_FEWEST_ROWS = 8
_AROUND_MAP = 100.0  # about the height of a map's subtitle, headings and legend
_NEW_SCALE = 0.85  # of a new figure; it makes the genes' names about as large as the style's text


def effects(result: AnalysisResult | JointResult, ax: Axes | None) -> Axes:
    if result.pathways.empty:
        raise OmegadiffError(f"{result.name!r} has no pathways. Try od.plot.modules.")
    if isinstance(result, JointResult):
        return _map(result, ax)
    table = plotted_pathways(result)
    if table.empty:
        raise OmegadiffError(
            f"No pathway of {result.name!r} has an effect to plot. Either none could be tested "
            "(see the column `note`), or an earlier version saved the result. Run it again."
        )
    title = comparison(result.labels)
    return on_plot(ax, (PAGE_WIDTH, 260), title, lambda plot: draw_effects(plot, result, table))


def network(detail: PathwayDetail, ax: Axes | None) -> Axes:
    layout = layout_of(detail) if ax is None else layout_to_fit(detail, *room_of(_checked(ax)))
    width = layout.width if layout else PAGE_WIDTH
    return on_sheet(ax, width, detail.name, lambda sheet: draw_network(sheet, detail, layout))


def correlations(detail: PathwayDetail, ax: Axes | None) -> Axes:
    matrices = shown_matrices(detail)
    if matrices is None:
        raise OmegadiffError(
            f"This result does not hold the correlations of {detail.name!r}, because an earlier "
            "version saved it. Run the analysis again to plot them."
        )
    return on_sheet(
        ax, width_in(ax), detail.name, lambda sheet: draw_correlations(sheet, detail, matrices)
    )


def pair(values: PairValues, column: pd.Series | None, ax: Axes | None) -> Axes:
    size, title = (pairs.SIDE + pairs.BESIDE, pairs.SIDE + 20), pairs.pair_title(values)
    return on_plot(ax, size, title, lambda plot: pairs.draw_pair(plot, values, column))


def partners(found: Partners, labels: tuple[str, str], ax: Axes | None) -> Axes:
    if found.untested:
        raise OmegadiffError(" ".join(cautions(found, labels)))
    size, title = (pairs.SIDE + pairs.BESIDE + 48, pairs.SIDE + 62), pairs.partners_title(found)
    return on_plot(ax, size, title, lambda plot: pairs.draw_partners(plot, found, labels))


def modules(result: AnalysisResult | JointResult, ax: Axes | None) -> Axes:
    if isinstance(result, JointResult):
        if not result.findings:
            raise OmegadiffError(f"{result.name!r} has no finding to plot. Plot one of its parts.")
        return on_sheet(ax, PAGE_WIDTH, result.name, lambda sheet: draw_findings(sheet, result))
    size, title = (modules_plot.WIDTH + 50, modules_plot.HEIGHT + 62), comparison(result.labels)
    ax = on_plot(ax, size, title, lambda plot: modules_plot.draw_modules(plot, result))
    ax.title.set(x=0, horizontalalignment="left")  # it spans the plot and its key
    return ax


def module(result: AnalysisResult, one: Module, color: pd.Series | None, ax: Axes | None) -> Axes:
    title = module_sentences.title(one)
    return on_sheet(ax, width_in(ax), title, lambda sheet: draw_module(sheet, result, one, color))


def _map(result: JointResult, ax: Axes | None) -> Axes:
    rows = pathway_map.MOST_ROWS
    if ax is not None:
        fitting = int((room_of(_checked(ax))[1] - _AROUND_MAP) / pathway_map.ROW_HEIGHT)
        rows = min(rows, max(_FEWEST_ROWS, fitting))
    if not result.order:
        raise OmegadiffError(
            f"No pathway of {result.name!r} could be tested, so there is nothing to plot. The "
            "column `note` says why."
        )
    width = pathway_map.width_for(result, width_in(ax))
    return on_sheet(ax, width, result.name, lambda sheet: pathway_map.draw_map(sheet, result, rows))


def on_plot(
    ax: Axes | None, size: tuple[float, float], title: str, draw: Callable[[Axes], None]
) -> Axes:
    """For a figure that is one ordinary plot. `size` is a new figure's width and height."""
    if ax is None:
        ax, width, height = _new_axes(), size[0], size[1] + 12  # for a title's second line
        _resize(ax, width, height, margins=(48 / width, 36 / height, 0.01, 38 / height))
    draw(_checked(ax))
    _set_title(ax, title)
    return ax


def on_sheet(ax: Axes | None, width: float, title: str, draw: Callable[[Sheet], None]) -> Axes:
    """For a figure that is drawn on a sheet, which is scaled to fit."""
    sheet = Sheet(_new_axes() if ax is None else ax, width)
    draw(sheet)
    if ax is None:
        height = sheet.cursor + 44  # with a title of two lines
        _resize(sheet.ax, width, height, margins=(0.02, 6 / height, 0.02, 38 / height))
    sheet.fit()
    _set_title(sheet.ax, title)
    return sheet.ax


def _checked(ax: object) -> Axes:
    if not isinstance(ax, Axes):
        raise OmegadiffError(
            f"ax must be one Matplotlib Axes, but its type is {type(ax).__name__}. From "
            "plt.subplots(1, 2), for example, pass axes[0]."
        )
    return ax


def width_in(ax: Axes | None) -> float:
    if ax is None:
        return PAGE_WIDTH
    return float(np.clip(room_of(_checked(ax))[0], _NARROWEST, PAGE_WIDTH))


def _new_axes() -> Axes:
    from matplotlib import pyplot  # only here, since it picks a backend

    return pyplot.figure().add_subplot()


def _resize(ax: Axes, width: float, height: float, margins: tuple[float, ...]) -> None:
    """`margins` are shares of the figure: at the left, the bottom, the right and the top."""
    figure, inches = ax.figure.figure, _NEW_SCALE * style_scale() / 72
    left, bottom, right, top = margins
    figure.set_size_inches(width * inches, height * inches)
    if grid := ax.get_gridspec():
        grid.update(left=left, bottom=bottom, right=1 - right, top=1 - top)


def _set_title(ax: Axes, title: str) -> None:
    font = FontProperties(size=matplotlib.rcParams["axes.titlesize"])
    bold = matplotlib.rcParams["axes.titleweight"] != "normal"
    lines = wrapped(title, font.get_size_in_points(), room_of(ax)[0], bold, most=2)
    ax.set_title("\n".join(lines), **as_typed(title))
