import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm, rankdata
from sklearn.linear_model import LinearRegression
from support.plain_formulas import shuffled

import omegadiff as od
from omegadiff._stats.arrays import upper
from omegadiff._stats.design import groups as preparation
from omegadiff._stats.design.design import Design
from omegadiff._stats.scores.nodewise import Pool, Scoring


def prepare_groups(x, y, **design):
    return preparation.prepare_groups(x, y, Design(**design))


@pytest.fixture
def tables():
    generator = np.random.default_rng(0)
    return [
        pd.DataFrame(generator.normal(5, 2, (n, 6)), [f"{g}{k}" for k in range(n)], list("abcdef"))
        for g, n in (("x", 30), ("y", 24))
    ]


@pytest.fixture
def covariates(tables):
    generator = np.random.default_rng(1)
    return tuple(
        pd.DataFrame(
            {"age": generator.normal(50, 9, len(t)), "site": generator.choice(list("pqr"), len(t))},
            t.index,
        )
        for t in tables
    )


def test_unusable_genes_are_dropped_listed_and_change_nothing_else(tables):
    x, y = (t.assign(flat=t["a"] ** 2, z=3 - 2 * t["b"], holes=t["c"] ** 3) for t in tables)
    y["flat"] = 0.1
    x.iloc[:4, -1] = np.nan
    with pytest.warns(od.OmegadiffWarning, match="holes.*flat.*z"):
        found = od.precision_test(x.iloc[:, ::-1], y, resamples=49)
    assert found.dropped == {
        "flat": "does not vary within a group",
        "z": "duplicates b",
        "holes": "missing in over 10% of a group's samples",
    }
    assert found.pvalue == od.precision_test(*tables, resamples=49).pvalue


def test_a_few_missing_values_get_the_groups_mean_and_so_do_as_many_in_the_other(tables):
    x, y = tables
    x.iloc[:3, 0] = np.nan
    with pytest.warns(od.OmegadiffWarning, match="Missing values in 'a'"):
        groups = prepare_groups(x.astype("Float64"), y)
    y.iloc[:2, 0] = np.nan  # 3 in 30, spread over 24
    by_hand = prepare_groups(x.fillna(x.mean()), y.fillna(y.mean()))
    np.testing.assert_allclose([*groups.x, *groups.y], [*by_hand.x, *by_hand.y], atol=1e-12)


def test_a_gap_is_filled_from_the_covariates(tables, covariates):
    x = tables[0].add(50 * covariates[0]["age"], axis=0)
    x.iloc[5, 0] = np.nan
    with pytest.warns(od.OmegadiffWarning, match="Missing"):
        assert prepare_groups(x, tables[1], covariates=covariates).x[5, 0] == pytest.approx(
            0, abs=1e-9
        )


@pytest.mark.filterwarnings("ignore:Genes left out")
def test_of_numbered_duplicates_the_lowest_is_kept_in_any_order(tables):
    x, y = (table.set_axis([70, 8, 900, 4, 5, 6], axis=1) for table in tables)
    x[70] = x[8]
    for order in (x.columns, x.columns[::-1]):
        assert prepare_groups(x[order], y).dropped == {70: "duplicates 8"}


def test_numbered_categories_stay_categories_when_the_groups_levels_differ(tables):
    batches = [np.arange(len(t)) % 3 + first for t, first in zip(tables, (1, 2), strict=True)]
    given = [tuple(pd.Series(b).astype(kind) for b in batches) for kind in ("category", str)]
    categorical, text = (prepare_groups(*tables, covariates=each) for each in given)
    assert categorical.effective_sizes == (28, 22)
    np.testing.assert_allclose(categorical.y, text.y, atol=1e-12)


def test_small_groups_are_refused_or_warned_of(tables):
    x, y = tables
    with pytest.raises(od.OmegadiffError, match="30 and 4 samples, and each needs at least 5"):
        prepare_groups(x, y[:4])
    with pytest.warns(od.OmegadiffWarning, match="Small groups: 19 and 30"):
        prepare_groups(x, y[:19])


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda y: y.rename(columns={"a": "A"}), "only one has 'a', 'A'"),
        (lambda y: y.rename(columns={"a": "b"}), "several columns named 'b'"),
        (lambda y: y.assign(a="high"), "numbers only"),
        (lambda y: y.assign(c=-np.inf), "infinite values for 'c'"),
        (lambda y: y.to_numpy()[:, :3], "x has 6 columns and y has 3"),
        (lambda y: y["a"], "samples by genes"),
        (lambda y: y * 0, "needs 2 genes, and 0 can be used"),
    ],
)
def test_a_bad_table_names_its_fault(tables, spoil, message):
    with pytest.raises(od.OmegadiffError, match=message):
        prepare_groups(tables[0], spoil(tables[1]))


def test_the_callers_tables_are_left_alone(tables):
    arrays = [table.to_numpy().copy() for table in tables]
    od.edge_test(*arrays, resamples=9, normal_scores=True)
    for array, table in zip(arrays, tables, strict=True):
        np.testing.assert_array_equal(array, table)


def test_covariates_are_regressed_out_within_each_group_and_matched_by_name(tables, covariates):
    groups = prepare_groups(
        *tables, covariates=(covariates[0][::-1], covariates[1]), standardize=False
    )
    for rows, table, design in zip((groups.x, groups.y), tables, covariates, strict=True):
        dummies = pd.get_dummies(design)
        np.testing.assert_allclose(
            rows, table - LinearRegression().fit(dummies, table).predict(dummies), atol=1e-9
        )
    assert groups.effective_sizes == (27, 21)


def test_the_engine_adjusts_each_relabelling_again(tables, covariates):
    groups = prepare_groups(*tables, covariates=covariates)
    drawn = Pool(groups, groups.dealt, Scoring(0.5)).scores(
        groups.relabelling.draw(3, range(5, 7))
    )[1]
    x, y = shuffled(groups, 3, 6)
    for rows, design in zip((x, y), covariates, strict=True):
        np.testing.assert_allclose(design["age"] @ rows, 0, atol=1e-9)
    afresh = od.precision_test(
        x, y, covariates=covariates, kappa=0.5, resamples=1, statistic="adaptive"
    ).w
    np.testing.assert_allclose(drawn, upper(afresh.to_numpy()), atol=1e-10)


def test_partners_are_adjusted_for_each_others_covariates_and_a_shared_one_counts_once(tables):
    age, purity, other = np.random.default_rng(0).normal(size=(3, 24))
    covariates = np.c_[age, purity], np.c_[age, other]
    groups = prepare_groups(tables[0][:24], tables[1], covariates=covariates, paired=True)
    for rows in (groups.x, groups.y):
        np.testing.assert_allclose([age, purity, other] @ rows, 0, atol=1e-9)
    assert groups.effective_sizes == (21, 21)


def test_a_missing_covariate_costs_the_sample_and_its_partner(tables, covariates):
    x, ages = tables[0][:24], (covariates[0][:24].copy(), covariates[1])
    ages[0].loc["x2", "site"] = None
    with pytest.warns(od.OmegadiffWarning, match="missing covariate: 'x2', 'y2'"):
        assert prepare_groups(x, tables[1], covariates=ages, paired=True).sizes == (23, 23)


@pytest.mark.parametrize("values", [("old", "new"), (1.5, 2.5)])
def test_a_confounded_covariate_is_named(tables, covariates, values):
    confounded = tuple(c.assign(batch=v) for c, v in zip(covariates, values, strict=True))
    with pytest.raises(od.OmegadiffError, match="'batch' is confounded"):
        prepare_groups(*tables, covariates=confounded)
    confounded[0].iloc[:2, -1] = values[1]
    with pytest.warns(od.OmegadiffWarning, match="'batch' is largely confounded"):
        prepare_groups(*tables, covariates=confounded)


def test_covariates_that_use_up_a_group_are_refused(tables):
    patients = tuple(pd.DataFrame({"patient": [f"p{k}" for k in range(len(t))]}) for t in tables)
    with pytest.raises(od.OmegadiffError, match="too few to adjust for 'patient'"):
        prepare_groups(*tables, covariates=patients)


def test_pairs_need_equal_groups(tables):
    with pytest.raises(od.OmegadiffError, match="30 and 24 rows"):
        prepare_groups(*tables, paired=True)


def test_normal_scores_see_only_ranks_and_share_them_in_ties(tables):
    x, y = tables[0].round(), tables[1]
    expected = norm.ppf(rankdata(x, axis=0) / 31)
    groups = prepare_groups(np.exp(x), y, normal_scores=True, standardize=False)
    np.testing.assert_allclose(groups.x, expected - expected.mean(axis=0), atol=1e-12)


def test_normal_scores_keep_the_ranks_beside_a_huge_outlier(tables):
    x, y = tables
    x.iloc[0] = 1e13
    expected = norm.ppf(rankdata(x, axis=0) / 31)
    np.testing.assert_allclose(
        prepare_groups(x, y, normal_scores=True, standardize=False).x, expected, atol=1e-12
    )
