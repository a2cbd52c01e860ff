"""Users' text in a figure: how wide it is, where it may break, and how it stays plain text."""

import logging
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from typing import Any

import matplotlib
from matplotlib import font_manager
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from omegadiff._names import printable, shortened

BUNDLED_FAMILY = "DejaVu Sans"  # comes with Matplotlib, so saved figures look the same everywhere
# A line may end after a space, after the joints of names such as HALLMARK_HYPOXIA, and after any
# character of Chinese or Japanese, which have no spaces.
_WORD = re.compile(r".+?(?:[ _/-]+|(?<=[\u3040-\u9fff])|$)")


def as_typed(text: str) -> dict[str, Any]:
    """Matplotlib's keywords for showing `text` letter for letter, so that `$` starts no formula."""
    families = [*matplotlib.rcParams["font.family"], *_fallbacks(text)]
    return {"parse_math": False, "usetex": False, "fontfamily": list(dict.fromkeys(families))}


@contextmanager
def quiet_about_glyphs() -> Iterator[None]:
    """Matplotlib warns of each letter that no font has, and of each font that lacks a weight."""

    def is_not_about_weight(record: logging.LogRecord) -> bool:
        return "font weight" not in str(record.msg)

    log = logging.getLogger(font_manager.__name__)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", r"Glyph \d+ .*missing from|Matplotlib currently does not")
        log.addFilter(is_not_about_weight)
        try:
            yield
        finally:
            log.removeFilter(is_not_about_weight)


def with_dashes(text: str) -> str:
    """A PDF's standard fonts have no minus sign, and an en dash looks much the same."""
    return text.replace("\N{MINUS SIGN}", "\N{EN DASH}")


def text_width(text: str, size: float, bold: bool = False, family: str = "") -> float:
    """In points, in the current style's font unless `family` names another.

    The letters' widths are added up, which leaves out the little that kerning saves.
    """
    families = (family,) if family else tuple(matplotlib.rcParams["font.family"])
    file = font_manager.findfont(FontProperties(family=list(families)))
    return size * sum(_letter_width(letter, families, bold, file) for letter in text)


def wrapped(text: str, size: float, width: float, bold: bool = False, most: int = 99) -> list[str]:
    """At most `most` lines no wider than `width`, broken between words.

    Where that is too little room, the words before the last are left out: ids differ at the end.
    """

    def fits(line: str) -> bool:
        return text_width(line.rstrip(), size, bold) <= width

    text = printable(text).strip()
    if fits(text):
        return [text]
    lines: list[list[str]] = []
    for word in _WORD.findall(text):
        if lines and fits("".join(lines[-1]) + word):
            lines[-1].append(word)
        else:
            lines.append([word])
    if len(lines) > most:
        whole = text.split()[-1]
        last, ending = lines[most - 1], ["… ", whole if fits(2 * whole) else lines[-1][-1]]
        while len(last) > 1 and not fits("".join(last + ending)):
            last.pop()
        lines[most - 1 :] = [last + ending]
    return [fitted("".join(line).rstrip(), size, width, bold) for line in lines]


def fitted(text: str, size: float, width: float, bold: bool = False) -> str:
    """One line no wider than `width`, with its middle left out if need be."""
    line = shortened(text, 200)
    while len(line) > 4 and (excess := text_width(line, size, bold) / width) > 1:
        line = shortened(text, max(4, int(len(line) / excess)))
    return line


@cache
def _letter_width(letter: str, families: tuple[str, ...], bold: bool, _file: str) -> float:
    """`_file` keeps apart the fonts that one name, such as "serif", means in different styles."""
    families = (*families, *_fallbacks(letter))
    font = FontProperties(family=families, style="normal", weight=700 if bold else 400, size=1)
    measure = text_to_path.get_text_width_height_descent
    with quiet_about_glyphs():  # between two bars, the space on either side of it counts too
        return float(measure(f"|{letter}|", font, False)[0] - measure("||", font, False)[0])


def _fallbacks(text: str) -> list[str]:
    """Installed families for the letters that the style's own font lacks."""
    if text.isascii():
        return []
    own = font_manager.get_font(font_manager.findfont(FontProperties()))
    return sorted({_family_with(letter) for letter in text if not own.get_char_index(ord(letter))})


@cache
def _family_with(letter: str) -> str:
    fonts = font_manager.fontManager.ttflist
    upright = [font for font in fonts if (font.style, font.weight) == ("normal", 400)]
    upright.sort(key=lambda font: (font.name != BUNDLED_FAMILY, "Sans" not in font.name, font.name))
    for font in upright:
        with suppress(OSError, RuntimeError, ValueError):  # removed since it was listed, or broken
            has_it = font_manager.get_font(font.fname).get_char_index(ord(letter))
            if has_it and "Last Resort" not in font.name:  # which has a box for every letter
                return font.name
    return BUNDLED_FAMILY
