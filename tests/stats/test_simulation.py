import numpy as np
import pytest

from omegadiff._stats.simulation import gaussian_samples, model_precision, precision_pair


def lift(matrix):
    return abs(np.linalg.eigvalsh(matrix).min()) + 0.05


@pytest.mark.parametrize(("model", "density"), [(1, 0.5), (3, 0.3)])
def test_the_random_models_are_built_as_in_the_paper(model, density):
    precision = model_precision(model, 100, np.random.default_rng(0))
    raw = np.where(np.eye(100, dtype=bool), 1, 0.5 * (precision != 0))
    np.testing.assert_allclose(precision, (raw + lift(raw) * np.eye(100)) / (1 + lift(raw)))
    assert np.mean(precision[:50, 60:] != 0) == pytest.approx(density, abs=0.04)
    assert precision[40, 41:60].all() == (model == 3)


def test_model_2_inverts_blocks_of_two():
    block = np.array([[1.55, 0.5], [0.5, 1.55]]) / 1.55
    expected = np.kron(np.eye(3), np.linalg.inv(block))
    np.testing.assert_allclose(
        model_precision(2, 6, np.random.default_rng(0)), expected, atol=1e-12
    )


@pytest.mark.parametrize("model", [1, 2, 3])
def test_the_alternative_changes_the_stated_entries_and_lifts_both_groups(model):
    base = model_precision(model, 40, np.random.default_rng(1))
    first, second = precision_pair(model, 40, 200, 0.3, np.random.default_rng(1))
    change = second - first
    assert np.isclose(change, 0.3).sum() == np.count_nonzero(change) == 200
    np.testing.assert_allclose(first, base + lift(base + change) * np.eye(40))
    for null in precision_pair(model, 40, 200, 0, np.random.default_rng(1)):
        np.testing.assert_array_equal(null, base)


def test_samples_have_the_precision_asked_for():
    precision = np.array([[2, 0.8, 0], [0.8, 1, -0.3], [0, -0.3, 1]])
    samples = gaussian_samples(precision, 100_000, np.random.default_rng(2))
    np.testing.assert_allclose(np.linalg.inv(np.cov(samples.T)), precision, atol=0.03)
