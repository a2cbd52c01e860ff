"""A report as text."""

import html
import re

from omegadiff._present.report import write_report


def page_of(result, folder):
    write_report(result, folder / "report.html")
    return (folder / "report.html").read_text(encoding="utf-8")


def words_of(page):
    body = page[page.index("<main>") : page.index("</main>")]
    return " ".join(html.unescape(re.sub("<[^>]+>", " ", body)).split())
