import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.plain_formulas import correlated, nodewise

from omegadiff._stats.design.groups import Groups
from omegadiff._stats.design.relabelling import Relabelling
from omegadiff._stats.scores.nodewise import real_fits


def coefficients(data, penalty):
    """As the second group, whose correlation matrix comes by subtraction; nothing is dropped."""
    samples, genes = data.shape
    rows, basis = data - data.mean(axis=0), np.full((samples, 1), samples**-0.5)
    design = Relabelling((samples, samples)), np.empty((2 * samples, 0)), (basis, basis)
    groups = Groups(rows[::-1], rows, None, {}, None, True, *design)
    return real_fits(groups, penalty / np.sqrt(np.log(genes) / samples), False)[1].coefficients


@pytest.mark.parametrize(("samples", "genes", "kappa"), [(60, 12, 2), (60, 12, 0.1), (10, 25, 0.4)])
def test_coefficients_equal_scikit_learns(samples, genes, kappa):
    data = correlated(np.random.default_rng(0), samples, genes)
    data /= data.std(axis=0)
    penalty = kappa * np.sqrt(np.log(genes) / samples)
    found = coefficients(data, penalty)
    assert np.count_nonzero(found) > 0
    np.testing.assert_allclose(found.T, nodewise(data, kappa).b, atol=1e-8)


@settings(max_examples=150, deadline=None, derandomize=True)
@given(
    st.integers(0, 10**6), st.integers(5, 30), st.integers(2, 30), st.floats(0.01, 1), st.booleans()
)
def test_the_optimality_conditions_hold_even_with_ties(seed, samples, genes, penalty, coarse):
    data = correlated(np.random.default_rng(seed), samples, genes)
    if coarse:
        data = np.vstack([np.sign(data[2:]), np.ones(genes), -np.ones(genes)])
    matrix = np.corrcoef(data.T)
    slopes = coefficients(data, penalty)
    gradient = matrix - slopes @ matrix
    assert not np.diag(slopes).any()
    assert np.abs(gradient[~np.eye(genes, dtype=bool)]).max() <= penalty + 1e-8
    active = np.abs(slopes) > 1e-12
    np.testing.assert_allclose(gradient[active], penalty * np.sign(slopes[active]), atol=1e-8)
