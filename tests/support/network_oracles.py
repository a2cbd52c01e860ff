"""The two estimators written out from their definitions, with the Kronecker matrix and HiGHS."""

import numpy as np
from scipy.optimize import linprog


def covariances(x, y, standardize=True):
    if standardize:
        return np.corrcoef(x, rowvar=False), np.corrcoef(y, rowvar=False)
    return np.cov(x, rowvar=False, bias=True), np.cov(y, rowvar=False, bias=True)


def gradient(first, second, delta):
    return (first @ delta @ second + second @ delta @ first) / 2 - (second - first)


def _linear_system(first, second):
    """G's upper triangle is matrix @ (Δ's upper triangle) - target."""
    genes = len(first)
    a, b = np.triu_indices(genes)
    rows = (np.kron(first, second) + np.kron(second, first))[a * genes + b] / 2
    return rows[:, a * genes + b] + rows[:, b * genes + a] * (a != b), (second - first)[a, b]


def dantzig_optimum(first, second, penalty):
    """The least sum of |Δ| over the upper triangle, and the triangle that has it."""
    matrix, target = _linear_system(first, second)
    result = linprog(
        np.ones(2 * len(target)),
        A_ub=np.block([[matrix, -matrix], [-matrix, matrix]]),
        b_ub=np.concatenate([penalty + target, penalty - target]),
        options={"primal_feasibility_tolerance": 1e-9, "dual_feasibility_tolerance": 1e-9},
    )
    assert result.success, result.message
    return result.fun, np.subtract(*np.split(result.x, 2))


def smallest_feasible_penalty(first, second):
    matrix, target = _linear_system(first, second)
    left, singular, _ = np.linalg.svd(matrix)
    # Drop the directions that are only rounding error, which the solver would otherwise use.
    reach = left[:, singular > 1e-12 * singular[0]]
    ones = np.ones((len(target), 1))
    result = linprog(
        np.append(np.zeros(reach.shape[1]), 1),
        A_ub=np.block([[reach, -ones], [-reach, -ones]]),
        b_ub=np.concatenate([target, -target]),
        bounds=(None, None),
    )
    assert result.success, result.message
    return result.fun


def dtrace_breach(first, second, delta, penalty):
    """How far the optimality conditions are from holding, relative to the penalty."""
    slope = gradient(first, second, delta)
    breach = np.where(delta == 0, np.abs(slope) - penalty, np.abs(slope + penalty * np.sign(delta)))
    return breach.max() / penalty
