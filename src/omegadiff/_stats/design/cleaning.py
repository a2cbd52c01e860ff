"""Turning two tables into matched arrays, and the rules for genes that cannot be compared."""

from collections.abc import Hashable, Iterator

import numpy as np
import pandas as pd

from omegadiff._errors import OmegadiffError, listing
from omegadiff._stats.arrays import Floats, Table, unit_columns
from omegadiff._stats.design.missing import MOST_MISSING

_ROUNDING = 1e-10


def matched_tables(x: Table, y: Table) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Both groups as tables of floats, with the same genes in the order of `x`."""
    first, second = _numbers(x, "x"), _numbers(y, "y")
    if isinstance(x, pd.DataFrame) and isinstance(y, pd.DataFrame):
        if first.columns.equals(second.columns):
            return first, second
        alone = first.columns.symmetric_difference(second.columns, sort=False)
        if len(alone):
            raise OmegadiffError(
                f"x and y must have the same genes as columns, but only one has {listing(alone)}."
            )
        return first, second.reindex(columns=first.columns)
    if first.shape[1] != second.shape[1]:
        raise OmegadiffError(
            f"x has {first.shape[1]} columns and y has {second.shape[1]}. "
            "Both must be samples by genes, with the same genes."
        )
    first.columns = second.columns = (second if isinstance(y, pd.DataFrame) else first).columns
    return first, second


def _numbers(table: Table, name: str) -> pd.DataFrame:
    try:
        values = (
            table.to_numpy(np.float64, na_value=np.nan)
            if isinstance(table, pd.DataFrame)
            else np.ma.filled(np.ma.asarray(table, np.float64), np.nan)
        )
    except (TypeError, ValueError) as error:
        raise OmegadiffError(f"{name} must be a table of numbers only ({error}).") from None
    if values.ndim != 2:
        raise OmegadiffError(f"{name} must be samples by genes, but has the shape {values.shape}.")
    samples, genes = (
        (table.index, table.columns) if isinstance(table, pd.DataFrame) else (None, None)
    )
    frame = pd.DataFrame(np.asarray(values), samples, genes)
    if frame.columns.has_duplicates:
        repeated = frame.columns[frame.columns.duplicated()].unique()
        raise OmegadiffError(f"{name} has several columns named {listing(repeated)}. Rename them.")
    if np.isinf(values).any():
        infinite = frame.columns[np.isinf(values).sum(axis=0) > 0]
        raise OmegadiffError(
            f"{name} has infinite values for {listing(infinite)}, as the logarithm of zero gives. "
            "Replace them, or mark them as missing with NaN."
        )
    return frame


def faults(stored: list[Floats], adjusted: list[Floats]) -> Iterator[tuple[int, str]]:
    """The places of the genes that cannot be used even on their own, with the reasons."""
    for values in stored:
        for gene in np.flatnonzero(np.isnan(values).mean(axis=0) > MOST_MISSING):
            yield int(gene), f"missing in over {MOST_MISSING:.0%} of a group's samples"
    for values, rows in zip(stored, adjusted, strict=True):
        rounding = _ROUNDING * np.fmax.reduce(np.abs(values), axis=0, initial=0)
        for gene in np.flatnonzero(rows.std(axis=0) <= rounding):
            yield int(gene), "does not vary within a group"


def unusable_genes(
    genes: pd.Index, stored: list[Floats], adjusted: list[Floats]
) -> dict[Hashable, str]:
    """The genes to leave out, each with its reason. No rule depends on the order of the genes."""
    names, reasons = genes.tolist(), dict[Hashable, str]()
    for gene, reason in faults(stored, adjusted):
        reasons.setdefault(names[gene], reason)

    left = [j for j, gene in enumerate(names) if gene not in reasons]
    numbered = pd.api.types.is_numeric_dtype(genes)
    left.sort(key=lambda j: names[j] if numbered else str(names[j]))
    copies = np.zeros((len(left), len(left)), bool)
    for rows in adjusted:
        scaled = unit_columns(rows[:, left])
        copies |= np.abs(scaled.T @ scaled) >= 1 - _ROUNDING
    for earlier, later in zip(*np.nonzero(np.triu(copies, 1)), strict=True):
        if names[left[earlier]] not in reasons:
            reasons.setdefault(names[left[later]], f"duplicates {names[left[earlier]]}")
    return reasons
