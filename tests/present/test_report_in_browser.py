import dataclasses
import itertools

import numpy as np
import pytest
from support import browser as reader
from support.simulated_results import (
    HOSTILE_NAMES,
    simulated_detail,
    simulated_result,
    simulated_settings,
    with_background,
)

from omegadiff._analysis.pairs.within import changed_table
from omegadiff._analysis.verdicts import ranked_pathways
from omegadiff._present import pathway_rows, style
from omegadiff._present.report import write_report

DETAIL = simulated_detail(30, 40)
PAIRS = changed_table(DETAIL.pairs)


@pytest.fixture(scope="module")
def browser():
    with reader.chromium() as running:
        yield running


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "report.html"
    others = [simulated_detail(0, 9, "Empty", seed=1), simulated_detail(300, 150, "Full", seed=2)]
    others[1].edges["significant"] = False  # so that it ranks after DETAIL
    write_report(with_background(simulated_result([DETAIL, *others], 2000), 3), path)
    return path


@pytest.fixture
def page(browser, report):
    with reader.opened(browser, report) as opened:
        yield opened


@pytest.fixture
def first(page):
    return page.locator("details.pathway").first


def test_sorting_searching_and_clicking(page):
    reader.check_sorting(page)
    reader.check_searching(page)
    reader.open_pathways(page)
    reader.check_clicking_an_edge(page)


def test_2000_rows_are_paged_but_all_are_searched_and_sorted(page):
    assert len(reader.column(page, 1)) == 25
    page.locator("#pathways").get_by_role("button", name="Next").click()
    assert page.locator("#pathways [role=status]").text_content() == "26\N{EN DASH}50 of 2,000"
    for _ in range(2):
        page.locator("#pathway-table").get_by_role("button", name="Recurs").click()
        counts = reader.column(page, 8)
        assert counts[:3] == ["90%"] * 3
        assert counts[3] == "\N{EN DASH}"  # missing values go last either way
    page.get_by_label("Search the pathways").fill("1999 null")
    assert reader.column(page, 1) == ["Simulated null pathway 1999 NULL:1999"]


def test_the_search_finds_pathways_by_a_genes_whole_name(browser, tmp_path):
    result = simulated_result([], 400)  # the last hundred rows come as data
    names = ranked_pathways(result)["pathway"]
    genes = {names[3]: ["TP53", "MDM2"], names[9]: ["TP53BP1"], names[390]: ["TP53", "lactic acid"]}
    write_report(dataclasses.replace(result, genes_by_pathway=genes), tmp_path / "report.html")
    with reader.opened(browser, tmp_path / "report.html") as page:
        for query, rows in {"tp53": [3, 390], "TP53 mdm2": [3], "lactic acid": [390]}.items():
            page.get_by_label("Search the pathways").fill(query)
            assert [text.split(" NULL")[0] for text in reader.column(page, 1)] == list(names[rows])


def test_rows_that_came_as_data_look_and_sort_like_the_others(browser, tmp_path, monkeypatch):
    result = with_background(simulated_result([], 20), 5)
    result.pathways.loc[: len(HOSTILE_NAMES) - 1, "pathway"] = HOSTILE_NAMES
    result.pathways.loc[3, ["represented_by", "genes"]] = HOSTILE_NAMES[1], 1200
    result.pathways.loc[19, ["p_value", "q_value", "q_specific", "effect"]] = np.nan
    describe = """rows => rows.map(
        row => [...row.querySelectorAll('*')].map(e => [e.className.trim(), e.textContent]))"""
    seen = []
    for in_html in (20, 1):
        monkeypatch.setattr(pathway_rows, "_ROWS_IN_HTML", in_html)
        write_report(result, tmp_path / "report.html")
        with reader.opened(browser, tmp_path / "report.html") as page:
            page.locator("#pathway-table").get_by_role("button", name="Effect").click()
            seen.append(page.locator("#pathway-table tbody tr").evaluate_all(describe))
            effects = [text.replace("\N{MINUS SIGN}", "-") for text in reader.column(page, 4)]
            expected = sorted(result.pathways["effect"].dropna().round(4), reverse=True)
            assert list(map(float, effects[:-1])) == expected
    assert seen[0] == seen[1]


def test_pointing_at_a_cell_reads_the_pairs_correlation_in_each_group(page, first):
    canvas = first.locator(".matrices canvas").last
    side = canvas.bounding_box()["width"]
    canvas.hover(position={"x": side * 30.5 / 40, "y": side * 4.5 / 40})
    pair, *values = page.locator("#tooltip").text_content().split("\n")
    genes = pair.split(" \N{EN DASH} ")
    assert genes[0] == first.locator(".names span").nth(4).text_content()
    cell = tuple(map(DETAIL.genes_used.index, genes))
    for text, label, matrix in zip(values, "BT", DETAIL.correlations, strict=True):
        assert text.replace("\N{MINUS SIGN}", "-") == f"{matrix[cell]:z.2f} in {label}"
    pixel = canvas.evaluate("c => [...c.getContext('2d').getImageData(30, 4, 1, 1).data]")
    assert pixel == pytest.approx(style.diverging(DETAIL.correlations[1][cell]).tolist(), abs=3)


def test_a_link_opens_its_pathway(page):
    page.locator("#pathway-table").get_by_role("link", name="Empty").click()
    page.locator("details.pathway", has_text="Empty").locator("canvas").first.wait_for()
    assert page.locator("details.pathway[open]").count() == 2


def test_the_panel_draws_the_chosen_pairs_own_values(first):
    row = first.locator(".edges tbody tr").nth(4)
    row.get_by_role("button").press("Enter")
    pair = tuple(row.locator("bdi").all_text_contents())
    edge = PAIRS.set_index(["gene_a", "gene_b"]).loc[pair]
    facts = first.locator(".facts").text_content().replace("\N{MINUS SIGN}", "-")
    assert f"{edge.correlation_reference:+.2f} in B and {edge.correlation_case:+.2f} in T" in facts
    assert edge.change in first.locator(".edge.selected").get_attribute("class")
    for group, values in enumerate(DETAIL.pairs.values):
        own = values[:, list(map(DETAIL.genes_used.index, pair))]
        dots = first.locator(f".clouds .group-{group}")
        drawn = np.array(
            dots.evaluate_all("d => d.map(c => [c.cx, c.cy].map(v => v.baseVal.value))")
        )
        drawn = (drawn - drawn.mean(axis=0)) / drawn.std(axis=0) * [1, -1]
        expected = (own - own.mean(axis=0)) / own.std(axis=0)
        assert len(drawn) == len(expected)
        assert np.abs(drawn[:, None] - expected).max(axis=2).min(axis=0).max() < 0.03


def test_filters_hide_edges_in_the_picture_and_the_table(first):
    edges = PAIRS
    first.locator("[name=q]").select_option("0.05")
    assert first.locator(".edge:not(.filtered)").count() == (edges.q_value <= 0.05).sum()
    first.locator("[name=direct]").check()
    kept = ((edges.q_value <= 0.05) & edges.direct).sum()
    assert 0 < kept < (edges.q_value <= 0.05).sum()
    assert first.locator(".edge:not(.filtered)").count() == kept
    assert first.locator(".edges tbody tr").count() == kept


def test_zoom_drag_and_hover(page, first):
    def view():
        return [float(v) for v in first.locator(".canvas svg").get_attribute("viewBox").split()]

    hub = first.locator(".node").first
    hub.locator("circle").hover()
    gene = hub.text_content().rstrip("↑↓†")
    degree = (DETAIL.edges[["gene_a", "gene_b"]] == gene).to_numpy().sum()
    name, level, edges = page.locator("#tooltip").text_content().split("\n")
    assert (name, edges) == (gene, f"Pairs shown: {degree}")
    known = DETAIL.genes.set_index("gene").loc[gene]
    assert level.replace("\N{MINUS SIGN}", "-").endswith(f": {known.log2_fold_change:.1f}")
    assert first.locator(".edge.near").count() == degree
    whole = view()
    page.keyboard.down("Control")
    with page.expect_console_message(lambda message: message.text == "wheel"):
        page.evaluate("addEventListener('wheel', () => console.log('wheel'))")
        page.mouse.wheel(0, -100)
    page.keyboard.up("Control")
    zoomed = view()
    assert zoomed[2] < whole[2]
    box = hub.locator("circle").bounding_box()
    page.mouse.down()
    page.mouse.move(box["x"] - 20, box["y"])
    page.mouse.up()
    assert view()[0] > zoomed[0]
    first.get_by_label("Zoom in").click()
    assert view()[2] < zoomed[2]
    first.get_by_role("button", name="Fit").click()
    assert view() == whole


def test_the_largest_network_has_no_overlapping_labels(page):
    reader.open_pathways(page)
    labels = page.locator("details.pathway", has_text="Full").locator(".node text")
    boxes = labels.evaluate_all(
        "t => t.map(e => e.getBBox()).map(b => [b.x, b.y, b.width, b.height])"
    )
    assert len(boxes) > 60
    for (x, y, w, h), (a, b, c, d) in itertools.combinations(boxes, 2):
        assert x + w <= a or a + c <= x or y + h <= b or b + d <= y


def test_hostile_and_long_names_stay_text_and_fit_a_phone(browser, tmp_path):
    names, everything = [*HOSTILE_NAMES, "W" * 150], " ".join(HOSTILE_NAMES)
    labels = (everything, "W" * 150)
    details = [
        dataclasses.replace(
            simulated_detail(40, names, name, labels, (6, 6)),
            warnings=[name],
            path_end=name,
            genes_unmatched=[name],
            genes_dropped={name: name},
        )
        for name in names
    ]
    result = simulated_result(
        details,
        n=(6, 6),
        name=everything,
        warnings=[everything],
        settings=simulated_settings(covariates=names, dataset={"file": everything}),
        inputs=[dict.fromkeys(["role", "path", "url", "date", "sha256"], everything)],
    )
    result.pca["sample"] = names
    result = with_background(result, len(names))
    result.pathways.loc[1:3, "represented_by"] = names[0]
    result.factors[0].goes_with[:] = [(name, 0.5) for name in names[::-1]]
    result.factors[0].top_genes[:] = names
    write_report(result, tmp_path / "report.html")
    with reader.opened(browser, tmp_path / "report.html", width=375) as page:
        page.evaluate("document.querySelectorAll('details').forEach(d => d.open = true)")
        page.locator(".path svg").nth(len(names) - 1).wait_for()
        page.locator(".node circle").first.hover()
        assert page.locator("summary h3").all_text_contents() == names
        assert page.title() == f"{everything}: omegadiff report"
        assert page.locator("#tooltip").text_content().split("\n")[0] in names
        assert (page.locator("script").count(), page.locator("img").count()) == (2, 0)
        assert page.evaluate("window.hacked") is None
        assert page.evaluate("document.documentElement.scrollWidth") == 375


def test_results_with_little_in_them_still_open(browser, tmp_path):
    bare = simulated_detail(1, 2)
    bare = dataclasses.replace(bare, band=bare.band[:0], path=bare.path[:1], penalty=1.2)
    untested = simulated_result([], 2)
    untested.pathways[["p_value", "q_value"]] = np.nan
    for result in (simulated_result([bare]), untested):
        write_report(result, tmp_path / "report.html")
        with reader.opened(browser, tmp_path / "report.html") as page:
            assert page.locator("#pca .sample").count() == 128
            assert page.locator(".edge").count() == len(result.details)


@pytest.mark.parametrize("fault", ["<img src='absent.png'>", "<script>absent()</script>"])
def test_the_check_itself_notices_a_request_or_an_error(browser, tmp_path, fault):
    (tmp_path / "page.html").write_text(fault)
    with (
        pytest.raises(AssertionError, match="absent"),
        reader.opened(browser, tmp_path / "page.html"),
    ):
        pass
