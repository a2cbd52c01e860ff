"""Covariates: which are quantities and which categories, and what they leave of another column."""

import re

import numpy as np
import pandas as pd

from omegadiff._errors import OmegadiffError, listing, warn
from omegadiff._study.columns import (
    FEW_LEVELS,
    Numbers,
    categories,
    numbers,
    odd_cells,
    sample_column,
    warn_of_doubtful_numbers,
)
from omegadiff._study.counts import Values
from omegadiff._study.headings import BATCH, QUANTITY, is_named
from omegadiff._study.labels import near_misses

_FACTOR = re.compile(r"\s*factor\((.*)\)\s*")
SAMPLES_A_BATCH = 3  # at the least; a measurement has rarer values at its ends


def read_covariates(samples: pd.DataFrame, names: list[str]) -> pd.DataFrame:
    """Floats for a column of numbers, text for the rest, and NaN where a value is missing."""
    table = {}
    for name in names:
        cells = sample_column(samples, column_of_covariate(name), "covariates")
        labels = categories(cells)
        if labels.isna().all():
            raise OmegadiffError(
                f"The covariate {cells.name!r} has no value for any of the samples. Fill it in, or "
                "remove it from the covariates."
            )
        table[cells.name] = labels if _FACTOR.fullmatch(name) else _as_written(labels)
        if table[cells.name].dtype != float:
            _warn_of_slips(labels.dropna())
    return pd.DataFrame(table, index=samples.index)


def column_of_covariate(name: str) -> str:
    factor = _FACTOR.fullmatch(name)
    return factor[1] if factor else name


def described(covariates: pd.DataFrame) -> list[str]:
    return [
        f"{name} ({'numeric' if values.dtype == float else 'categorical'})"
        for name, values in covariates.items()
    ]


def residuals(centred: Values, covariates: pd.DataFrame) -> Values:
    """What a regression on the covariates leaves. Both have a row for each sample."""
    columns = pd.get_dummies(covariates, dtype=float)
    scaled = ((columns - columns.mean()) / columns.std()).fillna(0).to_numpy()
    return np.asarray(centred - scaled @ np.linalg.lstsq(scaled, centred, rcond=1e-9)[0])


def adjusted_ranks(values: "pd.Series[float]", covariates: pd.DataFrame) -> "pd.Series[float]":
    ranks = values.rank() - values.rank().mean()
    if covariates.columns.empty:
        return ranks
    left = residuals(np.asarray(ranks, np.float64), covariates.loc[values.index])
    return pd.Series(left.round(6), values.index)


def looks_like_batches(read: Numbers) -> bool:
    """Two values are no matter: a slope fits them just as two categories do."""
    name, times = str(read.values.name), read.values.value_counts()
    if len(times) <= 2 or (times.index % 1).any() or read.unit or is_named(name, QUANTITY):
        return False
    few = len(times) <= min(FEW_LEVELS, times.sum() / SAMPLES_A_BATCH)
    return is_named(name, BATCH) or few or bool(times.quantile(0.1) >= SAMPLES_A_BATCH)


def _as_written(labels: "pd.Series[str]") -> pd.Series:
    """Numbers never become categories without a word."""
    where, factor = f"The covariate {labels.name!r}", f"factor({labels.name})"
    known, read = labels.dropna(), numbers(labels.fillna(""), where)
    if not read.odd:
        warn_of_doubtful_numbers(read)
        if looks_like_batches(read):
            warn(
                f"{where} is taken as a quantity, with one slope. If its numbers are labels, write "
                f"{factor}."
            )
        return read.values
    mostly_plain = not read.unit and 2 * read.values.count() > len(known)
    if mostly_plain or read.values.nunique() > FEW_LEVELS:
        raise OmegadiffError(
            f"{where} {odd_cells(read)}. Correct those or write NA, or ask for categories with "
            f"{factor}."
        )
    levels = pd.Series(known.unique())
    # A few labels such as `batch 2` are meant as categories. So many that few repeat are not.
    numeric = r".*\d" if 2 * len(levels) > len(known) else r"\W*\d"
    if len(levels) > 2 and levels.str.match(numeric).mean() >= 0.5:
        warn(
            f"{where} is taken as {len(levels)} categories, as {listing(read.odd, 3)} cannot be "
            "read as numbers in one unit. If it is a quantity, correct those. If not, write "
            f"{factor}."
        )
    return labels


def _warn_of_slips(labels: "pd.Series[str]") -> None:
    for label in labels.value_counts().index[:FEW_LEVELS]:
        own = labels == label
        for slip in near_misses(labels, own, [label]):
            if (labels == slip).sum() < own.sum():
                warn(
                    f"The covariate {labels.name!r} has {slip!r} as a category of its own, beside "
                    f"{label!r}: {listing(labels.index[labels == slip], 5)}. If they are the same, "
                    "correct the sheet."
                )
