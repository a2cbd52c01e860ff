"""Taking hidden factors out of the values, once, before any test.

A gene has one slope on a factor in both groups. Taking the factor out is then the same linear map
for every sample, so samples that were exchangeable stay so, and the tests relabel them as before.
A slope for each group, as a covariate gets, would remove a different part of each group's wiring.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Literal

import numpy as np
import pandas as pd

from omegadiff._errors import OmegadiffError
from omegadiff._stats.arrays import Floats
from omegadiff._stats.design.groups import Groups
from omegadiff._stats.design.samples import FEWEST_SAMPLES, Samples
from omegadiff._stats.hidden_factors.scaling import on_one_scale
from omegadiff._stats.hidden_factors.search import FEWEST_GENES, Factors, find_factors
from omegadiff._stats.threads import chunks, serial_blas

SEARCHED = 10  # principal components, for `hidden_factors: auto`
DOMINANT = 0.2  # a factor with this share of the variance drowns the rest, even if it is even
# For the comparison with random sets. Later components are more and more the pathways' own.
SEARCHED_FOR_BACKGROUND = 5
# An even factor is noise in every pair of genes, but also shows which genes have left it.
EVEN_SHARE = 0.5
_MOST_HELD = 2**22  # values in one working array


def without_factors(
    tables: tuple[pd.DataFrame, pd.DataFrame], groups: Groups, samples: Samples, factors: Factors
) -> list[pd.DataFrame]:
    """The `tables` that `groups` were made from. Means, covariates' effects and gaps stay."""
    columns = tables[0].columns.get_indexer(groups.genes)
    arrays = [table.to_numpy(copy=True) for table in tables]
    for genes, parts in _fitted(groups, factors.scores, np.ones(len(factors.explained))):
        for values, rows, part in zip(arrays, samples.rows, parts, strict=True):
            values[np.ix_(rows, columns[genes])] -= part
    return [
        pd.DataFrame(values, table.index, table.columns, copy=False)
        for values, table in zip(arrays, tables, strict=True)
    ]


def set_factors_aside(groups: Groups) -> tuple[Groups, Factors]:
    """For the comparison with random sets: uneven factors go, and even ones are weakened."""
    if len(groups.genes) < FEWEST_GENES:
        none = np.empty(0, bool)
        return groups, Factors(np.empty((sum(groups.sizes), 0)), np.empty(0), none, none)
    found = find_factors(groups.x, groups.y, SEARCHED_FOR_BACKGROUND)
    factors = found.only(found.study_wide | found.uneven)
    x, y = groups.x.copy(), groups.y.copy()
    for genes, parts in _fitted(groups, factors.scores, np.where(factors.uneven, 1, EVEN_SHARE)):
        x[:, genes] -= parts[0]
        y[:, genes] -= parts[1]
    return replace(groups, x=x, y=y), factors


def chosen_factors(groups: Groups, count: int | Literal["auto"]) -> Factors:
    if count == "auto":
        found = find_factors(groups.x, groups.y, SEARCHED)
        return found.only(found.uneven | (found.study_wide & (found.explained > DOMINANT)))
    most = min(min(groups.effective_sizes) - FEWEST_SAMPLES, len(groups.genes) // 4)
    if count > most:
        first, second = groups.sizes
        raise OmegadiffError(
            f"hidden_factors is {count}, but groups of {first} and {second} samples with "
            f"{len(groups.genes):,} genes allow at most {max(most, 0)}. Lower it, or use auto."
        )
    # A spare component lets a pathway's own factor be passed over.
    found = find_factors(groups.x, groups.y, SEARCHED, least=count + 1)
    return found.only(np.arange(len(found.explained)) < count)


def _fitted(groups: Groups, scores: Floats, shares: Floats) -> Iterator[tuple[slice, list[Floats]]]:
    """For one run of genes after another, those `shares` of the factors' part in x and in y."""
    if not len(shares):
        return
    for run in chunks(range(len(groups.genes)), _MOST_HELD // len(scores)):
        genes = slice(run.start, run.stop)
        with serial_blas():
            x, y = (rows[:, genes].astype(np.float64) for rows in (groups.x, groups.y))
            values, scales = on_one_scale(x, y, scores)
            parts = np.split(scores * shares @ (scores.T @ values), [len(x)])
        yield genes, [part * scale for part, scale in zip(parts, scales, strict=True)]
