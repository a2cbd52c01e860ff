import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm
from support import plain_formulas as plain

import omegadiff as od
from omegadiff._stats.arrays import upper
from omegadiff._stats.design.groups import prepare_groups
from omegadiff._stats.design.relabelling import Relabelling
from omegadiff._stats.edge_tests.permutation import permuted_scores
from omegadiff._stats.scores.partial_correlations import partial_correlations


@pytest.fixture
def planted():
    """Genes 0 and 1, and 2 and 3, are linked in x alone."""
    x, y = np.random.default_rng(0).normal(size=(2, 150, 8))
    x[:, 0] += 0.9 * x[:, 1]
    x[:, 2] -= 0.9 * x[:, 3]
    return x, y


def in_gene_order(test):
    return test.edges.sort_values(["gene_a", "gene_b"], ignore_index=True)


@pytest.mark.parametrize("method", ["permutation", "xia", "liu"])
def test_planted_edges_come_first_with_the_sign_of_the_precision_entry(planted, method):
    test = od.edge_test(*planted, method=method)
    top = test.edges.head(2).sort_values("gene_a")
    assert top[["gene_a", "gene_b"]].to_numpy().tolist() == [[0, 1], [2, 3]]
    assert top["significant"].all()
    assert top["direct"].all()
    for name, rows in zip("xy", planted, strict=True):
        np.testing.assert_allclose(top[f"correlation_{name}"], np.corrcoef(rows.T)[[0, 2], [1, 3]])
    assert np.sign(top["w"]).tolist() == [-1, 1]
    np.testing.assert_allclose(top["partial_x"], [0.669, -0.669], atol=0.1)
    assert len(test.edges) == 28
    assert set(test.genes["gene"].head(4)) == {0, 1, 2, 3}
    assert test.genes["degree"].sum() == 2 * test.edges["significant"].sum()
    first = test.edges.query("gene_a == 0")["w"]
    assert test.genes.set_index("gene")["rewiring"][0] == pytest.approx(np.sqrt((first**2).mean()))


def test_q_values_and_the_band_equal_a_plain_count_over_the_permutations(planted):
    x, y = planted[0][:40], planted[1][:30]
    pooled = np.vstack([(data - data.mean(axis=0)) / data.std(axis=0) for data in (x, y)])
    observed = np.abs(plain.empirical_w(x, y, 1))
    orders = Relabelling((40, 30)).draw(2, range(29)).orders
    drawn = np.abs([plain.empirical_w(pooled[o[:40]], pooled[o[40:]], 1) for o in orders])

    rows = np.vstack([observed, drawn])
    excess = max(np.quantile(observed, 0.9) / np.quantile(rows, 0.9) - 1, 0)
    inflation = 1 + excess * 28 / 128

    def q_values(slack):
        rates = [
            (rows >= t / inflation - slack).sum() / 30 / (observed >= t).sum() for t in observed
        ]
        return np.array([min(1, *np.compress(observed <= t, rates)) for t in observed])

    test = od.edge_test(x, y, resamples=29, seed=2)
    found = in_gene_order(test)["q_value"]
    # Scores are counted in bins of 0.001, and the inflation is read from the same bins.
    assert (found >= q_values(-1e-3) - 1e-12).all()
    assert (found <= q_values(2e-3) + 1e-12).all()

    band = permuted_scores(prepare_groups(x, y), 29, 2, 1, 1.0, gene_draws=9).band
    assert band[0, :2] == pytest.approx([1, observed.max()])
    assert band[0, 2:] == pytest.approx(np.quantile(drawn.max(1), [0.025, 0.5, 0.975]), abs=1e-3)


@pytest.mark.parametrize("fdr", [1e-6, 0.1, 0.6])
def test_the_published_rule_takes_the_smallest_threshold_that_qualifies(planted, fdr):
    w = np.abs(plain.published_w(*planted, 1.0))
    grid = np.linspace(0, 2 * np.sqrt(np.log(8)), 20001)
    qualifies = 2 * norm.sf(grid) * 28 <= fdr * np.maximum((w >= grid[:, None]).sum(axis=1), 1)
    threshold = grid[qualifies][0] if qualifies.any() else grid[-1]
    found = od.edge_test(*planted, method="xia", kappa=1, fdr=fdr, standardize=False)
    np.testing.assert_array_equal(in_gene_order(found)["significant"], w >= threshold)


def test_partial_correlations_reach_the_exact_ones_as_the_penalty_vanishes():
    generator = np.random.default_rng(1)
    x, y = (plain.correlated(generator, 50, 6) for _ in range(2))
    precision = np.linalg.inv(np.cov(y.T))
    exact = -precision / np.sqrt(np.outer(np.diag(precision), np.diag(precision)))
    nearly_unpenalized = partial_correlations(prepare_groups(x, y), 1e-7)
    np.testing.assert_allclose(nearly_unpenalized[1], upper(exact), atol=1e-5)


def test_a_gene_whose_many_links_all_weaken_is_found_though_few_of_its_pairs_are():
    genes, pairs = 0, 0
    for seed in range(10):
        generator = np.random.default_rng(seed)
        x, y = generator.normal(size=(2, 40, 40)) + 0.8 * generator.normal(size=(2, 40, 1))
        y[:, 0] = generator.permutation(y[:, 0])
        hub = od.edge_test(x, y, resamples=199).genes.set_index("gene").loc[0]
        genes, pairs = genes + hub["significant"], pairs + (hub["degree"] > 0)
    assert genes > pairs


def test_threads_and_the_order_of_the_genes_change_no_q_value(planted):
    x, y = map(pd.DataFrame, planted)
    one = od.edge_test(x, y, resamples=199, seed=4)
    other = od.edge_test(x.iloc[:, ::-1], y, resamples=199, seed=4, threads=2)
    np.testing.assert_array_equal(one.edges["q_value"], other.edges["q_value"])
    np.testing.assert_array_equal(one.edges["direct"], other.edges["direct"])
    pd.testing.assert_frame_equal(one.genes, other.genes)


@pytest.mark.parametrize("setting", [{"fdr": 0}, {"fdr": 10}, {"method": "bh"}, {"kappa": -1}])
def test_a_bad_setting_is_named(planted, setting):
    with pytest.raises(od.OmegadiffError, match=next(iter(setting))):
        od.edge_test(*planted, **setting)


@pytest.mark.shared
@pytest.mark.parametrize(("method", "name"), [("xia", "kappa0.4"), ("liu", "partial_correlation")])
def test_the_published_rules_agree_with_diffnetfdr(shared, method, name):
    x, y, w = (pd.read_csv(shared / f"reference/{n}.csv") for n in ("x", "y", f"w_{name}"))
    w.index = w.columns
    test = od.edge_test(x, y, method=method, standardize=False)
    theirs = np.array([w.loc[a, b] for a, b in test.edges[["gene_a", "gene_b"]].to_numpy()])
    np.testing.assert_array_equal(test.edges["significant"], np.abs(theirs) >= 3.6848)
    assert test.edges["significant"].sum() == 1
    compared = np.ones(len(theirs), bool)
    if method == "liu":
        # Its variance jumps where a partial correlation crosses a threshold, and DiffNetFDR's
        # lasso stops too early to say on which side the nearest ones lie.
        order = test.edges.assign(a=x.columns.get_indexer(test.edges["gene_a"]))
        keys = list(zip(order["a"], x.columns.get_indexer(order["gene_b"]), strict=True))
        for data in (x, y):
            fit = plain.nodewise(data.to_numpy(), test.kappa)
            sizes = [abs(fit.t[i, j]) * np.sqrt(fit.r[i, i] * fit.r[j, j]) for i, j in keys]
            compared &= np.abs(np.array(sizes) - 2 * np.sqrt(np.log(30) / len(data))) > 1e-3
    assert compared.sum() >= len(theirs) - 3
    assert np.abs(test.edges["w"] - theirs)[compared].max() < 0.02
