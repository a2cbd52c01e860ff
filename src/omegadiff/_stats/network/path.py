"""An estimator's solutions over a grid of penalties, and where and why they end."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from omegadiff._errors import OmegadiffError
from omegadiff._stats.network.feasibility import proven_floor
from omegadiff._stats.network.problem import Problem, Sparse
from omegadiff._stats.network.segment import Stop
from omegadiff._stats.network.walker import Walker

_GRID = 100  # the number of equally spaced penalties on a searched path
_GIVEN_GRID = 10  # a given penalty needs no search, so a coarse grid is enough
_GIVEN_DANTZIG_EDGES = 1000  # the edge limit for a given penalty: about a minute on real data
_SHORT_WALK = 150  # past this many edges, first check that the given penalty has a solution
_NEAR = 0.95  # a proven floor of this share of the last penalty confirms that the path ends there
_ROUNDING = "the covariances are so nearly singular that rounding takes over"
_SINGULAR = "a group's covariance is singular, as it is with no more samples than genes"


class PathSolution(NamedTuple):
    """The solution at one penalty of the path."""

    penalty: float
    solution: Sparse
    edges: int
    certificate: float


@dataclass(frozen=True)
class Path:
    fits: list[PathSolution]
    stop: Stop
    end: str  # completes "The path ends because ..."


def searched_path(problem: Problem, method: str, max_edges: int, penalties: list[float]) -> Path:
    """The path until it has to stop, over the `grid` of penalties or as many as can be chosen."""
    fits, stop = fit_each(Walker(problem, method), penalties, max_edges)
    last = fits[-1].penalty
    if stop is Stop.ARRIVED and len(penalties) < len(grid(problem)):
        end = (
            f"from the penalty {last:.4g} down, no network within max_edges = {max_edges} has "
            "enough more edges than chance gives"
        )
    elif stop is Stop.ARRIVED:
        end = f"the penalty is down to 1/{_GRID} of the smallest that gives no edge"
    elif stop is Stop.FULL:
        end = f"its next step, under the penalty {last:.4g}, would pass max_edges = {max_edges}"
    elif floor := _floor(problem, _NEAR * last, last, stop):
        end = f"there is no solution for a penalty under {floor:.4g}: {_SINGULAR}"
    else:
        end = f"no solution can be proven optimal under the penalty {last:.4g}: {_ROUNDING}"
    return Path(fits, stop, end)


def given_path(problem: Problem, method: str, max_edges: int, penalty: float) -> Path:
    """The path down to a penalty that the user gave, or an error saying why it is out of reach."""
    penalties = [step for step in grid(problem, _GIVEN_GRID) if step > penalty] + [penalty]
    walker = Walker(problem, method)
    most = max(max_edges, _GIVEN_DANTZIG_EDGES) if method == "dantzig" else len(problem.target)
    fits, stop = fit_each(walker, penalties, _SHORT_WALK)
    floor = None if stop is Stop.ARRIVED else _floor(problem, penalty, fits[-1].penalty, stop)
    if stop is Stop.FULL and floor is None:
        fits = [fit for fit in fits if fit.penalty in penalties]
        rest, stop = fit_each(walker, penalties[len(fits) :], most)
        fits += rest
    if stop is Stop.ARRIVED:
        return Path(fits, stop, "it has reached the penalty that was given")

    last, remedy = fits[-1].penalty, "Give a larger penalty, or none to have it chosen"
    if floor is None and stop is Stop.BLOCKED:
        floor = _floor(problem, _NEAR * last, last, stop)
    if floor is not None and floor > penalty:
        raise OmegadiffError(
            f"There is no solution at the penalty {penalty:g}, nor at any under {floor:.4g}: "
            f"{_SINGULAR}. {remedy}."
        )
    if stop is Stop.FULL:
        raise OmegadiffError(
            f"The penalty {penalty:g} is too small: the network passes {most} edges at {last:.4g}. "
            f'{remedy}; or raise max_edges, or use method="dtrace", which is quicker when dense.'
        )
    raise OmegadiffError(
        f"No solution can be proven optimal at the penalty {penalty:g}, nor under {last:.4g}: "
        f"{_ROUNDING}. {remedy}."
    )


def fit_each(
    walker: Walker, penalties: Iterable[float], max_edges: int
) -> tuple[list[PathSolution], Stop]:
    """Fits at falling penalties. If the path ends before they do, its end is the last fit."""
    fits, stop = list[PathSolution](), Stop.ARRIVED
    for penalty in penalties:
        stop = walker.advance(penalty, max_edges)
        reached = penalty if stop is Stop.ARRIVED else walker.point.penalty
        if not fits or reached < fits[-1].penalty:
            solution = walker.point.solution
            fits.append(
                PathSolution(reached, solution, walker.problem.edges(solution), walker.certificate)
            )
        if stop is not Stop.ARRIVED:
            break
    return fits, stop


def _floor(problem: Problem, above: float, last: float, stop: Stop) -> float | None:
    """A penalty over `above` under which there is no solution, if one can be proven.

    The penalty at which the pivots are blocked is the exact floor, unless rounding errors blocked
    them. It is therefore used only if the independent bound from `proven_floor` is close to it.
    """
    floor = proven_floor(problem, above)
    return last if floor and stop is Stop.BLOCKED and floor >= _NEAR * last else floor


def grid(problem: Problem, steps: int = _GRID) -> list[float]:
    # Equal groups have a largest penalty of zero, and so one row.
    return np.unique(problem.largest_penalty * (np.arange(1, steps + 1) / steps))[::-1].tolist()
