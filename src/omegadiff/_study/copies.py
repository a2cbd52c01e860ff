"""Leaving out the samples that are exact copies of another.

A repeated sample makes its group's chance correlations look firmer than they are.
"""

import hashlib
from collections import defaultdict

import numpy as np

from omegadiff._errors import warn
from omegadiff._sources.dataset import Dataset
from omegadiff._study.counts import Values
from omegadiff._study.sample_selection import Selection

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
