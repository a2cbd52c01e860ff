"""The values on which pathways are compared with random sets."""

from dataclasses import replace

import numpy as np

from omegadiff._stats.arrays import Floats
from omegadiff._stats.design.groups import Groups
from omegadiff._stats.hidden_factors.removal import set_factors_aside
from omegadiff._stats.hidden_factors.search import Factors

CAP = 2  # standard deviations
_ROUNDS = 3  # an extreme value widens the very spread that it is judged by


def for_comparison(groups: Groups) -> tuple[Groups, Factors]:
    """With the hidden factors set aside, and extreme values capped.

    Without the cap, a pathway that is extreme in a few samples would stand out whenever chance put
    most of them in one group.
    """
    aside, factors = set_factors_aside(groups)
    x, y = (rows.copy() if aside is groups else rows for rows in (aside.x, aside.y))
    return replace(aside, x=_capped(x), y=_capped(y)), factors


def _capped(rows: Floats) -> Floats:
    for _ in range(_ROUNDS):
        limit = CAP * np.sqrt(np.einsum("ij,ij->j", rows, rows) / len(rows))
        np.clip(rows, -limit, limit, out=rows)
        rows -= rows.mean(axis=0)
    return rows
