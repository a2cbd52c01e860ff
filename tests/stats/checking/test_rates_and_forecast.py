import math

import numpy as np
import pytest
from scipy import stats

from omegadiff._stats.checking.forecast import fit_forecast
from omegadiff._stats.checking.rates import Rate, steps_for, stepwise_pvalue


@pytest.mark.parametrize(("hits", "runs"), [(0, 40), (7, 200), (31, 400), (9, 9)])
def test_a_rate_agrees_with_scipys_binomial_test(hits, runs):
    assert Rate(hits, runs).interval() == pytest.approx(stats.binomtest(hits, runs).proportion_ci())
    above = stats.binomtest(hits, runs, 0.05, alternative="greater").pvalue
    assert Rate(hits, runs).clearly_above(0.05) == (above < 0.01)
    assert Rate(hits, runs).clearly_above(0.05, among=6) == (above < 0.01 / 6)


def test_a_p_value_at_the_level_counts_and_a_missing_one_is_no_run():
    assert Rate.of([5 / 100, 0.2 * 0.25, 0.06, math.nan], 0.05) == (2, 3)


@pytest.mark.parametrize("level", [0.01, 0.05, 0.1])
def test_stopping_early_loses_under_one_rejection_in_200(level):
    true = np.linspace(0, level, 500)  # p-values that are even up to the level
    lost = sum(
        stats.binom.sf(round(above * (draws + 1)) - 1, draws, true).mean()
        for draws, above in steps_for(level, 999)[:-1]
    )
    assert lost < 1 / 200


def test_only_a_small_p_value_gets_all_the_draws():
    steps = steps_for(0.05, 999)
    assert stepwise_pvalue({19: 0.5}.__getitem__, steps) == 0.5
    assert stepwise_pvalue({19: 0.05, 99: 0.01, 999: 0.004}.__getitem__, steps) == 0.004
    assert steps_for(0.05, 9) == [(9, 0.0)]


def chi_square_pvalues(gain, sizes, runs, generator):
    """Of a sum of 300 squared differences, whose power is known exactly."""
    return {
        n: stats.chi2.sf(generator.noncentral_chisquare(300, gain * n, runs), 300) for n in sizes
    }


@pytest.mark.parametrize("gain", [0.6, 1.2, 3.0])
def test_the_forecast_meets_the_exact_power_of_a_sum_of_squares(gain):
    pvalues = chi_square_pvalues(gain, (9, 13, 18, 22), 5000, np.random.default_rng(0))
    forecast = fit_forecast(pvalues, 30, 0.05)
    exact = stats.ncx2.sf(stats.chi2.isf(0.05, 300), 300, gain * np.arange(1, 200))
    assert forecast.power(60).best == pytest.approx(exact[59], abs=0.07)
    best, low, high = forecast.needed()
    assert best == pytest.approx(1 + np.argmax(exact >= 0.8), rel=0.15)
    assert low < best < high
    assert forecast.power(best - 1).best < 0.8 <= forecast.power(best).best


def test_without_a_difference_no_size_is_forecast():
    forecast = fit_forecast({n: np.linspace(0.01, 1, 100) for n in (9, 22)}, 30, 0.05)
    assert forecast.needed().best == forecast.needed().high == math.inf
    assert forecast.power(60).best == pytest.approx(0.05, abs=0.01)


def test_a_pathway_that_is_always_found_needs_no_more_than_the_smallest_subsample():
    assert fit_forecast({n: [0.01] * 40 for n in (9, 13, 18, 22)}, 30, 0.05).needed().best <= 9
