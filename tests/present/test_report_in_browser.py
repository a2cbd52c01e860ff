"""The pages, used as a reader would. A trait's report is in test_along_a_trait.py."""

import itertools
import shutil
import subprocess
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from support import browser as reader
from support.simulated_results import (
    HOSTILE_NAMES,
    simulated_detail,
    simulated_partners,
    simulated_result,
    simulated_settings,
    with_background,
    with_modules,
)

from omegadiff._analysis.check.results import CheckResult, FalseAlarms, PathwayPower
from omegadiff._present import style
from omegadiff._present.check.page import write_check
from omegadiff._present.report import write_report
from omegadiff._stats.checking.forecast import Forecast

DETAIL = simulated_detail(30, 40)
ROWS = 320
A4_WIDTH = 688  # in pixels, within the margins
NAMED = {
    "HALLMARK_TGF_BETA_SIGNALING": ["TGFB1", "M4G1"],
    "HALLMARK_ANDROGEN_RESPONSE": ["AR", "lactic acid", "M4G1"],
    "HALLMARK_ARACHIDONIC_ACID": ["ARG1"],
}


@pytest.fixture(scope="module")
def browser():
    with reader.chromium() as running:
        yield running


@pytest.fixture(scope="module")
def result():
    details = [
        DETAIL,
        simulated_detail(0, 9, "Empty", seed=1),
        simulated_detail(300, 150, "Full", seed=2),
    ]
    result = simulated_result(details, ROWS, partners=[simulated_partners("NQO1")])
    result.pathways.loc[ROWS - 3 :, ["pathway", "p_value"]] = [[name, 1.0] for name in NAMED]
    result.pathways.loc[5, ["p_value", "q_value", "effect"]] = np.nan
    return with_modules(with_background(replace(result, genes_by_pathway=NAMED), 1), 2, 30)


@pytest.fixture(scope="module")
def report(result, tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "report.html"
    write_report(result, path)
    return path


@pytest.fixture
def page(browser, report):
    with reader.opened(browser, report, 1366, 768) as opened:
        yield opened


def unfolded(page, name):
    page.locator("#pathway-table").get_by_role("link", name=name).click()
    fold = page.locator("#pathways .finding[open]", has_text=name)
    fold.locator("canvas").first.wait_for()
    return fold


def bottom_of(element):
    box = element.bounding_box()
    return box["y"] + box["height"]


def test_the_first_screen_has_the_findings_beside_a_picture(page, result):
    rows, picture = page.locator("#answer tbody tr"), page.locator("#answer figure svg")
    for row, module in zip(rows.all(), result.modules.changed, strict=True):
        name, change, *numbers = row.locator("td").all_inner_texts()
        assert module.name.text in name and f"{len(module.genes)} genes" in name
        assert change == module.change
        assert list(map(float, numbers)) == pytest.approx([*module.r, module.q_value], abs=0.005)
    assert "M1G0" in picture.text_content()
    assert page.locator("#answer .asked").inner_text().startswith("NQO1:")
    assert max(map(bottom_of, [rows.last, picture])) < 768
    assert len(page.inner_text("body").split()) < 1700
    rows.first.get_by_role("link").click()
    assert page.locator("#m-M1 figure svg").is_visible()


def test_with_no_finding_the_first_screen_says_so_and_what_could_have_been_seen(browser, tmp_path):
    write_report(with_modules(simulated_result([]), 0), tmp_path / "report.html")
    with reader.opened(browser, tmp_path / "report.html", 1366, 768) as page:
        assert page.inner_text("h1").startswith("No clear evidence that any of 12 gene modules")
        assert bottom_of(page.get_by_text("would have had to change by about")) < 768
        assert page.locator("#answer figure svg").is_visible()
        assert page.locator("#pathways, .finding, #answer table").count() == 0


def test_many_rows_are_paged_but_all_are_sorted_and_searched(page):
    table = page.locator("#pathway-table")
    table.get_by_role("button", name="Next").click()
    assert table.get_by_role("status").text_content() == f"13\N{EN DASH}24 of {ROWS}"
    table.get_by_role("button", name="Result").click()
    assert reader.column(page, 2)[:4] == ["Stands out", "Differs", "Differs", "No clear evidence"]
    table.get_by_role("button", name="Result").click()
    assert reader.column(page, 2)[0] == "Not tested"
    for _ in range(2):  # missing values go last either way
        table.get_by_role("button", name="Effect").click()
        assert "\N{EN DASH}" not in reader.column(page, 4)
    reader.check_sorting(page)
    reader.check_searching(page)
    reader.check_clicking_a_pair(page)


def test_the_search_finds_names_and_genes_and_says_why(page):
    tgf, androgen, arachidonic = NAMED
    by_name = "its name matches"
    expected = {
        "TGF-beta": {tgf: by_name},
        "tgfβ sig": {tgf: by_name},
        "AR": {androgen: "has the gene AR"},
        "arach": {arachidonic: by_name},
        "lactic acid": {androgen: "has the gene lactic acid"},
        "m4g1 androgen": {androgen: f"has the gene M4G1, {by_name}"},
        "m4g1": dict.fromkeys([tgf, androgen], "has the gene M4G1"),
    }
    for query, rows in expected.items():
        page.get_by_role("searchbox").fill(query)
        cells = page.locator("#pathway-table td:first-child").all()
        assert {
            cell.inner_text().split()[0]: cell.get_attribute("data-why") for cell in cells
        } == rows
    first, module, second, *_ = page.inner_text("#matches").splitlines()
    assert (first, second) == ("1 of the modules", "2 of the pathways")
    assert module.startswith("M4 ") and module.endswith(": has the gene M4G1")


def test_a_link_from_another_page_finds_a_module_on_a_later_page_of_the_table(page):
    page.goto(f"{page.url}#m-M27")
    page.locator("#m-M27").wait_for()
    assert 0 < bottom_of(page.locator("#m-M27")) < 768


def test_a_finding_opens_to_its_matrices_its_pairs_and_its_network(page):
    fold = unfolded(page, DETAIL.name)
    assert fold.locator(".holds").inner_text().startswith("Would it hold? Yes")
    canvas = fold.locator(".matrices canvas").last
    side = canvas.bounding_box()["width"]
    canvas.hover(position={"x": side * 30.5 / 40, "y": side * 4.5 / 40})
    pair, *values = page.locator("#tooltip").text_content().split("\n")
    cell = tuple(map(DETAIL.genes_used.index, pair.split(" \N{EN DASH} ")))
    for text, label, matrix in zip(values, "BT", DETAIL.correlations, strict=True):
        assert text.replace("\N{MINUS SIGN}", "-") == f"{matrix[cell]:z.2f} in {label}"
    pixel = canvas.evaluate("c => [...c.getContext('2d').getImageData(30, 4, 1, 1).data]")
    assert pixel == pytest.approx(style.diverging(DETAIL.correlations[1][cell]).tolist(), abs=3)

    assert fold.locator(".edge").count() == DETAIL.edges["in_network"].sum()
    fold.locator(".edge").first.dispatch_event("click")
    pair = fold.locator(".pair strong").text_content().partition(":")[0].split(" \N{EN DASH} ")
    edge = DETAIL.edges.set_index(["gene_a", "gene_b"]).loc[tuple(pair)]
    captions = " ".join(fold.locator(".clouds figcaption").all_text_contents())
    expected = f"B: r = {edge.correlation_reference:.2f} T: r = {edge.correlation_case:.2f}"
    assert edge.in_network and captions.replace("\N{MINUS SIGN}", "-") == expected
    for group, values in enumerate(DETAIL.pairs.values):
        own = values[:, list(map(DETAIL.genes_used.index, pair))]
        dots = fold.locator(f".clouds .group-{group}")
        drawn = np.array(
            dots.evaluate_all("d => d.map(c => [c.cx, c.cy].map(v => v.baseVal.value))")
        )
        drawn = (drawn - drawn.mean(axis=0)) / drawn.std(axis=0) * [1, -1]
        scores = (own - own.mean(axis=0)) / own.std(axis=0)
        assert len(drawn) == len(scores)
        assert np.abs(drawn[:, None] - scores).max(axis=2).min(axis=0).max() < 0.03


def test_the_largest_network_has_no_overlapping_labels(page):
    labels = unfolded(page, "Full").locator(".node text")
    boxes = labels.evaluate_all(
        "t => t.map(e => e.getBBox()).map(b => [b.x, b.y, b.width, b.height])"
    )
    assert len(boxes) > 60
    for (x, y, w, h), (a, b, c, d) in itertools.combinations(boxes, 2):
        assert x + w <= a or a + c <= x or y + h <= b or b + d <= y


def test_the_search_and_the_open_finding_come_back_after_a_reload(page):
    page.get_by_role("searchbox").fill("empty")
    fold = unfolded(page, "Empty")
    page.evaluate("scrollBy(0, -40)")
    before = fold.bounding_box()["y"]
    page.reload()
    page.evaluate("new Promise((done) => setTimeout(() => requestAnimationFrame(done)))")
    assert len(reader.column(page, 1)) == 1
    assert fold.bounding_box()["y"] == pytest.approx(before, abs=2)


def test_print_has_whole_tables_open_findings_and_no_config(page):
    page.set_viewport_size({"width": A4_WIDTH, "height": 900})
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert len(reader.column(page, 1)) == ROWS
    assert page.locator("#module-table tbody tr").count() == 30
    assert page.locator(".finding:not([open])").count() == 0
    assert page.locator("#pathways canvas").count() == 6
    assert page.locator("#methods-text").is_visible() and not page.locator("#repeat").is_visible()
    overhangs = page.locator(".scroll").evaluate_all(
        "all => all.map(b => b.scrollWidth - b.clientWidth)"
    )
    assert max(overhangs) <= 1
    page.evaluate("dispatchEvent(new Event('afterprint'))")
    assert len(reader.column(page, 1)) == 12 and page.locator(".finding[open]").count() == 0


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs Poppler to read a PDF")
def test_on_paper_every_page_of_a_table_has_its_heads(browser, tmp_path):
    write_report(simulated_result([], 100), tmp_path / "report.html")
    with reader.opened(browser, tmp_path / "report.html") as page:
        text = subprocess.check_output(["pdftotext", "-", "-"], input=page.pdf()).decode()
    pages = [each for each in text.split("\f") if "NULL:" in each]
    assert text.count("NULL:") == 100 and len(pages) > 1
    assert all("Effect" in each for each in pages)


def test_on_a_phone_the_answer_needs_no_scrolling_sideways_and_names_break_between_words(page):
    page.set_viewport_size({"width": 375, "height": 700})
    assert page.locator("#answer .scroll").evaluate("box => box.scrollWidth <= box.clientWidth")
    page.get_by_role("searchbox").fill("hallmark")
    lines_of_each_word = """names => names.flatMap(name => [...name.childNodes])
        .filter(node => /^[A-Z]+_$/.test(node.data))
        .map(node => {
            const range = new Range();
            range.selectNode(node);
            return range.getClientRects().length;
        })"""
    pieces = page.locator("#pathway-table .name").evaluate_all(lines_of_each_word)
    assert len(pieces) == 7 and set(pieces) == {1}


def test_hostile_and_long_names_stay_text_and_fit_a_phone(browser, tmp_path):
    names, everything = [*HOSTILE_NAMES, "W" * 150], " ".join(HOSTILE_NAMES)
    labels = (everything, "W" * 150)
    details = [
        replace(simulated_detail(40, names, name, labels, (6, 6)), warnings=[name])
        for name in (everything, names[-1])
    ]
    result = simulated_result(
        details,
        n=(6, 6),
        name=everything,
        warnings=[everything],
        settings=simulated_settings(covariates=names, dataset={"file": everything}),
        inputs=[dict.fromkeys(["role", "path", "url", "date", "sha256"], everything)],
        partners=[simulated_partners(everything)],
    )
    result.pca["sample"] = names
    result = with_modules(with_background(result, 2), 1, 2, genes=names)
    result.factors[0].goes_with[:] = [(name, 0.5) for name in names[::-1]]
    result.factors[0].top_genes[:] = names
    write_report(result, tmp_path / "report.html")
    with reader.opened(browser, tmp_path / "report.html", width=375) as page:
        page.evaluate("document.querySelectorAll('details').forEach(d => d.open = true)")
        page.locator(".network svg").nth(1).wait_for()
        page.locator(".node circle").first.hover()
        assert page.locator("#tooltip").text_content() in names
        page.get_by_role("searchbox").fill(names[1])
        assert f"has the gene {names[1]}" in page.locator("#matches").text_content()
        assert page.locator("#pathways summary h3").all_text_contents() == [everything, names[-1]]
        assert page.title() == f"{everything}: omegadiff report"
        assert (page.locator("script").count(), page.locator("img").count()) == (2, 0)
        assert page.evaluate("window.hacked") is None
        assert page.evaluate("document.documentElement.scrollWidth") == 375


def test_results_with_little_in_them_still_open(browser, tmp_path):
    untested = simulated_result([], 2)
    untested.pathways[["p_value", "q_value"]] = np.nan
    earlier = replace(simulated_detail(1, 2), pairs=None, core=None, variants=[], recurrence=None)
    for result in (simulated_result([earlier]), untested):
        write_report(result, tmp_path / "report.html")
        with reader.opened(browser, tmp_path / "report.html") as page:
            page.evaluate("dispatchEvent(new Event('beforeprint'))")
            assert page.locator("#pca .sample").count() == 128


def test_a_check_that_fails_says_so_first_and_plans_by_the_range(browser, tmp_path):
    measured = pd.DataFrame(
        {"size": [10, 30], "subsamples": 20, "found": [2, 9], "power": [0.1, 0.45]}
    )
    # The first is large enough by its whole range, and the second only by its best guess.
    pathways = [
        PathwayPower(f"Pathway {n}", ("B", "T"), 20, measured, Forecast(40, score, 0.05))
        for n, score in enumerate([8, 2.8, 1.5, 0.0])
    ]
    alarms = [
        ("split", "B", "20, 20", a, 400, 1600 * a, 4 * a, 3 * a, 5 * a, True) for a in (0.05, 0.01)
    ]
    table = pd.DataFrame(alarms, columns=FalseAlarms._fields)
    counts = {"B": 40, "T": 40}
    write_check(
        CheckResult("simulated", simulated_settings(), counts, 1, 4, 4, table, pathways), tmp_path
    )
    with reader.opened(browser, tmp_path / "check.html", width=700, height=500) as page:
        answer = page.inner_text("#answer")
        assert "raises too many false alarms" in page.inner_text("h1") and "20.0%" in answer
        assert "0.8 in 1 of 4 pathways" in answer and "may or may not be for 1" in answer
        assert page.locator("#answer .warning").is_visible()
        page.get_by_role("button", name="a group for a power").dblclick()
        page.locator("#power tbody button").first.click()
        assert page.locator("#power h4").text_content() == "Pathway 3"
        assert bottom_of(page.locator("#power .curve")) <= 500
        links = page.locator("a[href$='.tsv']").all_text_contents()
        assert set(links) == {path.name for path in tmp_path.glob("check_*.tsv")}


@pytest.mark.parametrize("fault", ["<img src='absent.png'>", "<script>absent()</script>"])
def test_the_browser_itself_notices_a_request_or_an_error(browser, tmp_path, fault):
    (tmp_path / "page.html").write_text(fault)
    with (
        pytest.raises(AssertionError, match="absent"),
        reader.opened(browser, tmp_path / "page.html"),
    ):
        pass
