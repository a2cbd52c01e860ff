"""Colours and their meanings, shared by the figures, the GraphML and the report.

Hues are from the palette of Okabe and Ito. Orange and grey also differ in lightness, so they stay
apart for colour-blind readers and in black and white.
"""

RISES = "#e69f00"
FALLS = "#6b7480"
REFERENCE = "#56b4e9"
CASE = "#8e3b76"
ACCENT = "#0072b2"
INK = "#1c2430"
MUTED = "#5a6573"
BAND = "#d9dee5"
NODE = "#dcebf5"

SHADES = ("#f1f3f6", "#d3e6f3", "#9cc8e5", "#1f6fa8", "#0b4670")
FIRST_DARK_SHADE = 3
_SHADE_LEVELS = (0.1, 0.05, 0.01, 0.001)


def shade(p_value: float) -> int:
    """Which of `SHADES` a p-value gets: the smaller, the darker."""
    return sum(int(p_value <= level) for level in _SHADE_LEVELS)
