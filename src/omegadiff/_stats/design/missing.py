"""Missing values, filled in so that they cannot pass for a difference between the groups."""

from collections.abc import Iterable

import numpy as np

from omegadiff._errors import listing
from omegadiff._stats.arrays import Floats

MOST_MISSING = 0.1
RULE = "replaced by the group's mean, as was a matching share of the other group's values"


def mirror_gaps(x: Floats, y: Floats) -> list[Floats]:
    """Give each group the other's gaps too, sample for sample, spread evenly if the sizes differ.

    Filling a gap weakens its gene's correlations. Were that done in one group alone, the test would
    take it for rewiring.
    """
    mirrored = []
    for own, other in ((x, y), (y, x)):
        partner = ((np.arange(len(own)) + 0.5) * len(other) / len(own)).astype(int)
        mirrored.append(np.where(np.isnan(other[partner]), np.nan, own))
    return mirrored


def fill_missing(values: Floats, basis: Floats | None = None) -> Floats:
    """Put each gene's mean in its gaps or, given covariates in `basis`, what those predict."""
    missing = np.isnan(values)
    means = np.nansum(values, axis=0) / np.maximum((~missing).sum(axis=0), 1)
    filled = np.where(missing, means, values)
    if basis is not None and basis.shape[1] > 1:
        for gene in np.flatnonzero(missing.any(axis=0)):
            gaps = missing[:, gene]
            slopes = np.linalg.lstsq(basis[~gaps], values[~gaps, gene] - means[gene])[0]
            filled[gaps, gene] += basis[gaps] @ slopes
    return filled


def filled_notice(genes: Iterable[object]) -> str:
    return f"Missing values in {listing(genes)} were {RULE}."
