"""Which columns of the sample sheet a referee would want to see as covariates."""

import re
from contextlib import suppress

import numpy as np
import pandas as pd

from omegadiff._analysis.extracted import Extracted, Pathway
from omegadiff._errors import OmegadiffError
from omegadiff._stats.design.groups import Groups
from omegadiff._stats.hidden_factors.traits import column_shares
from omegadiff._study.columns import categories, numbers
from omegadiff._study.covariates import column_of_covariate, looks_like_batches
from omegadiff._study.study import Contrast

_LEAST_KNOWN = 0.75  # with more gaps, a covariate's row would mostly show the loss of samples
_SAMPLES_A_CATEGORY = 4  # with fewer, the column names samples and does not describe them
_LEAST_SHARE = 0.05  # of the variance; in a large study, chance alone is too low a bar
_IDENTIFIER = re.compile(r"(^|[^a-z])(id|index|barcode)$", re.I)


def recorded_columns(extracted: Extracted) -> pd.DataFrame:
    """The columns that could be covariates and are not yet in the design, as numbers or text."""
    sheet, settings = extracted.study.samples, extracted.settings
    named = [value for value in settings.groups.model_dump().values() if isinstance(value, str)]
    in_design = {
        name.casefold() for name in [*named, *map(column_of_covariate, settings.covariates)]
    }
    columns = {}
    for name in map(str, sheet):
        if name.casefold() in in_design or _IDENTIFIER.search(name):
            continue
        column = _read(sheet[name])
        if _describes_samples(column, extracted.study.contrast):
            columns[name] = column
    return pd.DataFrame(columns, sheet.index)


def going_with(
    columns: pd.DataFrame, pathway: Pathway, groups: Groups, core: pd.Series
) -> list[str]:
    """The columns that go with the groups, or with the core within them; the closest first.

    `core` holds each of its genes' sign.
    """
    if columns.empty:
        return []
    x, y = pathway.contrast.as_x_and_y(columns)
    in_x, in_y = pathway.kind.samples.rows  # as `groups` has them
    table = pd.concat([x.iloc[in_x], y.iloc[in_y]])
    values = np.vstack([rows / rows.std(axis=0) for rows in (groups.x, groups.y)])
    activity = values[:, groups.genes.get_indexer(core.index)] @ core.to_numpy()
    label = np.repeat([1.0, 0.0], groups.sizes)
    shares = {
        str(name): max(
            column_shares(label[:, None], column, 0).item(),
            column_shares(activity[:, None], column, len(groups.x)).item(),
        )
        for name, column in table.items()
    }
    telling = [name for name, share in shares.items() if share >= _LEAST_SHARE]
    return sorted(telling, key=lambda name: -shares[name])


def _read(cells: pd.Series) -> pd.Series:
    with suppress(OmegadiffError):  # a comma that may be a decimal mark
        read = numbers(cells, "")
        if not read.odd and not looks_like_batches(read):
            return read.values
    return categories(cells)


def _describes_samples(column: pd.Series, contrast: Contrast) -> bool:
    parts = contrast.split(column)
    if min(part.notna().mean() for part in parts) < _LEAST_KNOWN:
        return False
    if column.dtype != float and column.nunique() * _SAMPLES_A_CATEGORY > column.count():
        return False
    return any(part.nunique() > 1 for part in parts)
