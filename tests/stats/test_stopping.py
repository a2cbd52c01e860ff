from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import binom

from omegadiff._stats.resampling.stopping import further_draws, q_values, stopping_early
from omegadiff._stats.scores.norms import Grid, Verdict, adaptive_test

GRID = Grid((1, 2), (1.0,))


class ExchangeableDraws:
    """Stands in for the engine and its tally, with an observed row that is just another draw."""

    def __init__(self, seed, lift=0.0):
        self.norms = np.random.default_rng(seed).random((1000, 2, 1)).cumsum(axis=1)
        self.norms[0] += lift
        self.drawn = 0

    def draw(self, draws, tallies):
        assert draws.start == self.drawn
        self.drawn = draws.stop

    def verdict(self):
        return adaptive_test(GRID, self.norms[: self.drawn + 1], break_ties=True)


def stopped(seed, lift=0.0, resamples=999, lowest_stop=0.1):
    draws = ExchangeableDraws(seed, lift)
    return stopping_early(draws, draws, resamples, lowest_stop)


def test_stopping_early_keeps_p_values_valid_at_every_level_and_saves_most_draws():
    verdicts = [stopped(seed) for seed in range(3000)]
    pvalues = np.array([verdict.pvalue for verdict in verdicts])
    for level in (0.01, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.7):
        assert (pvalues <= level).sum() <= binom.ppf(0.9999, 3000, level)
    assert (pvalues <= 0.05).sum() >= binom.ppf(0.0001, 3000, 0.05)
    assert np.mean([verdict.resamples for verdict in verdicts]) < 300


def test_a_promising_pathway_gets_every_draw_and_no_more():
    assert stopped(0, lift=5).resamples == 999
    assert stopped(0, lift=5).pvalue == 0.001
    assert stopped(0, lift=5, resamples=99).resamples == 99
    assert stopped(0, lift=-0.4, lowest_stop=0.5).resamples == 999


def test_only_pathways_hidden_by_their_floor_draw_further():
    floor = Verdict(0.001, [], 999, 10, 1.0, 0.0)
    nulls = [replace(floor, pvalue=0.5)] * 500
    verdicts = [floor, replace(floor, pvalue=0.002), *nulls]
    assert further_draws(verdicts, 0.05, most=99999) == {0: 3999}
    assert further_draws(verdicts, 0.05, most=2000) == {0: 2000}
    assert further_draws(verdicts, 0.05, most=999) == {}
    assert further_draws([floor] * 20 + nulls, 0.05, most=99999) == {}


def test_q_values_are_benjamini_and_hochbergs():
    assert q_values([0.04, 0.01, 0.03, 0.9]) == pytest.approx([0.16 / 3, 0.04, 0.16 / 3, 0.9])
    assert q_values([0.2]) == [0.2]
