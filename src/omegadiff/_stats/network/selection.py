"""Choosing one row of the path: by chance's edges, or by the published losses and criteria."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from omegadiff._errors import warn
from omegadiff._stats.arrays import Floats, Integers
from omegadiff._stats.network.path import Path, PathSolution
from omegadiff._stats.network.problem import Problem, Sparse
from omegadiff._stats.network.segment import Stop

SELECTIONS = ("permutation", "bic", "aic", "cv")
_EDGES_PER_CHANCE = 10  # the network needs this many edges for each one expected by chance
_OF_ENTRIES: dict[str, Callable[[Floats], float]] = {
    "l1": np.sum,
    "sup": np.max,
    "frobenius": lambda sizes: float(np.linalg.norm(sizes)),
    "row_sum": lambda sizes: sizes.sum(axis=1).max(),
}
_OF_SINGULAR_VALUES: dict[str, Callable[[Floats], float]] = {"spectral": np.max, "nuclear": np.sum}
LOSSES = (*_OF_ENTRIES, *_OF_SINGULAR_VALUES)


def could_be_chosen(chance: Integers, max_edges: int) -> int:
    """How many penalties to try: those that `permutation` could choose, and the next.

    A path can end between those two. The first row is empty and is always allowed.
    """
    return max(int(np.sum(_EDGES_PER_CHANCE * chance <= max_edges)), 1) + 1


def choose(table: pd.DataFrame, path: Path, selection: str, loss: str) -> int:
    """The chosen row. Warns if it is the last, since a longer path might change the choice."""
    last = len(table) - 1
    if selection == "given":
        return last
    if selection == "permutation":
        beyond_chance = table.edges >= _EDGES_PER_CHANCE * table.chance
        row = int(np.flatnonzero(beyond_chance).max(initial=0))
    else:
        scores = table["cv" if selection == "cv" else f"{selection}_{loss}"].dropna()
        row, last = int(scores.argmin()) if len(scores) else 0, max(len(scores) - 1, 0)
    if row == last and table.penalty[0] > 0:  # equal groups have nothing to choose
        at_end = row == len(table) - 1
        cause = path.end if at_end else "that of a cross-validation fold ends there"
        remedies = ["raise max_edges"] if at_end and path.stop is Stop.FULL else []
        remedies += ['use selection="permutation"'] if selection != "permutation" else []
        remedy = ", or ".join([*remedies, "give a penalty"]).capitalize()
        warn(
            f"The penalty chosen by {selection} lies at the end of the path, so the network's size "
            f"({table.edges[row]} edges) is set by that end and not by the data. The path ends "
            f"because {cause}. {remedy}."
        )
    return row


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
