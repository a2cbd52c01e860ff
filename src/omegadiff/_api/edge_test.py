"""Which pairs of genes differ?"""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass

import pandas as pd
from numpy.typing import ArrayLike

from omegadiff._api.two_groups import EDGES, TEST, checked_groups
from omegadiff._stats.arguments import check_choice, check_positive, check_resampling
from omegadiff._stats.arrays import Table
from omegadiff._stats.design.design import Design
from omegadiff._stats.edge_tests.by_name import edge_scores, pair_tables


@dataclass(frozen=True, eq=False, repr=False)
class EdgeTest:
    """The result of `edge_test`. Both tables have the strongest evidence first.

    Attributes
    ----------
    edges : pandas.DataFrame
        A row for every pair: gene_a, gene_b, w (the score of x minus y), q_value, significant,
        each group's partial correlation (partial_x, partial_y) and plain one (correlation_x,
        correlation_y), and direct: whether the link changes with the other genes, and their common
        factor, allowed for. That is a test of its own, by relabelling, whatever the method.
    genes : pandas.DataFrame
        A row for every gene: gene, degree (its significant pairs), rewiring (the root mean square
        of its pairs' w), and its own test's q_value and significant. Only the permutation method
        tests genes; with the others q_value is NaN.
    method : str
        The rule that was used.
    fdr : float
        The false discovery rate, among the pairs, the direct pairs and the genes.
    kappa : float
        The penalty constant that was used.
    dropped : mapping
        The genes that were left out, each with its reason.

    Examples
    --------
    >>> import numpy as np, omegadiff as od
    >>> x, y = np.random.default_rng(0).normal(size=(2, 40, 6))
    >>> list(od.edge_test(x, y).genes.columns)
    ['gene', 'degree', 'rewiring', 'q_value', 'significant']
    """

    edges: pd.DataFrame
    genes: pd.DataFrame
    method: str
    fdr: float
    kappa: float
    dropped: Mapping[Hashable, str]

    def __repr__(self) -> str:
        found = f"{self.edges['significant'].sum()} of {len(self.edges)} pairs differ"
        return f"EdgeTest({found}, fdr={self.fdr:g}, method={self.method!r}, kappa={self.kappa:g})"


def edge_test(
    x: Table,
    y: Table,
    *,
    fdr: float = EDGES.fdr,
    method: str = EDGES.method,
    resamples: int = TEST.resamples,
    kappa: float | None = None,
    standardize: bool = True,
    covariates: tuple[Table, Table] | None = None,
    paired: bool = False,
    units: tuple[ArrayLike, ArrayLike] | None = None,
    normal_scores: bool = False,
    seed: int = 0,
    threads: int = 1,
) -> EdgeTest:
    """Find the pairs of genes, and the genes, whose links differ between two groups.

    Parameters
    ----------
    x, y : array_like or pandas.DataFrame
        Samples by genes. DataFrames are matched by column name.
    fdr : float
        The share of false findings to allow among the pairs, and among the genes.
    method : {"permutation", "xia", "liu"}
        "permutation" compares the scores with those of relabelled samples. "xia" [1]_ and "liu"
        [2]_ are published rules that compare them with the normal distribution.
    resamples : int
        Random relabellings.
    kappa : float, optional
        Scales the lasso's penalty. By default it is 1 for "permutation", and is tuned to the data
        for the published rules.
    standardize, covariates, paired, units, normal_scores, seed, threads
        As in `precision_test`.

    Returns
    -------
    EdgeTest

    References
    ----------
    .. [1] Xia, Cai and Cai (2015). Testing differential networks with applications to the
       detection of gene-gene interactions. Biometrika 102, 247-266.
    .. [2] Liu (2017). Structural similarity and difference testing on multiple sparse Gaussian
       graphical models. Annals of Statistics 45, 2680-2707.

    Examples
    --------
    Two simulated groups, in one of which genes 0 and 1 are linked:

    >>> import numpy as np, omegadiff as od
    >>> x, y = np.random.default_rng(0).normal(size=(2, 80, 6))
    >>> x[:, 1] += 2 * x[:, 0]
    >>> od.edge_test(x, y).edges[["gene_a", "gene_b", "significant"]].head(1)
       gene_a  gene_b  significant
    0       0       1         True
    """
    check_choice("method", method, ("permutation", "xia", "liu"))
    check_positive("fdr", fdr, below=1)
    check_resampling(resamples, seed, threads)
    if kappa is not None:
        check_positive("kappa", kappa)
    design = Design(
        standardize=standardize,
        covariates=covariates,
        paired=paired,
        units=units,
        normal_scores=normal_scores,
    )
    groups = checked_groups(x, y, design)
    scores = edge_scores(groups, method, resamples, seed, threads, kappa)
    edges, genes = pair_tables(groups, scores, method, fdr)
    return EdgeTest(
        edges.sort_values("w", key=abs, ascending=False, kind="stable", ignore_index=True),
        genes.sort_values(["degree", "rewiring"], ascending=False, ignore_index=True),
        method,
        fdr,
        scores.kappa,
        groups.dropped,
    )
