"""A report as text."""

import html
import re

from omegadiff._present.report import write_report
from omegadiff._runtime.load import load_config

from .workflow import ROOT


def page_of(result, folder):
    write_report(result, folder / "report.html")
    return (folder / "report.html").read_text(encoding="utf-8")


def words_of(page):
    body = page[page.index("<main>") : page.index("</main>")]
    return " ".join(html.unescape(re.sub("<[^>]+>", " ", body.replace("<wbr>", ""))).split())


def said(result):
    """What `print` gives, without its line breaks."""
    return " ".join(str(result).split())


def how_to_repeat(report):
    page = report.read_text(encoding="utf-8")
    return html.unescape(re.search(r'<pre id="repeat"[^>]*>(.*?)</pre>', page, re.S)[1])


def config_in(report, folder):
    """The report's config, saved in `folder` and read as `omegadiff run` reads it."""
    (folder / "repeat.yaml").write_text(how_to_repeat(report), encoding="utf-8")
    return load_config(ROOT, [folder / "repeat.yaml"], {})
