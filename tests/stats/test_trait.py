"""The statistic along a trait, against plain formulas and on simulated nulls."""

from itertools import permutations

import numpy as np
import pytest
from scipy.stats import rankdata

from omegadiff._stats.pathway_tests.outcome import Request
from omegadiff._stats.trait.adjustment import residuals_along, with_curves_cut_down
from omegadiff._stats.trait.design import TraitDesign
from omegadiff._stats.trait.quick_slopes import QuickSlopes
from omegadiff._stats.trait.shuffling import Shuffling
from omegadiff._stats.trait.slopes import Slopes
from omegadiff._stats.trait.test import AlongTrait


def design_of(trait, covariates=None, units=None):
    covariates = np.empty((len(trait), 0)) if covariates is None else covariates[:, None]
    return TraitDesign(np.asarray(trait, float), covariates, units)


def pvalue(values, design, seed, draws=19, threads=1):
    request = Request(2.0, [10], [2.0], draws, seed, threads, statistic="whitened")
    return AlongTrait(with_curves_cut_down(values, design), design).run(request).pvalue


def correlated(generator, samples, genes=10, shared=0.5):
    factor, own = generator.normal(size=(samples, 1)), generator.normal(size=(samples, genes))
    return np.sqrt(shared) * factor + np.sqrt(1 - shared) * own


def test_scores_follow_the_slopes_of_plain_correlations():
    generator = np.random.default_rng(0)
    trait, values = generator.random(3000), generator.normal(size=(3000, 12))
    for gene, slope in ((1, 0.5), (3, -0.25)):
        r = slope * (2 * trait - 1)
        values[:, gene] = r * values[:, gene - 1] + np.sqrt(1 - r**2) * values[:, gene]
    low, high = (np.corrcoef(values[half].T) for half in (trait < 0.5, trait >= 0.5))
    scores = Slopes(values, design_of(trait), seed=0).observed
    assert np.corrcoef(scores, (high - low)[np.triu_indices(12, 1)])[0, 1] > 0.9
    assert scores.argmax() == 0


def bend(values, trait, generator):
    return values + np.outer(np.maximum(trait - 0.5, 0), generator.normal(0, 3, 10)), trait, None


def spread(values, trait, generator):
    return values * np.exp(np.outer(trait, generator.normal(0.2, 0.3, 10))), trait, None


def skewed(values, trait, generator):
    return values + np.outer(np.exp(trait), generator.normal(size=10)), np.exp(trait), None


def doses(values, trait, generator):
    dose = np.digitize(trait, [0, 0.7, 1.2])
    return values + generator.normal(0, 2, (4, 10))[dose], dose, None


def gaps(values, trait, generator):
    lost = generator.random(values.shape) < 0.3 * (trait[:, None] > 0.5)
    return np.where(lost, np.nan, values), trait, None


def wired_by_sex(values, trait, generator):
    sex = trait + generator.normal(0, 0.8, len(trait)) > 0
    return np.where(sex[:, None], values, generator.normal(size=values.shape)), trait, 1.0 * sex


@pytest.mark.parametrize("null", [bend, spread, skewed, doses, gaps, wired_by_sex])
def test_what_is_not_wiring_along_the_trait_is_not_called(null):
    generator, called = np.random.default_rng(1), 0
    for seed in range(100):
        values, trait, sex = null(correlated(generator, 80), generator.normal(size=80), generator)
        called += pvalue(values, design_of(trait, sex), seed) <= 0.05
    assert called <= 12  # a true rate of 0.05 passes this bound once in 700 times


@pytest.mark.parametrize("within", [0.0, 3.0])
def test_a_donor_is_shuffled_whole_whether_or_not_its_trait_varies(within):
    generator, called = np.random.default_rng(2), 0
    for seed in range(100):
        sizes = generator.integers(3, 7, 20)
        units = np.repeat(range(20), sizes)
        values = correlated(generator, 20)[units] + 0.5 * correlated(generator, len(units))
        trait = generator.normal(size=20)[units] + within * generator.random(len(units))
        called += pvalue(values, design_of(trait, units=units), seed) <= 0.05
    assert called <= 12


def test_a_fading_factor_is_found_and_threads_change_nothing():
    generator = np.random.default_rng(3)
    trait = generator.random(150)
    values = correlated(generator, 150, shared=np.outer(trait, np.arange(10) < 5) * 0.95)
    assert pvalue(values, design_of(trait), 0, 199) == 1 / 200
    null = [pvalue(values, design_of(trait[::-1]), 0, 199, threads) for threads in (1, 3)]
    assert null[0] == null[1]


def test_only_a_curve_beyond_chance_is_cut_down():
    generator = np.random.default_rng(4)
    trait, noise = generator.normal(size=90), generator.normal(size=(90, 30))
    values = noise + 5 * np.outer(np.abs(trait), generator.normal(size=30))
    design, curve = design_of(trait), np.abs(trait) - np.abs(trait).mean()
    left = with_curves_cut_down(values, design)
    assert np.linalg.norm(curve @ left) < np.linalg.norm(curve @ values) / 10
    # Mere noise comes back with the part that a regression on the curve would have taken.
    taken, kept = (design.levels[:, 1:].T @ z for z in (noise, with_curves_cut_down(noise, design)))
    assert np.corrcoef(taken.ravel(), kept.ravel())[0, 1] > 0.9


def test_shuffles_keep_units_whole_and_are_counted():
    values, units = np.array([1.0, 1, 2, 3, 3, 3, 5, 7, 6]), np.array([0, 0, 1, 2, 2, 2, 3, 3, 3])
    shuffling = Shuffling(values, units)
    drawn = {tuple(values[row]) for row in shuffling.draw(0, range(300))}
    expected = {
        (a, a, b, c, c, c, *course)
        for a, b, c in permutations([1, 2, 3])
        for course in ((5, 7, 6), (7, 5, 6))
    }
    assert drawn == expected
    assert shuffling.count == len(expected) // 2  # mirror images count as one
    assert (shuffling.draw(0, range(70, 90)) == shuffling.draw(0, range(300))[70:90]).all()


def test_quick_slopes_are_those_of_the_samples_influences():
    generator = np.random.default_rng(5)
    trait = generator.normal(size=60)
    residuals = residuals_along(correlated(generator, 60, 6, shared=0), design_of(trait))
    z = (residuals - residuals.mean(axis=0)) / residuals.std(axis=0)
    r, slopes = np.corrcoef(z.T), []
    for a, b in zip(*np.triu_indices(6, 1), strict=True):
        influence = z[:, a] * z[:, b] - r[a, b] * (z[:, a] ** 2 + z[:, b] ** 2) / 2
        slopes.append(np.polyfit(rankdata(trait) / 60, influence, 1)[0])
    assert np.linalg.eigvalsh(r)[-1] < (1 + np.sqrt(6 / 60)) ** 2  # so nothing is damped
    found = QuickSlopes(residuals, design_of(trait), 0).of(np.arange(6))[0]
    assert found == pytest.approx(np.mean((2 / 3 * np.array(slopes)) ** 2), rel=1e-3)
