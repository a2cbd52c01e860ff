"""From two groups of samples to their differential network."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

from omegadiff._stats.arrays import Floats, Integers
from omegadiff._stats.design.groups import Groups
from omegadiff._stats.design.samples import FEWEST_SAMPLES
from omegadiff._stats.network import refitting
from omegadiff._stats.network.path import Path, given_path, grid, searched_path
from omegadiff._stats.network.problem import Problem
from omegadiff._stats.network.result import DifferentialNetwork
from omegadiff._stats.network.selection import choose, could_be_chosen, information_criteria
from omegadiff._stats.threads import serial_blas

METHODS = ("dantzig", "dtrace")


def estimate_network(
    given: Groups,
    *,
    method: str,
    penalty: float | None,
    selection: str,
    loss: str,
    max_edges: int,
    subsamples: int,
    seed: int,
    threads: int,
    whole_path: bool = False,
) -> DifferentialNetwork:
    """`differential_network`, for groups that are prepared and settings that are checked.

    Without `whole_path`, the path leaves out the penalties that could not be chosen.
    """
    with serial_blas():
        groups, order, swapped = _canonical(given)
        problem = Problem(groups.covariance(groups.x), groups.covariance(groups.y))
        chance = cache(lambda penalties: refitting.chance_entries(groups, penalties, seed))
        tried = tuple(grid(problem))
        if penalty is None:
            count = len(tried)
            if selection == "permutation" and not whole_path:
                count = could_be_chosen(chance(tried), max_edges)
            path = searched_path(problem, method, max_edges, list(tried[:count]))
        else:
            path, selection = given_path(problem, method, max_edges, float(penalty)), "given"
        table = _path_table(problem, path, sum(groups.sizes), swapped)
        penalties = [fit.penalty for fit in path.fits]
        if selection == "permutation":
            on_grid = penalties[-1] in tried
            table["chance"] = chance(tried if on_grid else tuple(penalties))[: len(penalties)]
        if selection == "cv":
            table["cv"] = refitting.cross_validation(
                groups, method, penalties, loss, max_edges, seed, threads
            )
        row = choose(table, path, selection, loss)
        table.loc[row, "selected"] = True
        fit, stability = path.fits[row], None
        if subsamples:
            edges = max(fit.edges, 1)
            stability = refitting.stability(groups, method, edges, subsamples, seed, threads)

    def labelled(matrix: Floats) -> pd.DataFrame:
        back = np.argsort(order)
        return pd.DataFrame(matrix[np.ix_(back, back)], index=given.genes, columns=given.genes)

    delta = problem.delta(fit.solution)
    return DifferentialNetwork(
        delta=labelled(0 - delta if swapped else delta),
        penalty=fit.penalty,
        method=method,
        selection=selection,
        certificate=fit.certificate,
        path=table,
        path_end=f"The path ends because {path.end}.",
        stability=None if stability is None else labelled(stability),
        dropped=given.dropped,
    )


def _canonical(groups: Groups) -> tuple[Groups, Integers, bool]:
    """Order the groups and the genes by their values alone.

    Then neither the random draws nor the choice among equally good solutions can depend on the
    order they came in.
    """

    unit = max(np.abs(groups.x).max(), np.abs(groups.y).max())

    def steady(rows: Floats) -> Floats:
        return (rows / unit).round(10)  # rounding in centring may depend on a gene's place

    def key(rows: Floats) -> list[float]:
        return [len(rows), *np.sort(steady(rows[:FEWEST_SAMPLES]), axis=1).flat]

    swapped = key(groups.x) < key(groups.y)
    if swapped:
        groups = groups.swapped()
    order = np.lexsort(steady(np.vstack([groups.x, groups.y])))
    x, y = (np.ascontiguousarray(rows[:, order]) for rows in (groups.x, groups.y))
    return replace(groups, x=x, y=y, genes=groups.genes[order]), order, swapped


def _path_table(problem: Problem, path: Path, samples: int, swapped: bool) -> pd.DataFrame:
    table = pd.DataFrame(
        [(fit.penalty, fit.edges, False, fit.certificate) for fit in path.fits],
        columns=["penalty", "edges", "selected", "certificate"],
    )
    return table.join(information_criteria(problem, path.fits, samples, swapped))
