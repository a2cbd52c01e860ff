"""The default edge test: each pair's |W| against all pairs' |W| under relabelling."""

from functools import partial

import numpy as np

from omegadiff._stats.design.groups import Groups
from omegadiff._stats.edge_tests.direct import direct_q_values
from omegadiff._stats.edge_tests.genes import gene_q_values
from omegadiff._stats.edge_tests.pooled import histogram, pooled_p_values
from omegadiff._stats.edge_tests.scores import EdgeScores, step_up
from omegadiff._stats.resampling.permutation import Permutations
from omegadiff._stats.scores.nodewise import Scoring

_BAND_RANKS = 60


def permuted_scores(
    groups: Groups, resamples: int, seed: int, threads: int, kappa: float, gene_draws: int
) -> EdgeScores:
    permutations = Permutations(groups, Scoring(kappa), seed, threads, np.float32)
    observed = np.abs(permutations.observed)
    ranks = np.unique(np.geomspace(1, len(observed), _BAND_RANKS).round().astype(int))

    # The real labels count as one more draw, which keeps a q-value from being 0.
    counts, ranked = histogram(observed[None], ranks)[0], []
    for more, at_ranks in permutations.draw(range(resamples), partial(histogram, ranks=ranks)):
        counts += more
        ranked.append(at_ranks)

    w = permutations.restored(permutations.observed)
    p_values = pooled_p_values(np.abs(w), counts)
    by_gene = gene_q_values(groups, gene_draws, seed, threads)
    direct = direct_q_values(groups, resamples, seed, threads)
    quantiles = np.quantile(np.concatenate(ranked), [0.025, 0.5, 0.975], axis=0)
    band = np.column_stack([ranks, np.sort(observed)[-ranks], *quantiles])
    return EdgeScores(w, p_values, step_up(np.abs(w), p_values), direct, by_gene, kappa, band)
