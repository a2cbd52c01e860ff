"""Do two groups have the same precision matrix?"""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field

import pandas as pd
from numpy.typing import ArrayLike

from omegadiff._api.two_groups import TEST, checked_groups
from omegadiff._settings.statistics import chosen_statistic
from omegadiff._stats.arguments import check_choice, check_positive, check_resampling
from omegadiff._stats.arrays import Table, gene_by_gene
from omegadiff._stats.design.design import Design
from omegadiff._stats.design.units import warn_if_uneven
from omegadiff._stats.effect import effect
from omegadiff._stats.pathway_tests import TESTS
from omegadiff._stats.pathway_tests.outcome import Request
from omegadiff._stats.scores.norms import make_grid


@dataclass(frozen=True, eq=False)
class PrecisionTest:
    """The result of `precision_test`.

    Attributes
    ----------
    pvalue : float
        The p-value of the hypothesis that the two precision matrices are equal.
    calibration : str
        "permutation" or "multiplier".
    resamples : int
        The draws that were made: fewer than asked for if the design has no more relabellings.
    pvalues : pandas.DataFrame
        The p-value of each norm alone, `s0` by `p`. They show whether few pairs or many differ,
        and are not adjusted for there being several.
    w : pandas.DataFrame
        Genes by genes: each pair's difference, x minus y, over its standard error. It has the sign
        of a precision entry, so it is negative where the pair correlates more positively in x. The
        statistic "whitened" scores the whitened correlations, and the others the precision entries.
    dropped : mapping
        The genes that were left out, each with its reason.
    effect : float
        The mean squared difference of the two groups' correlations, less what chance gives.
        It is about 0 where nothing differs, and can then be negative.

    Examples
    --------
    >>> import numpy as np, omegadiff as od
    >>> x, y = np.random.default_rng(0).normal(size=(2, 40, 6))
    >>> result = od.precision_test(x, y)
    >>> result.w.shape, result.resamples
    ((6, 6), 999)
    """

    pvalue: float
    calibration: str
    resamples: int
    pvalues: pd.DataFrame = field(repr=False)
    w: pd.DataFrame = field(repr=False)
    dropped: Mapping[Hashable, str] = field(repr=False)
    effect: float = float("nan")


@dataclass(frozen=True, eq=False)
class MaxTest:
    """The result of `max_test`.

    Attributes
    ----------
    pvalue : float
        From the large-sample distribution of `statistic`.
    statistic : float
        The largest squared entry of `w`.
    w : pandas.DataFrame
        Genes by genes: the difference of each precision entry, x minus y, over its standard error.
    dropped : mapping
        The genes that were left out, each with its reason.

    Examples
    --------
    >>> import numpy as np, omegadiff as od
    >>> x, y = np.random.default_rng(0).normal(size=(2, 40, 6))
    >>> result = od.max_test(x, y)
    >>> bool(result.statistic == (result.w**2).max(axis=None))
    True
    """

    pvalue: float
    statistic: float
    w: pd.DataFrame = field(repr=False)
    dropped: Mapping[Hashable, str] = field(repr=False)


def precision_test(
    x: Table,
    y: Table,
    *,
    calibration: str = TEST.calibration,
    statistic: str = TEST.statistic,
    resamples: int = TEST.resamples,
    kappa: float = TEST.kappa,
    s0: int | Iterable[int] = tuple(TEST.s0),
    p: float | Iterable[float] = tuple(TEST.p),
    standardize: bool = True,
    covariates: tuple[Table, Table] | None = None,
    paired: bool = False,
    units: tuple[ArrayLike, ArrayLike] | None = None,
    normal_scores: bool = False,
    seed: int = 0,
    threads: int = 1,
) -> PrecisionTest:
    """Test whether a set of genes is wired differently in two groups.

    The hypothesis is that the groups have the same precision matrix, the inverse of the
    correlation matrix. Each pair of genes gets a score W for its difference, and the
    test asks whether the scores together are larger than chance would make them.

    Parameters
    ----------
    x, y : array_like or pandas.DataFrame
        Samples by genes, on a log scale. DataFrames are matched by column name. Raw counts get a
        warning, since only `compare` and the workflow normalize and thin them.
    calibration : {"permutation", "multiplier"}
        "permutation" relabels the samples. "multiplier" is the test of [1]_ exactly as published,
        whose size and power are erratic on real data.
    statistic : {"auto", "whitened", "combined", "adaptive"}
        What the permutation test measures. "whitened" damps the genes' strongest common factors,
        scores each pair's difference of correlation, and joins the sum of all W² with the sum of
        the ten largest. "combined" takes the same two sums of the scores of lasso regressions.
        "adaptive" takes the best norm of such scores over `s0` and `p`. "auto" is "whitened", but
        "adaptive" if you change `s0` or `p`, and otherwise "combined" if you change `kappa`.
    resamples : int
        Random draws. The p-value cannot be under 1 / (`resamples` + 1).
    kappa : float
        Scales the penalty of the lasso regressions. The statistic "whitened" makes none.
    s0 : int or iterable of int
        How many of the largest scores each norm takes.
    p : float or iterable of float
        The orders of the norms.
    standardize : bool
        Scale each gene to unit variance within each group. Without it, inverse covariance matrices
        are compared, so a gene that merely varies more in one group is a difference.
    covariates : tuple of two tables, optional
        Samples by covariates, for x and for y. They are regressed out within each group.
    paired : bool
        Whether row i of x and row i of y come from the same subject.
    units : tuple of two array_like, optional
        Each sample's donor, animal or family, for x and for y. The samples of a unit are
        relabelled together. A unit may have samples in both groups.
    normal_scores : bool
        Replace each gene's values by the normal quantiles of their ranks, which tames outliers.
    seed : int
        Fixes the draws.
    threads : int
        Changes the speed and no number.

    Returns
    -------
    PrecisionTest

    Raises
    ------
    OmegadiffError
        A `ValueError` that names what is wrong with the input.

    References
    ----------
    .. [1] Zhang, He, Zhou and Zhang (2018). High-dimensional two-sample precision matrices
       test: an adaptive approach through multiplier bootstrap. arXiv:1810.08880.

    Examples
    --------
    Two simulated groups, in one of which genes 0 and 1 are linked:

    >>> import numpy as np, omegadiff as od
    >>> x, y = np.random.default_rng(0).normal(size=(2, 80, 6))
    >>> x[:, 1] += 2 * x[:, 0]
    >>> od.precision_test(x, y).pvalue < 0.01
    True
    """
    check_choice("calibration", calibration, ("permutation", "multiplier"))
    check_choice("statistic", statistic, ("auto", "whitened", "combined", "adaptive"))
    check_resampling(resamples, seed, threads)
    check_positive("kappa", kappa)
    design = Design(
        standardize=standardize,
        covariates=covariates,
        paired=paired,
        units=units,
        normal_scores=normal_scores,
    )
    groups = checked_groups(x, y, design)
    counts = list(s0) if isinstance(s0, Iterable) else [s0]
    orders = list(p) if isinstance(p, Iterable) else [p]
    grid = make_grid(counts, orders, len(groups.genes))
    statistic = chosen_statistic(statistic, counts, orders, kappa)
    if calibration == "multiplier":
        groups.warn_if_dependent("The multiplier bootstrap")
    else:
        warn_if_uneven(groups.relabelling, statistic)
    request = Request(
        kappa, grid.s0, grid.p, resamples, seed, threads, statistic=statistic, each_norm=True
    )
    outcome = TESTS[calibration].run(groups, request)
    return PrecisionTest(
        outcome.pvalue,
        calibration,
        outcome.resamples,
        grid.table(outcome.pvalues),
        gene_by_gene(outcome.w, groups.genes),
        groups.dropped,
        effect(groups, seed),
    )


def max_test(
    x: Table,
    y: Table,
    *,
    kappa: float = TEST.kappa,
    standardize: bool = True,
    covariates: tuple[Table, Table] | None = None,
    normal_scores: bool = False,
) -> MaxTest:
    """Test the largest difference of two precision matrices, exactly as published in [1]_.

    On real data this rejects far too often. It is here for comparison with `precision_test`.

    Parameters
    ----------
    x, y : array_like or pandas.DataFrame
        Samples by genes. DataFrames are matched by column name.
    kappa, standardize, covariates, normal_scores
        As in `precision_test`.

    Returns
    -------
    MaxTest

    References
    ----------
    .. [1] Xia, Cai and Cai (2015). Testing differential networks with applications to the
       detection of gene-gene interactions. Biometrika 102, 247-266.

    Examples
    --------
    >>> import numpy as np, omegadiff as od
    >>> x, y = np.random.default_rng(0).normal(size=(2, 200, 6))
    >>> x[:, 1] += x[:, 0]
    >>> od.max_test(x, y).pvalue < 0.01
    True
    """
    check_positive("kappa", kappa)
    design = Design(standardize=standardize, covariates=covariates, normal_scores=normal_scores)
    groups = checked_groups(x, y, design)
    outcome = TESTS["max"].run(groups, Request(kappa, (), (), resamples=0, seed=0))
    w = gene_by_gene(outcome.w, groups.genes)
    return MaxTest(outcome.pvalue, float((w**2).to_numpy().max()), w, groups.dropped)
