"""Which group is unlike the others, in a pathway that differs among three or more."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from omegadiff._stats.arrays import Floats
from omegadiff._stats.joint.pvalues import simes

CLEARLY_FURTHER = 2.0


class OddGroup(NamedTuple):
    group: int
    alone: bool  # whether the other groups show no difference without it


def odd_group(
    pairs: Sequence[tuple[int, int]], pvalues: Floats, effects: Floats, level: float
) -> OddGroup | None:
    """`pairs` has the two groups of each comparison, and the arrays a value for each.

    A group is odd if it is the only one without which no difference is left. Where the others
    differ too, it is odd if each of its comparisons has twice the effect of any other.
    """
    if np.isnan(pvalues).any():
        return None
    inside = {group: np.any(np.equal(pairs, group), axis=1) for group in np.unique(pairs).tolist()}
    # A reference that is in every comparison would leave nothing to judge it by.
    inside = {group: own for group, own in inside.items() if not own.all()}
    explaining = [
        group
        for group, own in inside.items()
        if simes(pvalues[None, ~own])[0] > level >= pvalues[own].min()
    ]
    if explaining:
        return OddGroup(explaining[0], alone=True) if len(explaining) == 1 else None
    for group, own in inside.items():
        further = effects[own].min() > CLEARLY_FURTHER * effects[~own].max() > 0
        if further and pvalues[own].max() <= level:
            return OddGroup(group, alone=False)
    return None
