"""Do two groups have the same precision matrix?"""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field

import pandas as pd

from omegadiff._errors import warn
from omegadiff._stats.arguments import check_choice, check_positive, check_resampling
from omegadiff._stats.arrays import Table, gene_by_gene
from omegadiff._stats.calibrations import PublishedTests, calibrate
from omegadiff._stats.groups import prepare_groups
from omegadiff._stats.norms import S0, P, make_grid

KAPPA = 2.0
RESAMPLES = 999


@dataclass(frozen=True, eq=False)
class PrecisionTest:
    """The result of `precision_test`."""

    pvalue: float
    calibration: str
    resamples: int
    pvalues: pd.DataFrame = field(repr=False)  # of each norm alone, s0 by p
    w: pd.DataFrame = field(repr=False)  # genes by genes
    dropped: Mapping[Hashable, str] = field(repr=False)  # genes left out, and why


@dataclass(frozen=True, eq=False)
class MaxTest:
    """The result of `max_test`."""

    pvalue: float
    statistic: float  # the largest squared score
    w: pd.DataFrame = field(repr=False)
    dropped: Mapping[Hashable, str] = field(repr=False)


def precision_test(
    x: Table,
    y: Table,
    *,
    calibration: str = "permutation",
    resamples: int = RESAMPLES,
    kappa: float = KAPPA,
    s0: int | Iterable[int] = S0,
    p: float | Iterable[float] = P,
    standardize: bool = True,
    covariates: tuple[Table, Table] | None = None,
    paired: bool = False,
    normal_scores: bool = False,
    seed: int = 0,
    threads: int = 1,
) -> PrecisionTest:
    """The adaptive test of Zhang, He, Zhou and Zhang, for `x` and `y` as samples by genes.

    The statistic is the smallest p-value over the p-norms of the s0 largest scores. It is
    calibrated by permutation with a full refit, or with `calibration="multiplier"` exactly as in
    the paper. `kappa` scales the lasso's penalty. With `standardize` the hypothesis is that the
    inverse correlation matrices are equal. `covariates` holds a table for `x` and one for `y`;
    with `paired`, row i of `x` goes with row i of `y`.
    """
    check_choice("calibration", calibration, ("permutation", "multiplier"))
    check_resampling(resamples, seed, threads)
    check_positive("kappa", kappa)
    groups = prepare_groups(
        x,
        y,
        standardize=standardize,
        covariates=covariates,
        paired=paired,
        normal_scores=normal_scores,
    )
    grid = make_grid(s0, p, len(groups.genes))
    if paired and calibration == "multiplier":
        warn("The multiplier bootstrap ignores the pairing. Only permutation respects it.")
    verdict, w = calibrate(groups, grid, calibration, kappa, resamples, seed, threads)
    return PrecisionTest(
        verdict.pvalue,
        calibration,
        verdict.resamples,
        grid.table(verdict.pvalues),
        gene_by_gene(w, groups.genes),
        groups.dropped,
    )


def max_test(
    x: Table,
    y: Table,
    *,
    kappa: float = KAPPA,
    standardize: bool = True,
    covariates: tuple[Table, Table] | None = None,
    normal_scores: bool = False,
) -> MaxTest:
    """The test of Xia, Cai and Cai (2015), as published. On real data it rejects far too often."""
    check_positive("kappa", kappa)
    groups = prepare_groups(
        x, y, standardize=standardize, covariates=covariates, normal_scores=normal_scores
    )
    published = PublishedTests(groups, kappa)
    w = gene_by_gene(published.w, groups.genes)
    return MaxTest(published.max_pvalue, published.max_statistic, w, groups.dropped)
