import base64
import dataclasses
import io
import re
import shutil
import subprocess
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pandas as pd
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import EllipseCollection
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from PIL import Image
from support.figures import assert_legible, svg_texts, texts_of
from support.pages import page_of
from support.simulated_joint import simulated_joint
from support.simulated_results import (
    HOSTILE_NAMES,
    simulated_detail,
    simulated_result,
    simulated_settings,
    with_background,
)

from omegadiff._present import style
from omegadiff._present.drawing import on_axes
from omegadiff._present.drawing.correlations import correlations_figure
from omegadiff._present.drawing.course import course_figure
from omegadiff._present.drawing.diagnostics import diagnostics_figure
from omegadiff._present.drawing.effects import effects_figure
from omegadiff._present.drawing.lettering import as_typed
from omegadiff._present.drawing.network import network_figure
from omegadiff._present.drawing.pathway_map import map_figure
from omegadiff._present.drawing.saving import house_style, save
from omegadiff._present.figures import write_effects_figure, write_figures, write_joint_figures
from omegadiff._present.matrices import shown_matrices
from omegadiff._results.types import Course

pytestmark = pytest.mark.filterwarnings("error")

LONG = "Regulation of insulin-like growth factor transport and uptake by binding proteins " * 2


def by_id(figure, name):
    (artist,) = figure.findobj(lambda artist: artist.get_gid() == name)
    return artist


def test_nine_files_with_the_same_bytes_whatever_the_users_settings(tmp_path, monkeypatch):
    detail = simulated_detail(name="Сигнал")
    write_figures(detail, tmp_path / "a")
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1000")  # Matplotlib's clock
    theirs = {"text.usetex": True, "font.size": 30, "font.family": ["serif"], "pdf.fonttype": 3}
    with matplotlib.rc_context(theirs | {"savefig.bbox": "tight", "path.sketch": (1, 9, 2)}):
        write_figures(detail, tmp_path / "b")
        assert {key: matplotlib.rcParams[key] for key in theirs} == theirs
    files = sorted((tmp_path / "a").iterdir())
    stems, suffixes = ("correlations", "diagnostics", "network"), ("pdf", "png", "svg")
    assert [file.name for file in files] == [f"{a}.{b}" for a in stems for b in suffixes]
    for file in files:
        assert file.read_bytes() == (tmp_path / "b" / file.name).read_bytes()
    with Image.open(tmp_path / "a" / "network.png") as image:
        assert image.width / image.info["dpi"][0] * 25.4 == pytest.approx(180, abs=0.5)


@pytest.mark.parametrize(("asked", "saved"), [(["SVG", "svg"], ["effects.svg"]), ([], [])])
def test_only_the_formats_asked_for_are_saved(asked, saved, tmp_path):
    settings = simulated_settings(figures={"formats": asked})
    result = simulated_result([simulated_detail()], 3, settings=settings)
    (tmp_path / "two").mkdir()
    (tmp_path / "two" / "effects.pdf").write_text("from an earlier run")
    write_effects_figure(result, tmp_path / "two")
    joint = dataclasses.replace(simulated_joint(["P", "Q"], ["a", "b"]), settings=settings)
    write_joint_figures(joint, tmp_path / "joint")
    for folder in ("two", "joint"):
        assert [file.name for file in tmp_path.glob(f"{folder}/*")] == saved
    linked = re.findall(r'(\w+\.(?:png|svg|pdf))"', page_of(result, tmp_path))
    assert linked == [*saved, *["correlations.svg"] * len(saved)]


@pytest.mark.parametrize(
    "detail",
    [
        simulated_detail(0, name=LONG),
        simulated_detail(300, 188),
        simulated_detail(30, [f"{i} {LONG}" for i in range(25)], LONG, (LONG, LONG.upper())),
    ],
    ids=["0 edges", "300 edges", "long names"],
)
def test_text_as_rendered_stays_apart_and_on_the_page(detail):
    result = with_background(simulated_result([detail] * 12), 12)
    with house_style():
        pathway = [network_figure(detail), diagnostics_figure(detail)]
        for figure in [*pathway, correlations_figure(detail, shown_matrices(detail))]:
            assert_legible(figure, figure.axes, figure.bbox)
        figure = effects_figure(result)
        assert_legible(figure, figure.axes, figure.bbox)


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs Poppler to read the PDF")
def test_text_stays_editable_with_greek_and_signs(tmp_path):
    detail = simulated_detail(12, 14, "Сигнал ≥ 2", labels=("NF-κB", "naïve"))
    with house_style():
        save(network_figure(detail), tmp_path, "network", ["svg", "pdf"])

    def output(*command):
        return subprocess.check_output(command, cwd=tmp_path, encoding="utf-8")

    fonts = output("pdffonts", "network.pdf").splitlines()[2:]
    assert fonts and all("TrueType" in font for font in fonts)
    in_pdf = output("pdftotext", "-enc", "UTF-8", "network.pdf", "-")
    for text in (in_pdf, " ".join(svg_texts(tmp_path / "network.svg"))):
        assert "Сигнал ≥ 2" in text and "naïve (case) against NF-κB (reference)" in text
        assert all(gene in text for gene in detail.edges["gene_a"])


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs Poppler to read the PDF")
def test_our_own_words_need_no_embedded_font(tmp_path, caplog):
    detail = simulated_detail(12, 14, labels=("naïve", "treated"))
    detail.genes["log2_fold_change"], detail.genes["at_floor"] = -2.0, "case"
    write_figures(detail, tmp_path, ["pdf"])
    for path in tmp_path.iterdir():
        fonts = subprocess.check_output(["pdffonts", path], text=True).splitlines()[2:]
        assert {font.split()[0] for font in fonts} == {"Helvetica", "Helvetica-Bold"}
        text = subprocess.check_output(["pdftotext", "-enc", "UTF-8", path, "-"], encoding="utf-8")
        assert "treated (case) against naïve (reference)" in text
    assert not caplog.records


def test_the_diagnostics_put_the_path_where_its_ticks_say():
    path = pd.DataFrame({"penalty": [0.8, 0.4, 0.2], "edges": [0, 100, 200]})
    (ax,) = diagnostics_figure(dataclasses.replace(simulated_detail(), path=path, penalty=0.4)).axes
    ticks = {text.get_text(): text.get_position() for text in ax.texts}  # the last panel's stay
    points = ax.findobj(EllipseCollection)[-1].get_offsets()
    for (x, y), penalty, edges in zip(points, path["penalty"], path["edges"], strict=True):
        assert x == pytest.approx(ticks[str(penalty)][0])
        assert y == pytest.approx(ticks[str(edges)][1] - 0.36 * 7)  # from its baseline


def test_a_heat_map_in_an_svg_has_many_dots_to_a_cell_so_no_viewer_blurs_it(tmp_path):
    detail = simulated_detail(1, 10)
    with house_style():
        save(correlations_figure(detail, shown_matrices(detail)), tmp_path, "map", ["svg"])
    image = ElementTree.parse(tmp_path / "map.svg").find(".//{*}image")
    encoded = image.get("{http://www.w3.org/1999/xlink}href").partition(",")[2]
    with Image.open(io.BytesIO(base64.b64decode(encoded))) as dots:
        assert dots.width >= 300 and len(dots.getcolors()) <= 10 * 10


def test_a_gene_shows_its_test_and_its_level_even_with_no_edge():
    detail = simulated_detail(0, "ABCD")
    detail.genes["significant"] = [True, True, True, False]
    detail.genes["log2_fold_change"] = [-3, 1, 0, 4]
    detail.genes["at_floor"] = ["case", "", "", ""]
    (ax,) = network_figure(detail).axes
    labels = [text.get_text() for text in ax.texts if text.get_weight() == "bold"]
    assert labels == [detail.name, "A†", "B", "C"]
    down, up = (path.vertices[:3, 1] for path in by_id(ax, "levels").get_paths())
    assert down[2] > down[0] and up[2] < up[0]  # the tips, with y running down the page
    down, up, level = ax.findobj(EllipseCollection)[0].get_facecolor()
    assert down[0] < down[2] and up[0] > up[2] and to_hex(level) == "#ffffff"
    assert "May be switched off" in " ".join(texts_of(ax))


@pytest.mark.parametrize("genes", [2, 30, 230])
def test_the_matrices_hold_each_groups_own_correlations_in_one_order(genes):
    detail = simulated_detail(1, genes)
    shown = shown_matrices(detail)
    rows = [detail.genes_used.index(gene) for gene in shown.genes]
    assert len(set(rows)) == min(genes, 200)
    images = on_axes.correlations(detail, Figure().subplots()).images
    for image, matrix in zip(images, detail.correlations, strict=True):
        np.testing.assert_array_equal(image.get_array(), matrix[np.ix_(rows, rows)])
    assert images[0].get_extent()[1] < images[1].get_extent()[0]


@pytest.mark.parametrize("genes", [7, 60])
def test_a_saved_heat_map_has_each_pairs_colour_in_its_place(genes):
    detail = simulated_detail(1, genes)
    shown = shown_matrices(detail)
    figure = correlations_figure(detail, shown)
    canvas = FigureCanvasAgg(figure)
    figure.set_dpi(200)
    canvas.draw()
    dots, (ax,) = np.asarray(canvas.buffer_rgba())[::-1], figure.axes
    middles = (np.cumsum(shown.widths) - shown.widths / 2) / shown.widths.sum()
    for image, matrix in zip(ax.images, shown.groups, strict=True):
        left, right, bottom, top = image.get_extent()
        places = np.column_stack([left + (right - left) * middles, top + (bottom - top) * middles])
        x, y = ax.transData.transform(places).astype(int).T
        np.testing.assert_allclose(dots[np.ix_(y, x)], style.diverging(matrix), atol=3)


def test_a_reversed_gene_is_marked_and_only_a_clear_core_is_framed():
    detail = simulated_detail(1, 20)
    first, second, *others = detail.core.genes

    def drawn(**changes):
        changed = dataclasses.replace(detail, core=dataclasses.replace(detail.core, **changes))
        (ax,) = correlations_figure(changed, shown_matrices(changed)).axes
        return texts_of(ax), "core" in [shapes.get_gid() for shapes in ax.collections]

    along, against = [1, 1] + [1] * len(others), [1, -1] + [1] * len(others)
    texts, framed = drawn(signs=(against, against))
    assert framed and {first, f"{second} (\N{EN DASH})"} <= set(texts)
    texts, _ = drawn(signs=(against, along), rearranged=True)
    assert texts[-1].endswith(f"runs against the rest of it in {detail.labels[0]}.")
    texts, framed = drawn(signs=(against, against), confirmed=False)
    assert not framed and {second, "There is no clear core."} <= set(texts)


def test_only_a_clear_core_is_followed_along_a_trait():
    detail = simulated_detail(1, 20)
    r = np.array([0.6, 0.3, -0.1])
    slices = {"pattern": "", "trait": [20, 40, 70], "samples": 30, "coherence": r}
    course = Course("age", pd.DataFrame(slices | {"low": r - 0.1, "high": r + 0.1}), False)
    (ax,) = course_figure(detail, course).axes
    heights = ax.findobj(EllipseCollection)[0].get_offsets()[:, 1]
    assert np.corrcoef(heights, r)[0, 1] == pytest.approx(-1)  # y runs down the page
    unclear = dataclasses.replace(detail, core=dataclasses.replace(detail.core, confirmed=False))
    (ax,) = course_figure(unclear, course).axes
    assert not ax.collections and "no clear core" in texts_of(ax)[-1]


def test_genes_that_vary_together_lie_together_in_the_matrices():
    detail = simulated_detail(1, 90, n=(400, 400))  # every third gene shares a factor
    shown = shown_matrices(detail)
    in_block = [detail.genes_used.index(gene) % 3 == 0 for gene in shown.genes[shown.core :]]
    assert np.ptp(np.flatnonzero(in_block)) < 1.3 * sum(in_block)


def test_the_core_comes_first_by_its_signs_and_is_large_enough_to_see():
    detail = simulated_detail(1, 200)
    first, second, *others = detail.core.genes
    core = dataclasses.replace(detail.core, signs=([1, -1] + [1] * len(others),) * 2)
    shown = shown_matrices(dataclasses.replace(detail, core=core))
    assert shown.genes[: shown.core] == [first, *others, second]
    assert 0.2 <= shown.widths[: shown.core].sum() / shown.widths.sum() < 0.5


def test_colour_follows_the_change_and_solid_means_that_a_test_is_passed():
    detail = simulated_detail(12)
    detail.edges.loc[0, "change"] = "reversed"
    lines = by_id(network_figure(detail), "edges")
    edges = detail.edges.sort_values("w", key=abs)  # a line's width grows with |W|
    drawn = sorted(
        zip(
            lines.get_linewidth(),
            map(to_hex, lines.get_color()),
            lines.get_linestyle(),
            strict=True,
        )
    )
    kinds = set()
    for edge, (_, color, (_, dashes)) in zip(edges.itertuples(), drawn, strict=True):
        assert color == style.CHANGES[edge.change]
        assert (dashes is None) == edge.significant
        kinds |= {edge.change, edge.significant}
    assert kinds == {*style.CHANGES, True, False}


def test_a_figure_says_when_it_leaves_edges_out():
    texts = " ".join(texts_of(network_figure(simulated_detail(400, 30)).axes[0]))
    assert "the 300 best supported of 400 edges" in texts


def test_hostile_names_stay_text(tmp_path):
    genes = [name for name in HOSTILE_NAMES if len(name) <= 26]
    title = " ".join(HOSTILE_NAMES[:1] + HOSTILE_NAMES[4:5])
    write_figures(simulated_detail(30, genes, title, ("$a$", "_<b>\x07")), tmp_path, ["svg"])
    texts = [text.rstrip("†") for text in svg_texts(tmp_path / "network.svg")]
    assert {title, *genes} <= set(texts)
    assert "Level in _<b> , log2 fold change" in texts
    assert title in svg_texts(tmp_path / "diagnostics.svg")


def test_a_letter_with_no_font_makes_no_noise_and_a_missing_band_gets_a_note(tmp_path, caplog):
    detail = simulated_detail(0, name="\N{MATHEMATICAL BOLD CAPITAL A} 細胞 \U000e0fff")
    write_figures(dataclasses.replace(detail, band=detail.band[:0], correlations=None), tmp_path)
    assert not caplog.records
    assert "No gene or gene pair was singled out" in svg_texts(tmp_path / "network.svg")
    assert "No band: this edge test" in svg_texts(tmp_path / "diagnostics.svg")


def test_another_font_is_found_for_what_the_styles_own_lacks():
    with matplotlib.rc_context({"font.family": "cmss10"}):
        assert as_typed("TP53")["fontfamily"] == ["cmss10"]
        assert as_typed("NF-κB")["fontfamily"] == ["cmss10", "DejaVu Sans"]
        _, other = as_typed("\N{MATHEMATICAL BOLD CAPITAL A}")["fontfamily"]
        assert other != "DejaVu Sans"  # Matplotlib's STIX fonts have it


def test_the_best_points_and_the_highest_are_named_by_rank_even_if_nothing_stands_out():
    result = with_background(simulated_result([], 60), 0)
    ranked = result.pathways.sort_values("p_value", kind="stable")
    result.pathways.loc[ranked.index[35], "effect"] = 1.0
    named = result.pathways.loc[ranked.index[[0, 1, 2, 3, 4, 35]]]
    ax = effects_figure(result).axes[1]
    assert [text for text in texts_of(ax) if not text.isdigit()] == list(named["pathway"])
    assert texts_of(ax)[:6] == ["1", "2", "3", "4", "5", "36"]
    places = list(zip(named["genes"], named["effect"], strict=True))
    assert [number.xy for number in ax.texts[:6]] == places


@pytest.mark.parametrize("columns", [2, 10, 45])
def test_the_map_shows_each_cells_own_verdict_for_any_number_of_columns(columns):
    names = [f"{LONG} {number}" for number in range(34)]
    result = simulated_joint(names, [f"Megakaryocytes {number}" for number in range(columns)])
    with house_style():
        figure = map_figure(result, most_rows=6)
        assert_legible(figure, figure.axes, figure.bbox)
    q_values, effects = (result.by_part(name)[:6].ravel() for name in ("q_value", "effect"))
    red, _, blue, opacity = by_id(figure, "cells").get_facecolor().T
    np.testing.assert_array_equal(blue - red > 0.1, q_values <= 0.05)
    np.testing.assert_array_equal(opacity == 0, np.isnan(q_values))
    assert (np.diff(red[q_values <= 0.05][np.argsort(effects[q_values <= 0.05])]) <= 0).all()
    texts = texts_of(figure.axes[0])
    assert sum("*" in text for text in texts) == (20 * q_values <= 0.05).sum()
    assert f"The best 6 of 34 pathways in {columns} cohorts" in texts
