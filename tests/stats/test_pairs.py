"""The test of plain correlations, against its formula written plainly."""

import numpy as np
import pytest
from scipy.stats import false_discovery_control
from support.plain_formulas import shuffled

from omegadiff._errors import caught_warnings
from omegadiff._stats.arrays import upper
from omegadiff._stats.design.design import Design
from omegadiff._stats.design.groups import prepare_groups
from omegadiff._stats.pairs.partners import changed_partners
from omegadiff._stats.pairs.within import changed_pairs

GENES, SIZE, DRAWS = 8, 36, 60
AGES = tuple(np.random.default_rng(5).normal(size=(2, SIZE, 2)))
DONORS = np.repeat(np.arange(24), [1, 2, 3, 6] * 6)
DESIGNS = {
    "plain": Design(),
    "covariates": Design(covariates=AGES),
    "pairs": Design(paired=True, covariates=AGES),
    "units": Design(units=(DONORS[:SIZE], DONORS[SIZE:]), covariates=AGES),
}


def two_groups(design=DESIGNS["plain"]):
    """The first three genes go together in x alone."""
    generator = np.random.default_rng(0)
    x, y = generator.normal(size=(2, SIZE, GENES))
    x[:, :3] += 2 * generator.normal(size=(SIZE, 1))
    with caught_warnings():
        return prepare_groups(x, y * np.arange(1, GENES + 1), design)


def plain_scores(groups, x, y):
    difference, variance = 0, 0
    for rows, sign, real, effective in zip(
        (x, y), (1, -1), groups.sizes, groups.effective_sizes, strict=True
    ):
        r, squares = np.corrcoef(rows.T), (rows / rows.std(axis=0)) ** 2
        tails = upper(squares.T @ squares / len(rows) / (1 + 2 * r**2))
        difference += sign * np.arctanh(upper(r))
        variance += np.maximum(tails, 1 / 3) / (len(rows) - (real - effective) - 3)
    return difference / np.sqrt(variance)


def plain_draws(groups):
    drawn = (shuffled(groups, 3, draw) for draw in range(DRAWS))
    return np.array([plain_scores(groups, *both) for both in [(groups.x, groups.y), *drawn]])


def pooled_p_values(scores):
    return (np.abs(scores).ravel() >= np.abs(scores[0])[:, None]).mean(axis=1)


@pytest.mark.parametrize("design", DESIGNS)
def test_pairs_follow_the_formula(design):
    groups = two_groups(DESIGNS[design])
    found, scores = changed_pairs(groups, DRAWS, 3), plain_draws(groups)
    assert found.r_x == pytest.approx(upper(np.corrcoef(groups.x.T)))
    assert found.scores == pytest.approx(scores[0])
    assert found.p_values == pytest.approx(pooled_p_values(scores), abs=0.004)
    assert found.q_values == pytest.approx(false_discovery_control(found.p_values))
    totals = np.sum(scores**2, axis=1), np.abs(scores).max(axis=1)
    least = np.min([(own >= own[:, None]).mean(axis=1) for own in totals], axis=0)
    assert found.p_value == pytest.approx(np.mean(least <= least[0]))


@pytest.mark.parametrize("design", DESIGNS)
def test_partners_follow_the_formula(design):
    groups = two_groups(DESIGNS[design])
    found, scores = changed_partners(groups, 0, DRAWS, 3), plain_draws(groups)[:, : GENES - 1]
    assert found.r_y == pytest.approx(np.corrcoef(groups.y.T)[0, 1:])
    assert found.scores == pytest.approx(scores[0])
    assert found.p_values == pytest.approx(pooled_p_values(scores), abs=0.03)
    assert set(np.argsort(found.q_values)[:2]) == {0, 1}


def test_one_lost_partner_among_many_correlated_genes_gives_a_small_overall_p_value():
    generator = np.random.default_rng(0)
    x, y = generator.normal(size=(2, 50, 500))
    x[:, 1] += 2 * x[:, 0]
    for rows in (x, y):
        rows[:, 2:] += 2 * generator.normal(size=(50, 1))
    assert changed_partners(prepare_groups(x, y), 0, 99, 0).p_value <= 0.02


def test_a_genes_spread_changes_nothing():
    scaled, raw = two_groups(), two_groups(Design(standardize=False))
    assert changed_pairs(raw, DRAWS, 3).q_values == pytest.approx(
        changed_pairs(scaled, DRAWS, 3).q_values, abs=0.01
    )


def test_outliers_in_the_smaller_group_are_not_changed_pairs():
    generator = np.random.default_rng(1)
    passed = []
    for seed in range(30):
        x, y = generator.normal(size=(30, 20)), generator.normal(size=(150, 20))
        x[:2] *= 4
        passed.append(changed_pairs(prepare_groups(x, y), 39, seed).q_values.min() <= 0.1)
    assert np.mean(passed) < 0.3  # nearly all do with the standard error of normal samples


def test_a_small_design_is_relabelled_in_each_way_once():
    x, y = np.random.default_rng(2).normal(size=(2, 5, 4))
    with caught_warnings():
        groups = prepare_groups(x, y, Design(paired=True))
    for found in (changed_pairs(groups, 999, 0), changed_partners(groups, 1, 999, 0)):
        assert found.draws == 15
        assert found.p_value >= 1 / 16
