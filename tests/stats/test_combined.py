"""The statistic `combined`, against loops over scikit-learn's lasso."""

from dataclasses import replace

import numpy as np
import pytest
from support import plain_formulas as plain

import omegadiff as od
from omegadiff._stats.arrays import upper
from omegadiff._stats.design.alignment import aligned
from omegadiff._stats.design.groups import prepare_groups
from omegadiff._stats.pathway_tests import TESTS
from omegadiff._stats.pathway_tests.outcome import Request
from omegadiff._stats.scores.combined import combined_pvalues


@pytest.fixture
def groups():
    generator = np.random.default_rng(4)
    x, y = (plain.correlated(generator, size, 8) for size in (45, 30))
    return x * generator.uniform(0.5, 2, 8) + 7, y


@pytest.mark.parametrize("kappa", [0.3, 2.0])
def test_w_equals_the_formula(groups, kappa):
    found = od.precision_test(*groups, statistic="combined", resamples=9, kappa=kappa).w.to_numpy()
    np.testing.assert_allclose(upper(found), plain.equalized_w(*groups, kappa), atol=1e-7)


def test_the_p_value_equals_a_plain_refit_of_every_draw(groups):
    prepared = prepare_groups(*groups)
    orders = prepared.relabelling.draw(5, range(39)).orders
    dealt = [groups, *(np.split(prepared.dealt_aligned[order], [45]) for order in orders)]
    scores = [plain.equalized_w(x, y, 1) for x, y in dealt]
    norms = np.array([[plain.norm(w, 28, 2), plain.norm(w, 10, 2)] for w in scores])
    keys = [sorted((norms >= row).sum(axis=0) / [0.7, 0.3]) for row in norms]
    expected = np.mean([key <= keys[0] for key in keys])
    assert expected > 0.1  # so that how the first rank is refined plays no part
    assert od.precision_test(*groups, resamples=39, kappa=1, seed=5).pvalue == pytest.approx(
        expected
    )


def test_whichever_row_is_the_real_one_the_level_holds_exactly():
    for seed in range(20):
        sums = np.random.default_rng(seed).exponential(size=(200, 2)).cumsum(axis=1).round(1)
        assert (np.sort(combined_pvalues(sums)) >= np.arange(1, 201) / 200 - 1e-12).all()


def test_a_change_of_a_single_pair_can_reach_the_floor():
    sums = np.random.default_rng(0).exponential(size=(1000, 2))
    sums[0, 1] = 100
    assert combined_pvalues(sums)[0] == 0.001


def test_going_on_from_earlier_draws_gives_what_starting_again_would(groups):
    x, y = groups
    y[:, :4] += 3 * y[:, 4:]
    prepared, request = prepare_groups(x, y), Request(2.0, [10], [2], resamples=19, seed=1)
    first = TESTS["permutation"].run(prepared, request)
    assert len(first.statistics) == 20
    afresh, continued = (
        TESTS["permutation"].run(prepared, replace(request, resamples=299, earlier=earlier))
        for earlier in (None, first)
    )
    assert (continued.pvalue, continued.excess) == (afresh.pvalue, afresh.excess)


def test_aligning_only_shifts_and_scales_genes_and_brings_the_bulks_together():
    x, y = np.random.default_rng(0).normal(size=(2, 20, 30))
    x[:4] += 15
    x, y = ((rows - rows.mean(axis=0)) / rows.std(axis=0) for rows in (x, y))
    new_x, new_y = np.split(aligned(x, y, paired=False, standardize=True), 2)
    np.testing.assert_allclose(np.corrcoef(new_x.T), np.corrcoef(x.T), atol=1e-12)
    assert abs(x[4:].mean() / x[4:].std()) > 2
    assert abs((new_x[4:].mean() - new_y.mean()) / new_x[4:].std()) < 0.3
