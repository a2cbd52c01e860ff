"""Putting a study's values on the log2 scale, once."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from omegadiff._errors import OmegadiffError, listing, warn
from omegadiff._study.counts import (
    FEWEST_READS,
    Mask,
    Values,
    log_counts,
    relative_totals,
    size_factors,
    well_measured,
)


@dataclass(frozen=True)
class Scaled:
    values: Values
    expressed: Mask
    description: str
    faults: dict[int, str] = field(default_factory=dict)  # further rows to leave out, and why


def to_log_scale(expression: pd.DataFrame, scale: str, cells: bool = False) -> Scaled:
    """Overwrites all but counts, since a copy of a large study takes a gigabyte."""
    values = np.require(expression.to_numpy(float), requirements="W")
    if scale == "counts":
        return _from_counts(values, expression, cells)
    every = np.ones(len(values), bool)
    if scale == "log":
        return Scaled(values, every, "Values were already on a log scale, and were not changed.")
    if np.nanmin(values) > 0:
        return Scaled(
            np.log2(values, out=values), every, "Linear values were transformed to log2(x)."
        )
    totals = values.sum(axis=0, where=np.isfinite(values))
    if np.nanmin(values) == 0 and np.mean(values == 0) > 0.05 and totals.max() > 2 * totals.min():
        warn(
            "The values look like estimated read counts, whose totals differ over twofold between "
            "samples. If they are, set dataset.scale to counts, to correct for library size."
        )
    floored = int((values < 0).sum())
    description = "Linear values were transformed to log2(x + 1)"
    description += f", after {floored:,} negative values were raised to 0." if floored else "."
    np.maximum(values, 0, out=values)
    values += 1
    return Scaled(np.log2(values, out=values), every, description)


def _from_counts(counts: Values, expression: pd.DataFrame, cells: bool) -> Scaled:
    if np.nanmin(counts) < 0:
        raise OmegadiffError("dataset.scale is counts, but some values are negative. Is it log?")
    is_gene = ~np.asarray(
        expression.index.str.match(r"__|N_(unmapped|multimapping|noFeature|ambig)")
    )
    totals = counts.sum(axis=0, where=np.isfinite(counts) & is_gene[:, None])
    if cells:  # whose genes have been chosen already
        expressed, kept = is_gene, ""
        sizes, method = relative_totals(totals)
    elif not totals.all():
        raise OmegadiffError(
            f"{listing(expression.columns[totals == 0])} have no reads. Take them out of the "
            "sample sheet, or leave them out with groups.where."
        )
    else:
        expressed = is_gene & well_measured(counts, totals)
        sizes, method = size_factors(counts[expressed], totals)
        kept = (
            f"Genes with at least {FEWEST_READS} reads, at the median library size, in half of the "
            "samples were kept. "
        )
    return Scaled(
        log_counts(counts, sizes),
        expressed,
        f"{kept}Counts were divided by {method} and transformed to log2(x + 1).",
    )
