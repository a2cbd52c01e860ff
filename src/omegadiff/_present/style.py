"""Colours, marks and their meanings, shared by the figures, the GraphML and the report.

Hues are from the palette of Okabe and Ito. Orange and grey also differ in lightness, so they stay
apart for colour-blind readers and in black and white.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

GREY = "#6b7480"
CHANGES = {"gained": "#e69f00", "lost": GREY, "reversed": "#0072b2"}  # of a pair's link
KNOWN = "#9bdcc3"  # behind the line of a known interaction
MODULES = {"tighter": "#e69f00", "looser": "#0072b2"}
CONFIRMED, OPPOSED = "#007a59", "#b34e00"  # dark enough for text
CATEGORIES = (
    "#0072b2",
    "#e69f00",
    "#009e73",
    "#cc79a7",
    "#56b4e9",
    "#d55e00",
    "#f0e442",
    "#000000",
)
REFERENCE = "#56b4e9"
CASE = "#8e3b76"
ACCENT = "#0072b2"
INK = "#1c2430"
MUTED = "#5a6573"
PAPER = "#ffffff"

# From -1 to 1, for correlations and changes of level: ColorBrewer's blue to red.
_DIVERGING = ("#2166ac", "#67a9cf", "#d1e5f0", "#ffffff", "#fddbc7", "#ef8a62", "#b2182b")
_DIVERGING_AT = (-1, -0.55, -0.2, 0, 0.2, 0.55, 1)

SHADES = ("#f1f3f6", "#d3e6f3", "#9cc8e5", "#1f6fa8", "#0b4670")
FIRST_DARK_SHADE = 3
SHADE_LEVELS = (0.1, 0.05, 0.01, 0.001)

CLEAR_CHANGE = 1.0  # in log2: twofold
FULL_COLOR_CHANGE = 3.0
AGAINST = "(\N{EN DASH})"  # after a gene that runs against the rest of its core


def level_direction(gene: Mapping[Any, Any]) -> str:
    """'up' or 'down' where a row of genes.tsv has a clear change of level, and otherwise ''."""
    change = gene["log2_fold_change"]
    return "up" if change >= CLEAR_CHANGE else "down" if change <= -CLEAR_CHANGE else ""


def marks(gene: Mapping[Any, Any]) -> str:
    return {"up": "↑", "down": "↓", "": ""}[level_direction(gene)] + "†" * bool(gene["at_floor"])


def shade(p_value: float) -> int:
    """Which of `SHADES` a p-value gets: the smaller, the darker."""
    return sum(int(p_value <= level) for level in SHADE_LEVELS)


def diverging(values: ArrayLike) -> NDArray[np.uint8]:
    """Red, green, blue and alpha for each value. Beyond ±1 is as ±1, and a missing value as 0."""
    stops = np.array([list(bytes.fromhex(f"{color[1:]}ff")) for color in _DIVERGING])
    known = np.nan_to_num(np.asarray(values, dtype=float))
    channels = [np.interp(known, _DIVERGING_AT, channel) for channel in stops.T]
    return np.stack(channels, axis=-1).round().astype(np.uint8)


def diverging_names(values: ArrayLike) -> list[str]:
    """The same colours, as #rrggbb."""
    return [f"#{color[:3].tobytes().hex()}" for color in diverging(values)]
