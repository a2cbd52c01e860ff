import numpy as np
import pytest
from scipy.stats import zscore
from support.wide_study import MODULE, modules, with_batch

from omegadiff._stats.background.near_copies import gene_weights, representatives
from omegadiff._stats.background.quick_effects import (
    QuickEffects,
    _form_of_parts,
    _form_of_samples,
    damped_to_noise,
)
from omegadiff._stats.background.random_sets import coherence, random_sets, share_differing
from omegadiff._stats.background.specific import Measured, measure, specific_scores, upper_tail
from omegadiff._stats.design.design import Design
from omegadiff._stats.design.groups import prepare_groups

pytestmark = pytest.mark.filterwarnings("ignore::omegadiff.OmegadiffWarning")

PATHWAYS = list(np.arange(600).reshape(-1, MODULE))


def scores(x, y, seed=0):
    changes = QuickEffects(prepare_groups(x, y, Design(normal_scores=True)), seed)
    random = random_sets(changes.values, PATHWAYS, 200, seed)
    return specific_scores(*(measure(changes, sets) for sets in (PATHWAYS, random)))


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
        found += list(measure(QuickEffects(groups, 0, damped=False), [np.arange(MODULE)]).effect)
    assert np.mean(found) == pytest.approx(0.5**2, rel=0.15)


def test_coherence_is_the_mean_squared_correlation_with_more_genes_or_more_samples():
    for samples in (10, 50):
        values = zscore(modules(np.random.default_rng(0), samples, 30)).T
        pairs = np.corrcoef(values)[np.triu_indices(30, 1)]
        assert coherence(values) == pytest.approx(np.mean(pairs**2))


def test_random_sets_have_a_pathways_size_avoid_its_genes_and_span_its_coherence():
    values, pathway = zscore(modules(np.random.default_rng(2), 100)).T, np.arange(MODULE)
    sets = random_sets(values, [pathway], 200, 0)
    assert all(len(set(members) - set(pathway)) == MODULE for members in sets)
    found = [coherence(values[members]) for members in sets]
    assert min(found) < 2 / 100 and max(found) > coherence(values[pathway])


@pytest.mark.parametrize("samples", [15, 200])
def test_damping_caps_the_strong_directions_and_leaves_the_others(samples):
    values = zscore(modules(np.random.default_rng(0), samples, 40, strength=2)).T
    before, after = (np.linalg.svd(z, compute_uv=False) for z in (values, damped_to_noise(values)))
    np.testing.assert_allclose(after, np.minimum(before, samples**0.5 + 40**0.5), atol=1e-9)
    assert after[0] < before[0]


def test_a_score_allows_for_chance_and_for_a_share_of_the_expected_change():
    generator = np.random.default_rng(0)
    size, tight = generator.uniform(10, 100, 500), generator.uniform(0.01, 0.3, 500)
    random = Measured(size, tight, 0 * size, np.log(size * tight), 0 * size)
    # Each has eight times the expected change, whose log is 0 for the first and 1 for the second.
    rows = [[25, 0.04, 0, np.log(8), 0.16], [25, 0.04 * np.e, 0, np.log(8) + 1, 0.16]]
    assert specific_scores(Measured(*np.array(rows).T), random) == pytest.approx([3 / 0.4, 3 / 0.5])


def test_where_nothing_differs_the_scores_hold_their_level():
    generator = np.random.default_rng(7)
    found = [scores(modules(generator, 20), modules(generator, 40), run) for run in range(10)]
    assert 0.01 < np.mean(upper_tail(np.array(found)) <= 0.05) < 0.085


def test_correlated_pathways_hold_the_level_under_a_batch_and_a_changed_one_comes_first():
    generator, untouched, places = np.random.default_rng(3), [], []
    for run in range(8):
        x, y = modules(generator, 100), modules(generator, 100)
        x[:, :MODULE] = generator.permuted(x[:, :MODULE], axis=0)
        found = scores(with_batch(generator, x), y, run)
        places.append(np.sum(found >= found[0]))
        untouched += list(upper_tail(found[1:]))
    assert np.median(places) <= 2 and np.mean(np.array(untouched) <= 0.05) < 0.085


def test_coherent_pathways_do_not_stand_out_where_noise_loosens_every_gene():
    generator = np.random.default_rng(6)
    x, y = (modules(generator, 150, 2000, strength=1) for _ in range(2))
    assert np.mean(upper_tail(scores(x + 2 * generator.normal(size=x.shape), y)) <= 0.05) <= 0.1


def test_a_lost_module_scores_highly_and_one_extreme_sample_does_not():
    generator = np.random.default_rng(4)
    x, y = modules(generator, 100), modules(generator, 100)
    x[:, :MODULE] = generator.normal(size=(100, MODULE))
    x[0, 100:120] += 30
    found = scores(x, y)
    assert found[0] > 3 and found[5] < 2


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
