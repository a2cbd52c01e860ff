"""Read counts: each sample's depth, the genes with enough reads, and their log values."""

import numpy as np
from numpy.typing import NDArray

Values = NDArray[np.float64]  # features by samples
Mask = NDArray[np.bool_]

FEWEST_READS = 10
_FEWEST_FOR_MEDIAN = 10  # genes


def well_measured(counts: Values, totals: Values) -> Mask:
    """The genes of which half the samples have enough reads, at the median library size."""
    enough = counts >= FEWEST_READS * totals / np.median(totals)
    return np.asarray(2 * enough.sum(axis=1) >= counts.shape[1])


def size_factors(counts: Values, totals: Values | None = None) -> tuple[Values, str]:
    """Each sample's relative depth, and the method's name. Totals serve where zeros abound."""
    everywhere = np.log(counts[(counts > 0).all(axis=1)])
    if len(everywhere) < _FEWEST_FOR_MEDIAN:
        return relative_totals(np.nansum(counts, axis=0) if totals is None else totals)
    everywhere -= everywhere.mean(axis=1, keepdims=True)
    return np.exp(np.median(everywhere, axis=0)), "median-of-ratios size factors"


def relative_totals(totals: Values) -> tuple[Values, str]:
    totals = np.where(totals > 0, totals, 1)
    return totals / np.exp(np.log(totals).mean()), "relative total counts"


def log_counts(counts: Values, sizes: Values) -> Values:
    values = counts / sizes
    values += 1
    return np.log2(values, out=values)
