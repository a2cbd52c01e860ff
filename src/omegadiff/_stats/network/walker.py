"""Walking down an estimator's path, keeping only points that are proven optimal."""

import numpy as np

from omegadiff._stats.network.descent import descend
from omegadiff._stats.network.problem import NOTHING, Problem
from omegadiff._stats.network.segment import Point, SegmentLimits, Stop, solved_afresh, walk_segment

TOLERANCE = 1e-7  # the largest certificate that counts as optimal
_STEPS = 192  # the largest number of breakpoints in a segment
_IDLE_SEGMENTS = 100  # after this many segments at one penalty, the pivots are taken to be cycling
_STRIDE = 0.25  # descent lowers the penalty by at most this share at once
_DENSE = 150  # dtrace tries descent first once it has more entries than this and than genes
_TOO_DENSE = 2000  # with more entries than this, dtrace does not fall back on pivots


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
    """The scale for violations: the penalty, with a lower limit to avoid dividing by zero."""
    return max(penalty, 1e-4 * problem.largest_penalty)


class Walker:
    """Follows one estimator's path, and holds the last point that was proven optimal."""

    def __init__(self, problem: Problem, method: str) -> None:
        self.problem, self.method = problem, method
        empty = NOTHING.values, NOTHING.values
        prices = np.zeros_like(problem.target)
        self.point = Point(problem.largest_penalty, NOTHING, NOTHING, empty, problem.target, prices)
        self.certificate = 0.0

    def advance(self, goal: float, max_edges: int) -> Stop:
        """Lower the penalty to `goal`, or as close to it as possible."""
        steps, idle, may_descend = _STEPS, 0, self.method == "dtrace"
        while self.point.penalty > goal:
            size = len(self.point.primal.entries)
            if may_descend and size >= min(max(self.problem.genes, _DENSE), _TOO_DENSE):
                stride = _STRIDE * _unit(self.problem, self.point.penalty)
                stop = self._descend(max(goal, self.point.penalty - stride), max_edges)
                if stop is not Stop.ARRIVED and size > _TOO_DENSE:
                    return stop
                may_descend = stop is Stop.ARRIVED  # otherwise pivots find the exact end
                continue
            before = self.point.penalty
            outcome = self._advance_segment(SegmentLimits(goal, max_edges, steps))
            if outcome and outcome is not Stop.PAUSED:
                return outcome
            # After a failure, retry with fewer pivots, which accumulate less rounding error.
            steps = min(2 * steps, _STEPS) if outcome else steps // 4
            idle = idle + 1 if self.point.penalty == before else 0
            if not steps or idle > _IDLE_SEGMENTS:
                return Stop.PAUSED
        return Stop.ARRIVED

    def _descend(self, goal: float, max_edges: int) -> Stop:
        problem = self.problem
        found = descend(problem, self.point.solution, goal, TOLERANCE / 2 * _unit(problem, goal))
        if found is None:
            return Stop.PAUSED
        if problem.edges(found) > max_edges:
            return Stop.FULL
        signs, residual = np.sign(found.values), problem.target - problem.product(found)
        point = Point(goal, found, found, (signs, signs), residual, self.point.prices)
        return Stop.ARRIVED if self._accept(point) else Stop.PAUSED

    def _advance_segment(self, limits: SegmentLimits) -> Stop | None:
        """Walk one segment. If its end cannot be certified, stay in place and return None."""
        problem, dantzig = self.problem, self.method == "dantzig"
        try:
            stop, end = walk_segment(problem, dantzig, self.point, limits)
            accepted = self._accept(end)
            # At Stop.FULL the basis holds one edge over the limit, with the value zero. Solving
            # again could make that value non-zero, so it is not tried.
            if not accepted and stop is not Stop.FULL:
                accepted = self._accept(solved_afresh(problem, dantzig, end))
        except np.linalg.LinAlgError:
            return None
        return stop if accepted else None

    def _accept(self, point: Point) -> bool:
        figure = certificate(self.problem, self.method, point)
        if figure <= TOLERANCE:
            self.point, self.certificate = point, figure
        return figure <= TOLERANCE
