"""Making one sample of several: of a library's lanes, technical replicates, or a donor's cells."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from omegadiff._errors import OmegadiffError, listing
from omegadiff._sources.dataset import Dataset
from omegadiff._study.counts import Mask, Values
from omegadiff._study.sample_selection import Selection
from omegadiff._study.scale_detection import Scale


def merged_names(units: "pd.Series[str]", selection: Selection) -> "pd.Series[str]":
    """The sample that each becomes part of. A unit in several groups has one in each."""
    group_of = selection.group_of()
    units = units[group_of.index]
    shared = group_of.groupby(units).transform("nunique") > 1
    labels = group_of.map(dict(enumerate(selection.labels)))
    return units.where(~shared, units + " (" + labels + ")")


def merge_samples(data: Dataset, names: "pd.Series[str]", scale: Scale) -> Dataset:
    """Counts are summed, and other values averaged over the samples that have one.

    The values come out restored: plain counts, and NaN for a zero that meant none.
    """
    from scipy import sparse

    names = names[data.samples.index[data.samples.index.isin(names.index)]]
    codes, merged = pd.factorize(names)
    sums, gaps, filled = (np.zeros((len(merged), len(data.genes))) for _ in range(3))
    for places, block in data.blocks(list(names.index)):
        block = scale.restore_sparse(block)
        shape = (len(merged), len(places))
        joining = sparse.csr_array((np.ones(shape[1]), (codes[places], range(shape[1]))), shape)
        if (missing := np.isnan(block.data)).any():
            gaps += _summed(joining, block, missing)
            block.data[missing] = 0
        if scale.zeros_missing:
            filled += _summed(joining, block, block.data != 0)
        sums += (joining @ block).toarray()
    sizes = np.bincount(codes)[:, None]
    known = filled if scale.zeros_missing else sizes - gaps
    if scale.kind == "counts":  # a sum that lacks a part would be too low
        values = np.where(known == sizes, sums, np.nan)
    else:
        values = np.divide(sums, known, out=np.full(sums.shape, np.nan), where=known > 0)
    return replace(
        data,
        expression=pd.DataFrame(values.T, data.expression.index, merged, copy=False),
        samples=_shared_values(data.samples.loc[names.index], names).loc[merged].fillna(""),
        stored=None,
    )


def merge_covariates(covariates: pd.DataFrame, names: "pd.Series[str]") -> pd.DataFrame:
    """Numbers are averaged. A category must be the same for all that become one sample."""
    covariates = covariates.loc[names.index]
    merged = _shared_values(covariates, names)
    for name, values in covariates.items():
        if values.dtype == float:
            merged[name] = values.groupby(names).mean()
        else:
            refuse_mixed(values, names, "covariates")
    return merged


def refuse_mixed(column: "pd.Series[str]", names: "pd.Series[str]", setting: str) -> None:
    kinds = column[names.index].groupby(names, sort=False).nunique()
    if (kinds > 1).any():
        raise OmegadiffError(
            f"{setting}: {column.name!r} differs among the samples that groups.merge joins into "
            f"{listing(kinds.index[kinds > 1], 3)}. Merge by a finer column, or do without it."
        )


def _shared_values(table: pd.DataFrame, names: "pd.Series[str]") -> pd.DataFrame:
    """A row for each merged sample, with the values that all its parts agree on."""
    parts = table.groupby(names.rename(None), sort=False)
    return parts.first().where(parts.nunique() == 1)


def _summed(joining: Any, block: Any, marked: Mask) -> Values:
    """How many of the block's `marked` entries each merged sample has, for each feature."""
    marks = block.copy()
    marks.data = marked.astype(float)
    return np.asarray((joining @ marks).toarray())
