"""Driving a report in headless Chromium."""

import shutil
from contextlib import contextmanager
from pathlib import Path

import pytest

_BROWSERS = ("chromium", "chromium-browser", "google-chrome", "chrome")
_QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND",  # it would still look up its maker's hosts
]


@contextmanager
def chromium():
    """A browser; the test skips where there is none."""
    api = pytest.importorskip("playwright.sync_api", reason="needs Playwright to drive a browser")
    executable = next(filter(None, map(shutil.which, _BROWSERS)), None)
    if executable is None:
        pytest.skip("needs Chromium or Chrome on PATH to open the report")
    with api.sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=executable, args=_QUIET)
        yield browser
        browser.close()


@contextmanager
def opened(browser, report, width=1280, height=900, elsewhere=None):
    """The report's page. Leaving the block asserts no console error and no request for anything.

    `elsewhere` is the address of a page that the test itself goes to.
    """
    address = Path(report).resolve().as_uri()
    faults = []

    def on_console(message):
        if message.type in ("error", "warning"):
            faults.append(f"console: {message.text}")

    def on_request(request):
        if request.url.partition("#")[0] not in (address, elsewhere) and request.url[:5] != "data:":
            faults.append(f"request: {request.url}")

    page = browser.new_page(viewport={"width": width, "height": height}, offline=True)
    page.on("console", on_console)
    page.on("pageerror", lambda error: faults.append(f"script: {error}"))
    page.on("request", on_request)
    try:
        page.set_default_timeout(20_000)
        page.goto(address)
        yield page
        page.evaluate("new Promise(requestAnimationFrame)")  # lets pending events arrive
    finally:
        page.close()
    assert not faults, faults


def check_report(report):
    """Use a report of several pathways, one with several changed pairs, as a reader would."""
    with chromium() as browser, opened(browser, report) as page:
        check_sorting(page)
        check_searching(page)
        check_clicking_a_pair(page)


def column(page, number):
    return page.locator(f"#pathway-table tbody td:nth-child({number})").all_text_contents()


def check_sorting(page):
    for descending in (True, False):
        page.locator("#pathway-table").get_by_role("button", name="Genes", exact=True).click()
        sizes = [int(text.replace(",", "")) for text in column(page, 3)]
        assert len(set(sizes)) > 1
        assert sizes == sorted(sizes, reverse=descending)


def check_searching(page):
    before, search = column(page, 1), page.get_by_role("searchbox")
    search.fill(page.locator("#pathway-table .name").last.text_content().upper())
    assert before[-1] in column(page, 1)
    assert len(column(page, 1)) < len(before)
    search.fill("no pathway has this name")
    assert column(page, 1) == []
    search.fill("")
    assert column(page, 1) == before


def check_clicking_a_pair(page):
    fold = page.locator("#pathways .finding:has(.listing tbody tr:nth-child(2))").first
    fold.locator("> summary").click()
    fold.locator(".clouds svg").first.wait_for()
    title, second = fold.locator(".pair strong"), fold.locator("tbody button").nth(1)
    assert not title.text_content().startswith(f"{second.text_content()}:")
    second.click()
    assert title.text_content().startswith(f"{second.text_content()}:")
    for group in (0, 1):
        assert fold.locator(f".clouds .sample.group-{group}").count() >= 5
