"""Names for the kinds of array that the statistics pass around."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]
Table = ArrayLike | pd.DataFrame


def square(pairs: Floats, genes: int) -> Floats:
    """The symmetric matrix, zero on its diagonal, whose upper triangle is `pairs` row by row."""
    matrix = np.zeros((genes, genes))
    matrix[np.triu_indices(genes, 1)] = pairs
    return matrix + matrix.T


def upper(matrix: Floats) -> Floats:
    """One value for each pair of genes: the upper triangle, row by row."""
    return matrix[np.triu_indices(len(matrix), 1)]


def gene_by_gene(pairs: Floats, genes: pd.Index) -> pd.DataFrame:
    return pd.DataFrame(square(pairs, len(genes)), genes, genes)
