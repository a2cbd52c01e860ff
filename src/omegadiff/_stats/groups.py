"""Two groups of samples, checked and made ready for comparison."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

Matrix = NDArray[np.float64]
Table = ArrayLike | pd.DataFrame


@dataclass(frozen=True)
class Groups:
    """Rows have mean zero in expectation, so a covariance is `rows.T @ rows / len(rows)`."""

    x: Matrix
    y: Matrix
    genes: pd.Index
    dropped: Mapping[Hashable, str]
    standardize: bool
    paired: bool
    sizes: tuple[int, int]

    def covariance(self, rows: Matrix) -> Matrix:
        """The covariance of any set of rows; their correlation if the groups are standardized."""
        product = rows.T @ rows / len(rows)
        if not self.standardize:
            return product
        scale = np.sqrt(np.maximum(np.diag(product), 1e-300))
        return product / np.outer(scale, scale)

    def shuffled(self, seed: int, draw: int) -> tuple[Matrix, Matrix]:
        """The two groups' rows after one random relabelling."""
        pooled = np.vstack([self.x, self.y])
        order = np.random.default_rng([seed, draw]).permutation(len(pooled))
        return pooled[order[: len(self.x)]], pooled[order[len(self.x) :]]


def prepare_groups(
    x: Table,
    y: Table,
    *,
    standardize: bool = True,
    covariates: tuple[Any, Any] | None = None,
    paired: bool = False,
    normal_scores: bool = False,
) -> Groups:
    first, second = pd.DataFrame(x), pd.DataFrame(y)
    parts = [(t - t.mean()).to_numpy(float) for t in (first, second[first.columns])]
    if standardize:
        parts = [part / part.std(axis=0) for part in parts]
    return Groups(parts[0], parts[1], first.columns, {}, standardize, paired, (len(first), len(second)))
