"""What is regressed out of each group: its mean, and any covariates."""

import numpy as np
import pandas as pd

from omegadiff._errors import OmegadiffError, warn
from omegadiff._stats.arrays import Floats, Table

_NEARLY_CONFOUNDED = 0.5  # share of the group label's variance that one covariate explains


def covariate_table(
    covariates: tuple[Table, Table], samples: tuple[pd.Index, pd.Index]
) -> pd.DataFrame:
    """One row for each sample of x and then of y. Rows match by name if they can, else in order."""
    if not isinstance(covariates, tuple | list) or len(covariates) != 2:
        raise OmegadiffError("covariates must be two tables: one for x and one for y.")
    tables = []
    for given, names, group in zip(covariates, samples, "xy", strict=True):
        table = pd.DataFrame(given)  # type: ignore[arg-type]
        if len(table) != len(names):
            raise OmegadiffError(
                f"{group} has {len(names)} samples, but its covariates have {len(table)} rows."
            )
        named = not isinstance(table.index, pd.RangeIndex) and not isinstance(names, pd.RangeIndex)
        if named and names.is_unique and set(table.index) == set(names):
            table = table.reindex(names)
        tables.append(table)
    if set(tables[0].columns) != set(tables[1].columns) or tables[0].columns.has_duplicates:
        raise OmegadiffError("The covariates of x and of y must have the same, distinct columns.")
    joined = pd.concat(tables, ignore_index=True)
    # Numbered categories must not turn into a quantity when the two tables are joined.
    categorical = {name for table in tables for name in table.select_dtypes("category")}
    return joined.infer_objects().astype(dict.fromkeys(categorical, "category"))


def covariate_columns(covariates: pd.DataFrame, first: int) -> Floats:
    """The covariates as numbers. The `first` rows are one group, and the rest the other."""
    in_first = np.arange(len(covariates)) < first
    blocks = [np.empty((len(covariates), 0))]
    for name, values in covariates.items():
        blocks.append(numeric_columns(str(name), values))
        _check_confounding(str(name), blocks[-1], in_first)
    return np.hstack(blocks)


def group_bases(columns: Floats, first: int, paired: bool) -> tuple[Floats, Floats]:
    """For the `first` rows and for the rest, orthonormal columns that span the design."""
    if paired:  # adjusted for different designs, partners would drift apart, and more in each draw
        both = _basis(np.hstack([columns[:first], columns[first:]]))
        return both, both
    return _basis(columns[:first]), _basis(columns[first:])


def effective_size(basis: Floats) -> int:
    """The sample size, less one for each covariate column."""
    return int(len(basis) - basis.shape[1] + 1)


def adjust(rows: Floats, basis: Floats) -> Floats:
    """`rows` are samples by genes, or a stack of such."""
    centred = rows - rows.mean(axis=-2, keepdims=True)  # first, so a large mean costs no precision
    if basis.shape[1] == 1:
        return centred
    return centred - basis[:, 1:] @ (basis[:, 1:].T @ centred)


def numeric_columns(name: str, values: pd.Series) -> Floats:
    if not pd.api.types.is_numeric_dtype(values):
        return pd.get_dummies(values.astype(str)).to_numpy(np.float64)
    numbers = values.to_numpy(np.float64)
    if np.isinf(numbers).any():
        raise OmegadiffError(f"The covariate {name!r} has infinite values. Mark them as missing.")
    return ((numbers - numbers.mean()) / (numbers.std() or 1.0))[:, None]


def _basis(design: Floats) -> Floats:
    """The constant comes first; columns that add nothing to the others are dropped."""
    constant = np.full((len(design), 1), len(design) ** -0.5)
    directions, lengths, _ = np.linalg.svd(design - design.mean(axis=0), full_matrices=False)
    return np.hstack([constant, directions[:, lengths > 1e-8]])


def _check_confounding(name: str, columns: Floats, in_first: np.ndarray) -> None:
    label = in_first.astype(np.float64)[:, None]
    explained = 1 - adjust(label, _basis(columns)).var() / label.var()
    if explained > 1 - 1e-9:
        raise OmegadiffError(
            f"The covariate {name!r} is confounded with the group: it tells exactly which group "
            "each sample is in, so no adjustment can separate the two. Remove it from the "
            f"covariates, and bear in mind that any difference found may be due to {name!r}."
        )
    if explained > _NEARLY_CONFOUNDED:
        warn(
            f"The covariate {name!r} is largely confounded with the group (it explains "
            f"{explained:.0%} of the group label), so a difference in wiring may be due to either."
        )
