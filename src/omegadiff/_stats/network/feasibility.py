"""Proving that a penalty is too small to have a solution, without walking the path down to it.

Both estimators have a solution exactly when some G is within the penalty everywhere. If a symmetric
Z has S1 Z S2 = 0, then <G, Z> = -<S2 - S1, Z> whatever the estimate, so no penalty under
<S2 - S1, Z> / sum|Z| has one. With hundreds of genes the path has thousands of edges by then, and
looking for such a Z is much the quicker way.
"""

from collections.abc import Callable

import numpy as np

from omegadiff._stats.arrays import Floats
from omegadiff._stats.network.problem import Problem

_STEPS = 2000
_CLOSE = 1.01  # the floor is sought to within this factor


def proven_floor(problem: Problem, penalty: float) -> float | None:
    """A number above `penalty` under which there is no solution, or None if none was found."""
    if min(map(len, problem.factors)) == problem.genes:
        return None
    blind_part = _projection(problem)
    target = problem.second - problem.first
    # Over |inside| <= floor, minimise the part of (target - inside) that no estimate can fit.
    # That part is a Z as in the module's docstring, so every step gives a valid lower bound.
    floor, age = penalty, 0
    inside = ahead = np.clip(target, -floor, floor)
    for _ in range(_STEPS):
        z = blind_part(target - ahead)
        if np.abs(z).max() < 1e-9 * problem.largest_penalty:
            break
        attainable = ahead + z
        floor = max(floor, np.vdot(target, z) / np.abs(z).sum())
        if np.abs(attainable).max() <= (floor * _CLOSE if floor > penalty else penalty):
            break
        trial = np.clip(attainable, -floor, floor)
        age = 0 if np.vdot(trial - ahead, trial - inside) < 0 else age + 1
        inside, ahead = trial, trial + age / (age + 3) * (trial - inside)
    return float(floor) if floor > penalty * (1 + 1e-6) else None


def _projection(problem: Problem) -> Callable[[Floats], Floats]:
    """The projection onto symmetric Z with S1 Z S2 = 0.

    In the principal vectors of the two groups' spans, it couples only entries (i, j) and (j, i).
    """
    first, second = (np.linalg.qr(factor.T)[0] for factor in problem.factors)
    left, cosines, right = np.linalg.svd(first.T @ second)
    first, second, shared = first @ left, second @ right.T, len(cosines)
    overlap = np.outer(cosines, cosines)
    even = 0.5 / (1 + overlap)
    odd = np.divide(0.5, 1 - overlap, out=np.zeros_like(overlap), where=overlap < 1 - 1e-10)

    def project(matrix: Floats) -> Floats:
        seen = first.T @ matrix @ second
        square = seen[:shared, :shared]
        seen[:shared, :shared] = even * (square + square.T) + odd * (square - square.T)
        reached = first @ seen @ second.T
        return matrix - (reached + reached.T)

    return project
