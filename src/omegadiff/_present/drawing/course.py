"""A core's coherence along a trait."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from omegadiff._names import printable, shortened
from omegadiff._present import style
from omegadiff._present.drawing.lettering import as_typed
from omegadiff._present.drawing.plots import PLAIN_NUMBERS
from omegadiff._present.drawing.saving import house_style, inline_svg
from omegadiff._present.drawing.sheet import BELOW_AXES, Page, Tones
from omegadiff._present.gene_marks import running_against
from omegadiff._present.trait_sentences import course_caption, number
from omegadiff._results.types import Course, PathwayDetail

_WIDTH, _HEIGHT, _LEFT = 330.0, 125.0, 34.0


def course_figure(detail: PathwayDetail, course: Course) -> Figure:
    page = Page(detail.name, _WIDTH)
    core = detail.core
    if core is None or not core.confirmed:
        page.subtitle(f"There is no clear core to follow along {shortened(course.trait, 80)}.")
        return page.figure()
    against = [] if core.rearranged else running_against(core)  # or else each line has its own
    along = ", ".join(gene for gene in core.genes if gene not in against)
    page.paragraph(
        shortened(f"The core along {course.trait}: {along}", 400), 8, color=page.tones.muted
    )
    if against:
        reversed_genes = f"With the sign reversed: {', '.join(against)}"
        page.paragraph(shortened(reversed_genes, 400), 8, color=page.tones.muted)
    page.cursor += 14
    _draw(page, course)
    page.cursor += 8
    page.paragraph(course_caption(course), 7, color=page.tones.muted)
    return page.figure()


def course_svg(course: Course) -> str:
    """For the report, which has the heading and the caption as text."""
    with house_style():
        page = Page(width=_WIDTH)
        _draw(page, course)
        return inline_svg(page.figure(), [])


def _draw(page: Page, course: Course) -> None:
    """Slices are evenly spaced, as the test goes by ranks, and a skewed trait would crowd them."""
    patterns = list(course.slices.groupby("pattern", sort=False))
    colors = [style.REFERENCE, style.CASE] if len(patterns) > 1 else [style.ACCENT]
    if len(patterns) > 1:
        for (label, _), color in zip(patterns, colors, strict=False):
            page.paragraph(f"With the signs of {label}", 7, _LEFT, color=color)
        page.cursor += 4
    ax = page.axes(_LEFT, _WIDTH - _LEFT, _HEIGHT)
    ax.axhline(0, color=Tones(ax).muted, linewidth=0.5)
    for (_, slices), color in zip(patterns, colors, strict=False):
        _draw_line(ax, slices, color)
    medians = patterns[0][1]["trait"]
    ax.set_xticks(range(len(medians)), [number(median) for median in medians])
    ax.set(xlim=(-0.4, len(medians) - 0.6), ylabel="Mean correlation in the core")
    which = "with the covariates allowed for" if course.adjusted else "the median of each slice"
    label = f"{shortened(course.trait, 40)} ({which})"
    ax.set_xlabel(printable(label), **as_typed(label))
    ax.yaxis.set_major_formatter(PLAIN_NUMBERS)
    page.cursor += _HEIGHT + BELOW_AXES


def _draw_line(ax: Axes, slices: pd.DataFrame, color: str) -> None:
    places = np.arange(len(slices))
    ax.fill_between(places, slices["low"], slices["high"], color=color, alpha=0.16, linewidth=0)
    ax.plot(places, slices["coherence"], "o-", color=color, lw=1.3, ms=3.6, mew=0)
