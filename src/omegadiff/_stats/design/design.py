"""How two groups of samples are to be compared."""

from dataclasses import dataclass

from numpy.typing import ArrayLike

from omegadiff._stats.arrays import Table


@dataclass(frozen=True, kw_only=True)
class Design:
    """The public functions take these as arguments, and pass them on as one thing."""

    standardize: bool = True
    covariates: tuple[Table, Table] | None = None  # a table for x and one for y
    paired: bool = False  # row i of x goes with row i of y
    units: tuple[ArrayLike, ArrayLike] | None = None  # each sample's donor, for x and for y
    normal_scores: bool = False


INDEPENDENT_SAMPLES = Design()
