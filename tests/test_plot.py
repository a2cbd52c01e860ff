"""`od.plot`, on simulated results."""

import dataclasses
import subprocess
import sys
from types import SimpleNamespace

import matplotlib
import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from support.figures import assert_legible, texts_of
from support.simulated_joint import simulated_joint
from support.simulated_results import simulated_detail, simulated_result, with_background

import omegadiff as od

pytestmark = pytest.mark.filterwarnings("error")

NAME = "Costs $5^{ and $x$"
DETAIL = simulated_detail(14, 30, NAME)
SUMMARY = with_background(simulated_result([DETAIL], 30), 1)


def result_of(summary=SUMMARY, detail=DETAIL):
    return SimpleNamespace(_summary=summary, _detail={NAME: detail}.get)


PLOTS = {
    "effects": lambda ax: od.plot.effects(result_of(), ax),
    "map": lambda ax: od.plot.effects(result_of(simulated_joint([NAME, "P"], ["a", "b"])), ax),
    "network": lambda ax: od.plot.network(result_of(), NAME, ax),
    "correlations": lambda ax: od.plot.correlations(result_of(), NAME, ax=ax),
}
each_plot = pytest.mark.parametrize("plot", PLOTS.values(), ids=PLOTS)


@each_plot
@pytest.mark.parametrize("size", [(8, 3), (18, 8)])
def test_a_plot_keeps_to_its_own_axes_at_any_size(plot, size):
    figure = Figure(size, dpi=200)
    other, ax = figure.subplots(1, 2)
    before = dict(dict.items(matplotlib.rcParams)), other.get_position().bounds
    room = ax.bbox.frozen()
    assert plot(ax) is ax
    assert figure.axes == [other, ax] and tuple(figure.get_size_inches()) == size
    assert (dict(dict.items(matplotlib.rcParams)), other.get_position().bounds) == before
    assert not pyplot.get_fignums()
    assert_legible(figure, [ax], room)
    assert NAME in [ax.get_title(), *texts_of(ax)]


@each_plot
def test_a_plot_follows_the_users_style(plot):
    with matplotlib.style.context(["dark_background", {"font.family": "serif"}]):
        ax = plot(Figure().subfigures(1, 2)[1].subplots())
    for text in [ax.title, *ax.texts]:
        assert text.get_fontfamily()[0] == "serif"
        on_a_blue_cell = plot is PLOTS["map"] and text.get_text()[0].isdigit()
        assert on_a_blue_cell or min(to_rgb(text.get_color())) > 0.6


@each_plot
def test_without_axes_a_plot_gets_a_pyplot_figure_that_holds_it(plot):
    ax = plot(None)
    try:
        assert pyplot.gcf() is ax.figure
        whole = ax.get_tightbbox()
        assert ax.figure.bbox.contains(*whole.p0) and ax.figure.bbox.contains(*whole.p1)
    finally:
        pyplot.close(ax.figure)


def test_an_older_result_gives_what_it_holds_and_says_what_it_lacks():
    old = dataclasses.replace(DETAIL, correlations=None, pairs=None, band=DETAIL.band[:0])
    summary = simulated_result([old], 5)
    result = result_of(summary, old)
    assert od.plot.effects(result, Figure().subplots()).get_ylabel() == "Effect"
    drawn = " ".join(texts_of(od.plot.network(result, NAME, Figure().subplots())))
    assert all(gene in drawn for gene in old.edges["gene_a"])
    with pytest.raises(od.OmegadiffError, match="does not hold the correlations"):
        od.plot.correlations(result, NAME)
    summary.pathways["effect"] = np.nan
    with pytest.raises(od.OmegadiffError, match="has an effect to plot"):
        od.plot.effects(result)
    assert not pyplot.get_fignums()


@each_plot
def test_several_axes_are_refused_by_name(plot):
    with pytest.raises(od.OmegadiffError, match=r"one Matplotlib Axes.*ndarray"):
        plot(Figure().subplots(2))


def test_a_table_in_place_of_a_result_is_refused():
    with pytest.raises(od.OmegadiffError, match="result is a DataFrame"):
        od.plot.effects(SUMMARY.pathways)


def test_neither_plotting_nor_saving_imports_pyplot():
    code = (
        "import sys, omegadiff as od; assert 'matplotlib' not in sys.modules; od.plot.network;"
        "import omegadiff._present.figures; assert 'matplotlib.pyplot' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
