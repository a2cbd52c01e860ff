"""What a study along a trait needs beyond one of two groups."""

import pandas as pd

from omegadiff._errors import OmegadiffError, listing
from omegadiff._settings.groups import GroupSettings
from omegadiff._study.columns import Numbers, sample_column, warn_of_doubtful_numbers
from omegadiff._study.covariates import adjusted_ranks
from omegadiff._study.sample_selection import FEWEST_SAMPLES
from omegadiff._study.study import Contrast, Trait
from omegadiff._study.trait_column import (
    judge_confounding,
    read_trait,
    refuse_unusable,
    slices,
)
from omegadiff._study.usable_samples import UsableSamples

# Counts are thinned until slices of the trait agree. Depth still follows the trait within a slice,
# so three are too few; smaller ones than these would lose reads to the noise of their means.
_MOST_SLICES = 8
_SAMPLES_A_SLICE = 10
_ABOUT_A_THIRD = 1 / 12  # any further off, and a part is as near to a quarter


def slice_samples(usable: UsableSamples, groups: GroupSettings) -> None:
    """Make groups of slices of the trait. Genes are chosen, and counts thinned, as for groups."""
    read = _read(usable, groups)
    values = read.values
    refuse_unusable(values, usable.selection.lost)
    warn_of_doubtful_numbers(read)
    judge_confounding(values, usable.covariates)
    ranks = adjusted_ranks(values, usable.covariates)
    _thirds(ranks, values)
    most = _MOST_SLICES if usable.scale.kind == "counts" else 3
    for count in range(min(max(len(values) // _SAMPLES_A_SLICE, 3), most), 1, -1):
        parts = slices(ranks, count)
        if min(map(len, parts)) >= FEWEST_SAMPLES:  # ties can leave a slice nearly empty
            break
    usable.selection.groups = parts
    usable.selection.labels = [f"slice {number + 1}" for number in range(len(parts))]
    usable.sliced_by = str(values.name)
    usable.paired = False  # the two samples of a pair are a unit


def trait_contrast(usable: UsableSamples, groups: GroupSettings) -> tuple[list[str], Contrast]:
    """With it, the samples in its order: the lowest third, the highest, and the middle."""
    values = _read(usable, groups).values
    low, *middle, high = _thirds(adjusted_ranks(values, usable.covariates), values)
    order = low + high + [name for part in middle for name in part]
    return order, Contrast(
        labels=(_label("lowest", len(low), values), _label("highest", len(high), values)),
        sizes=(len(low), len(high)),
        units=None if usable.units is None else usable.units[order],
        trait=Trait(str(values.name), values[order], usable.covariates.loc[order]),
    )


def _label(end: str, size: int, values: "pd.Series[float]") -> str:
    """Ties can make a part far larger or smaller than a third."""
    share = size / len(values)
    part = "third" if abs(share - 1 / 3) < _ABOUT_A_THIRD else f"{share:.0%}"
    return f"the {end} {part} of {values.name}"


def _read(usable: UsableSamples, groups: GroupSettings) -> Numbers:
    sheet, name = usable.data.samples.loc[usable.in_stored_order()], str(groups.trait)
    # A merged sample keeps only the values that all its parts agree on.
    if len(mixed := sheet.index[sample_column(sheet, name, "groups.trait") == ""]):
        raise OmegadiffError(
            f"groups.trait: {name!r} differs among the samples that groups.merge joins into "
            f"{listing(mixed, 3)}. Merge by a finer column, or write units in place of merge."
        )
    return read_trait(sheet, name)


def _thirds(ranks: "pd.Series[float]", values: "pd.Series[float]") -> list[list[str]]:
    parts = slices(ranks, 3)
    if min(len(parts[0]), len(parts[-1])) < FEWEST_SAMPLES:
        common = values.value_counts()
        raise OmegadiffError(
            f"groups.trait: {values.name!r} is {common.index[0]:g} in {common.iloc[0]} of the "
            f"{len(values)} samples, which leaves under {FEWEST_SAMPLES} at one of its ends. "
            "Choose a column that varies more."
        )
    return parts
