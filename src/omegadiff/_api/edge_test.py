"""Which pairs of genes differ?"""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass

import pandas as pd

from omegadiff._api.defaults import EDGES, TEST
from omegadiff._stats.arrays import Table
from omegadiff._stats.checks import check_choice, check_positive, check_resampling
from omegadiff._stats.design.design import Design
from omegadiff._stats.design.groups import prepare_groups
from omegadiff._stats.edge_tests.tables import edge_scores, pair_tables
from omegadiff._stats.scores.partial_correlations import Partials


@dataclass(frozen=True, eq=False, repr=False)
class EdgeTest:
    """The result of `edge_test`. Both tables have the strongest evidence first."""

    edges: pd.DataFrame  # every pair: gene_a, gene_b, w, q_value, significant, partial_x, partial_y
    genes: pd.DataFrame  # gene, degree, rewiring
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
    normal_scores: bool = False,
    seed: int = 0,
    threads: int = 1,
) -> EdgeTest:
    """Test every pair of genes, holding the false discovery rate at `fdr`.

    `method` is "permutation", or a published rule with a normal reference: "xia" (Xia, Cai and Cai
    2015) or "liu" (Liu 2017, for partial correlations). Left as None, `kappa` is 1 for permutation
    and is tuned for the published rules. The other arguments are those of `precision_test`.
    """
    check_choice("method", method, ("permutation", "xia", "liu"))
    check_positive("fdr", fdr, below=1)
    check_resampling(resamples, seed, threads)
    if kappa is not None:
        check_positive("kappa", kappa)
    design = Design(
        standardize=standardize, covariates=covariates, paired=paired, normal_scores=normal_scores
    )
    groups = prepare_groups(x, y, design)
    scores = edge_scores(groups, method, resamples, seed, threads, kappa)
    edges, genes = pair_tables(groups.genes, scores, Partials(groups, scores.kappa), method, fdr)
    return EdgeTest(
        edges.sort_values("w", key=abs, ascending=False, kind="stable", ignore_index=True),
        genes.sort_values(["degree", "rewiring"], ascending=False, ignore_index=True),
        method,
        fdr,
        scores.kappa,
        groups.dropped,
    )
