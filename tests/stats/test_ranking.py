import numpy as np
import pytest

from omegadiff._stats.scores.largest import histogram, shortlist
from omegadiff._stats.scores.norms import make_grid


@pytest.mark.parametrize("scale", [0, 1e-9, 1, 30, 1e12])
@pytest.mark.parametrize("decimals", [0, 15])
def test_the_shortlist_holds_the_largest_at_any_scale_and_with_ties(scale, decimals):
    rows = np.abs(np.random.default_rng(1).normal(size=(4, 900))).round(decimals) * scale
    found = np.sort(shortlist(rows.copy(), 50), axis=1)[:, -50:]
    np.testing.assert_array_equal(found, np.sort(rows, axis=1)[:, -50:])


def test_the_histogram_counts_every_value_and_finds_ranks_to_a_bin():
    rows = np.abs(np.random.default_rng(2).normal(size=(3, 500)))
    rows[0, 0] = 1e6
    totals, ranked = histogram(rows, np.array([2, 10, 500]))
    assert totals.sum() == rows.size
    assert totals[1500:].sum() == (rows >= 1.5).sum()
    np.testing.assert_allclose(ranked, np.sort(rows, axis=1)[:, [-2, -10, 0]], atol=5.1e-4)


def test_norms_of_any_order_equal_numpys_and_do_not_overflow():
    rows = np.abs(np.random.default_rng(3).normal(size=(5, 190)))
    grid = make_grid([500, 1, 7, 190], [2, 1.5, 1, 3, 40, np.inf], genes=20)
    assert grid.s0 == (1, 7, 190)
    top = np.sort(rows, axis=1)[:, ::-1]
    expected = [[np.linalg.norm(top[:, :s0], p, axis=1) for p in grid.p] for s0 in grid.s0]
    np.testing.assert_allclose(grid.norms(rows * 1e100), np.moveaxis(expected, 2, 0) * 1e100)
