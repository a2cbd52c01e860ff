"""By how much does each link differ?"""

from numpy.typing import ArrayLike

from omegadiff._api.two_groups import NETWORK, checked_groups
from omegadiff._stats.arguments import check_choice, check_positive, check_whole
from omegadiff._stats.arrays import Table
from omegadiff._stats.design.design import Design
from omegadiff._stats.network.estimate import METHODS, estimate_network
from omegadiff._stats.network.result import DifferentialNetwork
from omegadiff._stats.network.selection import LOSSES, SELECTIONS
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
    units: tuple[ArrayLike, ArrayLike] | None = None,
    normal_scores: bool = False,
    seed: int = 0,
    threads: int = 1,
) -> DifferentialNetwork:
    """Estimate x's precision matrix minus y's directly, as a sparse matrix.

    This is an estimate and not a test: some of its edges will be false. `edge_test` says which
    pairs hold up.

    Parameters
    ----------
    x, y : array_like or pandas.DataFrame
        Samples by genes. DataFrames are matched by column name.
    method : {"dantzig", "dtrace"}
        Constrained L1 minimization [1]_, or the lasso-penalized D-trace loss [2]_.
    penalty : float, optional
        A larger penalty gives fewer edges. By default it is chosen by `selection`.
    selection : {"permutation", "bic", "aic", "cv"}
        How the penalty is chosen.
    loss : {"l1", "sup", "frobenius", "row_sum", "spectral", "nuclear"}
        The norm in "bic", "aic" and "cv".
    max_edges : int
        The search for a penalty ends at this many edges. A given penalty is followed further: by
        "dantzig" to at least 1,000 edges, and by "dtrace" to any number.
    subsamples : int
        How many half-samples measure each edge's stability; 0 for none.
    standardize, covariates, paired, units, normal_scores, seed, threads
        As in `precision_test`.

    Returns
    -------
    DifferentialNetwork

    References
    ----------
    .. [1] Zhao, Cai and Li (2014). Direct estimation of differential networks. Biometrika 101,
       253-268.
    .. [2] Yuan, Xi, Chen and Deng (2017). Differential network analysis via lasso penalized
       D-trace loss. Biometrika 104, 755-770.

    Examples
    --------
    Two simulated groups, in one of which genes 0 and 1 are linked. A positive link has a negative
    precision entry:

    >>> import numpy as np, omegadiff as od
    >>> x, y = np.random.default_rng(0).normal(size=(2, 80, 6))
    >>> x[:, 1] += 2 * x[:, 0]
    >>> bool(od.differential_network(x, y).delta.loc[0, 1] < 0)
    True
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
        standardize=standardize,
        covariates=covariates,
        paired=paired,
        units=units,
        normal_scores=normal_scores,
    )
    with serial_blas():
        groups = checked_groups(x, y, design)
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
        whole_path=True,
    )
