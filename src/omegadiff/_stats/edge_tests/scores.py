"""What an edge test gives, and the step from counts expected by chance to q-values."""

from typing import NamedTuple

import numpy as np

from omegadiff._stats.arrays import Floats

EDGE_KAPPA = 1.0  # a single entry bears less of the lasso's bias than the global test does
_FEWEST_DRAWS = 199  # with these, even a lone pair can reach a p-value of 0.005


class EdgeScores(NamedTuple):
    """None of this depends on the false discovery rate that is asked for."""

    w: Floats  # this and the next three have a value for each pair of genes
    p_values: Floats
    q_values: Floats
    direct_q_values: Floats  # by relabelling, whatever the rule
    gene_q_values: Floats  # NaN for a rule that makes no draws
    kappa: float
    band: Floats  # columns: rank, its observed |W|, and the draws' 2.5%, 50% and 97.5% points


def pooled_draws(resamples: int) -> int:
    """Where all pairs' draws are pooled, a fifth of a pathway test's draws will do."""
    return max(resamples // 5, min(resamples, _FEWEST_DRAWS))


def step_up(scores: Floats, p_values: Floats) -> Floats:
    """The least ratio of calls expected by chance to calls made, over thresholds that call it."""
    order = np.argsort(scores)
    ratios = p_values[order] * len(order) / np.arange(len(order), 0, -1)
    q_values = np.empty_like(ratios)
    q_values[order] = np.minimum(np.minimum.accumulate(ratios), 1.0)
    return q_values
