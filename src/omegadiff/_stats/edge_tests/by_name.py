"""The edge test by its name, and its results as tables."""

import math

import numpy as np
import pandas as pd

from omegadiff._stats.arrays import square, upper
from omegadiff._stats.design.groups import Groups
from omegadiff._stats.edge_tests.permutation import permuted_scores
from omegadiff._stats.edge_tests.scores import EDGE_KAPPA, EdgeScores
from omegadiff._stats.scores.partial_correlations import partial_correlations
from omegadiff._stats.threads import serial_blas


def edge_scores(
    groups: Groups,
    method: str,
    resamples: int,
    seed: int,
    threads: int,
    kappa: float | None = None,
    gene_draws: int | None = None,
) -> EdgeScores:
    """Genes are few beside their pairs, so their test may be given more draws than `resamples`."""
    if method == "permutation":
        return permuted_scores(
            groups, resamples, seed, threads, kappa or EDGE_KAPPA, gene_draws or resamples
        )
    from omegadiff._stats.edge_tests.published import published_scores  # which loads SciPy

    groups.warn_if_dependent(f"The edge rule {method!r}")
    return published_scores(groups, method, resamples, seed, threads, kappa)


def pair_tables(
    groups: Groups, scores: EdgeScores, method: str, fdr: float
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A row for each pair and a row for each gene, in the order of the genes."""
    genes = groups.genes
    first, second = np.triu_indices(len(genes), 1)
    significant = scores.q_values <= fdr
    if method != "permutation":  # the published rules cap their threshold
        significant |= np.abs(scores.w) >= 2 * math.sqrt(math.log(len(genes)))
    partial_x, partial_y = partial_correlations(groups, scores.kappa)
    with serial_blas():
        plain_x, plain_y = (upper(np.asarray(np.corrcoef(rows.T))) for rows in (groups.x, groups.y))
    by_pair = {
        "gene_a": genes[first],
        "gene_b": genes[second],
        "w": scores.w,
        "q_value": scores.q_values,
        "significant": significant,
        "partial_x": partial_x,
        "partial_y": partial_y,
        "correlation_x": plain_x,
        "correlation_y": plain_y,
        "direct": scores.direct_q_values <= fdr,
    }
    by_gene = {
        "gene": genes,
        "degree": square(significant.astype(np.float64), len(genes)).sum(axis=1).astype(int),
        "rewiring": np.sqrt(square(scores.w**2, len(genes)).sum(axis=1) / (len(genes) - 1)),
        "q_value": scores.gene_q_values,
        "significant": scores.gene_q_values <= fdr,
    }
    return pd.DataFrame(by_pair), pd.DataFrame(by_gene)
