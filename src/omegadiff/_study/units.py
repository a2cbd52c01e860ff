"""Units: the donors, animals or families whose samples are not independent of each other."""

import numpy as np
import pandas as pd

from omegadiff._errors import warn
from omegadiff._study.columns import categories, sample_column
from omegadiff._study.counts import Values
from omegadiff._study.headings import BATCH, is_named, is_named_like_a_unit

_FEWEST_NAMED = 3  # units, where the column's name says that they are
_FEWEST_UNNAMED = 6
_ALIKE = 0.35  # the mean correlation between two samples of a unit


def read_units(samples: pd.DataFrame, name: str, setting: str) -> "pd.Series[str]":
    """Each sample's unit, and NaN where it is not known."""
    return categories(sample_column(samples, name, setting))


def unit_like_columns(samples: pd.DataFrame, products: Values | None = None) -> list[str]:
    """The columns that tie samples together, the one with the fewest units first.

    A column shows it by its name or, given the samples' inner products, by how alike they are.
    """
    found = {}
    for name, column in samples.items():
        named = is_named_like_a_unit(str(name))
        if not named and (products is None or is_named(str(name), BATCH)):
            continue
        units = categories(column)
        if not (_FEWEST_NAMED if named else _FEWEST_UNNAMED) <= units.nunique() < units.count():
            continue
        if named or (products is not None and _are_alike(units, products)):
            found[str(name)] = units.nunique()
    return sorted(found, key=found.__getitem__)


def _are_alike(units: "pd.Series[str]", products: Values) -> bool:
    codes = pd.factorize(units)[0]
    together = np.triu((codes[:, None] == codes) & (codes >= 0), 1)
    if 2 * units.dropna().duplicated(keep=False).sum() < len(units):
        return False
    lengths = np.sqrt(np.maximum(np.diag(products), 1e-300))
    return bool((products / np.outer(lengths, lengths))[together].mean() >= _ALIKE)


def unit_advice(units: "pd.Series[str]", group_of: "pd.Series[int]") -> str:
    """What to add to `groups` for a column of units."""
    known = units.dropna()
    if not pd.concat([known, group_of[known.index]], axis=1).duplicated().any():
        return f"If they are paired, add pairs: {units.name} to groups."
    return (
        f"If it names a donor or animal, add units: {units.name} to groups; for technical "
        f"replicates, merge: {units.name}."
    )


def warn_of_unit_columns(
    samples: pd.DataFrame,
    products: Values | None,
    group_of: "pd.Series[int]",
    units: "pd.Series[str]",
) -> None:
    """Of the first unit-like column that ties together samples which `units` keeps apart."""
    for name in unit_like_columns(samples, products):
        column = categories(samples[name])
        if (units.groupby(column).nunique() > 1).any():
            warn(
                f"{column.count():,} samples share {column.nunique():,} values of {name!r}, but "
                f"were taken as independent, which can give false findings. "
                f"{unit_advice(column, group_of)}"
            )
            return
