"""Counts in their several guises, and the noise and levels that can pass for wiring."""

import numpy as np
import pandas as pd
import pytest

from omegadiff._errors import OmegadiffWarning
from omegadiff._present.study_sentences import level_caution
from omegadiff._study.scale_detection import detect_scale
from omegadiff._study.thinning import thin_counts

pytestmark = pytest.mark.filterwarnings("error::omegadiff._errors.OmegadiffWarning")

HALF, LINKED = 200, 20


def simulated_counts(second_depth=1.0, second_level=1.0, mean=40, half=HALF):
    """Genes by samples. The first genes share a factor, equally in both groups."""
    generator = np.random.default_rng(0)
    rates = np.full((300, 2 * half), float(mean))
    rates[:LINKED] *= np.exp(0.25 * generator.normal(size=2 * half))
    rates[:LINKED, half:] *= second_level
    rates[:, half:] *= second_depth
    return generator.poisson(rates).astype(float)


def correlation_gap(study):
    linked = [f"p{number}" for number in range(LINKED)]
    pairs = np.triu_indices(LINKED, 1)
    first, second = (
        side[linked].corr().to_numpy()[pairs] for side in (study.reference, study.case)
    )
    return first.mean() - second.mean()


@pytest.mark.parametrize(
    "change",
    [
        {"second_depth": 0.2},
        {"second_level": 0.15},
        {"second_depth": np.resize([0.1, 0.3, 1.5], HALF)},
    ],
)
def test_thinning_gives_both_groups_the_same_counting_noise(prepare, change):
    counts = simulated_counts(**change)
    thinned, plain = prepare(counts), prepare(counts, thin=False)
    assert correlation_gap(plain) > 0.25
    assert abs(correlation_gap(thinned)) < 0.1  # two standard errors
    assert "binomial thinning" in thinned.record.steps[-1]
    assert "not thinned" not in level_caution(thinned.record)
    assert "can pass for a change" in level_caution(plain.record)
    pd.testing.assert_frame_equal(thinned.levels, plain.levels)
    np.testing.assert_allclose(thinned.case.mean(), plain.case.mean())


def test_thinned_reads_are_those_of_shallower_sequencing():
    counts = np.random.default_rng(0).poisson(np.repeat([80, 20], 2000), (5, 4000)).astype(float)
    before, first = counts.copy(), np.arange(4000) < 2000
    thin_counts(counts, np.ones(4000), [first, ~first], seed=1)
    np.testing.assert_array_equal(counts[:, ~first], before[:, ~first])
    np.testing.assert_allclose(counts[:, first].mean(axis=1), 20, rtol=0.03)
    np.testing.assert_allclose(counts[:, first].var(axis=1), 20, rtol=0.1)  # still Poisson


def test_thinning_does_not_depend_on_which_group_is_the_reference(prepare):
    counts = simulated_counts(0.5, half=10)
    swapped = prepare(counts, groups={"reference": "b", "case": "a"})
    pd.testing.assert_frame_equal(prepare(counts).case, swapped.reference)


def test_a_gene_that_is_off_in_one_group_is_left_out_with_that_reason(prepare):
    counts = simulated_counts(half=10)
    counts[0, 10:] = 0
    assert prepare(counts).lookup["feature"]["p0"] == "almost no reads in one group"


@pytest.mark.parametrize(
    "stored",
    [
        lambda counts: np.log2(counts + 1),
        lambda counts: np.log2(counts + 1).round(3),
        lambda counts: np.log1p(counts).round(4),
        lambda counts: np.log10(counts + 1).round(5),
    ],
)
def test_logged_counts_give_the_result_of_the_counts(prepare, stored):
    counts = simulated_counts(np.linspace(0.4, 1, 10), half=10)
    study = prepare(stored(counts))
    assert study.record.scale == "counts"
    np.testing.assert_allclose(study.case, prepare(counts).case)


@pytest.mark.parametrize("changed", [0.3, 1])  # as by Salmon, and after scaling for length
def test_fractional_counts_are_counts(prepare, changed):
    generator, depths = np.random.default_rng(0), np.linspace(0.4, 1, 20)
    counts = generator.poisson(np.geomspace(0.2, 900, 400)[:, None] * depths)
    factors = generator.lognormal(0, 0.15, counts.shape)
    values = (counts * np.where(generator.random((400, 1)) < changed, factors, 1)).round(3)
    assert prepare(values).record.scale == "counts"
    assert detect_scale(pd.DataFrame(values / depths / 1.003), {}).kind == "linear"


@pytest.mark.parametrize("stored", [np.rint, np.log2])
def test_zeros_among_large_intensities_are_missing(prepare, stored):
    values = stored(2 ** np.random.default_rng(0).normal(24, 1, (40, 20)))
    gaps = np.zeros(values.shape, bool)
    gaps[:4, 3] = True
    zeros, blanks = (prepare(np.where(gaps, mark, values)) for mark in (0, np.nan))
    assert zeros.record.scale != "counts"
    assert zeros.reference.isna().sum().sum() == 4
    pd.testing.assert_frame_equal(zeros.reference, blanks.reference)


@pytest.mark.parametrize("stored", [np.exp2, np.asarray])
def test_samples_that_differ_in_overall_level_get_a_warning(prepare, stored):
    generator = np.random.default_rng(0)
    values = generator.normal(9, 0.5, (200, 40))
    prepare(stored(values))
    values[:, 20:] += generator.normal(0, 0.4, 20)
    with pytest.warns(OmegadiffWarning, match="differ in overall level"):
        prepare(stored(values))


def test_a_gene_at_the_noise_floor_in_one_group_is_flagged(prepare):
    values = np.random.default_rng(0).normal(0, 0.2, (200, 20)) + np.linspace(4, 12, 200)[:, None]
    values[100, 10:] -= 4
    values[199, 10:] -= 4  # as large a fall, but to a level that is still well measured
    study = prepare(values)
    assert study.levels["at_floor"][lambda flags: flags != ""].to_dict() == {"p100": "case"}
    assert "1 of 200 genes" in level_caution(study.record)
