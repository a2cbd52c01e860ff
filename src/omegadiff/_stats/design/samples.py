"""Which samples of each group are used, what is regressed out of them, and how they may move."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from omegadiff._errors import OmegadiffError, listing, warn
from omegadiff._stats.arrays import Floats, Integers
from omegadiff._stats.design.adjustment import (
    covariate_columns,
    covariate_table,
    effective_size,
    group_bases,
)
from omegadiff._stats.design.design import Design
from omegadiff._stats.design.relabelling import Relabelling
from omegadiff._stats.design.units import FEWEST_UNITS, unit_labels

FEWEST_SAMPLES = 5
FEW_SAMPLES = 20
_USUAL_LEVEL = 0.05


class Samples(NamedTuple):
    rows: tuple[Integers, Integers]  # of x and of y, in the order in which they are used
    covariates: Floats  # as numbers, for the pooled rows
    bases: tuple[Floats, Floats]
    relabelling: Relabelling


def sample_design(first: pd.Index, second: pd.Index, design: Design) -> Samples:
    if design.paired and design.units is not None:
        raise OmegadiffError("Give units or paired, not both. A unit may lie in both groups.")
    if design.paired and len(first) != len(second):
        raise OmegadiffError(
            f"Paired groups need one row for each pair in both x and y, in the same order, "
            f"but they have {len(first)} and {len(second)} rows."
        )
    table, kept = None, np.ones(len(first) + len(second), bool)
    if design.covariates is not None:
        table = covariate_table(design.covariates, (first, second))
        kept = table.notna().all(axis=1).to_numpy()
    if design.paired:
        kept = np.tile(kept[: len(first)] & kept[len(first) :], 2)
    if not kept.all():
        warn(f"Samples left out for a missing covariate: {listing(first.append(second)[~kept])}.")

    pooled = np.flatnonzero(kept)
    sizes = int(kept[: len(first)].sum()), int(kept[len(first) :].sum())
    counted = f"The groups have {sizes[0]} and {sizes[1]} samples"
    if min(sizes) < FEWEST_SAMPLES:
        raise OmegadiffError(f"{counted}, and each needs at least {FEWEST_SAMPLES}.")
    relabelling = Relabelling(sizes, design.paired)
    if design.units is not None:
        order, relabelling = _by_units(unit_labels(design.units, (first, second))[kept], sizes)
        pooled = pooled[order]
    covariates = np.empty((len(pooled), 0))
    if table is not None:
        covariates = covariate_columns(table.iloc[pooled], sizes[0])
    bases = group_bases(covariates, sizes[0], relabelling.paired)
    if table is not None and min(map(effective_size, bases)) < FEWEST_SAMPLES:
        raise OmegadiffError(
            f"{counted}: too few to adjust for {listing(table.columns)}, which would leave a group "
            f"under {FEWEST_SAMPLES}. Use fewer covariates, or fewer categories."
        )
    _check_size(relabelling)
    rows = pooled[: sizes[0]], pooled[sizes[0] :] - len(first)
    return Samples(rows, covariates, bases, relabelling)


def _by_units(labels: np.ndarray, sizes: tuple[int, int]) -> tuple[Integers, Relabelling]:
    """An order of the rows, and their relabelling. Units of one sample, or pairs, are just that."""
    units, rows = pd.factorize(labels)[0], np.arange(len(labels))
    if units.max() + 1 == len(units):
        return rows, Relabelling(sizes)
    in_x, in_y = np.split(units, [sizes[0]])
    if np.array_equal(in_x, rows[: sizes[0]]) and np.array_equal(np.sort(in_y), in_x):
        return np.concatenate([in_x, sizes[0] + np.argsort(in_y)]), Relabelling(sizes, paired=True)
    return rows, Relabelling(sizes, units=tuple(units.tolist()))


def _check_size(relabelling: Relabelling) -> None:
    first, second, both = map(len, relabelling.kinds)
    fewer, more = sorted([first + both, second + both])
    noun = "samples" if relabelling.units is None else "units"
    if fewer < FEWEST_UNITS:
        raise OmegadiffError(
            f"The groups have {fewer} and {more} units, and each needs at least {FEWEST_UNITS}. "
            "More samples of the same units cannot make up for that."
        )
    if relabelling.floor > _USUAL_LEVEL:
        warn(
            f"Small groups: {fewer} and {more} {noun} can be relabelled in only "
            f"{relabelling.count} distinct ways, so no p-value can be under "
            f"{relabelling.floor:.2g}. This design is too small to find anything at {_USUAL_LEVEL}."
        )
    elif fewer < FEW_SAMPLES:
        warn(
            f"Small groups: {fewer} and {more} {noun}. With fewer than {FEW_SAMPLES} "
            "in a group, only very large differences can be found, and p-values are less exact."
        )
