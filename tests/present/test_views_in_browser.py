"""What a reader sees after Back, a reload, sorting, filtering and printing, on every page."""

import math

import numpy as np
import pandas as pd
import pytest
from support import browser as reader
from support.in_memory import GROUPS, arrays, compared
from support.simulated_results import (
    simulated_detail,
    simulated_result,
    simulated_settings,
    with_background,
)

import omegadiff as od
from omegadiff._analysis.check.results import CheckResult, FalseAlarms, PathwayPower
from omegadiff._present.check.page import write_check
from omegadiff._present.report import write_report
from omegadiff._stats.checking.forecast import Forecast

pytestmark = pytest.mark.filterwarnings("ignore::omegadiff.OmegadiffWarning")

DETAILS = [simulated_detail(30, 20, f"Pathway {name}", seed=n) for n, name in enumerate("WXYZ")]
SETS = {f"Pathway {name}": [f"G{6 * n + g}" for g in range(6)] for n, name in enumerate("WXYZ")}
SMALL = {"figures": {"formats": []}, "screen": {"details": 1, "always": ["Pathway Z"]}}
A4_WIDTH = 688  # in pixels, within the margins


@pytest.fixture(scope="module")
def browser():
    with reader.chromium() as running:
        yield running


@pytest.fixture(scope="module")
def pages(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pages")
    result = with_background(simulated_result(DETAILS, 400), 2)
    result.pathways.loc[399, ["p_value", "q_value", "q_specific"]] = np.nan
    write_report(result, folder / "report.html")
    labels = [f"type {number}" for number in range(5)]  # their ten comparisons make a wide map
    several = {"column": "ill", "compare": labels}
    groups = compared(*arrays(0, labels, 15, 24), SETS, groups=several, **SMALL)
    cohorts = {
        f"cohort {seed}": compared(*arrays(seed, genes=24), SETS, groups=GROUPS, **SMALL)
        for seed in (1, 2)
    }
    write_check(simulated_check(), folder)
    (folder / "elsewhere.html").write_text("<p>A figure</p>")
    return {
        "report": folder / "report.html",
        "groups": groups.save(folder / "groups"),
        "cohorts": od.combine(cohorts).save(folder / "cohorts"),
        "check": folder / "check.html",
        "elsewhere": (folder / "elsewhere.html").as_uri(),
    }


def simulated_check():
    measured = pd.DataFrame({"size": [10, 30], "subsamples": 20, "found": [2, 9]})
    measured["power"] = measured["found"] / 20
    scores = [*np.linspace(6, 0.8, 10), 0.1, 0.0]  # the last two are out of reach
    pathways = [
        PathwayPower(f"Pathway {n}", ("B", "T"), 20, measured, Forecast(40, score, 0.05))
        for n, score in enumerate(scores)
    ]
    alarms = [
        ("split", "B", "20, 20", a, 400, 400 * a, a, a / 2, 2 * a, False) for a in (0.05, 0.01)
    ]
    table = pd.DataFrame(alarms, columns=FalseAlarms._fields)
    counts = {"B": 40, "T": 40}
    return CheckResult("simulated", simulated_settings(), counts, 1, 12, 12, table, pathways)


def come_back(page, how, elsewhere):
    if how == "back":
        page.goto(elsewhere)
        page.go_back()
    else:
        page.reload()
    page.evaluate("new Promise((done) => setTimeout(() => requestAnimationFrame(done)))")


@pytest.mark.parametrize("how", ["back", "reload"])
@pytest.mark.parametrize("kind", ["report", "groups"])
def test_the_search_and_the_pathway_in_view_come_back(browser, pages, kind, how):
    with reader.opened(browser, pages[kind], height=500, elsewhere=pages["elsewhere"]) as page:
        rows = page.locator(":is(#pathway-table, #map) tbody tr")
        section = page.locator("details.pathway", has_text="Pathway Z")
        page.get_by_label("Search the pathways").fill("pathway z")
        rows.get_by_role("link", name="Pathway Z").click()
        page.evaluate("scrollBy(0, 40)")
        before = section.bounding_box()["y"]
        come_back(page, how, pages["elsewhere"])
        assert page.get_by_label("Search the pathways").input_value() == "pathway z"
        assert rows.count() == 1 and section.get_attribute("open") is not None
        assert section.bounding_box()["y"] == pytest.approx(before, abs=2)


@pytest.mark.parametrize("how", ["back", "reload"])
def test_a_networks_filters_come_back_applied(browser, pages, how):
    with reader.opened(browser, pages["report"], elsewhere=pages["elsewhere"]) as page:
        sections = [page.locator("details.pathway", has_text=each.name) for each in DETAILS]
        reader.open_pathways(page)
        for section in sections[::3]:
            section.locator("[name=q]").select_option("0.01")
        come_back(page, how, pages["elsewhere"])
        for section, detail, limit in zip(
            sections, DETAILS, [0.01, math.inf, math.inf, 0.01], strict=True
        ):
            assert float(section.locator("[name=q]").input_value()) == limit
            shown = section.locator(".edge:not(.filtered)").count()
            assert shown == (detail.edges["q_value"] <= limit).sum()


def test_a_pair_that_is_filtered_out_is_not_selected(browser, pages):
    with reader.opened(browser, pages["report"]) as page:
        section = page.locator("details.pathway").first
        section.locator(".edges").get_by_role("button", name="q\u2011value").dblclick()
        weakest = section.locator(".edges tbody button").first
        name = weakest.text_content()
        weakest.click()
        section.locator("[name=q]").select_option("0.001")
        title = section.locator(".edge-panel h4")
        assert name != title.text_content() == section.locator("tr.selected button").text_content()
        section.locator("[name=stability]").fill("100")
        assert section.locator(".edges tbody tr").count() == 0
        assert not title.is_visible() and section.locator(".selected").count() == 0
        section.locator("[name=stability]").fill("0")
        assert title.is_visible()


def test_results_sort_by_their_rank(browser, pages):
    with reader.opened(browser, pages["report"]) as page:
        head = page.locator("#pathway-table").get_by_role("button", name="Result")
        head.click()
        best = ["Stands out", "Stands out", "Differs", "Differs", "No clear evidence"]
        assert reader.column(page, 2)[:5] == best
        head.click()
        assert reader.column(page, 2)[:2] == ["Not tested", "No clear evidence"]
    with reader.opened(browser, pages["cohorts"]) as page:
        page.locator("#map").get_by_role("button", name="Result").click()
        results = page.locator("#map td:nth-child(2)").all_text_contents()
        assert results[0] == "Replicated" != min(results)


def test_the_checks_page_sorts_shows_its_chart_and_links_its_tables(browser, pages):
    with reader.opened(browser, pages["check"], width=700, height=500) as page:
        head = page.get_by_role("button", name="a group for a power")
        needed = page.locator("#power tbody td:nth-child(3)")
        head.click()
        rising = needed.all_text_contents()
        head.click()
        assert needed.all_text_contents() == rising[::-1] and rising[-2:] == ["over 160"] * 2
        page.locator("#power tbody button").first.click()
        chart = page.locator("#power .curve").bounding_box()
        assert 0 <= chart["y"] <= 500 - chart["height"]
        assert page.locator("#power h4").text_content() == "Pathway 10"
        links = page.locator("a[href$='.tsv']").evaluate_all("all => all.map(a => a.text)")
        assert set(links) == {path.name for path in pages["check"].parent.glob("check_*.tsv")}


@pytest.mark.parametrize("kind", ["report", "groups", "cohorts", "check"])
def test_every_column_fits_on_paper(browser, pages, kind):
    with reader.opened(browser, pages[kind], width=A4_WIDTH) as page:
        page.evaluate("document.querySelectorAll('details').forEach(d => d.open = true)")
        page.emulate_media(media="print")
        overhangs = page.locator(".scroll").evaluate_all(
            "boxes => boxes.map(box => box.scrollWidth - box.clientWidth)"
        )
        assert overhangs and max(overhangs) <= 1
        assert page.evaluate("document.documentElement.scrollWidth") <= A4_WIDTH
