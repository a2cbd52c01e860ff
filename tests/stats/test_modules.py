"""The search for modules, the test of a set's mean correlation, and over-representation."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import hypergeom
from support.plain_formulas import shuffled

from omegadiff._stats.design.design import Design
from omegadiff._stats.design.groups import prepare_groups
from omegadiff._stats.modules.change import Draws, set_changes
from omegadiff._stats.modules.search import LARGEST, find_modules
from omegadiff._stats.overlap import overlaps

pytestmark = pytest.mark.filterwarnings("ignore::omegadiff.OmegadiffWarning")


def with_factor(generator, samples, genes, r):
    shared = generator.normal(size=(samples, 1))
    return r**0.5 * shared + (1 - r) ** 0.5 * generator.normal(size=(samples, genes))


def mean_r(rows):
    return np.corrcoef(rows.T)[np.triu_indices(rows.shape[1], 1)].mean()


def test_planted_modules_are_found_under_a_study_wide_pattern_and_no_gene_is_reversed():
    generator = np.random.default_rng(0)
    values = generator.normal(size=(200, 1200))
    values[:, :20] = with_factor(generator, 200, 20, 0.6)
    values[:, 20:60] = with_factor(generator, 200, 40, 0.6) * np.repeat([1, -1], 20)
    values += generator.normal(size=(200, 1)) * generator.normal(size=1200) * 0.7
    found = find_modules((values - values.mean(axis=0)) / values.std(axis=0))
    for planted in (range(20), range(20, 40), range(40, 60)):
        best = max(found, key=lambda module: np.isin(module, planted).sum())
        assert np.isin(best, planted).sum() >= 16
        assert len(np.setdiff1d(best, planted)) <= 2


def test_a_chain_of_genes_is_split_and_no_gene_is_in_two_modules():
    generator = np.random.default_rng(1)
    steps = generator.normal(size=(60, 630))
    values = np.column_stack([steps[:, i : i + 30].sum(axis=1) for i in range(600)])
    scores = (values - values.mean(axis=0)) / values.std(axis=0)
    found = find_modules(scores)
    assert len(found) > 3
    assert max(map(len, found)) <= LARGEST
    assert len(np.unique(np.concatenate(found))) == sum(map(len, found))
    assert [m.tolist() for m in find_modules(scores, threads=2)] == [m.tolist() for m in found]


AGES = np.random.default_rng(2).normal(size=(2, 18, 1))
DONORS = (np.repeat(np.arange(6), 3), 6 + np.repeat(np.arange(6), 3))


@pytest.mark.parametrize(
    "design",
    [
        Design(),
        Design(paired=True),
        Design(covariates=(AGES[0], AGES[1])),
        Design(paired=True, covariates=(AGES[0], AGES[1])),
        Design(units=DONORS),
    ],
)
def test_the_p_value_is_that_of_a_plain_loop_over_the_relabellings(design):
    generator = np.random.default_rng(3)
    groups = prepare_groups(
        with_factor(generator, 18, 9, 0.4), with_factor(generator, 18, 9, 0.2), design
    )
    sets = [np.arange(6), np.array([8, 2, 5])]

    def statistic(x, y, genes):
        r = np.array([mean_r(x[:, genes]), mean_r(y[:, genes])])
        z = np.log((1 + (len(genes) - 1) * r) / (1 - r))
        return z[0] - z[1]

    both = set_changes(groups, sets, Draws(99, 99, 5))
    upper = set_changes(groups, sets, Draws(99, 99, 5), directions=[1, 1])
    for genes, two_sided, one_sided in zip(sets, both, upper, strict=True):
        real = statistic(groups.x, groups.y, genes)
        drawn = np.array([statistic(*shuffled(groups, 5, draw), genes) for draw in range(99)])
        assert two_sided.r_x == pytest.approx(mean_r(groups.x[:, genes]))
        assert two_sided.r_y == pytest.approx(mean_r(groups.y[:, genes]))
        assert two_sided.p_value == (1 + np.sum(np.abs(drawn) >= abs(real))) / 100
        assert one_sided.p_value == (1 + np.sum(drawn >= real)) / 100


def test_a_clear_change_gets_more_draws_and_keeps_its_direction_and_signs():
    generator = np.random.default_rng(4)
    x, y = with_factor(generator, 60, 6, 0.7), generator.normal(size=(60, 6))
    genes, signs = [np.arange(6)], np.array([1.0, -1, 1, 1, -1, 1])
    (found,) = set_changes(prepare_groups(x, y), genes, Draws(99, 1599, 1))
    assert (found.draws, found.p_value) == (1599, 1 / 1600)
    assert 0 < found.low < found.r_x - found.r_y < found.high
    (opposed,) = set_changes(prepare_groups(x, y), genes, Draws(99, 1599, 1), directions=[-1])
    assert (opposed.draws, opposed.p_value) == (99, 1)
    (signed,) = set_changes(
        prepare_groups(x * signs, y * signs), genes, Draws(99, 1599, 1), [signs]
    )
    assert signed == pytest.approx(found)


def test_the_interval_covers_the_true_change():
    generator = np.random.default_rng(5)
    x, y = (np.hstack([with_factor(generator, 50, 8, r) for _ in range(200)]) for r in (0.6, 0.3))
    sets = np.split(np.arange(1600), 200)
    found = set_changes(prepare_groups(x, y), sets, Draws(199, 199, 1))
    assert 0.9 < np.mean([each.low < 0.3 < each.high for each in found]) < 0.995
    assert all((each.low > 0 or each.high < 0) == (each.p_value <= 0.05) for each in found)


def test_a_design_with_few_relabellings_has_their_floor_and_an_interval_that_says_nothing():
    generator = np.random.default_rng(6)
    x, y = with_factor(generator, 30, 5, 0.9), generator.normal(size=(30, 5))
    units = (np.repeat([0, 1, 2], 10), np.repeat([3, 4, 5], 10))
    groups = prepare_groups(pd.DataFrame(x), pd.DataFrame(y), Design(units=units))
    (found,) = set_changes(groups, [np.arange(5)], Draws(999, 9999, 1))
    assert (found.draws, found.p_value) == (9, 0.1)
    assert found.low < -1 and found.high > 1


def test_overlaps_follow_the_hypergeometric_law():
    generator = np.random.default_rng(7)
    lists = [generator.permutation(60)[:size] for size in (5, 30, 60)]
    sets = [generator.permutation(60)[:size] for size in (0, 3, 20, 55)] + [lists[1]]
    shared, pvalues = overlaps(lists, sets, 60)
    for (row, column), count in np.ndenumerate(shared):
        assert count == len(set(lists[row]) & set(sets[column]))
        expected = hypergeom.sf(count - 1, 60, len(sets[column]), len(lists[row]))
        assert pvalues[row, column] == pytest.approx(expected, rel=1e-9)
