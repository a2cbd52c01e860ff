"""Making one reference group of several, for a comparison against the rest.

Genes that are higher, or vary more, in one of those groups than in another would seem to go
together in the pool. So each group gives up its own level and spread.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from omegadiff._errors import caught_warnings
from omegadiff._stats.arrays import Floats
from omegadiff._stats.design.adjustment import adjust, covariate_columns, group_bases
from omegadiff._stats.design.missing import fill_missing
from omegadiff._study.study import Study


def with_rest_pooled(study: Study) -> Study:
    """The study as it is, unless its reference is made of subgroups."""
    contrast, subgroups = study.contrast, study.contrast.subgroups
    if subgroups is None:
        return study
    members = pd.get_dummies(subgroups, dtype=float)
    # As covariates, the subgroups cost each relabelling the degrees of freedom that they cost here.
    # Centred in the reference and zero in the case, they say nothing of which is which.
    coded = (members - members.mean()).iloc[:, 1:].reindex(study.values.index, fill_value=0.0)
    covariates = pd.concat([contrast.covariates, coded.add_prefix("the group ")], axis=1)
    with caught_warnings():  # `extract` goes on to warn of the covariates
        columns = covariate_columns(covariates, contrast.sizes[0])
    basis, _ = group_bases(columns, contrast.sizes[0], paired=False)
    values = study.values.copy()
    values.iloc[: contrast.sizes[0]] = _pooled(
        study.reference.to_numpy(), basis, members.to_numpy()
    )
    step = (
        f"The rest consisted of {', '.join(members.columns[:-1])} and {members.columns[-1]}. In "
        "each of them, every gene was given the same mean and variance before they were pooled."
    )
    return replace(
        study.with_values(values),
        contrast=replace(contrast, covariates=covariates),
        record=replace(study.record, steps=[*study.record.steps, step]),
    )


def _pooled(rows: Floats, basis: Floats, members: Floats) -> Floats:
    """`members` is [sample, subgroup]. A missing value stays missing."""
    filled, known = fill_missing(rows, basis), np.isfinite(rows)
    residuals = adjust(filled, basis)
    squares = members.T @ residuals**2
    freedom = members.T @ (known * (1 - np.sum(basis**2, axis=1, keepdims=True)))
    own = squares / np.maximum(freedom, 1e-12)
    common = squares.sum(axis=0) / np.maximum(freedom.sum(axis=0), 1e-12)
    scales = np.sqrt(np.divide(common, own, out=np.ones_like(own), where=own > 1e-12 * common))
    return np.where(known, filled.mean(axis=0) + residuals * (members @ scales), np.nan)
