"""An estimator's solutions over a grid of penalties, and where and why they end."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from omegadiff._errors import OmegadiffError
from omegadiff._stats.network.homotopy import Stop, Walker
from omegadiff._stats.network.problem import Problem, Sparse

GRID = 100  # the penalty falls by one part in this many at a time


class Fit(NamedTuple):
    penalty: float
    solution: Sparse
    edges: int
    certificate: float


@dataclass(frozen=True)
class Path:
    fits: list[Fit]
    stop: Stop
    end: str  # completes "The path ends because ..."


def searched_path(problem: Problem, method: str, max_edges: int, through: float | None) -> Path:
    """The path as far as it goes, with a stop at the penalty `through` if it gets there."""
    penalties = _grid(problem) | ({through} if through is not None else set())
    fits, stop = fit_each(problem, method, sorted(penalties, reverse=True), max_edges)
    last = f"{fits[-1].penalty:.4g}"
    end = {
        Stop.ARRIVED: f"the penalty is down to 1/{GRID} of the one that gives no edge",
        Stop.FULL: f"a penalty under {last} gives more than max_edges = {max_edges} edges",
        Stop.BLOCKED: f"there is no solution for a penalty under {last}, with so few samples",
        Stop.STALLED: f"rounding leaves no provably optimal solution for a penalty under {last}",
    }
    return Path(fits, stop, end[stop])


def given_path(problem: Problem, method: str, max_edges: int, penalty: float) -> Path:
    """The path down to a penalty that the user gave, or an error saying why it is out of reach."""
    penalties = sorted(
        {step for step in _grid(problem) if step > penalty} | {penalty}, reverse=True
    )
    fits, stop = fit_each(problem, method, penalties, max(max_edges, 2000))
    if stop is not Stop.ARRIVED:
        raise OmegadiffError(f"There is no solution for a penalty under {fits[-1].penalty:.4g}.")
    return Path(fits, stop, "it has reached the penalty that was given")


def fit_each(
    problem: Problem, method: str, penalties: list[float], max_edges: int
) -> tuple[list[Fit], Stop]:
    """Fits at falling penalties. If the path ends before they do, its end is the last fit."""
    walker, fits = Walker(problem, method), list[Fit]()
    for penalty in penalties:
        stop = walker.advance(penalty, max_edges)
        reached = penalty if stop is Stop.ARRIVED else walker.point.penalty
        if not fits or reached < fits[-1].penalty:
            solution = walker.point.solution
            edges = int(problem.is_edge(solution.entries).sum())
            fits.append(Fit(reached, solution, edges, walker.certificate))
        if stop is not Stop.ARRIVED:
            break
    return fits, stop


def _grid(problem: Problem) -> set[float]:
    return set((problem.largest_penalty * (np.arange(1, GRID + 1) / GRID)).tolist())
