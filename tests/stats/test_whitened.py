"""The default statistic, against plain NumPy."""

import numpy as np
import pandas as pd
import pytest
from scipy.linalg import sqrtm
from scipy.stats import false_discovery_control

import omegadiff as od
from omegadiff._stats.arrays import square, upper
from omegadiff._stats.design.groups import prepare_groups
from omegadiff._stats.edge_tests.direct import direct_q_values

pytestmark = pytest.mark.filterwarnings("ignore:Small groups")


def simulated(sizes, genes, seed=0):
    generator = np.random.default_rng(seed)
    loadings = generator.normal(size=(2, genes)) + np.array([[2], [0]])
    return [
        generator.normal(size=(n, 2)) @ loadings + generator.normal(size=(n, genes)) for n in sizes
    ]


def standardized(rows, covariates=None):
    design = (
        np.ones((len(rows), 1)) if covariates is None else np.c_[np.ones(len(rows)), covariates]
    )
    rows = rows - design @ np.linalg.lstsq(design, rows, rcond=None)[0]
    return rows / rows.std(axis=0)


def equalized(rows):
    rows = rows / np.sqrt(np.mean(rows**2, axis=1, keepdims=True) + 0.01)
    return rows / np.sqrt(np.mean(rows**2, axis=0))


def whitener(x, y):
    pooled = np.vstack([x, y])
    values, vectors = np.linalg.eigh(np.corrcoef(pooled.T))
    edge = max((1 + np.sqrt(pooled.shape[1] / len(pooled))) ** 2, 4)
    assert values.max() > edge  # or nothing would be tested
    return np.linalg.inv(sqrtm(vectors * np.maximum(values / edge, 1) @ vectors.T))


def scores(correlations, sizes):
    first, second = map(upper, correlations)
    return np.sinh(np.arctanh(second) - np.arctanh(first)) / np.sqrt(1 / sizes[0] + 1 / sizes[1])


def plain_w(groups, matrix, covariates=(None, None)):
    correlations, sizes = [], []
    for rows, own in zip(groups, covariates, strict=True):
        rows = equalized(standardized(equalized(standardized(rows, own)), own) @ matrix)
        correlations.append(rows.T @ rows / len(rows))
        sizes.append(len(rows) - (0 if own is None else own.shape[1]))
    return scores(correlations, sizes)


def drawn_scores(groups, matrix, seed, draws):
    """The real labels' |W|, and then each draw's."""
    prepared = prepare_groups(*groups)
    orders = prepared.relabelling.draw(seed, range(draws)).orders
    dealt = (np.split(prepared.dealt_aligned[order], [len(groups[0])]) for order in orders)
    return np.abs([plain_w(each, matrix) for each in (groups, *dealt)])


@pytest.mark.parametrize(("genes", "columns"), [(8, 0), (70, 0), (8, 2)])
def test_w_equals_the_formula(genes, columns):
    x, y = simulated((35, 22), genes)
    covariates = tuple(simulated((35, 22), columns, seed=1))
    found = od.precision_test(
        3 * x + 7, y, covariates=covariates if columns else None, resamples=9
    ).w.to_numpy()
    matrix = whitener(*map(standardized, (x, y), covariates))
    np.testing.assert_allclose(upper(found), plain_w((x, y), matrix, covariates), atol=1e-7)


def test_the_p_value_equals_plain_scoring_of_every_draw():
    groups = list(map(standardized, simulated((45, 30), 8)))
    squares = np.sort(drawn_scores(groups, whitener(*groups), 5, 39) ** 2)
    sums = np.c_[squares.sum(axis=1), squares[:, -10:].sum(axis=1)]
    keys = [sorted((sums >= row).sum(axis=0) / [0.7, 0.3]) for row in sums]
    expected = np.mean([key <= keys[0] for key in keys])
    assert expected > 0.1  # so that how the first rank is refined plays no part
    assert od.precision_test(*groups, resamples=39, seed=5).pvalue == pytest.approx(expected)


def test_one_strong_link_among_unrelated_genes_is_found():
    generator, found = np.random.default_rng(0), 0
    for seed in range(20):
        x, y = generator.normal(size=(2, 40, 15))
        y[:, 0] += 2 * y[:, 1]
        found += od.precision_test(x, y, resamples=99, seed=seed).pvalue <= 0.05
    assert found >= 16


def test_the_gene_test_equals_a_plain_count_over_the_draws():
    groups = list(map(standardized, simulated((40, 30), 8)))
    rows = drawn_scores(groups, whitener(*groups), 2, 29)
    roots = np.cbrt([square(row**2, 8).sum(axis=1) for row in rows])
    by_gene = (roots - roots.mean(axis=0)) / roots.std(axis=0)
    expected = false_discovery_control([np.mean(by_gene >= own) for own in by_gene[0]])
    found = od.edge_test(*groups, resamples=29, seed=2).genes.sort_values("gene")
    np.testing.assert_allclose(found["q_value"], expected)


@pytest.mark.parametrize("genes", [8, 75])
def test_direct_pairs_equal_a_plain_count_over_the_draws(genes):
    x, y = simulated((40, 30), genes)
    x[:, 1] += 3 * x[:, 0]
    groups = standardized(x), standardized(y)
    inverse = np.linalg.inv(np.corrcoef(np.vstack(groups).T) + np.eye(genes))
    rows = drawn_scores(groups, inverse, 2, 9)
    found = direct_q_values(prepare_groups(x, y), 9, 2, 1)
    excess = max(np.quantile(rows[0], 0.9) / np.quantile(rows, 0.9) - 1, 0)
    deflated = rows[0] / (1 + excess * len(found) / (len(found) + 100))
    # Scores, and the draws' quantile, are counted in bins of 0.001.
    least, most = (
        false_discovery_control([np.mean(rows >= own - slack) for own in deflated])
        for slack in (-0.01, 0.01)
    )
    assert (found >= least - 1e-9).all()
    assert (found <= most + 1e-9).all()


def test_large_units_are_whitened_from_their_sums():
    groups = list(map(standardized, simulated((600, 480), 8)))
    units = np.arange(600) // 100, 6 + np.arange(480) // 80
    found = od.precision_test(*groups, units=units, resamples=9).w.to_numpy()
    correlations = [np.corrcoef((rows @ whitener(*groups)).T) for rows in groups]
    np.testing.assert_allclose(upper(found), scores(correlations, (600, 480)), atol=1e-7)


@pytest.mark.parametrize("units", [None, (np.arange(600) // 60, 10 + np.arange(600) // 60)])
def test_one_genes_variance_counts_only_without_standardizing(units):
    x = simulated((600,), 10)[0]
    y = x[::-1] * np.r_[1.5, np.ones(9)]
    assert od.precision_test(x, y, units=units, resamples=99).pvalue == 1
    assert od.precision_test(x, y, units=units, resamples=99, standardize=False).pvalue < 0.05


@pytest.mark.parametrize(
    "options",
    [{}, {"paired": True}, {"standardize": False}, {"units": (np.arange(24) // 2,) * 2}],
    ids=["plain", "pairs", "variances", "units"],
)
def test_neither_the_genes_order_nor_the_threads_change_a_number(options):
    x, y = map(pd.DataFrame, simulated((24, 24), 15))
    one = od.precision_test(x, y, resamples=99, **options)
    other = od.precision_test(x.iloc[:, ::-1], y, resamples=99, threads=2, **options)
    assert one.pvalue == other.pvalue
    pd.testing.assert_frame_equal(one.pvalues, other.pvalues, check_exact=True)
    pd.testing.assert_frame_equal(one.w, other.w.loc[x.columns, x.columns], atol=1e-10)


def test_auto_is_the_statistic_that_uses_what_was_set():
    x, y = simulated((30, 30), 8)
    for name, options in {"whitened": {}, "combined": {"kappa": 1}, "adaptive": {"p": 2}}.items():
        auto, named = (
            od.precision_test(x, y, statistic=statistic, resamples=9, **options).w
            for statistic in ("auto", name)
        )
        assert auto.equals(named)
