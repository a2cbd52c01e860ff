import numpy as np
import pytest
from scipy.stats import binom

from omegadiff._stats.resampling.stopping import looks, q_values
from omegadiff._stats.scores.combined import combined_test
from omegadiff._stats.scores.norms import Grid, adaptive_test

JUDGES = {
    "adaptive": lambda rows: adaptive_test(Grid((1, 2), (1.0,)), rows[..., None], break_ties=True),
    "combined": lambda rows: combined_test(rows[:, ::-1], 45),
}


def stopped(seed, lift=0.0, resamples=999, lowest_stop=0.1, judge="combined"):
    """With an observed row that is just another draw, unless it is lifted."""
    rows = np.random.default_rng(seed).random((1000, 2)).cumsum(axis=1)
    rows[0] += lift
    drawn = 0
    for draws, threshold in looks(resamples, lowest_stop):
        assert draws.start == drawn
        drawn = draws.stop
        outcome = JUDGES[judge](rows[: drawn + 1])
        if outcome.pvalue > threshold:
            break
    return outcome


@pytest.mark.parametrize("judge", JUDGES)
def test_stopping_early_keeps_p_values_valid_at_every_level_and_saves_most_draws(judge):
    outcomes = [stopped(seed, judge=judge) for seed in range(3000)]
    pvalues = np.array([outcome.pvalue for outcome in outcomes])
    for level in (0.01, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.7):
        assert (pvalues <= level).sum() <= binom.ppf(0.9999, 3000, level)
    assert (pvalues <= 0.05).sum() >= binom.ppf(0.0001, 3000, 0.05)
    assert np.mean([outcome.resamples for outcome in outcomes]) < 300


def test_a_promising_pathway_gets_every_draw_and_no_more():
    assert stopped(0, lift=5).resamples == 999
    assert stopped(0, lift=5).pvalue == 0.001
    assert stopped(0, lift=5, resamples=99).resamples == 99
    assert stopped(0, lift=-0.4, lowest_stop=0.5).resamples == 999


def test_q_values_are_benjamini_and_hochbergs():
    assert q_values([0.04, 0.01, 0.03, 0.9]) == pytest.approx([0.16 / 3, 0.04, 0.16 / 3, 0.9])
    assert q_values([0.2]) == [0.2]
