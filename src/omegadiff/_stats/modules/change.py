"""Whether the mean correlation of a given set of genes differs between two groups.

The statistic is the difference of Fisher's z for an intraclass correlation, whose error hardly
depends on the correlation. A set's mean correlation follows from the variance of the sum of its
standardized genes, so no draw needs a matrix of correlations.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from omegadiff._stats.arrays import Floats, Integers
from omegadiff._stats.design.groups import Groups
from omegadiff._stats.design.relabelling import Labellings
from omegadiff._stats.design.units import evened
from omegadiff._stats.resampling.stopping import GROWTH
from omegadiff._stats.threads import chunks, in_order, serial_blas

_SETTLED = 20  # draws as extreme as the real labels, which give a p-value to within a quarter
_OUTSIDE = 0.05  # of the interval
_MOST_HELD = 2**19  # values in one working array
_TINY = 1e-9


class Draws(NamedTuple):
    first: int  # for every set
    most: int  # for a set whose p-value is still too small to be told
    seed: int
    threads: int = 1


class SetChange(NamedTuple):
    r_x: float
    r_y: float
    low: float  # with `high`, a 95% interval for r_x - r_y
    high: float
    p_value: float
    score: float  # the change, in standard deviations of the draws
    draws: int


def set_changes(
    groups: Groups,
    sets: Sequence[Integers],
    draws: Draws,
    signs: Sequence[Floats] | None = None,
    directions: Sequence[int] | None = None,
) -> list[SetChange]:
    """`sets` hold places among the groups' genes, two or more each.

    `signs` reverse some of a set's genes. With `directions` the test is one-sided: 1 asks whether
    the set is tighter in x, and -1 whether it is looser. The interval is always two-sided.

    A set goes on to more draws while few are as extreme as the real labels. That keeps its p-value
    valid, as `stopping` explains.
    """
    if not sets:
        return []
    groups, sizes, dealt, real, observed = _start(groups, sets, signs)
    design = groups.relabelling
    found: dict[int, SetChange] = {}
    going, drawn = np.arange(len(sets)), np.empty((0, len(sets)))
    wanted, most = draws.first, design.available(max(draws.first, draws.most))
    while len(going):
        values = dealt[:, np.isin(np.repeat(np.arange(len(sets)), sizes), going)]
        further = range(len(drawn), min(wanted, most))
        more = _drawn(groups, values, sizes[going], observed[going], further, draws)
        drawn = np.vstack([drawn, more])
        if directions is None:
            extreme = np.abs(drawn) >= np.abs(observed[going]) - _TINY
        else:
            extreme = (drawn - observed[going]) * np.asarray(directions)[going] >= -_TINY
        counts = extreme.sum(axis=0)
        done = (counts >= _SETTLED) | (len(drawn) == most)
        for index, null, count in zip(going[done], drawn.T[done], counts[done], strict=True):
            found[index] = _change(real[:, index], sizes[index], null, count, groups.sizes)
        going, drawn, wanted = going[~done], drawn[:, ~done], GROWTH * (wanted + 1) - 1
    return [found[index] for index in range(len(sets))]


def common_p_value(groups: Groups, sets: Sequence[Integers], draws: Draws) -> float:
    """Whether the sets change one way on average."""
    groups, sizes, dealt, _, observed = _start(groups, sets, None)
    wanted = range(groups.relabelling.available(draws.first))
    drawn = _drawn(groups, dealt, sizes, observed, wanted, draws).mean(axis=1)
    return (1 + int(np.sum(np.abs(drawn) >= abs(observed.mean()) - _TINY))) / (1 + len(drawn))


class _Start(NamedTuple):
    groups: Groups  # the sets' genes side by side, standardized
    sizes: Integers
    dealt: Floats  # the rows that a draw deals out
    real: Floats  # [group, set]: the mean correlations
    observed: Floats


def _start(groups: Groups, sets: Sequence[Integers], signs: Sequence[Floats] | None) -> _Start:
    sizes, places = np.array([len(each) for each in sets]), np.concatenate(sets)
    turned = 1.0 if signs is None else np.concatenate(signs)
    x, y = (rows[:, places].astype(float) * turned for rows in (groups.x, groups.y))
    x, y = x / x.std(axis=0), y / y.std(axis=0)
    groups = replace(groups, x=x, y=y, genes=groups.genes[places], standardize=True)
    design = groups.relabelling
    with serial_blas():
        real = _mean_correlations(groups, np.vstack([x, y]), sizes, design.real())[0]
        dealt = evened(groups.dealt, design, groups.bases)
    return _Start(groups, sizes, dealt, real, _statistic(real, sizes, len(x), len(dealt)))


def _drawn(
    groups: Groups, values: Floats, sizes: Integers, observed: Floats, wanted: range, draws: Draws
) -> Floats:
    """The statistic, as [draw, set]."""

    def of_batch(batch: range) -> Floats:
        labellings = groups.relabelling.draw(draws.seed, batch)
        means = _mean_correlations(groups, values, sizes, labellings)
        statistics = _statistic(means, sizes, labellings.first[:, None], len(values))
        return np.where(labellings.real[:, None], observed, statistics)  # so that they always tie

    columns = max(basis.shape[1] for basis in groups.bases)
    batches = chunks(wanted, _MOST_HELD // (columns * max(values.shape)))
    return np.vstack(list(in_order(of_batch, batches, draws.threads)))


def _mean_correlations(
    groups: Groups, values: Floats, sizes: Integers, labellings: Labellings
) -> Floats:
    """[draw, group, set]. The sets' columns lie side by side in `values`."""
    bases = _bases(groups, labellings)
    members = (bases[:, 0] > 0).astype(float)
    fitted = (bases.reshape(-1, len(values)) @ values).reshape(*bases.shape[:2], -1)
    squares = members @ values**2 - np.square(fitted).sum(axis=1)
    weights = np.maximum(squares, _TINY) ** -0.5  # a draw can leave a gene constant
    starts = np.cumsum(sizes) - sizes
    of_sums = -np.square(np.add.reduceat(fitted * weights[:, None], starts, axis=2)).sum(axis=1)
    for index, (start, size) in enumerate(zip(starts, sizes, strict=True)):
        sums = weights[:, start : start + size] @ values[:, start : start + size].T
        of_sums[:, index] += np.einsum("ds,ds,ds->d", sums, sums, members)
    return np.asarray((of_sums - sizes) / (sizes * (sizes - 1))).reshape(-1, 2, len(sizes))


def _bases(groups: Groups, labellings: Labellings) -> Floats:
    """[draw and group, column, pooled row]: what is regressed out, and zero outside the group."""
    parts = [
        part
        for order, first in zip(labellings.orders, labellings.first, strict=True)
        for part in zip(
            (order[:first], order[first:]), groups.bases_after(order, first), strict=True
        )
    ]
    bases = np.zeros((len(parts), max(basis.shape[1] for _, basis in parts), sum(groups.sizes)))
    for placed, (rows, basis) in zip(bases, parts, strict=True):
        placed[: basis.shape[1], rows] = basis.T
    return bases


def _statistic(means: Floats, sizes: Integers, in_x: Integers | int, samples: int) -> Floats:
    z = _fisher_z(means, sizes)
    return np.asarray((z[..., 0, :] - z[..., 1, :]) * _precision(in_x, samples))


def _precision(in_x: Integers | int, samples: int) -> Floats:
    """It matters only where units make the groups' sizes differ from draw to draw."""
    return np.asarray(np.sqrt(in_x * (samples - in_x) / samples))


def _fisher_z(r: Floats, genes: Integers | int) -> Floats:
    return np.asarray(np.log(np.maximum(1 + (genes - 1) * r, _TINY) / np.maximum(1 - r, _TINY)) / 2)


def _change(
    r: Floats, genes: int, null: Floats, as_extreme: int, samples: tuple[int, int]
) -> SetChange:
    null = null / _precision(samples[0], sum(samples))
    z_x, z_y = _fisher_z(r, genes)
    # The margin that the two-sided test would just pass; endless where it can pass nothing.
    margin = np.append(np.inf, np.sort(np.abs(null))[::-1])[int(_OUTSIDE * (len(null) + 1))]
    ends = [
        _correlation(z_x + shift / 2, genes) - _correlation(z_y - shift / 2, genes)
        for shift in (-margin, margin)
    ]
    p_value = (1 + int(as_extreme)) / (1 + len(null))
    score = float((z_x - z_y) / max(np.sqrt(np.mean(null**2)), _TINY))
    return SetChange(float(r[0]), float(r[1]), ends[0], ends[1], p_value, score, len(null))


def _correlation(z: float, genes: int) -> float:
    return float(1 - genes / (np.exp(2 * z) + genes - 1))
