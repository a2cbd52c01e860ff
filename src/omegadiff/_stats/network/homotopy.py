"""Walking down the path in short legs, each checked against the whole problem.

A leg sees only the entries nearest to becoming active. Where it ends, two products with H price
all the others; if any was wrongly left out, it joins and the leg is walked again. So every point
kept is optimal for the whole problem, and carries the figure that proves it.
"""

from enum import Enum
from typing import NamedTuple

import numpy as np

from omegadiff._stats.arrays import Floats, Integers
from omegadiff._stats.network import pivots
from omegadiff._stats.network.descent import descend
from omegadiff._stats.network.problem import NOTHING, Problem, Sparse

TOLERANCE = 1e-7  # the largest certificate that counts as optimal
_PRICE = 1e-10  # an entry outside the working set that breaks its bound by more must join
_STEPS = 64  # breakpoints in a leg
_SPARE, _SPARE_PER_ACTIVE = 200, 3  # the size of a working set
_STRIDE = 0.25  # descent lowers the penalty by at most this share at once
_TOO_DENSE = 2000  # a dtrace solution with more entries than this is left to descent alone


class Stop(Enum):
    ARRIVED = pivots.ARRIVED
    FULL = pivots.FULL  # any further, and there would be too many edges
    BLOCKED = pivots.BLOCKED  # any further, and there is no solution
    STALLED = pivots.PAUSED  # rounding allows no certified step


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
        kept = self.primal.values * self.signs[0] > 0
        return Sparse(self.primal.entries[kept], self.primal.values[kept])


def certificate(problem: Problem, method: str, point: Point) -> float:
    """The worst relative breach of the conditions that together prove a point optimal."""
    primal, dual, penalty = point.primal, point.dual, point.penalty
    unit = _unit(problem, penalty)
    breaches = [0.0, (np.abs(point.residual).max() - penalty) / unit]
    if method == "dtrace":
        entries, values = point.solution
        slack = point.residual[entries] - penalty * np.sign(values)
        breaches.append(np.abs(slack).max(initial=0) / unit)
    elif len(primal.entries):
        upper = problem.cost[primal.entries] @ np.abs(primal.values)
        lower = problem.target[dual.entries] @ dual.values - penalty * np.abs(dual.values).sum()
        breaches.append((np.abs(point.prices) / problem.cost).max() - 1)
        breaches.append(abs(upper - lower) / max(upper, unit * np.abs(dual.values).sum()))
    return float(np.max(breaches))


def _unit(problem: Problem, penalty: float) -> float:
    """What a breach is relative to: the penalty, unless that is next to nothing."""
    return max(penalty, 1e-4 * problem.largest_penalty)


class Walker:
    """Stands at the latest certified point of one estimator's path."""

    def __init__(self, problem: Problem, method: str) -> None:
        self.problem, self.method = problem, method
        empty = NOTHING.values, NOTHING.values
        prices = np.zeros_like(problem.target)
        self.point = Point(problem.largest_penalty, NOTHING, NOTHING, empty, problem.target, prices)
        self.certificate = 0.0

    def advance(self, goal: float, max_edges: int) -> Stop:
        """Lower the penalty to `goal`, or as far towards it as can be."""
        steps, idle, may_descend = _STEPS, 0, self.method == "dtrace"
        while self.point.penalty > goal:
            size = len(self.point.primal.entries)
            if may_descend and size >= min(max(self.problem.genes, 150), _TOO_DENSE):
                stride = _STRIDE * _unit(self.problem, self.point.penalty)
                stop = self._descend(max(goal, self.point.penalty - stride), max_edges)
                if stop is not Stop.ARRIVED and size > _TOO_DENSE:
                    return stop
                may_descend = stop is Stop.ARRIVED  # otherwise pivots find the exact end
                continue
            stop, point = self._leg(goal, max_edges, steps)
            figure = np.inf if point is None else certificate(self.problem, self.method, point)
            if point is None or not figure <= TOLERANCE:
                steps //= 4  # a shorter leg gathers less rounding
                if not steps:
                    return Stop.STALLED
                continue
            idle = idle + 1 if point.penalty == self.point.penalty else 0
            self.point, self.certificate = point, figure
            if stop is not Stop.STALLED or idle > 100:
                return stop
            steps = min(2 * steps, _STEPS)
        return Stop.ARRIVED

    def _descend(self, goal: float, max_edges: int) -> Stop:
        problem = self.problem
        found = descend(problem, self.point.solution, goal, TOLERANCE / 2 * _unit(problem, goal))
        if found is None:
            return Stop.STALLED
        if problem.edges(found) > max_edges:
            return Stop.FULL
        signs, residual = np.sign(found.values), problem.target - problem.product(found)
        self.point = Point(goal, found, found, (signs, signs), residual, self.point.prices)
        self.certificate = certificate(problem, self.method, self.point)
        return Stop.ARRIVED

    def _leg(self, goal: float, max_edges: int, steps: int) -> tuple[Stop, Point | None]:
        """Walk one leg, widening the working set until nothing outside it objects."""
        problem, start, dantzig = self.problem, self.point, self.method == "dantzig"
        width = _SPARE + _SPARE_PER_ACTIVE * len(start.primal.entries)
        rows = np.union1d(start.dual.entries, _largest(np.abs(start.residual), width))
        columns = rows
        if dantzig:
            near = _largest(np.abs(start.prices) / problem.cost, width)
            columns = np.union1d(np.concatenate([start.primal.entries, near]), rows)
        while True:
            try:
                stop, end, ray = self._walk(rows, columns, goal, max_edges, steps)
            except np.linalg.LinAlgError:
                return Stop.STALLED, None
            more_rows = _objectors(np.abs(end.residual), end.penalty, rows, width // 2)
            more_columns = more_rows
            if dantzig:
                pressure = np.abs(end.prices) / problem.cost
                more_columns = _objectors(pressure, 1.0, columns, width // 2)
                if stop is Stop.BLOCKED and not len(more_columns):
                    scale = problem.scale(np.arange(len(pressure)))
                    noise = 1e-9 * np.abs(ray.values / scale[ray.entries]).max()
                    pressure = np.abs(problem.product(ray)) * scale
                    more_columns = _objectors(pressure, noise, columns, width // 2)
            if not len(more_rows) + len(more_columns):
                return stop, end
            rows, columns = np.union1d(rows, more_rows), np.union1d(columns, more_columns)

    def _walk(
        self, row_set: Integers, column_set: Integers, goal: float, max_edges: int, steps: int
    ) -> tuple[Stop, Point, Sparse]:
        """Factor the basis afresh and pivot. The last result is the ray, if the way is blocked."""
        problem, start, dantzig = self.problem, self.point, self.method == "dantzig"
        size, matrices = len(start.primal.entries), (problem.first, problem.second)
        room = size + steps + 1
        rows = columns = _side(problem, row_set, start.dual.entries, start.signs[1], room)
        if dantzig:
            columns = _side(problem, column_set, start.primal.entries, start.signs[0], room)
            columns.bound[:] *= problem.cost[column_set]
            pivots.fill_block(*matrices, columns, rows, 0, size)
        pivots.fill_block(*matrices, rows, columns, 0, size)

        tight = rows.active[:size]
        basis = rows.block[:size, tight].T
        inverse = np.empty((room, room))
        inverse[:size, :size] = fresh = np.linalg.inv(basis)
        target = problem.target[row_set] * rows.scale
        wanted = target[tight] - start.penalty * start.signs[1] * rows.bound[tight]
        columns.value[:size] = _solve(basis, fresh, wanted)
        rows.level[:] = target - columns.value[:size] @ rows.block[:size]
        plan = inverse, size, start.penalty, goal, max_edges, steps
        if dantzig:
            wanted = start.signs[0] * columns.bound[columns.active[:size]]
            rows.value[:size] = _solve(basis.T, fresh.T, wanted)
            columns.level[:] = rows.value[:size] @ columns.block[:size]
            stop, size, penalty = pivots.follow_dantzig(*matrices, rows, columns, *plan)
        else:
            stop, size, penalty = pivots.follow_dtrace(*matrices, rows, *plan)

        primal = _unscaled(column_set, columns, columns.value[:size])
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
    """One round of refinement makes up for multiplying by an inverse."""
    guess = inverse @ wanted
    return guess + inverse @ (wanted - matrix @ guess)


def _largest(values: Floats, count: int) -> Integers:
    if count >= len(values):
        return np.arange(len(values))
    return np.argpartition(values, -count)[-count:]


def _objectors(pressure: Floats, bound: float, inside: Integers, count: int) -> Integers:
    """If any entry outside the working set breaks its bound: the `count` nearest to doing so."""
    pressure[inside] = 0
    if pressure.max() > bound * (1 + _PRICE):
        return _largest(pressure, count)
    return NOTHING.entries
