import dataclasses
import itertools
import shutil
import subprocess
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from PIL import Image, ImageFilter
from support.simulated_results import (
    HOSTILE_NAMES,
    simulated_detail,
    simulated_result,
    with_background,
)

from omegadiff._errors import OmegadiffWarning
from omegadiff._present import figures, style
from omegadiff._present.drawing.correlations import correlations_figure
from omegadiff._present.drawing.fonts import fonts_for
from omegadiff._present.drawing.glyphs import text_outline
from omegadiff._present.drawing.marks import Cells, Circle, Line, Text
from omegadiff._present.drawing.network import network_figure
from omegadiff._present.drawing.sheet import MARGIN
from omegadiff._present.figures import write_effects_figure, write_figures
from omegadiff._present.matrices import shown_matrices

LONG = "Regulation of insulin-like growth factor transport and uptake by binding proteins " * 2


def svg_texts(path):
    return [text.text for text in ElementTree.parse(path).findall(".//{*}text")]


def marks_of(sheet, kind):
    return [mark for mark in sheet.marks if isinstance(mark, kind)]


def test_nine_files_with_the_same_bytes_whatever_the_users_settings(tmp_path):
    detail = simulated_detail(name="Сигнал")
    write_figures(detail, tmp_path / "a")
    theirs = {"text.usetex": True, "font.size": 30, "font.style": "italic", "path.simplify": True}
    with matplotlib.rc_context(theirs | {"path.simplify_threshold": 1, "path.sketch": (1, 9, 2)}):
        write_figures(detail, tmp_path / "b")
        assert {key: matplotlib.rcParams[key] for key in theirs} == theirs
    files = sorted((tmp_path / "a").iterdir())
    stems, suffixes = ("correlations", "diagnostics", "network"), ("pdf", "png", "svg")
    assert [file.name for file in files] == [f"{a}.{b}" for a in stems for b in suffixes]
    for file in files:
        assert file.read_bytes() == (tmp_path / "b" / file.name).read_bytes()
    with Image.open(tmp_path / "a" / "network.png") as image:
        assert image.width / image.info["dpi"][0] * 25.4 == pytest.approx(180, abs=0.5)


@pytest.mark.parametrize(
    "detail",
    [
        simulated_detail(0, name=LONG),
        simulated_detail(5),
        simulated_detail(300, 188),
        simulated_detail(30, [f"{i} {LONG}" for i in range(25)], LONG, (LONG, LONG.upper())),
    ],
    ids=["0 edges", "5 edges", "300 edges", "long names"],
)
def test_text_as_rendered_stays_apart_and_on_the_page(detail, monkeypatch, tmp_path):
    checked = []

    def check(sheets, folder, subject):
        for stem, sheet in sheets.items():
            fonts = fonts_for(sheet.texts)
            outlines = [text_outline(text, fonts) for text in marks_of(sheet, Text)]
            inked = [path.vertices[path.codes != path.CLOSEPOLY] for path in outlines]
            boxes = [(points.min(axis=0), points.max(axis=0)) for points in inked]
            assert all(
                (low > -MARGIN).all() and (high + MARGIN < sheet.size).all() for low, high in boxes
            )
            for (a, b), (c, d) in itertools.combinations(boxes, 2):
                assert b[0] <= c[0] or d[0] <= a[0] or b[1] <= c[1] or d[1] <= a[1], stem
            checked.append(stem)

    monkeypatch.setattr(figures, "save", check)
    write_figures(detail, tmp_path)
    write_effects_figure(with_background(simulated_result([detail] * 12), 12), tmp_path)
    assert sorted(checked) == ["correlations", "diagnostics", "effects", "network"]


@pytest.mark.skipif(not shutil.which("pdftoppm"), reason="needs Poppler to read the PDFs")
def test_another_program_reads_each_pdf_as_the_same_picture_with_its_text(tmp_path):
    detail = simulated_detail(12, 14, "Сигнал", labels=("NF-κB", "naïve"))
    write_figures(detail, tmp_path)
    for stem in ("network", "correlations", "diagnostics"):
        command = ["pdftoppm", "-r", "300", "-singlefile", f"{stem}.pdf", "read"]
        assert not subprocess.run(command, cwd=tmp_path, check=True, capture_output=True).stderr
        with Image.open(tmp_path / "read.ppm") as read, Image.open(tmp_path / f"{stem}.png") as own:
            pair = [image.convert("RGB").crop((0, 0, *own.size)).reduce(6) for image in (read, own)]
        first, second = (
            np.asarray(x.filter(ImageFilter.BoxBlur(1)), float)[:-2, :-2] for x in pair
        )
        assert np.abs(first - second).max() < 60  # of 255; a missing line or letter is far more
    command = ["pdftotext", "-enc", "UTF-8", "network.pdf", "-"]
    text = subprocess.check_output(command, cwd=tmp_path, encoding="utf-8")
    assert "naïve (case) against NF-κB (reference)" in text
    assert all(gene in text for gene in detail.edges["gene_a"])


def test_a_gene_shows_its_test_and_its_level_even_with_no_edge():
    detail = simulated_detail(0, "ABCD")
    detail.genes["significant"] = [True, True, True, False]
    detail.genes["log2_fold_change"] = [-3, 1, 0, 4]
    detail.genes["at_floor"] = ["case", "", "", ""]
    sheet = network_figure(detail)
    labels = [text.text for text in marks_of(sheet, Text) if text.bold]
    assert labels == [detail.name, "A↓†", "B↑", "C"]
    (red, _, blue), (more_red, _, less_blue), level = (
        bytes.fromhex(circle.fill[1:]) for circle in marks_of(sheet, Circle)[:3]
    )
    assert red < blue and more_red > less_blue and level == b"\xff" * 3
    assert "may be switched off" in " ".join(sheet.texts)


@pytest.mark.parametrize("genes", [2, 30, 230])
def test_the_matrices_hold_each_groups_own_correlations_in_one_order(genes):
    detail = simulated_detail(1, genes)
    shown = shown_matrices(detail)
    rows = [detail.genes_used.index(gene) for gene in shown.genes]
    assert len(set(rows)) == min(genes, 200)
    images = marks_of(correlations_figure(detail, shown), Cells)[:2]
    for image, matrix in zip(images, detail.correlations, strict=True):
        np.testing.assert_array_equal(image.colors, style.diverging(matrix[np.ix_(rows, rows)]))
    assert images[0].x < images[1].x


def test_genes_that_vary_together_lie_together_in_the_matrices():
    detail = simulated_detail(1, 30, n=(400, 400))  # every third gene shares a factor
    in_block = [detail.genes_used.index(gene) % 3 == 0 for gene in shown_matrices(detail).genes]
    assert np.ptp(np.flatnonzero(in_block)) < 13


def test_orange_means_a_higher_partial_correlation_and_solid_means_significant():
    detail = simulated_detail(12)
    kinds = set()
    for number, edge in enumerate(detail.edges.itertuples()):
        alone = dataclasses.replace(detail, edges=detail.edges.iloc[[number]])
        line = marks_of(network_figure(alone), Line)[0]
        rises = edge.partial_case > edge.partial_reference
        assert line.color == (style.RISES if rises else style.FALLS)
        assert (not line.dashes) == edge.significant
        kinds.add((rises, edge.significant))
    assert len(kinds) == 4


def test_a_figure_says_when_it_leaves_edges_out():
    texts = " ".join(network_figure(simulated_detail(400, 30)).texts)
    assert "the 300 best supported of 400 edges" in texts


@pytest.mark.filterwarnings("ignore:No installed font")
def test_hostile_names_stay_text(tmp_path):
    genes = [name for name in HOSTILE_NAMES if len(name) <= 26]
    title = " ".join(HOSTILE_NAMES[:1] + HOSTILE_NAMES[4:5])
    write_figures(simulated_detail(30, genes, title, ("$a$", "_<b>\x07")), tmp_path)
    texts = [text.rstrip("↑↓†") for text in svg_texts(tmp_path / "network.svg")]
    assert {title, *genes} <= set(texts)
    assert "Orange: the pair's partial correlation is higher in _<b>  than in $a$" in texts
    assert title in svg_texts(tmp_path / "diagnostics.svg")


def test_a_script_with_no_font_gets_one_warning_and_a_missing_band_a_note(tmp_path):
    detail = simulated_detail(0, name="unassigned \U000e0fff")
    with pytest.warns(OmegadiffWarning, match="No installed font") as caught:
        write_figures(dataclasses.replace(detail, band=detail.band[:0]), tmp_path)
    assert len(caught) == 1
    assert "No gene or gene pair was singled out" in svg_texts(tmp_path / "network.svg")
    assert "No band: this edge test" in svg_texts(tmp_path / "diagnostics.svg")


def test_another_font_is_found_for_what_the_main_one_lacks():
    assert fonts_for(["TP53 \N{GREEK SMALL LETTER KAPPA}"]).families == ["DejaVu Sans"]
    choice = fonts_for(["\N{MATHEMATICAL BOLD CAPITAL A}"])  # Matplotlib's STIX fonts have it
    assert (len(choice.families), choice.missing) == (2, "")
