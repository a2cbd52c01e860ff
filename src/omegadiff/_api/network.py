"""By how much does each link differ?"""

from omegadiff._api.defaults import NETWORK
from omegadiff._stats.arrays import Table
from omegadiff._stats.checks import check_choice, check_positive, check_whole
from omegadiff._stats.design.design import Design
from omegadiff._stats.design.groups import prepare_groups
from omegadiff._stats.network.criteria import LOSSES
from omegadiff._stats.network.estimate import METHODS, estimate_network
from omegadiff._stats.network.result import DifferentialNetwork
from omegadiff._stats.network.selection import SELECTIONS
from omegadiff._stats.threads import serial_blas


def differential_network(
    x: Table,
    y: Table,
    *,
    method: str = NETWORK.method,
    penalty: float | None = None,
    selection: str = NETWORK.selection,
    loss: str = NETWORK.loss,
    max_edges: int = NETWORK.max_edges,
    subsamples: int = NETWORK.subsamples,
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
    design = Design(
        standardize=standardize, covariates=covariates, paired=paired, normal_scores=normal_scores
    )
    with serial_blas():
        groups = prepare_groups(x, y, design)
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
