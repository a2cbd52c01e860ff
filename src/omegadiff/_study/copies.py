"""Samples that repeat another: exact copies are left out, and near-copies get a warning.

A repeated sample makes its group's chance correlations look firmer than they are.
"""

import hashlib
from collections import defaultdict

import numpy as np
import pandas as pd

from omegadiff._errors import listing, warn
from omegadiff._sources.dataset import Dataset
from omegadiff._study.counts import Values
from omegadiff._study.sample_selection import Selection

_JUDGED_GENES = 2000
_MOST_COMPARED = 3000  # samples; the table of their distances grows as the square
_NEIGHBOUR = 8  # a near-copy is judged against this neighbour, so up to 8 replicates are seen
_NEAR = 0.2  # of the squared distance to that neighbour
_CHANCE = 0.01


def leave_out_copies(data: Dataset, selection: Selection) -> None:
    """The first of a group's copies stays. Copies with different labels all go."""
    samples, group_of = selection.samples, selection.group_of()
    values = data.values_of(samples)
    alike = defaultdict(list)
    for name, column in zip(samples, values.T, strict=True):
        plain = np.where(np.isnan(column), np.nan, column + 0.0)  # one NaN, and one zero
        alike[hashlib.blake2b(plain.tobytes()).digest()].append(name)
    sets = [names for names in alike.values() if len(names) > 1]
    if not sets or _could_agree_by_chance(values):
        return
    reasons: dict[str, str] = {}
    for first, *rest in sets:
        if group_of[[first, *rest]].nunique() == 1:
            reasons |= dict.fromkeys(rest, f"a copy of {first}")
        else:
            reasons |= dict.fromkeys([first, *rest], "the same values as a sample of another group")
    selection.leave_out(reasons, quietly=True)
    named = "; ".join(" = ".join(names) for names in sets[:20])
    more = f"; and {len(sets) - 20} more sets" if len(sets) > 20 else ""
    warn(
        f"Left out {len(reasons)} of the samples, as exact copies: {named}{more}. The first of "
        "each set was kept, unless its copies are in different groups."
    )


def _could_agree_by_chance(values: Values) -> bool:
    """As the samples of a table with a few small whole numbers do."""
    pairs = values.shape[1] * (values.shape[1] - 1)
    expected = pairs / 2
    for row in values:
        times = np.unique(row, return_counts=True)[1]
        expected *= max(times @ (times - 1), 2) / pairs
        if expected < _CHANCE:
            return False
    return True


def sample_products(table: pd.DataFrame, group_of: "pd.Series[int]") -> tuple[Values, int] | None:
    """The samples' inner products over the most variable genes, each standardized within groups.

    Also how many genes that is; None if there are too many samples or no genes.
    """
    if len(table) > _MOST_COMPARED:
        return None
    genes = table.var().dropna().nlargest(_JUDGED_GENES).index
    centred = table[genes] - table[genes].groupby(group_of).transform("mean")
    values = centred.fillna(0).to_numpy()
    spread = values.std(axis=0)
    values = values[:, spread > 1e-9] / spread[spread > 1e-9]
    return (values @ values.T, values.shape[1]) if values.size else None


def warn_of_near_copies(
    products: Values, genes: int, group_of: "pd.Series[int]", units: "pd.Series[str]"
) -> None:
    """Samples of one unit are expected to be alike, and are not compared."""
    lengths = np.diag(products)
    distances = lengths[:, None] + lengths - 2 * products
    found = []
    for group in group_of.unique():
        members = np.flatnonzero(group_of == group)
        within, unit = distances[np.ix_(members, members)], units.to_numpy()[members]
        neighbour = min(_NEIGHBOUR, len(members) // 2 + 1)
        usual = np.sort(within, axis=1)[:, neighbour]
        # Among few genes, some samples lie close by chance.
        near = min(_NEAR, (_CHANCE / (len(products) * neighbour)) ** (6 / genes))
        close = (within < near * np.minimum.outer(usual, usual)) & (unit[:, None] != unit)
        found += [group_of.index[members[pair]] for pair in np.argwhere(np.triu(close))]
    if found:
        warn(
            f"Some samples are near-copies of each other: {listing(map(' and '.join, found), 5)}. "
            "If they are replicates, or of one donor, p-values are too small. Name the column that "
            "ties them under groups.merge or groups.units."
        )
