"""From two groups of samples to their differential network."""

from dataclasses import replace
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from omegadiff._errors import OmegadiffError, listing, suggestion, warn
from omegadiff._stats.groups import Groups, Table, prepare_groups
from omegadiff._stats.network import resampling
from omegadiff._stats.network.criteria import LOSSES, information_criteria
from omegadiff._stats.network.homotopy import Stop
from omegadiff._stats.network.path import Path, given_path, searched_path
from omegadiff._stats.network.problem import Floats, Integers, Problem
from omegadiff._stats.network.result import DifferentialNetwork

METHODS = ("dantzig", "dtrace")
SELECTIONS = ("permutation", "bic", "aic", "cv")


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
    covariates: tuple[Any, Any] | None = None,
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
            further, to 5,000 edges if this is less.
        subsamples: How many half-samples measure each edge's stability; 0 for none.
        standardize: Compare inverse correlation matrices, not inverse covariance matrices.
        covariates, paired, normal_scores: As in `precision_test`.
        seed: Fixes the permutations, folds and subsamples.
        threads: Changes the speed and no number.
    """
    _check_choice("method", method, METHODS)
    _check_choice("selection", selection, SELECTIONS)
    _check_choice("loss", loss, LOSSES)
    _check_numbers(penalty, max_edges=max_edges, subsamples=subsamples, seed=seed, threads=threads)
    with threadpool_limits(1, "blas"):
        given = prepare_groups(
            x,
            y,
            standardize=standardize,
            covariates=covariates,
            paired=paired,
            normal_scores=normal_scores,
        )
        groups, order, swapped = _canonical(given)
        problem = Problem(groups.covariance(groups.x), groups.covariance(groups.y))
        if penalty is not None:
            selection, wanted = "given", float(penalty)
            path = given_path(problem, method, max_edges, wanted)
        else:
            by_permutation = selection == "permutation"
            wanted = resampling.permutation_penalty(groups, seed, threads) if by_permutation else 0
            path = searched_path(problem, method, max_edges, wanted if by_permutation else None)
        table = _path_table(problem, path, sum(groups.sizes), swapped)
        if selection == "cv":
            table["cv"] = resampling.cross_validation(
                groups, method, list(table.penalty), loss, max_edges, seed, threads
            )
        row = _choose(table, path, selection, loss, wanted)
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

    def key(rows: Floats) -> list[float]:
        return [len(rows), *np.sort(rows, axis=None)[:: max(rows.size // 16, 1)].round(9)]

    swapped = key(groups.x) < key(groups.y)
    if swapped:
        groups = replace(groups, x=groups.y, y=groups.x, sizes=groups.sizes[::-1])
    order = np.lexsort(np.vstack([groups.x, groups.y]).round(9))
    x, y = (np.ascontiguousarray(rows[:, order]) for rows in (groups.x, groups.y))
    return replace(groups, x=x, y=y, genes=groups.genes[order]), order, swapped


def _path_table(problem: Problem, path: Path, samples: int, swapped: bool) -> pd.DataFrame:
    table = pd.DataFrame(
        [(fit.penalty, fit.edges, False, fit.certificate) for fit in path.fits],
        columns=["penalty", "edges", "selected", "certificate"],
    )
    return table.join(information_criteria(problem, path.fits, samples, swapped))


def _choose(table: pd.DataFrame, path: Path, selection: str, loss: str, wanted: float) -> int:
    """The chosen row, with a warning if the rule would have gone further than it could."""
    if selection in ("given", "permutation"):
        row = int((table.penalty - wanted).abs().argmin())
        cut_short = table.penalty[row] > wanted
    else:
        scores = table["cv" if selection == "cv" else f"{selection}_{loss}"].dropna()
        row = int(scores.argmin()) if len(scores) else 0
        cut_short = len(table) > 1 and row >= len(scores) - 1
    if cut_short:
        at_end = row == len(table) - 1
        cause = path.end if at_end else "a cross-validation fold's path ends there"
        remedies = ["Raise max_edges"] if at_end and path.stop is Stop.FULL else []
        remedies += ['Use selection="permutation"'] if selection != "permutation" else []
        remedy = ", or ".join([*remedies, "give a penalty"]).capitalize()
        warn(
            f"The penalty chosen by {selection} lies at the end of the path, so the network's size "
            f"({table.edges[row]} edges) is set by that end and not by the data. The path ends "
            f"because {cause}. {remedy}."
        )
    return row


def _check_choice(name: str, value: object, known: tuple[str, ...]) -> None:
    if not isinstance(value, str) or value not in known:
        raise OmegadiffError(
            f"{name} must be one of {listing(known)}, not {value!r}.{suggestion(str(value), known)}"
        )


def _check_numbers(penalty: object, **counts: object) -> None:
    is_number = isinstance(penalty, Real) and not isinstance(penalty, bool)
    if penalty is not None and not (is_number and 0 <= float(penalty) < np.inf):  # type: ignore[arg-type]
        raise OmegadiffError(
            f"penalty must be a finite number, 0 or more, or None to choose it; not {penalty!r}."
        )
    for name, value in counts.items():
        least = 1 if name in ("max_edges", "threads") else 0
        if not isinstance(value, Integral) or isinstance(value, bool) or int(value) < least:
            raise OmegadiffError(f"{name} must be a whole number, {least} or more, not {value!r}.")
