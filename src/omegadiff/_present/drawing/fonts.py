"""Which fonts can draw a text, and how much room it takes."""

import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

from matplotlib import font_manager
from matplotlib.font_manager import FontProperties
from matplotlib.ft2font import FT2Font

from omegadiff._present.names import printable

MAIN_FAMILY = "DejaVu Sans"  # comes with Matplotlib, so figures look the same everywhere


@dataclass(frozen=True)
class FontChoice:
    families: list[str]
    missing: str
    """The characters that no installed font has."""


def fonts_for(texts: Iterable[str]) -> FontChoice:
    """The main font, then installed ones for whatever scripts it lacks."""
    characters = set(printable("".join(texts)))
    missing = {c for c in characters - _covered(_main_font()) if unicodedata.category(c) != "Cf"}
    families = [MAIN_FAMILY]
    upright = (font for font in font_manager.fontManager.ttflist if font.style == "normal")
    installed = {font.name: font.fname for font in upright if font.weight == 400}
    for family in sorted(installed, key=lambda name: ("Sans" not in name, name)):
        if not missing:
            break
        if "Last Resort" in family:  # has a placeholder for every character
            continue
        try:
            found = missing & _covered(font_manager.get_font(installed[family]))
        except (OSError, RuntimeError, ValueError):  # removed since it was listed, or unreadable
            continue
        if found:
            families.append(family)
            missing -= found
    return FontChoice(families, "".join(sorted(missing)))


def text_width(text: str, size: float, bold: bool = False) -> float:
    """In points. It needs no renderer, so the report's layout is the figure's."""
    return size * sum(_advance(character, bold) for character in text)


def wrapped(text: str, size: float, width: float, bold: bool = False) -> list[str]:
    """Lines no wider than `width`, broken at spaces where the text has any."""
    lines = [""]
    for character in printable(text):
        if text_width(lines[-1] + character, size, bold) > width:
            head, _, tail = lines[-1].rpartition(" ")
            lines[-1:] = [head, tail] if head else [lines[-1], ""]
        lines[-1] = (lines[-1] + character).lstrip(" ")
    return lines


@cache
def _advance(character: str, bold: bool) -> float:
    font = _main_font(bold)
    if not font.get_char_index(ord(character)):
        return 1.2  # drawn by another font: allow a little over a full square
    font.set_size(100, 72)
    return float(font.load_char(ord(character)).linearHoriAdvance) / 65536 / 100


def _main_font(bold: bool = False) -> FT2Font:
    wanted = FontProperties(
        family=[MAIN_FAMILY], style="normal", stretch="normal", weight=700 if bold else 400
    )
    return font_manager.get_font(font_manager.findfont(wanted))


def _covered(font: FT2Font) -> set[str]:
    return set(map(chr, font.get_charmap()))
