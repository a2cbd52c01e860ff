"""The published losses, and the information criteria made from them."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from omegadiff._stats.arrays import Floats
from omegadiff._stats.network.path import PathSolution
from omegadiff._stats.network.problem import Problem, Sparse

_OF_ENTRIES: dict[str, Callable[[Floats], float]] = {
    "l1": np.sum,
    "sup": np.max,
    "frobenius": lambda sizes: float(np.linalg.norm(sizes)),
    "row_sum": lambda sizes: sizes.sum(axis=1).max(),
}
_OF_SINGULAR_VALUES: dict[str, Callable[[Floats], float]] = {"spectral": np.max, "nuclear": np.sum}
LOSSES = (*_OF_ENTRIES, *_OF_SINGULAR_VALUES)


def losses(problem: Problem, solutions: list[Sparse], swapped: bool = False) -> pd.DataFrame:
    """Every norm of S1 Δ S2 - (S2 - S1), one row for each solution.

    If the problem has the user's groups `swapped`, the user's misfit is the transpose.
    """
    # The misfit lies in the span of the samples, which is far smaller than a large pathway.
    span, _ = np.linalg.qr(np.vstack(problem.factors).T)
    first, second = problem.first @ span, problem.second @ span
    difference = span.T @ (second - first)
    rows = []
    for solution in solutions:
        touched, delta = problem.touched(solution)
        core = first[touched].T @ delta @ second[touched] - difference
        sizes = np.abs(span @ (core.T if swapped else core) @ span.T)
        singular = np.linalg.svd(core, compute_uv=False)
        rows.append(
            [norm(sizes) for norm in _OF_ENTRIES.values()]
            + [norm(singular) for norm in _OF_SINGULAR_VALUES.values()]
        )
    return pd.DataFrame(rows, columns=list(LOSSES))


def information_criteria(
    problem: Problem, fits: list[PathSolution], samples: int, swapped: bool
) -> pd.DataFrame:
    """Columns aic_<loss> and bic_<loss>, as Zhao, Cai and Li define them."""
    misfit = samples * losses(problem, [fit.solution for fit in fits], swapped)
    nonzeros = np.array([len(fit.solution.entries) for fit in fits])
    prices = {"aic_": 2.0, "bic_": np.log(samples)}
    tables = [misfit.add(price * nonzeros, axis=0).add_prefix(k) for k, price in prices.items()]
    return pd.concat(tables, axis=1)
