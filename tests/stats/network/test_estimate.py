"""`differential_network` as a user meets it."""

import dataclasses
import re

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal
from support.network_data import PLANTED, noise, planted
from support.network_oracles import covariances, dantzig_optimum, smallest_feasible_penalty

from omegadiff import differential_network
from omegadiff._errors import OmegadiffError, OmegadiffWarning
from omegadiff._stats.network import path, walker

METHODS = pytest.mark.parametrize("method", ["dantzig", "dtrace"])
pytestmark = pytest.mark.filterwarnings("ignore:Small groups")


@pytest.fixture(scope="module")
def network():
    return differential_network(*planted())


def test_planted_changes_lead_with_the_sign_of_x_minus_y(network):
    found = network.edges.set_index(["gene_a", "gene_b"]).head(3)
    assert np.sign(found.delta).to_dict() == {pair: np.sign(v) for pair, v in PLANTED.items()}
    assert found.stability.min() > 0.9


@pytest.mark.parametrize("standardize", [True, False])
def test_a_given_penalty_gives_the_linear_programmes_solution(standardize):
    x, y = planted(sizes=(40, 50))
    result = differential_network(x, y, penalty=0.2, standardize=standardize, subsamples=0)
    _, expected = dantzig_optimum(*covariances(x, y, standardize), 0.2)
    np.testing.assert_allclose(result.delta.to_numpy()[np.triu_indices(12)], expected, atol=1e-7)
    assert (result.penalty, result.selection, result.stability) == (0.2, "given", None)
    assert result.edges.stability.isna().all()


def test_the_parts_of_the_result_agree(network):
    (row,) = network.path[network.path.selected].itertuples()
    assert (row.penalty, row.edges) == (network.penalty, len(network.edges))
    assert row.certificate == network.certificate <= network.path.certificate.max() <= 1e-7
    assert network.path.penalty.is_monotonic_decreasing
    assert network.path.edges[0] == 0
    assert_frame_equal(network.delta, network.delta.T)
    assert f"genes=12, edges={row.edges}, method='dantzig'" in repr(network)
    with pytest.raises(dataclasses.FrozenInstanceError):
        network.penalty = 1


def test_hubs_and_the_graph(tmp_path):
    result = differential_network(*planted(), penalty=0.15, subsamples=4)
    graph = result.to_networkx()
    assert list(graph) == list(result.delta.columns)
    expected = result.delta - np.diag(np.diag(result.delta))
    assert_frame_equal(nx.to_pandas_adjacency(graph, weight="delta"), expected)
    ranked = sorted(
        ((graph.degree[gene], graph.degree(gene, "weight"), gene) for gene in graph), reverse=True
    )
    ranked = [hub for hub in ranked if hub[0]]
    assert ranked[0][0] > 1
    assert list(result.hubs.degree) == [hub[0] for hub in ranked]
    assert list(result.hubs.strength) == pytest.approx([hub[1] for hub in ranked])
    assert all(graph.degree[hub.gene] == hub.degree for hub in result.hubs.itertuples())
    nx.write_graphml(graph, tmp_path / "network.graphml")
    assert nx.utils.edges_equal(
        nx.read_graphml(tmp_path / "network.graphml").edges(data=True), graph.edges(data=True)
    )


@METHODS
@pytest.mark.filterwarnings("ignore:The penalty chosen")
@pytest.mark.parametrize(
    "settings",
    [{}, {"selection": "cv"}, {"paired": True}, {"normal_scores": True}, {"standardize": False}],
)
def test_order_of_genes_order_of_groups_and_threads_change_nothing(method, settings):
    x, y = planted(sizes=(24, 24), genes=30)
    settings = {"method": method, "subsamples": 6, "max_edges": 30, **settings}
    base = differential_network(x, y, **settings)
    order = np.random.default_rng(0).permutation(x.columns)
    other = differential_network(y[order], x, threads=3, **settings)
    assert other.penalty == pytest.approx(base.penalty)
    assert_frame_equal(-other.delta.loc[x.columns, x.columns], base.delta, atol=1e-10)
    assert_frame_equal(other.stability.loc[x.columns, x.columns], base.stability)
    shared_columns = base.path.columns.difference(["aic_row_sum", "bic_row_sum"])
    assert_frame_equal(other.path[shared_columns], base.path[shared_columns], atol=1e-9)


def test_equally_good_solutions_are_not_chosen_by_gene_order():
    x, y = (1.0 * (rows > 0) for rows in noise(1, (24, 24), 8))
    base = differential_network(x, y, penalty=0.15, subsamples=0).delta.to_numpy()
    backwards = differential_network(x[:, ::-1], y[:, ::-1], penalty=0.15, subsamples=0)
    np.testing.assert_allclose(backwards.delta.to_numpy()[::-1, ::-1], base, atol=1e-10)


@METHODS
@pytest.mark.parametrize("selection", ["permutation", "bic", "cv"])
def test_a_group_against_itself_is_empty(method, selection):
    x, _ = planted(sizes=(30, 30))
    result = differential_network(x, x, method=method, selection=selection, subsamples=2)
    assert not result.delta.to_numpy().any()
    assert result.edges.empty
    assert result.hubs.empty


def test_a_penalty_above_every_difference_is_empty():
    result = differential_network(*planted(), penalty=3, subsamples=0)
    assert (result.penalty, len(result.edges), len(result.path)) == (3, 0, 1)


def test_dropped_genes_are_listed_and_covariates_are_taken_out():
    x, y = planted()
    batch = [pd.DataFrame({"batch": np.arange(len(rows)) % 2}) for rows in (x, y)]
    x[["g1", "g4"]] += 6 * batch[0].to_numpy()
    assert differential_network(x, y, subsamples=0).delta.loc["g1", "g4"] != 0
    x["flat"] = y["flat"] = 1.0
    with pytest.warns(OmegadiffWarning, match="flat"):
        adjusted = differential_network(x, y, covariates=batch, subsamples=0)
    assert adjusted.delta.loc["g1", "g4"] == 0
    assert list(adjusted.dropped) == ["flat"]
    assert "flat" not in adjusted.delta


@METHODS
def test_with_few_samples_the_path_ends_where_solutions_do(method):
    x, y = noise(0, (7, 8), 12)
    floor = smallest_feasible_penalty(*covariances(x, y))
    result = differential_network(x, y, method=method, subsamples=0)
    assert result.path.penalty.iloc[-1] == pytest.approx(floor)
    assert f"no solution for a penalty under {floor:.4g}" in result.path_end
    with pytest.raises(OmegadiffError, match=f"no solution .* under {floor:.4g}.* larger penalty"):
        differential_network(x, y, method=method, penalty=0.99 * floor)


@METHODS
def test_a_floor_beyond_a_long_walk_is_found_without_it(method):
    x, y = noise(1, (22, 20), 40)
    with pytest.raises(OmegadiffError, match="no solution") as error:
        differential_network(x, y, method=method, penalty=0.01)
    floor = float(re.search(r"under ([\d.]+):", str(error.value))[1])
    above = differential_network(x, y, method="dtrace", penalty=1.03 * floor, subsamples=0)
    assert len(above.edges) > path._SHORT_WALK


def test_max_edges_ends_a_search_and_not_a_given_penalty(monkeypatch):
    x, y = noise(2, (60, 60), 30)
    searched = differential_network(x, y, max_edges=20, subsamples=0)
    assert searched.path.edges.iloc[-1] == 20
    assert "max_edges = 20" in searched.path_end
    assert len(differential_network(x, y, penalty=0.12, max_edges=20, subsamples=0).edges) > 170
    monkeypatch.setattr(path, "_GIVEN_DANTZIG_EDGES", 170)
    with pytest.raises(OmegadiffError, match=r"passes 170 edges.* raise max_edges"):
        differential_network(x, y, penalty=0.12, max_edges=20)


@METHODS
def test_an_answer_that_cannot_be_certified_is_never_returned(method, monkeypatch):
    monkeypatch.setattr(walker, "TOLERANCE", -1.0)
    with pytest.raises(OmegadiffError, match="proven optimal"):
        differential_network(*planted(), method=method, penalty=0.3)
    with pytest.warns(OmegadiffWarning, match="proven optimal"):
        result = differential_network(*planted(), method=method, subsamples=0)
    assert result.edges.empty


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ({"method": "danzig"}, "Did you mean 'dantzig'"),
        ({"selection": "BIC"}, "Did you mean 'bic'"),
        ({"loss": "l2"}, "loss must be one of"),
        *(({"penalty": bad}, "penalty must be") for bad in (0, -1, np.nan, np.inf, "0.3", True)),
        ({"max_edges": 0}, "max_edges must be"),
        ({"subsamples": 2.5}, "subsamples must be"),
        ({"seed": -1}, "seed must be"),
        ({"threads": 0}, "threads must be"),
    ],
)
def test_bad_settings_are_named(setting, message):
    with pytest.raises(OmegadiffError, match=message):
        differential_network(*planted(), **setting)
