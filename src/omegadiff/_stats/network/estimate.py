"""From two groups of samples to their differential network."""

from dataclasses import replace

import numpy as np
import pandas as pd

from omegadiff._stats.arguments import check_choice, check_positive, check_whole
from omegadiff._stats.arrays import Floats, Integers, Table
from omegadiff._stats.groups import FEWEST_SAMPLES, Groups, prepare_groups
from omegadiff._stats.network import resampling
from omegadiff._stats.network.criteria import LOSSES, information_criteria
from omegadiff._stats.network.path import Path, given_path, searched_path
from omegadiff._stats.network.problem import Problem
from omegadiff._stats.network.result import DifferentialNetwork
from omegadiff._stats.network.selection import SELECTIONS, choose
from omegadiff._stats.threads import serial_blas

METHODS = ("dantzig", "dtrace")


def differential_network(
    x: Table,
    y: Table,
    *,
    method: str = "dantzig",
    penalty: float | None = None,
    selection: str = "permutation",
    loss: str = "frobenius",
    max_edges: int = 250,
    subsamples: int = 50,
    standardize: bool = True,
    covariates: tuple[Table, Table] | None = None,
    paired: bool = False,
    normal_scores: bool = False,
    seed: int = 0,
    threads: int = 1,
) -> DifferentialNetwork:
    """Estimate x's precision matrix minus y's directly, as a sparse matrix.

    Args:
        x, y: Samples by genes. DataFrames are matched by column name.
        method: "dantzig" (Zhao, Cai and Li 2014) or "dtrace" (Yuan et al. 2017).
        penalty: The penalty to use; None to choose it by `selection`.
        selection: "permutation", "bic", "aic" or "cv".
        loss: The norm in "bic", "aic" and "cv": "l1", "sup", "frobenius", "row_sum", "spectral"
            or "nuclear".
        max_edges: The search for a penalty ends at this many edges. A given penalty is followed
            further: by "dantzig" to at least 1,000 edges, by "dtrace" to any number.
        subsamples: How many half-samples measure each edge's stability; 0 for none.
        standardize: Compare inverse correlation matrices, not inverse covariance matrices.
        covariates, paired, normal_scores: As in `precision_test`.
        seed: Fixes the permutations, folds and subsamples.
        threads: Changes the speed and no number.
    """
    check_choice("method", method, METHODS)
    check_choice("selection", selection, SELECTIONS)
    check_choice("loss", loss, LOSSES)
    if penalty is not None:
        check_positive("penalty", penalty)
    check_whole("max_edges", max_edges, 1)
    check_whole("subsamples", subsamples, 0)
    check_whole("seed", seed, 0)
    check_whole("threads", threads, 1)
    with serial_blas():
        groups = prepare_groups(
            x,
            y,
            standardize=standardize,
            covariates=covariates,
            paired=paired,
            normal_scores=normal_scores,
        )
    return estimate_network(
        groups,
        method=method,
        penalty=penalty,
        selection=selection,
        loss=loss,
        max_edges=max_edges,
        subsamples=subsamples,
        seed=seed,
        threads=threads,
    )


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
) -> DifferentialNetwork:
    """`differential_network`, for groups that are prepared and settings that are checked."""
    with serial_blas():
        groups, order, swapped = _canonical(given)
        problem = Problem(groups.covariance(groups.x), groups.covariance(groups.y))
        if penalty is None:
            path = searched_path(problem, method, max_edges)
        else:
            path, selection = given_path(problem, method, max_edges, float(penalty)), "given"
        table = _path_table(problem, path, sum(groups.sizes), swapped)
        penalties = [fit.penalty for fit in path.fits]
        if selection == "permutation":
            table["chance"] = resampling.chance_entries(groups, penalties, seed, threads)
        if selection == "cv":
            table["cv"] = resampling.cross_validation(
                groups, method, penalties, loss, max_edges, seed, threads
            )
        row = choose(table, path, selection, loss)
        table.loc[row, "selected"] = True
        fit, stability = path.fits[row], None
        if subsamples:
            edges = max(fit.edges, 1)
            stability = resampling.stability(groups, method, edges, subsamples, seed, threads)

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
        groups = replace(groups, x=groups.y, y=groups.x, bases=groups.bases[::-1])
    order = np.lexsort(steady(np.vstack([groups.x, groups.y])))
    x, y = (np.ascontiguousarray(rows[:, order]) for rows in (groups.x, groups.y))
    return replace(groups, x=x, y=y, genes=groups.genes[order]), order, swapped


def _path_table(problem: Problem, path: Path, samples: int, swapped: bool) -> pd.DataFrame:
    table = pd.DataFrame(
        [(fit.penalty, fit.edges, False, fit.certificate) for fit in path.fits],
        columns=["penalty", "edges", "selected", "certificate"],
    )
    return table.join(information_criteria(problem, path.fits, samples, swapped))
