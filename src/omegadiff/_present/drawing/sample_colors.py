"""A colour for each sample, by a column of the sample sheet."""

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.colors import Normalize, to_hex
from matplotlib.lines import Line2D

from omegadiff._names import shortened
from omegadiff._present.drawing.plots import PLAIN_NUMBERS
from omegadiff._study.columns import categories

# Okabe and Ito's palette. More colours could not be told apart.
_CATEGORIES = ("#e69f00", "#0072b2", "#009e73", "#d55e00", "#cc79a7", "#56b4e9", "#f0e442")
_NO_COLOR = "#b8bec6"
_STEPS = 5  # in the key to a column of numbers


def sample_colors(column: pd.Series) -> tuple[pd.Series, list[Line2D]]:
    """The colours by sample, and the entries of a legend, the first of which names the column."""
    known = categories(column.fillna("").astype(str)).dropna()
    numbers = pd.to_numeric(known, errors="coerce")
    if numbers.nunique() > len(_CATEGORIES) and np.isfinite(numbers).all():
        scale, ramp = Normalize(numbers.min(), numbers.max()), matplotlib.colormaps["viridis"]
        colors = numbers.map(lambda value: to_hex(ramp(scale(value))))
        steps = np.linspace(numbers.min(), numbers.max(), _STEPS)
        key = [(PLAIN_NUMBERS(float(f"{s:.3g}")), to_hex(ramp(scale(s)))) for s in steps]
    else:
        commonest = known.value_counts().index[: len(_CATEGORIES)]
        key = list(zip(sorted(commonest), _CATEGORIES, strict=False))
        colors = known.map(dict(key)).dropna()
    if len(colors) < len(column):
        key.append(("other or unknown" if len(colors) < len(known) else "unknown", _NO_COLOR))
    entries = [
        Line2D([], [], color=color, marker="s", ls="", label=f" {shortened(text, 24)}")
        for text, color in [(f"{column.name}:", "none"), *key]
    ]
    return colors.reindex(column.index, fill_value=_NO_COLOR), entries
