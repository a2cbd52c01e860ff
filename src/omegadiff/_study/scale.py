"""Telling log values from linear values and counts, and putting each on the log2 scale once."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from omegadiff._errors import OmegadiffError, listing, warn

Values = NDArray[np.float64]

LARGEST_LOG = 50  # no instrument spans 2**50
FEWEST_READS = 10
_SAMPLED_VALUES = 5_000_000


@dataclass(frozen=True)
class Scaled:
    values: Values  # features by samples
    expressed: NDArray[np.bool_]
    description: str


def detect_scale(expression: pd.DataFrame, source: dict[str, str]) -> str:
    """`log`, `linear` or `counts`; refused where the values fit none of them plainly."""
    stated = source.get("values", "")
    if stated == "NCBI counts" or stated.startswith("log"):
        return "log" if stated.startswith("log") else "counts"
    values = expression.to_numpy()[:: 1 + expression.size // _SAMPLED_VALUES]
    known = values[np.isfinite(values)]
    if not known.size:
        raise OmegadiffError(f"{source['name']} has no values for these samples.")
    lower, high, top = np.quantile(known, [0.25, 0.999, 1])
    is_array = stated not in ("", "reads")  # whose intensities may be rounded
    if not is_array and known.min() >= 0 and (known == np.rint(known)).all() and top > 20:
        return "counts"
    if top <= LARGEST_LOG:
        return "log"
    peaks = np.fmax.reduce(values, axis=0)
    logged = expression.columns[(peaks < LARGEST_LOG / 2) & (np.nanmax(peaks) > 20 * LARGEST_LOG)]
    if high <= LARGEST_LOG:
        doubt = f"nearly all values look logged, but a few reach {top:g}"
    elif lower < 0:
        doubt = f"values reach {top:g}, yet over a quarter are negative"
    elif len(logged):
        doubt = f"{listing(logged, 3)} look logged, and other samples do not"
    else:
        return "linear"
    raise OmegadiffError(
        f"The scale of {source['name']} is unclear: {doubt}. Check the values, then set "
        "dataset.scale to log, linear or counts."
    )


def to_log_scale(expression: pd.DataFrame, scale: str) -> Scaled:
    """May overwrite `expression`, since a copy of a large study takes a gigabyte."""
    values = np.require(expression.to_numpy(float), requirements="W")
    if scale == "counts":
        return _from_counts(values, expression)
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
    return Scaled(_log2_plus_one(np.maximum(values, 0, out=values)), every, description)


def _log2_plus_one(values: Values) -> Values:
    values += 1
    return np.log2(values, out=values)


def _from_counts(counts: Values, expression: pd.DataFrame) -> Scaled:
    if np.nanmin(counts) < 0:
        raise OmegadiffError("dataset.scale is counts, but some values are negative. Is it log?")
    is_gene = ~np.asarray(
        expression.index.str.match(r"__|N_(unmapped|multimapping|noFeature|ambig)")
    )
    totals = counts.sum(axis=0, where=np.isfinite(counts) & is_gene[:, None])
    if not totals.all():
        raise OmegadiffError(
            f"{listing(expression.columns[totals == 0])} have no reads. Take them out of the "
            "sample sheet, or leave them out with groups.where."
        )
    enough = counts >= FEWEST_READS * totals / np.median(totals)
    expressed = is_gene & (2 * enough.sum(axis=1) >= counts.shape[1])
    everywhere = np.log(counts[expressed & (counts > 0).all(axis=1)])
    if len(everywhere) >= 10:
        sizes = np.exp(np.median(everywhere - everywhere.mean(axis=1, keepdims=True), axis=0))
        method = "median-of-ratios size factors"
    else:
        sizes, method = totals / np.exp(np.log(totals).mean()), "relative total counts"
    return Scaled(
        _log2_plus_one(np.divide(counts, sizes, out=counts)),
        expressed,
        f"Genes with at least {FEWEST_READS} reads, at the median library size, in half of the "
        f"samples were kept. Counts were divided by {method} and transformed to log2(x + 1).",
    )
