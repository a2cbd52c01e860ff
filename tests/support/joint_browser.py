"""Using the report of several groups or cohorts as a reader would."""

from pathlib import Path
from urllib.parse import unquote, urlparse

import numpy as np
from support.browser import opened
from support.workflow import read_table

_FINDINGS = ("confirmations.tsv", "modules.tsv")


def check_joint_report(browser, folder):
    """Holds the page to the tables beside it, and returns the text of its answer."""
    pathways = read_table(folder / "pathways.tsv").dropna(subset="p_value")
    comparisons = read_table(folder / "comparisons.tsv")
    with opened(browser, folder / "report.html") as page:
        rows = page.locator("#map tbody tr")
        assert rows.count() == min(len(pathways), 25)
        for row in rows.all():
            name = row.locator("td span").first.text_content()
            own = comparisons.loc[comparisons["pathway"] == name, "q_value"]
            cells = row.locator(".cell").all()
            shown = [float(cell.get_attribute("data-value") or "nan") for cell in cells]
            np.testing.assert_allclose(shown, own, rtol=1e-5)
            classes = [cell.get_attribute("class") for cell in cells]
            assert ["shade" in c and "shade-0" not in c for c in classes] == list(own <= 0.05)
        _check_sorting_and_searching(page, pathways)
        _check_findings(page, folder)
        _check_links(page)
        assert _fits(page, ".scroll:has(#map)")
        page.set_viewport_size({"width": 380, "height": 700})
        assert _fits(page, "html")
        answer = page.locator("#answer").inner_text()
        part = page.locator("#parts li a").first.evaluate("link => link.href")
    page = browser.new_page(offline=True)
    page.goto(part)
    back = page.get_by_title("Back to the joint report").evaluate("link => link.href")
    page.close()
    assert back == (folder / "report.html").resolve().as_uri()
    return answer


def _fits(page, selector):
    return page.locator(selector).evaluate("box => box.scrollWidth <= box.clientWidth")


def _check_sorting_and_searching(page, pathways):
    for descending in (False, True):
        page.locator("#map th.part").first.click()
        cells = page.locator("#map td:nth-child(1 of .cell)[data-value]").all()
        values = [float(cell.get_attribute("data-value")) for cell in cells]
        assert values == sorted(values, reverse=descending)
    search = page.get_by_label("Search the pathways")
    search.fill(pathways["pathway"].iloc[0])
    assert 0 < page.locator("#map tbody tr").count() < len(pathways)
    search.fill("")


def _check_findings(page, folder):
    """The groups' names and the first finding are on the first screen, with the table's figures."""
    first = page.locator("#findings tbody tr").first
    if not first.count():
        return
    assert first.bounding_box()["y"] < 700
    table = read_table(next(filter(Path.exists, (folder / name for name in _FINDINGS))))
    changes = table["r_case"] - table["r_reference"]
    for cell in first.locator("td[data-value]:not(.found, .lead)").all():
        assert np.isclose(changes, float(cell.get_attribute("data-value")), atol=1e-4).any()


def _check_links(page):
    """Every link leads to a file that exists, and to a place that the file has."""
    for address in set(page.locator("a[href]").evaluate_all("links => links.map(a => a.href)")):
        target = urlparse(address)
        content = Path(unquote(target.path)).read_bytes()
        assert not target.fragment or f'id="{target.fragment}"'.encode() in content, address
