"""The difference of Fisher's z, with a false discovery rate from relabelling.

Each correlation's change is judged against the changes of all the correlations under all the
relabellings, as Tusher, Tibshirani and Chu (2001) judge changes of level.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from omegadiff._stats.arrays import Floats, Integers
from omegadiff._stats.design.groups import Groups
from omegadiff._stats.design.relabelling import Labellings
from omegadiff._stats.edge_tests.scores import step_up
from omegadiff._stats.threads import chunks, serial_blas

# For some relabellings, the correlations in x and in y, each as [draw, correlation].
Relabelled = Callable[[Labellings], tuple[Floats, Floats]]

_CLOSEST = 0.9995  # beyond it, single precision cannot tell two correlations apart
_BINS_PER_UNIT = 1000  # of a score; counting in bins is many times as fast as sorting
_MOST_HELD = 2**22  # values in one working array
_TIE = 1e-4  # the draws are made in single precision


class Changes(NamedTuple):
    """The arrays have a value for each correlation."""

    r_x: Floats
    r_y: Floats
    scores: Floats  # x minus y, over the standard error that independent normal samples would give
    p_values: Floats  # two-sided
    q_values: Floats
    p_value: float  # of all the changes together, by the sum of their squared scores
    draws: int


def standardized(groups: Groups) -> Groups:
    """Or a gene's greater spread in one group would make outliers in every relabelled one."""
    if groups.standardize:
        return groups
    x, y = (rows / rows.std(axis=0) for rows in (groups.x, groups.y))
    return replace(groups, x=x, y=y, standardize=True)


def judged(
    groups: Groups, real: tuple[Floats, Floats], relabelled: Relabelled, draws: int, seed: int
) -> Changes:
    """`real` are the correlations in x and in y."""
    draws = groups.relabelling.available(draws)
    scores = _scores(groups, real[0][None], real[1][None], groups.relabelling.real())[0]
    places, total = _bins(np.abs(scores)), float(scores @ scores)

    # The real labels count as one more draw, which keeps a p-value or q-value from being 0.
    counts, as_large = np.bincount(places), 1
    with serial_blas():
        for chunk in chunks(range(draws), _MOST_HELD // max(len(scores), sum(groups.sizes))):
            labellings = groups.relabelling.draw(seed, chunk)
            drawn = _scores(groups, *relabelled(labellings), labellings)
            drawn[labellings.real] = scores  # so that the real labels always tie
            as_large += int(np.sum(np.vecdot(drawn, drawn) >= total * (1 - _TIE)))
            for row in np.abs(drawn, out=drawn):
                counts += np.bincount(_bins(row, len(counts) - 1), minlength=len(counts))

    p_values = (np.cumsum(counts[::-1])[::-1] / counts.sum())[places]
    q_values = step_up(np.abs(scores), p_values)
    return Changes(*real, scores, p_values, q_values, as_large / (draws + 1), draws)


def _scores(groups: Groups, r_x: Floats, r_y: Floats, labellings: Labellings) -> Floats:
    """Units change the groups' sizes from draw to draw, and with them the standard error."""
    moved = labellings.first - groups.sizes[0]
    sizes = np.array(groups.effective_sizes)[:, None] + [moved, -moved]
    errors = np.sqrt(np.sum(1 / np.maximum(sizes - 3, 1), axis=0))
    scores = _fisher_z(r_x)
    scores -= _fisher_z(r_y)
    scores /= errors[:, None].astype(scores.dtype)
    return scores


def _fisher_z(correlations: Floats) -> Floats:
    bounded = np.clip(correlations, -_CLOSEST, _CLOSEST)
    return np.arctanh(bounded, out=bounded)


def _bins(magnitudes: Floats, last: int | None = None) -> Integers:
    return np.clip(magnitudes * _BINS_PER_UNIT, None, last).astype(np.int64)
