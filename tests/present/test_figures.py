import dataclasses
import itertools
from xml.etree import ElementTree

import matplotlib
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_hex
from PIL import Image
from support.simulated_results import HOSTILE_NAMES, simulated_detail

from omegadiff._errors import OmegadiffWarning
from omegadiff._present import figures, style
from omegadiff._present.drawing.fonts import fonts_for
from omegadiff._present.drawing.network import network_figure
from omegadiff._present.figures import write_figures

LONG = "Regulation of insulin-like growth factor transport and uptake by binding proteins " * 2


def svg_texts(path):
    return [text.text for text in ElementTree.parse(path).findall(".//{*}text")]


def test_six_files_with_the_same_bytes_whatever_the_users_settings(tmp_path):
    write_figures(simulated_detail(), tmp_path / "a")
    with matplotlib.rc_context({"text.usetex": True, "savefig.bbox": "tight", "font.size": 30}):
        write_figures(simulated_detail(), tmp_path / "b")
        assert matplotlib.rcParams["pdf.fonttype"] == matplotlib.rcParamsDefault["pdf.fonttype"]
    files = sorted((tmp_path / "a").iterdir())
    stems, suffixes = ("diagnostics", "network"), ("pdf", "png", "svg")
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

    def check(figure, folder, stem):
        figure.set_dpi(300)
        renderer = FigureCanvasAgg(figure).get_renderer()
        boxes = [text.get_window_extent(renderer) for text in figure.texts]
        boxes += [axes.get_tightbbox(renderer) for axes in figure.axes]
        assert all(figure.bbox.contains(*corner) for box in boxes for corner in box.corners())
        assert not any(a.overlaps(b) for a, b in itertools.combinations(boxes, 2))
        checked.append(stem)

    monkeypatch.setattr(figures, "save", check)
    write_figures(detail, tmp_path)
    assert sorted(checked) == ["diagnostics", "network"]


def test_orange_means_a_higher_partial_correlation_and_solid_means_significant():
    detail = simulated_detail(12)
    kinds = set()
    for number, edge in enumerate(detail.edges.itertuples()):
        alone = dataclasses.replace(detail, edges=detail.edges.iloc[[number]])
        lines = network_figure(alone).artists[0]
        rises = edge.partial_case > edge.partial_reference
        assert to_hex(lines.get_colors()[0]) == (style.RISES if rises else style.FALLS)
        assert (lines.get_linestyle()[0][1] is None) == edge.significant
        kinds.add((rises, edge.significant))
    assert len(kinds) == 4


def test_a_figure_says_when_it_leaves_edges_out():
    texts = " ".join(text.get_text() for text in network_figure(simulated_detail(400, 30)).texts)
    assert "the 300 best supported of 400 edges" in texts


@pytest.mark.filterwarnings("ignore:No installed font")
def test_hostile_names_stay_text(tmp_path):
    genes = [name for name in HOSTILE_NAMES if len(name) <= 26]
    title = " ".join(HOSTILE_NAMES[:1] + HOSTILE_NAMES[4:5])
    write_figures(simulated_detail(30, genes, title, ("$a$", "_<b>\x07")), tmp_path)
    texts = svg_texts(tmp_path / "network.svg")
    assert {title, *genes} <= set(texts)
    assert "Orange: the pair's partial correlation is higher in _<b>  than in $a$" in texts
    assert title in svg_texts(tmp_path / "diagnostics.svg")


def test_a_script_with_no_font_gets_one_warning_and_a_missing_band_a_note(tmp_path):
    detail = simulated_detail(0, name="unassigned \U000e0fff")
    with pytest.warns(OmegadiffWarning, match="No installed font") as caught:
        write_figures(dataclasses.replace(detail, band=detail.band[:0]), tmp_path)
    assert len(caught) == 1
    assert "No gene pair was singled out" in svg_texts(tmp_path / "network.svg")
    assert "No band: this edge test" in svg_texts(tmp_path / "diagnostics.svg")


def test_another_font_is_found_for_what_the_main_one_lacks():
    assert fonts_for(["TP53 \N{GREEK SMALL LETTER KAPPA}"]).families == ["DejaVu Sans"]
    choice = fonts_for(["\N{MATHEMATICAL BOLD CAPITAL A}"])  # Matplotlib's STIX fonts have it
    assert (len(choice.families), choice.missing) == (2, "")
