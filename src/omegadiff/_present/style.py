"""Colours and their meanings, shared by the figures, the GraphML and the report.

Hues are from the palette of Okabe and Ito. Orange and grey also differ in lightness, so they stay
apart for colour-blind readers and in black and white.
"""

RISES = "#e69f00"
FALLS = "#5b6470"
REFERENCE = "#56b4e9"
CASE = "#8e3b76"
ACCENT = "#0072b2"
INK = "#1c2430"
MUTED = "#5a6573"
BAND = "#d9dee5"
NODE = "#dcebf5"
