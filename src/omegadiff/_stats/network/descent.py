"""A dense `dtrace` solution by accelerated proximal gradient on a working set.

Each edge that the homotopy adds costs a pass over an edges-by-edges matrix. Once there are more
edges than genes, a few hundred gradient steps are cheaper, because they use the covariances'
low-rank factors.
"""

from collections.abc import Callable

import numpy as np

from omegadiff._stats.arrays import Floats, Integers
from omegadiff._stats.network.problem import Problem, Sparse

_ROUND = 50  # gradient steps between two checks of the entries outside the working set
_MOST_ROUNDS = 400


def descend(problem: Problem, start: Sparse, penalty: float, tolerance: float) -> Sparse | None:
    """A solution whose optimality conditions hold to `tolerance`, or None if none was reached."""
    u = np.zeros_like(problem.target)
    u[start.entries] = start.values
    before, inside = u.copy(), np.zeros(len(u), bool)
    curvature, age = 1.0, 0
    # Give up once pivots, whose cost grows with the square of the size, would have been quicker.
    for _ in range(min(4 + len(start.entries) ** 2 // 10_000, _MOST_ROUNDS)):
        support = np.flatnonzero(u)
        solution = Sparse(support, u[support])
        residual = problem.target - problem.product(solution)
        if _breach(residual, u, penalty) <= tolerance:
            return solution
        inside |= (u != 0) | (np.abs(residual) > 0.9 * penalty)
        entries = np.flatnonzero(inside)
        product, target = _restricted(problem, entries), problem.target[entries]
        reach = problem.scale(entries) ** 2
        now, last = u[entries], before[entries]
        left, last_left = residual[entries], target - product(last)
        curvature *= 0.9  # try a longer step, since backtracking below can only shorten it
        for _ in range(_ROUND):
            momentum = age / (age + 3)
            ahead = now + momentum * (now - last)
            ahead_left = left + momentum * (left - last_left)
            pulled, band = ahead + ahead_left * reach / curvature, penalty * reach / curvature
            trial = pulled - np.clip(pulled, -band, band)
            trial_left, step = target - product(trial), trial - ahead
            if step @ (ahead_left - trial_left) > curvature * (step @ (step / reach)):
                curvature *= 1.5
                continue
            # Adaptive restart: reset the momentum when it points uphill.
            age = 0 if (step / reach) @ (trial - now) < 0 else age + 1
            last, last_left, now, left = now, left, trial, trial_left
            if _breach(left, now, penalty) <= tolerance / 2:
                break
        u[entries], before[entries] = now, last
    return None


def _breach(residual: Floats, u: Floats, penalty: float) -> float:
    return float(np.max(np.abs(residual - penalty * np.sign(u)) - penalty * (u == 0), initial=0))


def _restricted(problem: Problem, entries: Integers) -> Callable[[Floats], Floats]:
    """Multiplication by the block of H at `entries`."""
    upper, lower = problem.upper[entries], problem.lower[entries]
    delta, share = np.zeros(problem.genes**2), problem.cost[entries]

    def product(values: Floats) -> Floats:
        delta[upper] = delta[lower] = share * values
        one_way = problem.half_product(slice(None), delta.reshape(problem.genes, -1))
        return one_way.take(upper) + one_way.take(lower)

    return product
