"""The published programs' outputs, and real expression with its strongly correlated genes."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from support.network_oracles import covariances, dantzig_optimum, dtrace_breach, gradient

from omegadiff import differential_network

METHODS = pytest.mark.parametrize("method", ["dantzig", "dtrace"])
EXAMPLE = Path(__file__).resolve().parents[3] / "examples" / "leukemia"
STUDIES = ["GDS2771_141genes", "TCGA_BRCA_lumA_vs_basal", "TCGA_GBM_proneural_vs_mesenchymal"]


def two_largest_groups(expression, samples):
    values = pd.read_csv(expression, sep="\t", index_col=0).T
    labels = pd.read_csv(samples, sep="\t", dtype=str).to_numpy()
    largest = pd.Series(labels[:, 1]).value_counts().index[:2]
    return [values.loc[labels[labels[:, 1] == label, 0]] for label in largest]


def study(shared, name):
    folder = shared / "data" / "twogroup"
    return two_largest_groups(next(folder.glob(f"{name}.expr.*")), folder / f"{name}.samples.tsv")


def assert_sound_to_the_end(x, y, method):
    searched = differential_network(x, y, method=method, subsamples=0)
    assert "max_edges" in searched.path_end
    assert searched.path.certificate.max() <= 1e-7
    penalty = searched.path.penalty.iloc[-2]
    delta = differential_network(x, y, method=method, penalty=penalty, subsamples=0).delta
    assert np.count_nonzero(np.triu(delta, 1)) == searched.path.edges.iloc[-2]
    first, second = covariances(x, y)
    assert np.abs(gradient(first, second, delta.to_numpy())).max() < penalty * (1 + 1e-7)
    if method == "dtrace":
        assert dtrace_breach(first, second, delta.to_numpy(), penalty) < 1e-7


@METHODS
def test_the_examples_probes_which_often_measure_one_gene(method):
    x, y = two_largest_groups(EXAMPLE / "expression.tsv.gz", EXAMPLE / "samples.tsv")
    probes = pd.read_csv(EXAMPLE / "probes.tsv", sep="\t").drop_duplicates("probe")
    repeated = probes[probes.duplicated("symbol", keep=False)].sort_values("symbol").probe[:120]
    assert_sound_to_the_end(x[repeated], y[repeated], method)


@pytest.mark.shared
@METHODS
@pytest.mark.parametrize("name", STUDIES)
def test_real_studies(shared, name, method):
    assert_sound_to_the_end(*study(shared, name), method)


@pytest.mark.shared
@pytest.mark.parametrize("name", STUDIES)
def test_real_genes_against_the_linear_programme(shared, name):
    x, y = (group.iloc[:18, :22] for group in study(shared, name))
    with pytest.warns(UserWarning, match="Small groups"):
        result = differential_network(x, y, penalty=0.35, subsamples=0)
    _, expected = dantzig_optimum(*covariances(x, y), 0.35)
    assert expected.any()
    np.testing.assert_allclose(result.delta.to_numpy()[np.triu_indices(22)], expected, atol=1e-6)


@pytest.mark.shared
@METHODS
@pytest.mark.parametrize("penalty", [0.35, 0.5])
def test_the_published_programs(shared, method, penalty):
    x, y, expected = (
        pd.read_csv(shared / "reference" / f"{name}.csv")
        for name in ("x", "y", f"{method}_{penalty}")
    )
    result = differential_network(
        x, y, method=method, penalty=penalty, standardize=False, subsamples=0
    )
    np.testing.assert_allclose(result.delta, expected, atol=1e-4)
