"""A sample column as a trait: its numbers, the samples that have one, and its thirds."""

import numpy as np
import pandas as pd

from omegadiff._errors import OmegadiffError, listing, warn
from omegadiff._study.columns import Numbers, numbers, odd_cells, sample_column
from omegadiff._study.covariates import adjusted_ranks
from omegadiff._study.headings import BATCH, is_named, is_named_like_a_unit
from omegadiff._study.labels import counted

FEWEST_SAMPLES = 15  # five in each third, as in each of two groups
_NUMBERING = f"{BATCH}|ids?|index|barcodes?|clusters?|zip"
_CONFOUNDED = 1 - 1e-9  # shares of the variance of the trait's ranks that covariates explain
_NEARLY_CONFOUNDED = 0.5


def read_trait(samples: pd.DataFrame, name: str) -> Numbers:
    column = sample_column(samples, name, "groups.trait")
    where = f"groups.trait: the column {column.name!r}"
    read = numbers(column, where)
    if len(read.odd) > read.values.nunique():
        raise OmegadiffError(
            f"{where} must hold numbers in one unit, but its values are {counted(column, 5)}. To "
            "compare labels, write column, reference and case in place of trait."
        )
    if read.odd:
        raise OmegadiffError(f"{where} {odd_cells(read)}. Correct those or write NA.")
    return read


def possible_traits(samples: pd.DataFrame) -> "list[pd.Series[float]]":
    """The columns of enough numbers, without those that name samples, donors or batches."""
    found = []
    for name in map(str, samples):
        if is_named(name, _NUMBERING) or is_named_like_a_unit(name):
            continue
        try:
            values = read_trait(samples, name).values
        except OmegadiffError:
            continue
        if values.count() >= FEWEST_SAMPLES and values.nunique() > 2:
            found.append(values)
    return found


def why_lost(lost: dict[str, str]) -> str:
    """`lost` has the reason for each sample that was left out."""
    return f" Samples were left out for: {listing(dict.fromkeys(lost.values()))}." if lost else ""


def refuse_unusable(values: "pd.Series[float]", lost: dict[str, str]) -> None:
    if len(values) < FEWEST_SAMPLES:
        raise OmegadiffError(
            f"groups.trait: {len(values)} samples can be used, and a trait needs at least "
            f"{FEWEST_SAMPLES}.{why_lost(lost)}"
        )
    if values.nunique() == 1:
        raise OmegadiffError(
            f"groups.trait: {values.name!r} is {values.iloc[0]:g} in every sample that is used, so "
            "nothing can change along it. Choose another column, or check groups.where."
        )


def judge_confounding(values: "pd.Series[float]", covariates: pd.DataFrame) -> None:
    explained = 1 - adjusted_ranks(values, covariates).var() / values.rank().var()
    alike = covariates.select_dtypes(float).loc[values.index].rank().corrwith(values.rank())
    names = listing(alike.index[alike.abs() > _CONFOUNDED]) or listing(covariates.columns)
    if explained > _CONFOUNDED or (alike.abs() > _CONFOUNDED).any():
        raise OmegadiffError(
            f"The covariates {names} tell each sample's {values.name} exactly, so no adjustment "
            "can separate the two. Remove the covariate that does so. A donor belongs under "
            "groups.units."
        )
    if explained > _NEARLY_CONFOUNDED:
        warn(
            f"The covariates {names} explain {explained:.0%} of the differences in {values.name}. "
            "Only the rest is tested, so a real change is harder to find."
        )


def slices(ranks: "pd.Series[float]", count: int) -> list[list[str]]:
    """The samples in up to `count` parts, from low to high, as equal as ties allow."""
    _, place, sizes = np.unique(ranks, return_inverse=True, return_counts=True)
    below = np.cumsum(sizes[:-1]) / len(ranks)
    cuts = np.abs(below - np.arange(1, count)[:, None] / count).argmin(axis=1)
    part = np.searchsorted(cuts, place)
    return [list(ranks.index[part == number]) for number in np.unique(part)]
