import numpy as np
import pytest
from support.wide_study import MODULE, modules, with_batch

from omegadiff._stats.background.near_copies import gene_weights, representatives
from omegadiff._stats.background.preparation import for_comparison
from omegadiff._stats.background.quick_effects import (
    QuickEffects,
    _form_of_parts,
    _form_of_samples,
)
from omegadiff._stats.background.random_sets import RandomSets, sets_for_each
from omegadiff._stats.background.share import share_differing
from omegadiff._stats.background.specific import specific_test
from omegadiff._stats.design.design import Design
from omegadiff._stats.design.groups import prepare_groups
from omegadiff._stats.hidden_factors.removal import set_factors_aside

pytestmark = pytest.mark.filterwarnings("ignore::omegadiff.OmegadiffWarning")

PATHWAYS = list(np.arange(600).reshape(-1, MODULE))


def specific(x, y, seed=0, design=None, threads=1):
    groups = set_factors_aside(prepare_groups(x, y, design or Design()))[0]
    random = RandomSets(np.random.default_rng(0).normal(size=x.shape[1]))
    return specific_test(QuickEffects(groups, seed), random, PATHWAYS, 200, seed, threads)


def test_both_quadratic_forms_are_the_products_of_influences_written_out():
    z = modules(np.random.default_rng(0), 12, 7).T
    z = (z - z.mean(axis=1, keepdims=True)) / z.std(axis=1, keepdims=True)
    r = np.corrcoef(z)
    influences = np.array(
        [(np.outer(s, s) - r * np.add.outer(s**2, s**2) / 2).ravel() for s in z.T]
    )
    form = _form_of_samples(z)
    np.testing.assert_allclose((form + form.T) / 2, influences @ influences.T, atol=1e-9)
    by_part = influences.reshape(4, 3, -1).sum(axis=1)
    np.testing.assert_allclose(_form_of_parts(z, np.arange(0, 12, 3)), by_part @ by_part.T)


@pytest.mark.parametrize("kind", ["plain", "paired", "units", "many"])
def test_the_quick_effect_is_near_the_true_mean_squared_change(kind):
    generator, samples = np.random.default_rng(1), 1000 if kind == "many" else 80
    donors = np.arange(2 * samples) // 4
    units = (donors[:samples], donors[samples:]) if kind == "units" else None
    found = []
    for _ in range(10):
        x, y = modules(generator, samples, MODULE, 1), generator.normal(size=(samples, MODULE))
        groups = prepare_groups(x, y, Design(paired=kind == "paired", units=units))
        found.append(QuickEffects(groups, 0).of(np.arange(MODULE))[0])
    assert np.mean(found) == pytest.approx(0.5**2, rel=0.15)


def test_random_sets_match_a_pathway_in_size_and_expression_and_avoid_its_genes():
    generator = np.random.default_rng(2)
    levels = generator.normal(size=2000)
    order = np.argsort(levels)
    # The second fills whole strata, so that its sets must borrow from the next.
    for pathway, within in ((order[1500::10], 0.1), (order[:250], 1.0)):
        sets = RandomSets(levels).like(pathway, 50, generator)
        assert all(len(set(members) - set(pathway)) == len(pathway) for members in sets)
        assert levels[sets].mean() == pytest.approx(levels[pathway].mean(), abs=within)
        assert len({frozenset(members) for members in sets}) == 50


def test_a_screen_shares_a_fixed_number_of_sets_and_a_rare_size_gets_some():
    shares = sets_for_each([10] * 5000 + [400], 1000, np.random.default_rng(0))
    assert shares.sum() == 1000 and shares[-1] >= 10


def test_correlated_pathways_hold_the_level_under_a_batch_and_a_changed_one_comes_first():
    generator, untouched = np.random.default_rng(3), []
    for run in range(12):
        x, y = modules(generator, 60), modules(generator, 60)
        x[:, :MODULE] = generator.permuted(x[:, :MODULE], axis=0)
        pvalues = specific(with_batch(generator, x), y, run).pvalue
        assert np.sum(pvalues < pvalues[0]) <= 1
        untouched += list(pvalues[1:])
    assert 0.01 < np.mean(np.array(untouched) <= 0.05) < 0.085


def test_p_values_are_finer_than_the_sets_and_the_same_at_any_thread_count():
    generator = np.random.default_rng(4)
    x, y = modules(generator, 100), modules(generator, 100)
    x[:, :MODULE] = generator.normal(size=(100, MODULE))
    one, three = specific(x, y), specific(x, y, threads=3)
    assert one.pvalue[0] < 1e-4
    for first, second in zip(one, three, strict=True):
        np.testing.assert_array_equal(first, second)


def test_no_p_value_is_under_what_the_design_allows():
    generator, donors = np.random.default_rng(5), np.arange(6).repeat(30)
    x, y = modules(generator, 90), modules(generator, 90)
    x[:, :MODULE] = generator.normal(size=(90, MODULE))
    found = specific(x, y, design=Design(units=(donors[:90], donors[90:])))
    assert found.pvalue.min() == pytest.approx(1 / 10)


def test_the_share_is_judged_by_relabellings_and_not_as_if_sets_were_independent():
    together = np.tile([0.01, 0.01, 0.5, 0.5], (50, 1))
    assert share_differing(together, 0.05) == (1.0, 0.5)


def test_pathways_are_copies_only_if_they_share_the_genes_that_change():
    members = [np.arange(20), np.arange(10, 30), np.arange(16), np.arange(100, 120)]
    changed = [[0, 1, 2], [27, 28, 29], [0, 1, 2], [100]]
    weights = [gene_weights(1.0 * np.isin(*pair), 0) for pair in zip(members, changed, strict=True)]
    assert representatives(members, weights).tolist() == [-1, -1, 0, -1]


def test_a_chain_of_overlaps_does_not_join_its_ends():
    members = [np.arange(start, start + 20) for start in (0, 8, 16)]
    weights = [gene_weights(np.ones(20), 0.1)] * 3
    assert representatives(members, weights).tolist() == [-1, 0, -1]


def test_capping_tames_an_extreme_sample_and_leaves_the_callers_values_alone():
    x, y = np.random.default_rng(0).normal(size=(2, 40, 30))
    x[0] += 30
    groups = prepare_groups(x, y)
    before = groups.x.copy()
    effects = [QuickEffects(g, 0).of(np.arange(30))[0] for g in (groups, for_comparison(groups)[0])]
    assert effects[1] < effects[0] / 10
    np.testing.assert_array_equal(groups.x, before)
