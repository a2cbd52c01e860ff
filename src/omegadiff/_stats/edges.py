"""Which pairs of genes differ?"""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from omegadiff._errors import warn
from omegadiff._stats.arguments import check_choice, check_positive, check_resampling
from omegadiff._stats.arrays import Table, square
from omegadiff._stats.edge_rules import (
    EDGE_KAPPA,
    EdgeScores,
    permuted_scores,
    published_scores,
    significant_pairs,
)
from omegadiff._stats.global_tests import RESAMPLES
from omegadiff._stats.groups import Groups, prepare_groups
from omegadiff._stats.partials import Partials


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
    fdr: float = 0.1,
    method: str = "permutation",
    resamples: int = RESAMPLES,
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
    groups = prepare_groups(
        x,
        y,
        standardize=standardize,
        covariates=covariates,
        paired=paired,
        normal_scores=normal_scores,
    )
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


def edge_scores(
    groups: Groups, method: str, resamples: int, seed: int, threads: int, kappa: float | None = None
) -> EdgeScores:
    if method == "permutation":
        return permuted_scores(groups, resamples, seed, threads, kappa or EDGE_KAPPA)
    if groups.paired:
        warn(f"The edge rule {method!r} ignores the pairing. Only permutation respects it.")
    return published_scores(groups, method, kappa, threads)


def pair_tables(
    genes: pd.Index, scores: EdgeScores, partials: Partials, method: str, fdr: float
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A row for each pair and a row for each gene, in the order of the genes."""
    first, second = np.triu_indices(len(genes), 1)
    significant = significant_pairs(scores, method, fdr, len(genes))
    partial_x, partial_y = partials.correlations()
    by_pair = {
        "gene_a": genes[first],
        "gene_b": genes[second],
        "w": scores.w,
        "q_value": scores.q_values,
        "significant": significant,
        "partial_x": partial_x,
        "partial_y": partial_y,
    }
    by_gene = {
        "gene": genes,
        "degree": square(significant, len(genes)).sum(axis=1).astype(int),
        "rewiring": np.sqrt(square(scores.w**2, len(genes)).sum(axis=1) / (len(genes) - 1)),
    }
    return pd.DataFrame(by_pair), pd.DataFrame(by_gene)
