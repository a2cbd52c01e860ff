"""One short segment of the path, solved on a working set and checked on the whole problem.

The pivots use only a working set: the entries that are closest to becoming active. At the end of
the segment, two products with H check the constraints of all the other entries. If one of those is
violated, the working set is enlarged and the segment is computed again.
"""

from enum import Enum
from typing import NamedTuple

import numpy as np

from omegadiff._stats.arrays import Floats, Integers
from omegadiff._stats.network import pivots
from omegadiff._stats.network.problem import NOTHING, Problem, Sparse

_PRICE = 1e-10  # an entry joins the working set if it exceeds its bound by this relative amount
_DUST = 1e-13  # relatively smaller values are rounding errors left by ties, and are set to zero
# A working set has this many candidates, and this many more for each active entry.
_SPARE, _SPARE_PER_ACTIVE = 300, 2


class Stop(Enum):
    """Why the penalty was not lowered further."""

    ARRIVED = pivots.ARRIVED  # the requested penalty was reached
    FULL = pivots.FULL  # a smaller penalty would give too many edges
    BLOCKED = pivots.BLOCKED  # a smaller penalty has no solution
    PAUSED = pivots.PAUSED  # a segment used all its steps, or a Walker could not certify a step


class Point(NamedTuple):
    """A solution, with all that is needed to check it and to walk on from it."""

    penalty: float
    primal: Sparse
    dual: Sparse  # for dtrace, the same as the primal
    signs: tuple[Floats, Floats]  # of the primal and the dual, which may hold zeros
    residual: Floats  # b - Hu
    prices: Floats  # H times the dual

    @property
    def solution(self) -> Sparse:
        kept = self.primal.values != 0
        return Sparse(self.primal.entries[kept], self.primal.values[kept])


class SegmentLimits(NamedTuple):
    """A segment ends at whichever of these limits it meets first."""

    goal: float  # the penalty to reach
    max_edges: int
    steps: int  # the largest number of breakpoints to pass


def walk_segment(
    problem: Problem, dantzig: bool, start: Point, limits: SegmentLimits
) -> tuple[Stop, Point]:
    """Walk one segment, enlarging the working set until no entry outside it violates its bound."""
    width = _SPARE + _SPARE_PER_ACTIVE * len(start.primal.entries)
    rows = np.union1d(start.dual.entries, _largest(np.abs(start.residual), width))
    columns = rows
    if dantzig and len(start.primal.entries):
        near = _largest(np.abs(start.prices) / problem.cost, width)
        columns = np.union1d(np.concatenate([start.primal.entries, near]), rows)
    while True:
        stop, end, ray = _walk(problem, dantzig, start, rows, columns, limits)
        more_rows = _violators(np.abs(end.residual), end.penalty, rows, width // 2)
        more_columns = more_rows
        if dantzig:
            pressure = np.abs(end.prices) / problem.cost
            more_columns = _violators(pressure, 1.0, columns, width // 2)
            if stop is Stop.BLOCKED and not len(more_columns):
                scale = problem.scale(np.arange(len(pressure)))
                noise = 1e-9 * np.abs(ray.values / scale[ray.entries]).max()
                pressure = np.abs(problem.product(ray)) * scale
                more_columns = _violators(pressure, noise, columns, width // 2)
        if not len(more_rows) + len(more_columns):
            return stop, end
        rows, columns = np.union1d(rows, more_rows), np.union1d(columns, more_columns)


def solved_afresh(problem: Problem, dantzig: bool, point: Point) -> Point:
    """Solve for the same point from its basis, to remove the pivots' accumulated rounding error."""
    rows, columns = np.sort(point.dual.entries), np.sort(point.primal.entries)
    _, fresh, _ = _walk(problem, dantzig, point, rows, columns, SegmentLimits(point.penalty, 0, 0))
    return fresh


def _walk(
    problem: Problem,
    dantzig: bool,
    start: Point,
    row_set: Integers,
    column_set: Integers,
    limits: SegmentLimits,
) -> tuple[Stop, Point, Sparse]:
    """Invert the basis, then pivot. With Stop.BLOCKED, the third result is the dual ray."""
    size, first, second = len(start.primal.entries), problem.first, problem.second
    room = size + limits.steps + 1
    rows = columns = _side(problem, row_set, start.dual.entries, start.signs[1], room)
    if dantzig:
        columns = _side(problem, column_set, start.primal.entries, start.signs[0], room)
        columns.bound[:] *= problem.cost[column_set]
        pivots.fill_block(first, second, columns, rows, size)
    pivots.fill_block(first, second, rows, columns, size)

    tight = rows.active[:size]
    basis = rows.block[:size, tight].T
    inverse = np.empty((room, room))
    fresh = inverse[:size, :size]
    fresh[:] = np.linalg.inv(basis)
    target = problem.target[row_set] * rows.scale
    wanted = target[tight] - start.penalty * start.signs[1] * rows.bound[tight]
    columns.value[:size] = _solve(basis, fresh, wanted)
    rows.level[:] = target - columns.value[:size] @ rows.block[:size]
    if dantzig:
        wanted = start.signs[0] * columns.bound[columns.active[:size]]
        rows.value[:size] = _solve(basis.T, fresh.T, wanted)
        columns.level[:] = rows.value[:size] @ columns.block[:size]
        stop, size, penalty = pivots.follow_dantzig(
            first, second, rows, columns, inverse, size, start.penalty, *limits
        )
    else:
        stop, size, penalty = pivots.follow_dtrace(
            first, second, rows, inverse, size, start.penalty, *limits
        )

    values = columns.value[:size]
    outward = np.abs(values) if dantzig else values * columns.sign[:size]
    values[outward < _DUST * np.abs(target).max(initial=0)] = 0
    primal = _unscaled(column_set, columns, values)
    dual = _unscaled(row_set, rows, rows.value[:size])
    ray = _unscaled(row_set, rows, rows.move[: np.count_nonzero(rows.taken)])
    signs = columns.sign[:size], rows.sign[:size]
    residual = problem.target - problem.product(primal)
    prices = problem.product(dual) if dantzig else start.prices
    return Stop(stop), Point(penalty, primal, dual, signs, residual, prices), ray


def _side(
    problem: Problem, candidates: Integers, active: Integers, signs: Floats, room: int
) -> pivots.Side:
    count, scale = len(candidates), problem.scale(candidates)
    side = pivots.Side(
        problem.gene_a[candidates].astype(np.uint32),
        problem.gene_b[candidates].astype(np.uint32),
        scale,
        scale.copy(),
        np.empty(count),
        np.empty(count),
        np.zeros(count, bool),
        np.zeros(room, np.int64),
        np.zeros(room),
        np.zeros(room),
        np.zeros(room),
        np.empty((room, count)),
    )
    places = np.searchsorted(candidates, active)
    side.active[: len(active)], side.sign[: len(active)], side.taken[places] = places, signs, True
    return side


def _unscaled(candidates: Integers, side: pivots.Side, values: Floats) -> Sparse:
    places = side.active[: len(values)]
    return Sparse(candidates[places], values * side.scale[places])


def _solve(matrix: Floats, inverse: Floats, wanted: Floats) -> Floats:
    """Solve with iterative refinement, since multiplying by an explicit inverse loses accuracy."""
    guess = inverse @ wanted
    for _ in range(2):
        guess += inverse @ (wanted - matrix @ guess)
    return guess


def _largest(values: Floats, count: int) -> Integers:
    if count >= len(values):
        return np.arange(len(values))
    return np.argpartition(values, -count)[-count:]


def _violators(pressure: Floats, bound: float, inside: Integers, count: int) -> Integers:
    """The `count` outside entries with the most pressure, or none if all are within `bound`."""
    pressure[inside] = 0
    if pressure.max() > bound * (1 + _PRICE):
        return _largest(pressure, count)
    return NOTHING.entries
