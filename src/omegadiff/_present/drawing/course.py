"""A core's coherence along a trait."""

import numpy as np
from matplotlib.figure import Figure

from omegadiff._names import shortened
from omegadiff._present import style
from omegadiff._present.drawing.lettering import fitted
from omegadiff._present.drawing.plots import Scale, frame
from omegadiff._present.drawing.sheet import BELOW_AXES, Page
from omegadiff._present.style import AGAINST
from omegadiff._present.words import number, span
from omegadiff._results.types import Course, PathwayDetail

_WIDTH, _HEIGHT, _LEFT = 330.0, 125.0, 34.0


def course_figure(detail: PathwayDetail, course: Course) -> Figure:
    page = Page(detail.name, _WIDTH)
    core = detail.core
    if core is None or not core.confirmed:
        page.subtitle(f"There is no clear core to follow along {shortened(course.trait, 80)}.")
        return page.figure()
    against = [] if core.rearranged else core.against(1)  # or else each line has its own
    genes = ", ".join(f"{gene} {AGAINST}" if gene in against else gene for gene in core.genes)
    key = f". {AGAINST} counts with its sign reversed." if against else ""
    page.subtitle(shortened(f"The core along {course.trait}: {genes}", 400) + key)
    _draw(page, course)
    page.cursor += 8
    page.paragraph(_caption(course), 7, color=page.tones.muted)
    return page.figure()


def _caption(course: Course) -> str:
    allowing = ", with the covariates allowed for" if course.adjusted else ""
    return (
        f"Each point is a slice of {span(course.slices['samples'])} samples in the order of "
        f"{course.trait}{allowing}, and the band is its 95% interval. The core was chosen for its "
        "change between the outer thirds, so the curve overstates the change."
    )


def _draw(page: Page, course: Course) -> None:
    """Slices are evenly spaced, as the test goes by ranks, and a skewed trait would crowd them."""
    patterns = list(course.slices.groupby("pattern", sort=False))
    colors = [style.REFERENCE, style.CASE] if len(patterns) > 1 else [style.ACCENT]
    if len(patterns) > 1:
        for (label, _), color in zip(patterns, colors, strict=False):
            page.paragraph(f"With the signs of {label}", 7, _LEFT, color=color)
        page.cursor += 4
    label = f"{fitted(course.trait, 7, _WIDTH / 2)} (the median of each slice)"
    medians: dict[float, str] = dict(enumerate(map(number, patterns[0][1]["trait"])))
    x = Scale(label, -0.4, len(medians) - 0.6, medians)
    low, high = min(0, course.slices["low"].min()), max(0, course.slices["high"].max())
    y = Scale("Mean correlation in the core", low - 0.05, high + 0.05)
    place = frame(page, _LEFT, _WIDTH - _LEFT, _HEIGHT, x, y)
    page.lines([place([x.start, x.end], [0, 0])], colors=page.tones.muted, linewidths=0.5)
    for (_, slices), color in zip(patterns, colors, strict=False):
        lower, line, upper = (
            place(range(len(slices)), slices[name]) for name in ("low", "coherence", "high")
        )
        page.polygons([np.vstack([lower, upper[::-1]])], facecolors=color, alpha=0.16)
        page.lines([line], colors=color, linewidths=1.3)
        page.circles(line, [1.8], facecolors=color, linewidths=0)
    page.cursor += _HEIGHT + BELOW_AXES
