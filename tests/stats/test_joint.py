"""Joining tests over comparisons and cohorts, against SciPy and against simulated null data."""

from itertools import combinations

import numpy as np
import pytest
from scipy import stats

from omegadiff._stats.joint import shared_samples
from omegadiff._stats.joint.odd_group import OddGroup, odd_group
from omegadiff._stats.joint.pairs import over_cohorts, over_comparisons
from omegadiff._stats.joint.pvalues import (
    at_least,
    reported_of_cohorts,
    reported_of_groups,
    simes,
)
from omegadiff._stats.resampling.stopping import adjusted, hidden_by_floor

PAIRS = list(combinations(range(4), 2))  # 01 02 03 12 13 23
NAN = np.nan


def with_gaps(generator, shape):
    pvalues = generator.uniform(size=shape) ** 3
    return np.where(generator.uniform(size=shape) < 0.3, NAN, pvalues)


def test_the_joined_p_values_are_scipys_whatever_was_not_tested():
    pvalues = with_gaps(np.random.default_rng(0), (200, 4))
    found = np.column_stack([simes(pvalues), at_least(1, pvalues), at_least(2, pvalues)])
    for row, (joint, combined, replication) in zip(pvalues, found, strict=True):
        own = np.sort(row[np.isfinite(row)])
        expected = [
            stats.false_discovery_control(own).min() if len(own) else NAN,
            stats.combine_pvalues(own).pvalue if len(own) else NAN,
            stats.combine_pvalues(own[1:]).pvalue if len(own) > 1 else NAN,
        ]
        np.testing.assert_allclose([joint, combined, replication], expected)
    tested = np.isfinite(pvalues)
    assert np.isnan(adjusted(pvalues)[~tested]).all()
    expected = stats.false_discovery_control(pvalues[tested])
    np.testing.assert_allclose(adjusted(pvalues)[tested], expected)


@pytest.mark.parametrize("sizes", [(30, 30, 30, 30), (80, 40, 20, 5)])
@pytest.mark.parametrize("level", [0.05, 0.001])
def test_comparisons_that_share_groups_keep_the_joint_tests_size(sizes, level):
    errors = np.array(sizes) ** -0.5
    means = np.random.default_rng(1).normal(0, errors, (200_000, 4))
    z = [(means[:, a] - means[:, b]) / np.hypot(errors[a], errors[b]) for a, b in PAIRS]
    size = np.mean(simes(2 * stats.norm.sf(np.abs(z)).T) <= level)
    assert 0.5 * level < size < 1.15 * level


@pytest.mark.parametrize("cohorts", [2, 3, 5])
def test_one_cohort_alone_never_makes_a_replication(cohorts):
    pvalues = np.random.default_rng(2).uniform(size=(50_000, cohorts))
    assert np.mean(at_least(1, pvalues) <= 0.05) == pytest.approx(0.05, abs=0.004)
    pvalues[:, 0] = 1e-30
    assert (at_least(1, pvalues) < 1e-20).all()
    assert np.mean(at_least(2, pvalues) <= 0.05) == pytest.approx(0.05, abs=0.004)


def test_more_draws_go_only_where_they_could_change_the_answer():
    pvalues = np.full((100, 2), 0.6)
    pvalues[0], pvalues[1, 0] = 0.001, 0.002
    floored = pvalues == 0.001
    for reported in (reported_of_groups, reported_of_cohorts):
        assert (hidden_by_floor(pvalues, floored, 1e-5, reported, 0.04) == floored).all()
        assert not hidden_by_floor(pvalues[:3], floored[:3], 1e-5, reported, 0.04).any()
        assert not hidden_by_floor(pvalues, floored, 0.00099, reported, 0.04).any()


@pytest.mark.parametrize(
    ("pvalues", "effects", "expected"),
    [
        ([0.5, 0.7, 0.001, 0.3, 0.001, 0.002], [0, 0, 5, 0, 6, 4], OddGroup(3, alone=True)),
        ([0.001, 0.001, 0.2, 0.3, 0.9, 0.6], [5, 5, 4, 1, 0, 0], OddGroup(0, alone=True)),
        ([0.001] * 6, [1, 2, 9, 1, 8, 9], OddGroup(3, alone=False)),
        ([0.001] * 6, [5, 6, 9, 5, 8, 9], None),  # all differ about as much
        ([0.5, 0.001, 0.001, 0.001, 0.001, 0.5], [0, 5, 5, 5, 5, 0], None),  # two against two
        ([0.5, 0.001, 0.001, 0.06, 0.08, 0.5], [0, 5, 5, 4, 4, 0], None),  # the same, half seen
        ([0.001, 0.5, 0.5, 0.5, 0.5, 0.5], [5, 1, 1, 1, 1, 0], None),  # either of two
        ([0.5, 0.7, 0.001, NAN, 0.001, 0.002], [0, 0, 5, NAN, 6, 4], None),
    ],
)
def test_a_group_is_named_only_if_it_stands_apart(pvalues, effects, expected):
    assert odd_group(PAIRS, np.array(pvalues), np.array(effects, float), 0.05) == expected


def test_with_a_reference_the_odd_group_is_the_one_that_differs_from_it():
    effects = np.array([0.0, 5.0, 0.5])
    assert odd_group(PAIRS[:3], np.array([0.4, 0.001, 0.3]), effects, 0.05) == OddGroup(2, True)
    assert odd_group(PAIRS[:3], np.full(3, 0.001), np.full(3, 5.0), 0.05) == OddGroup(0, None)
    assert odd_group(PAIRS[:3], np.array([0.001, 0.001, 0.3]), np.full(3, 5.0), 0.05) is None


def test_pairs_are_combined_with_their_signs():
    pvalues = np.array([[1e-4, 1e-3, NAN], [1e-4, 1e-4, NAN], [1e-6, 0.5, 0.04]])
    changes = np.array([[-1.0, -1, NAN], [1, -1, NAN], [1, 1, -1]])
    found = over_cohorts(pvalues, changes, [(40, 40), (40, 40), (10, 10)])
    one_sided = np.where(changes[2] > 0, pvalues[2] / 2, 1 - pvalues[2] / 2)
    expected = stats.combine_pvalues(one_sided, "stouffer", weights=[2, 2, 1])
    assert found.combined[2] == pytest.approx(expected.statistic)
    assert found.pvalues[2] == pytest.approx(2 * expected.pvalue)
    assert found.combined[0] < -4 and found.pvalues[1] == pytest.approx(1)
    assert found.agreement[[0, 2]].tolist() == [[1, 1, 0], [1, 0, -1]]
    np.testing.assert_allclose(found.q_opposed, [1, 3e-4, 2 * 0.04 * 3 / 2])


def test_a_pair_differs_in_the_comparisons_that_pass_among_all():
    pvalues = np.array([[1e-5, 0.5, 1e-4], [0.09, 0.9, 0.8]])
    found = over_comparisons(pvalues, np.ones((2, 3)), fdr=0.1)
    assert found.agreement.tolist() == [[1, 0, 1], [0, 0, 0]]
    np.testing.assert_allclose(found.q_values, [6e-5, 0.27])


def cohort(generator, samples, genes):
    """Simulated, with two very different subtypes, which must not make their samples twins."""
    loadings = np.random.default_rng(0).normal(size=(4, genes))
    factors = generator.normal(size=(samples, 4)) + [[10, 0, 0, 0]] * (np.c_[:samples] % 2)
    return 8 + factors @ loadings + generator.normal(size=(samples, genes))


@pytest.mark.parametrize("genes", [6, 30, 300])
def test_copies_are_found_and_different_samples_are_not(genes):
    generator = np.random.default_rng(genes)
    for _ in range(10):
        first, second = cohort(generator, 50, genes), cohort(generator, 40, genes)
        assert not shared_samples.identical(first, second) and not shared_samples.alike(
            first, second
        )
    second[7] = first[3].round(2) + 1 if genes > 6 else first[3]
    second[0, 0] = NAN
    assert shared_samples.identical(first, second) == [(3, 7)]


def test_a_sample_is_known_again_on_another_scale_or_platform():
    generator = np.random.default_rng(3)
    first, second = generator.normal(size=(2, 40, 200))
    assert not shared_samples.rows_correspond(first, second)
    assert shared_samples.rows_correspond(first, first + 3 * second)
    second[5] = first[9]
    rescaled = second * generator.uniform(0.5, 2, 200) + generator.normal(size=200)
    assert shared_samples.alike(first, rescaled) == [(9, 5)]
