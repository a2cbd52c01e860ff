"""Do two groups have the same precision matrix?"""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field

import pandas as pd

from omegadiff._api.defaults import TEST
from omegadiff._errors import warn
from omegadiff._stats.arrays import Table, gene_by_gene
from omegadiff._stats.checks import check_choice, check_positive, check_resampling
from omegadiff._stats.design.design import Design
from omegadiff._stats.design.groups import prepare_groups
from omegadiff._stats.pathway_tests import TESTS
from omegadiff._stats.pathway_tests.verdict import Request
from omegadiff._stats.scores.norms import make_grid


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
    calibration: str = TEST.calibration,
    resamples: int = TEST.resamples,
    kappa: float = TEST.kappa,
    s0: int | Iterable[int] = tuple(TEST.s0),
    p: float | Iterable[float] = tuple(TEST.p),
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
    design = Design(
        standardize=standardize, covariates=covariates, paired=paired, normal_scores=normal_scores
    )
    groups = prepare_groups(x, y, design)
    grid = make_grid(s0, p, len(groups.genes))
    if paired and calibration == "multiplier":
        warn("The multiplier bootstrap ignores the pairing. Only permutation respects it.")
    request = Request(kappa, grid.s0, grid.p, resamples, seed, threads)
    verdict = TESTS[calibration].run(groups, request)
    return PrecisionTest(
        verdict.pvalue,
        calibration,
        verdict.resamples,
        grid.table(verdict.pvalues),
        gene_by_gene(verdict.w, groups.genes),
        groups.dropped,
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
    """The test of Xia, Cai and Cai (2015), as published. On real data it rejects far too often."""
    check_positive("kappa", kappa)
    design = Design(standardize=standardize, covariates=covariates, normal_scores=normal_scores)
    groups = prepare_groups(x, y, design)
    verdict = TESTS["max"].run(groups, Request(kappa, (), (), resamples=0, seed=0))
    w = gene_by_gene(verdict.w, groups.genes)
    return MaxTest(verdict.pvalue, float((w**2).to_numpy().max()), w, groups.dropped)
