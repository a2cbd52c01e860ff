"""Names for the kinds of array that the statistics pass around."""

from functools import lru_cache

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]
Table = ArrayLike | pd.DataFrame


def square(pairs: Floats, genes: int) -> Floats:
    """The symmetric matrix, zero on its diagonal, whose upper triangle is `pairs` row by row."""
    *stack, _ = np.shape(pairs)
    flat = np.zeros((*stack, genes * genes))
    flat[..., _above_diagonal(genes)] = pairs
    matrix = flat.reshape(*stack, genes, genes)
    return matrix + matrix.mT


def upper(matrix: Floats) -> Floats:
    """One value for each pair of genes: the upper triangle, row by row. Takes a stack too."""
    *stack, genes, _ = matrix.shape
    return matrix.reshape(*stack, genes * genes).take(_above_diagonal(genes), axis=-1)


@lru_cache(maxsize=4)  # a pathway's steps follow each other
def _above_diagonal(genes: int) -> Integers:
    return np.flatnonzero(~np.tri(genes, dtype=bool))


def gene_by_gene(pairs: Floats, genes: pd.Index) -> pd.DataFrame:
    return pd.DataFrame(square(pairs, len(genes)), genes, genes)


def unit_columns(rows: Floats) -> Floats:
    """Centred columns scaled to length 1, so that their products are correlations."""
    squares = np.einsum("...ij,...ij->...j", rows, rows)[..., None, :]
    return rows / np.sqrt(np.maximum(squares, np.finfo(rows.dtype).tiny))


def strongest(products: Floats, least: float) -> tuple[Floats, Floats]:
    """The eigenvalues over `least`, and their vectors. The rest would take most of the time."""
    from scipy.linalg import eigh  # slow to import

    values, vectors = eigh(products, subset_by_value=(least, np.inf), check_finite=False)
    return values, vectors


def normal_scores(rows: Floats) -> Floats:
    """The normal quantiles of each column's ranks. Ties share a rank, and gaps stay."""
    from scipy.special import ndtri  # slow to import

    return ndtri(pd.DataFrame(rows).rank().to_numpy() / (np.sum(~np.isnan(rows), axis=0) + 1))
