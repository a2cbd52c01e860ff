import dataclasses
import math

import numpy as np
import pandas as pd
import pytest
from support import plain_formulas as plain

import omegadiff as od
from omegadiff._stats.arrays import upper
from omegadiff._stats.design.relabelling import Relabelling
from omegadiff._stats.pathway_tests import multiplier

pytestmark = pytest.mark.filterwarnings("ignore:Small groups")

S0, P = [3, 10, 28], [1, 2, 3.5, math.inf]


@pytest.fixture
def groups():
    generator = np.random.default_rng(4)
    x, y = (plain.correlated(generator, size, 8) for size in (45, 30))
    y[:, 0] += 0.4 * y[:, 5]
    return x * generator.uniform(0.5, 2, 8) + 7, y


@pytest.mark.parametrize("kappa", [0.3, 2.0])
@pytest.mark.parametrize("standardize", [False, True])
def test_w_equals_the_formulas(groups, kappa, standardize):
    x, y = groups
    options = {"kappa": kappa, "standardize": standardize}
    scaled = [data / data.std(axis=0) if standardize else data for data in groups]
    published = plain.published_w(*scaled, kappa)
    paper = od.precision_test(x, y, calibration="multiplier", resamples=9, **options)
    np.testing.assert_allclose(upper(paper.w.to_numpy()), published, atol=1e-7)
    np.testing.assert_allclose(upper(od.max_test(x, y, **options).w.values), published, atol=1e-7)
    w = od.precision_test(x, y, resamples=9, statistic="adaptive", **options).w.to_numpy()
    np.testing.assert_allclose(upper(w), plain.empirical_w(x, y, kappa, standardize), atol=1e-7)
    np.testing.assert_array_equal(w, w.T)


def test_the_max_test_follows_its_limit_law(groups):
    largest = np.max(plain.published_w(*groups, 2.0) ** 2)
    shifted = largest - 4 * math.log(8) + math.log(math.log(8))
    found = od.max_test(*groups, standardize=False)
    assert found.statistic == pytest.approx(largest)
    assert found.pvalue == pytest.approx(
        1 - math.exp(-math.exp(-shifted / 2) / (8 * math.pi) ** 0.5)
    )


@pytest.mark.parametrize("block", [5, 4096])
def test_the_bootstrap_equals_algorithms_1_and_2(groups, monkeypatch, block):
    monkeypatch.setattr(multiplier, "_BLOCK_PAIRS", block)
    x, y = groups[0][:25], groups[0][25:]
    s0 = [2, 6] if block == 5 else S0
    found = od.precision_test(
        x,
        y,
        calibration="multiplier",
        resamples=59,
        kappa=0.7,
        s0=s0,
        p=P,
        standardize=False,
        seed=3,
    )
    draws = plain.algorithm_1(x, y, 0.7, multiplier.draw_multipliers(45, 3, range(59)))
    combined, single, _ = plain.algorithm_2(plain.published_w(x, y, 0.7), draws, s0, P)
    assert 1 / 60 < combined < 1
    assert found.pvalue == pytest.approx(combined)
    np.testing.assert_allclose(found.pvalues, single)


@pytest.mark.parametrize("paired", [False, True])
def test_the_permutation_test_equals_a_plain_refit_of_every_draw(groups, paired):
    x, y = groups[0][:20], groups[0][20:40] if paired else groups[0][20:]
    found = od.precision_test(x, y, resamples=39, kappa=1, s0=S0, p=P, paired=paired, seed=5)
    pooled = np.vstack([(data - data.mean(axis=0)) / data.std(axis=0) for data in (x, y)])
    if paired:  # centring and scaling cost 1.5 of the 20 degrees of freedom
        middle = np.tile((pooled[:20] + pooled[20:]) / 2, (2, 1))
        pooled = middle + (pooled - middle) * np.sqrt(20 / 18.5)
    orders = Relabelling((20, len(y)), paired).draw(5, range(39)).orders
    draws = [plain.empirical_w(pooled[order[:20]], pooled[order[20:]], 1) for order in orders]
    _, single, rows = plain.algorithm_2(plain.empirical_w(x, y, 1), draws, S0, P)
    keys = [(min(row), round(np.log(row).sum(), 9)) for row in rows]
    np.testing.assert_allclose(found.pvalues, single)
    assert found.pvalue == pytest.approx(np.mean([key <= keys[0] for key in keys]))


def test_gene_order_changes_nothing_and_columns_match_by_name():
    generator = np.random.default_rng(6)
    x, y = (pd.DataFrame(plain.correlated(generator, n, 40)).add_prefix("g") for n in (25, 20))
    one = od.precision_test(x, y, resamples=99)
    other = od.precision_test(
        x.sample(frac=1, axis=1, random_state=1), y.iloc[:, ::-1], resamples=99
    )
    assert other.pvalue == one.pvalue
    np.testing.assert_allclose(other.w.loc[x.columns, x.columns], one.w, atol=1e-12)


@pytest.mark.parametrize("calibration", ["permutation", "multiplier"])
def test_threads_change_no_number_but_the_seed_does(calibration):
    generator = np.random.default_rng(7)
    x, y = (plain.correlated(generator, 30, 60) for _ in range(2))
    one, three, reseeded = (
        od.precision_test(x, y, calibration=calibration, resamples=599, threads=threads, seed=seed)
        for threads, seed in ((1, 0), (3, 0), (1, 1))
    )
    assert one.pvalue == three.pvalue
    pd.testing.assert_frame_equal(one.pvalues, three.pvalues, check_exact=True)
    assert not one.pvalues.equals(reseeded.pvalues)


def test_swapping_the_groups_negates_w_and_units_do_not_matter(groups):
    x, y = groups
    w = od.precision_test(x, y, resamples=9).w
    np.testing.assert_allclose(od.precision_test(y, x, resamples=9).w, -w, atol=1e-10)
    np.testing.assert_allclose(od.precision_test(x * 1e6 - 3, y[::-1], resamples=9).w, w, atol=1e-9)


def test_groups_of_very_different_scale_lose_no_precision(groups):
    x, y = groups[0] * 1e-7, groups[1]
    found = od.precision_test(
        x, y, resamples=9, standardize=False, statistic="adaptive"
    ).w.to_numpy()
    np.testing.assert_allclose(upper(found), plain.empirical_w(x, y, 2, False), atol=1e-6)


def test_identical_groups_give_no_evidence(groups):
    assert od.precision_test(groups[0], groups[0], resamples=99).pvalue == 1


def test_no_p_value_goes_under_what_the_relabellings_allow():
    generator = np.random.default_rng(8)
    shared = generator.normal(size=(5, 1))
    x = shared + 0.01 * generator.normal(size=(5, 6))
    y = shared * [1, -1, 1, -1, 1, -1] + 0.01 * generator.normal(size=(5, 6))
    found = od.precision_test(x, y)
    assert found.resamples + 1 == math.comb(10, 5) // 2
    assert found.pvalue >= 2 / math.comb(10, 5)


def test_a_gene_that_a_relabelling_leaves_constant_breaks_nothing():
    generator = np.random.default_rng(9)
    x, y = generator.normal(size=(2, 6, 5))
    x[:, 0], y[:, 0] = np.eye(6)[:2]
    test = od.precision_test(x, y, resamples=199)
    assert np.isfinite(test.w.to_numpy()).all()
    assert 0.05 < test.pvalue <= 1


def test_results_are_frozen_and_print_briefly(groups):
    test = od.precision_test(*groups, resamples=99)
    shown = f"pvalue={test.pvalue}, calibration='permutation', resamples=99, effect={test.effect}"
    assert repr(test) == f"PrecisionTest({shown})"
    assert test.pvalues.index.tolist() == [10, 28]
    with pytest.raises(dataclasses.FrozenInstanceError):
        test.pvalue = 0


@pytest.mark.parametrize(
    "setting",
    [
        {"calibration": "bootstrap"},
        {"statistic": "best"},
        {"resamples": 0},
        {"resamples": 9.5},
        {"kappa": 0},
        {"kappa": math.nan},
        {"s0": [0]},
        {"s0": []},
        {"p": [0.5]},
        {"p": ["two"]},
        {"seed": -1},
        {"threads": 0},
    ],
)
def test_a_bad_setting_is_named(groups, setting):
    with pytest.raises(od.OmegadiffError, match=next(iter(setting))):
        od.precision_test(*groups, **setting)


@pytest.mark.shared
def test_w_agrees_with_diffnetfdr(shared):
    x, y, w = (pd.read_csv(shared / f"reference/{n}.csv") for n in ("x", "y", "w_kappa0.4"))
    found = od.precision_test(x, y, calibration="multiplier", kappa=0.4, standardize=False).w
    assert np.abs(upper(found.to_numpy() - w.to_numpy())).max() < 0.02
