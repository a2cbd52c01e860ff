"""Numbers and lists as they are written in sentences."""

import math
import textwrap
from collections.abc import Collection, Iterable, Sequence

from omegadiff._names import printable

_TERMINAL = 80  # columns, of the narrowest usual one
MISSING = "\N{EN DASH}"


def count(number: float, noun: str, plural: str = "") -> str:
    return f"{int(number):,} {noun if number == 1 else plural or noun + 's'}"


def series(items: Iterable[object]) -> str:
    """a, b and c."""
    *first, last = map(str, items)
    return f"{', '.join(first)} and {last}" if first else last


def some(names: Sequence[str], most: int) -> str:
    """a, b, c and 4 more. One more name is shorter than "and 1 more"."""
    return series(names if len(names) <= most + 1 else [*names[:most], f"{len(names) - most} more"])


def span(numbers: Collection[float]) -> str:
    """From the least to the most, as in "5 to 1,200"; or their one value."""
    return " to ".join(f"{number:,.0f}" for number in sorted({min(numbers), max(numbers)}))


def whole(number: float) -> str:
    return MISSING if math.isnan(number) else f"{number:,.0f}"


def percent(share: float) -> str:
    return MISSING if math.isnan(share) else f"{100 * share:.3g}%"


def signed(value: float, form: str = ".2f") -> str:
    return MISSING if math.isnan(value) else f"{value:+z{form}}".replace("-", "\N{MINUS SIGN}")


def probability(value: float, level: float | None = None) -> str:
    """Two significant digits; more where two would put the value on the wrong side of `level`."""
    if math.isnan(value):
        return MISSING
    if value < 1e-16:  # a tail formula's digits mean nothing here, and no p-value is 0
        return "<1e-16"
    digits = 2
    while level is not None and (float(f"{value:.{digits}g}") <= level) != (value <= level):
        digits += 1
    return f"{value:.{digits}g}".replace("e-0", "e-")


def effect(value: float) -> str:
    """A fixed number of decimals, so that a column of effects can be compared by eye."""
    return MISSING if math.isnan(value) else f"{value:z.4f}".replace("-", "\N{MINUS SIGN}")


def correlation(value: float) -> str:
    return MISSING if math.isnan(value) else f"{value:z.2f}".replace("-", "\N{MINUS SIGN}")


def norm_order(p: float) -> str:
    return "∞" if math.isinf(p) else f"{p:g}"


def equals(value: float, level: float | None = None, verb: str = "=") -> str:
    """'= 0.03', or '<1e-16' for a bound, to follow the name of a probability."""
    text = probability(value, level)
    return text if verb == "=" and text.startswith("<") else f"{verb} {text}"


def terminal_lines(text: str, indent: int = 2, hanging: int = 0) -> list[str]:
    margins = " " * indent, " " * (indent + hanging)
    return textwrap.TextWrapper(_TERMINAL, *margins, break_on_hyphens=False).wrap(printable(text))


def sentence(text: str) -> str:
    """A clause made to stand alone."""
    return text[:1].upper() + text[1:] + ("" if text.endswith(".") else ".")


def number(value: float) -> str:
    """A value of a trait, with about four digits."""
    text = f"{value:z,.0f}" if abs(value) >= 1000 else f"{value:z.4g}"
    return text.replace("-", "\N{MINUS SIGN}")
