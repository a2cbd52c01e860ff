import numpy as np

from omegadiff._stats.edge_tests.pooled import histogram
from omegadiff._stats.scores.norms import make_grid


def test_the_histogram_counts_every_value_and_finds_the_ranks():
    rows = np.abs(np.random.default_rng(2).normal(size=(3, 500)))
    rows[0, 0] = 1e6
    totals, ranked = histogram(rows, np.array([2, 10, 500]))
    assert totals.sum() == rows.size
    assert totals[1500:].sum() == (rows >= 1.5).sum()
    np.testing.assert_array_equal(ranked, np.sort(rows, axis=1)[:, [-2, -10, 0]])


def test_norms_of_any_order_equal_numpys_and_do_not_overflow():
    rows = np.abs(np.random.default_rng(3).normal(size=(5, 190)))
    grid = make_grid([500, 1, 7, 190], [2, 1.5, 1, 3, 40, np.inf], genes=20)
    assert grid.s0 == (1, 7, 190)
    top = np.sort(rows, axis=1)[:, ::-1]
    expected = [[np.linalg.norm(top[:, :s0], p, axis=1) for p in grid.p] for s0 in grid.s0]
    np.testing.assert_allclose(grid.norms(rows * 1e100), np.moveaxis(expected, 2, 0) * 1e100)
