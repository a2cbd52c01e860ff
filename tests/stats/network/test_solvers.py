"""Both solvers against the full linear programme and the optimality conditions."""

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from support.network_data import noise, small_groups
from support.network_oracles import (
    covariances,
    dantzig_optimum,
    dtrace_breach,
    gradient,
    smallest_feasible_penalty,
)

from omegadiff._stats.network import segment, walker
from omegadiff._stats.network.descent import descend
from omegadiff._stats.network.feasibility import proven_floor
from omegadiff._stats.network.problem import NOTHING, Problem, Sparse
from omegadiff._stats.network.segment import Stop
from omegadiff._stats.network.walker import Walker, certificate

METHODS = pytest.mark.parametrize("method", ["dantzig", "dtrace"])
seeded = settings(max_examples=100, deadline=None, derandomize=True, database=None)
ANY = 10**6


def solve(first, second, method, penalty):
    solver = Walker(Problem(first, second), method)
    assert solver.advance(penalty, ANY) is Stop.ARRIVED
    return solver.problem.delta(solver.point.solution)


def assert_optimal(first, second, method, penalty, delta):
    if method == "dtrace":
        assert dtrace_breach(first, second, delta, penalty) < 2e-7
    else:
        assert np.abs(gradient(first, second, delta)).max() < penalty * (1 + 2e-7)
        least, _ = dantzig_optimum(first, second, penalty)
        assert np.abs(np.triu(delta)).sum() == pytest.approx(least, rel=1e-6, abs=1e-9)


@METHODS
@seeded
@given(groups=small_groups(), standardize=st.booleans(), depth=st.floats(0.05, 0.99))
def test_every_feasible_penalty_is_solved(method, groups, standardize, depth):
    first, second = covariances(*groups, standardize)
    floor, top = smallest_feasible_penalty(first, second), np.abs(first - second).max()
    assume(top > 1e-9 and top > 1.01 * floor)
    penalty = floor + depth * (top - floor)
    assert_optimal(first, second, method, penalty, solve(first, second, method, penalty))


@seeded
@given(groups=small_groups(), standardize=st.booleans())
def test_both_walks_and_the_proof_find_the_floor(groups, standardize):
    first, second = covariances(*groups, standardize)
    problem, floor = Problem(first, second), smallest_feasible_penalty(first, second)
    assume(floor > 0.01 * problem.largest_penalty > 1e-9)
    for method in ("dantzig", "dtrace"):
        solver = Walker(problem, method)
        stop = solver.advance(floor / 2, ANY)
        assert stop in (Stop.BLOCKED, Stop.PAUSED)
        closeness = 1e-6 if stop is Stop.BLOCKED else 0.05
        assert solver.point.penalty == pytest.approx(floor, rel=closeness)
    assert 0.98 * floor < proven_floor(problem, floor / 2) < floor * (1 + 1e-6)
    assert proven_floor(problem, floor * 1.001) is None


def test_a_singular_group_need_not_have_a_floor():
    x, y = noise(0, (30, 30), 6)
    for rows in (x, y):
        rows[:, 2] = rows[:, 0] + rows[:, 1]
    first, second = covariances(x, y, standardize=False)
    assert proven_floor(Problem(first, second), 1e-3) is None
    assert_optimal(first, second, "dantzig", 1e-3, solve(first, second, "dantzig", 1e-3))


@METHODS
@pytest.mark.parametrize("sizes", [(40, 45), (12, 14)])
def test_a_working_set_far_too_small_still_finds_the_optimum(method, sizes, monkeypatch):
    monkeypatch.setattr(segment, "_SPARE", 4)
    monkeypatch.setattr(segment, "_SPARE_PER_ACTIVE", 0)
    first, second = covariances(*noise(1, sizes, 18, factor=1))
    floor = smallest_feasible_penalty(first, second)
    penalty = floor + 0.2 * (np.abs(first - second).max() - floor)
    assert_optimal(first, second, method, penalty, solve(first, second, method, penalty))
    if sizes[0] < 18:
        solver = Walker(Problem(first, second), method)
        solver.advance(0.0, ANY)
        assert solver.point.penalty == pytest.approx(floor, rel=1e-3)


@METHODS
def test_with_no_penalty_the_inverses_are_subtracted(method):
    first, second = covariances(*noise(2, (90, 80), 20), standardize=False)
    expected = np.linalg.inv(first) - np.linalg.inv(second)
    np.testing.assert_allclose(solve(first, second, method, 0.0), expected, atol=1e-7)


@METHODS
@pytest.mark.parametrize("unit", [1e-12, 1e12])
def test_the_units_do_not_matter(method, unit):
    first, second = covariances(*noise(3, (20, 25), 30), standardize=False)
    scaled = solve(first * unit, second * unit, method, 0.6 * unit)
    np.testing.assert_allclose(scaled * unit, solve(first, second, method, 0.6), atol=1e-9)


@METHODS
def test_genes_that_are_nearly_copies(method):
    groups = noise(4, (30, 25), 14, factor=1)
    for rows in groups:
        rows[:, :4] = rows[:, 4:8] + 1e-3 * rows[:, :4]
    first, second = covariances(*groups)
    assert_optimal(first, second, method, 0.1, solve(first, second, method, 0.1))


@METHODS
@pytest.mark.parametrize("most", [1, 7, 180])
def test_the_walk_stops_where_the_next_edge_would_come_in(method, most):
    solver = Walker(Problem(*covariances(*noise(5, (60, 50), 40))), method)
    assert solver.advance(0.0, most) is Stop.FULL
    assert solver.problem.edges(solver.point.solution) == most
    solver.advance(solver.point.penalty * (1 - 1e-7), ANY)
    assert solver.problem.edges(solver.point.solution) == most + 1


def test_descent_and_pivots_agree_on_a_dense_network(monkeypatch):
    first, second = covariances(*noise(6, (45, 50), 50))
    by_descent = solve(first, second, "dtrace", 0.2)
    assert np.count_nonzero(np.triu(by_descent)) > 300
    assert dtrace_breach(first, second, by_descent, 0.2) < 1e-7
    monkeypatch.setattr(walker, "descend", lambda *_: None)
    by_pivots = solve(first, second, "dtrace", 0.2)
    assert dtrace_breach(first, second, by_pivots, 0.2) < 1e-11
    assert 0 < np.abs(by_descent - by_pivots).max() < 1e-5


def test_descent_gives_no_answer_where_there_is_none():
    first, second = covariances(*noise(7, (6, 6), 10))
    penalty = 0.9 * smallest_feasible_penalty(first, second)
    assert descend(Problem(first, second), NOTHING, penalty, 1e-7) is None


@METHODS
def test_the_certificate_exposes_a_wrong_answer(method):
    problem = Problem(*covariances(*noise(8, (40, 40), 10)))
    solver = Walker(problem, method)
    solver.advance(0.25, ANY)
    right = solver.point
    assert certificate(problem, method, right) < 1e-12
    for factor in (0.999, 1.001):
        primal = Sparse(right.primal.entries, right.primal.values * factor)
        wrong = right._replace(primal=primal, residual=problem.target - problem.product(primal))
        assert certificate(problem, method, wrong) > 1e-5
    assert certificate(problem, method, right._replace(penalty=0.26)) > 1e-3  # feasible, not best
