"""Simulated counts of which one group has fewer reads, stored as users bring them."""

import numpy as np
import pandas as pd
import pytest

from omegadiff._errors import OmegadiffWarning
from omegadiff._present.study_sentences import level_caution
from omegadiff._study.read_recovery import as_reads, read_length
from omegadiff._study.scale_detection import Scale, detect_scale

pytestmark = pytest.mark.filterwarnings("error::omegadiff._errors.OmegadiffWarning")


def reads(second_depth=0.1, genes=1500, samples=40, seed=0):
    generator = np.random.default_rng(seed)
    depths = generator.uniform(0.6, 1.4, samples) * np.repeat([1, second_depth], samples // 2)
    means = np.geomspace(0.5, 9000, genes)[:, None] * generator.lognormal(0, 0.2, (genes, samples))
    return generator.poisson(means * depths).astype(float)


def cpm(counts):
    return 1e6 * counts / counts.sum(axis=0)


def edger_log_cpm(counts):
    prior = 2 * counts.sum(axis=0) / counts.sum(axis=0).mean()
    return np.log2(1e6 * (counts + prior) / (counts.sum(axis=0) + 2 * prior))


def tpm(counts):
    return cpm(counts / np.random.default_rng(1).uniform(0.5, 5, (len(counts), 1)))


GUISES = {
    "CPM": (cpm, 0),
    "rounded CPM": (lambda counts: cpm(counts).round(2), 0),
    "size factors": (lambda counts: (counts / (counts.mean(axis=0) / 401)).round(3), 0),
    "log2(CPM + 1)": (lambda counts: np.log2(cpm(counts) + 1).round(6), 2),
    "ln(CPM + 1), in 32 bits": (lambda c: np.log1p(cpm(c)).astype("f4").astype(float), np.e),
    "log10(CPM + 0.5)": (lambda counts: np.log10(cpm(counts) + 0.5), 10),
    "edgeR": (edger_log_cpm, 2),
    "voom": (lambda counts: np.log2(1e6 * (counts + 0.5) / (counts.sum(axis=0) + 1)), 2),
}


@pytest.mark.parametrize("guise", GUISES)
def test_the_reads_are_found_and_thinned(prepare, guise):
    stored, base = GUISES[guise]
    counts = reads()
    np.testing.assert_allclose(as_reads(stored(counts), base), counts, rtol=2e-3)
    study = prepare(stored(counts))
    assert study.record.thinned and "turned back into counts" in study.record.steps[0]
    assert list(study.values) == list(prepare(counts).values)


def test_a_step_that_is_a_round_number_by_chance_is_found():
    counts = reads()
    steps = np.append(np.linspace(0.31, 2.9, 39), 0.2)
    np.testing.assert_array_equal(as_reads((counts * steps).round(2), 0), counts)


def test_a_table_of_a_few_well_expressed_genes_will_do():
    counts = reads()
    np.testing.assert_array_equal(as_reads(cpm(counts)[600:1000:8], 0), counts[600:1000:8])


@pytest.mark.parametrize("decimals", [0, 1, 2, 3, 8])
@pytest.mark.parametrize("genes", [15, 60, 3000])
def test_rounding_is_never_taken_for_reads(decimals, genes):
    logged = np.random.default_rng(genes).normal(6, 2, (genes, 10))
    for stored, base in [(logged, 2), (logged, 10), (logged, 0), (2**logged, 0)]:
        assert as_reads(stored.round(decimals), base) is None


@pytest.mark.parametrize("rescaled", [False, True])
def test_intensities_that_were_rounded_before_their_logarithm_stay_as_they_are(rescaled):
    generator = np.random.default_rng(4)
    levels = np.geomspace(8, 9000, 3000)[:, None] * generator.lognormal(0, 0.6, (3000, 30))
    logged = np.log2(levels.round(1) * (generator.uniform(0.7, 1.4, 30) if rescaled else 1))
    assert detect_scale(pd.DataFrame(logged), {}) == Scale("log")


def test_sums_of_bases_are_divided_by_the_length_of_a_read(prepare):
    counts, generator = reads(), np.random.default_rng(2)
    bases = np.rint(counts * 75 - np.minimum(generator.gamma(0.2 * counts, 25), 70 * counts))
    assert read_length(bases[bases > 0]) == pytest.approx(72, abs=4)
    assert "sums of bases" in prepare(bases).record.steps[0]
    assert read_length(counts[counts > 0]) is None


@pytest.mark.parametrize("stored", [tpm, lambda counts: np.log2(tpm(counts) + 1)])
def test_where_the_reads_are_lost_the_noisier_group_is_named(prepare, stored):
    with pytest.warns(OmegadiffWarning) as caught:
        study = prepare(stored(reads(1 / 3)))
    assert any("noisier in 'b' than in 'a'" in str(each.message) for each in caught)
    assert "noisier in b" in level_caution(study.record)
    assert not prepare(stored(reads(1))).record.noisier


def test_equal_noise_is_not_claimed_where_thinning_could_not_give_it(prepare):
    counts = reads()[500:]
    bases = np.rint(counts * np.random.default_rng(3).uniform(50, 150, (len(counts), 1)))
    with pytest.warns(OmegadiffWarning) as raised:
        assert "noisier in" in level_caution(prepare(bases).record)
    assert "Thinning did not even this out" in str(raised[0].message)


def test_normalized_libraries_of_one_donor_are_merged_as_reads(prepare):
    counts = reads(1)
    merged = {
        "columns": {"library": np.arange(40).astype(str).repeat(2)[:40]},
        "groups": {"merge": "library"},
    }
    np.testing.assert_allclose(
        prepare(cpm(counts), **merged).values, prepare(counts, **merged).values
    )


@pytest.mark.parametrize("columns", [{}, {"donor": [f"d{number}" for number in range(94)]}])
def test_shallow_bulk_counts_are_not_taken_for_cells(prepare, columns):
    means = np.concatenate([np.geomspace(0.4, 2, 900), np.full(100, 40)])[:, None]
    counts = np.random.default_rng(0).poisson(means, (1000, 94))
    assert 0.3 < np.mean(counts == 0) < 0.4
    assert not prepare(counts, columns=columns).record.cells
