"""Objects in memory give what the same data gives as files."""

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from support.inputs import NOWHERE, from_memory, tabbed

from omegadiff import OmegadiffError
from omegadiff._settings.dataset import DatasetSettings
from omegadiff._settings.locations import SETS_IN_MEMORY, Mirrors
from omegadiff._settings.pathways import PathwaySettings
from omegadiff._sources.fetch_pathways import fetch_pathways
from omegadiff._sources.in_memory import (
    dataset_from_memory,
    gene_sets_from_memory,
)
from omegadiff._sources.read_gene_sets import read_gene_sets

NAMES = pd.Index([f"S{n}" for n in range(6)], name="sample")
COUNTS = pd.DataFrame(
    np.random.default_rng(0).poisson(2, (6, 5)), NAMES, ["TP53", "MYC", "EGFR", "KRAS", "CD4"]
)
SHEET = pd.DataFrame(
    {
        "group": pd.Categorical(["a ", "b", None] * 2),
        "smokes": [True, False] * 3,
        "batch": [1, 2, 3] * 2,
        "age": np.array([40, 0.1, np.nan] * 2, "float32"),
        "visits": pd.array([1, None, 3] * 2, "Int64"),
        "seen": pd.to_datetime(["2020-01-31", None] * 3),
        "mixed": [1, True, 1.0, "x", None, ""],
    },
    NAMES,
)


def assert_same(one, other):
    for part in ("samples", "genes"):
        pd.testing.assert_frame_equal(getattr(one, part), getattr(other, part))
    names = list(one.samples.index)[::-1]
    np.testing.assert_array_equal(one.values_of(names), other.values_of(names))
    assert one.features_left_out == other.features_left_out


@pytest.mark.parametrize("index", [NAMES, NAMES.rename(None), pd.Index(range(101, 107), name="id")])
@pytest.mark.parametrize("dtype", [int, "Float64", object, pd.SparseDtype(float, 0)])
def test_a_frame_gives_what_its_file_gives(local, monkeypatch, index, dtype):
    monkeypatch.chdir(local.folder)
    counts = COUNTS.set_axis(index).assign(__no_feature=9)
    sheet = SHEET.set_axis(index)[::-1]
    data = from_memory(counts.astype(dtype), sheet)
    assert not list(local.folder.iterdir())
    files = {"file": local.write("x.csv", counts.T.to_csv())}
    saved = local.dataset(**files, samples=local.write("s.csv", sheet.to_csv()))
    assert_same(data, saved)
    assert_same(from_memory(counts), local.dataset(**files))
    settings = DatasetSettings(**files)
    assert_same(dataset_from_memory(None, sheet, settings, local.fetch(**files)), saved)


@pytest.mark.parametrize("most", [0, 10**6])
@pytest.mark.parametrize("form", [np.array, sparse.csr_matrix, sparse.csc_array])
@pytest.mark.parametrize("layer", [None, "raw", "twice"])
def test_anndata_gives_what_its_file_gives(local, monkeypatch, most, form, layer):
    anndata = pytest.importorskip("anndata")
    monkeypatch.setattr("omegadiff._sources.dataset.MOST_IN_MEMORY", most)
    values = COUNTS.to_numpy(float)
    obs = SHEET.drop(columns=["seen", "mixed"])
    whole = anndata.AnnData(form(values), obs, pd.DataFrame(index=COUNTS.columns))
    whole.layers["twice"], whole.raw = form(2 * values), whole.copy()
    whole.write_h5ad(local.folder / "whole.h5ad")
    whole[1:, :4].copy().write_h5ad(part := local.folder / "part.h5ad")
    saved = local.dataset(file=str(part), layer=layer)
    view = whole[1:, :4]
    backed_view = anndata.read_h5ad(local.folder / "whole.h5ad", "r")[1:, :4]
    for data in (view, view.copy(), anndata.read_h5ad(part, "r"), backed_view):
        assert_same(read := from_memory(data, layer=layer), saved)
        assert (read.stored is None) == bool(most)
    assert view.is_view
    np.testing.assert_array_equal(sparse.csr_array(whole.X).toarray(), values)


@pytest.mark.parametrize(
    ("data", "sheet", "message"),
    [
        (COUNTS.T, SHEET, "samples in its columns.*data.T"),
        (COUNTS, SHEET.reset_index(drop=True), "names none of the study's samples"),
        (COUNTS.iloc[[0, 0, 1]], SHEET, "more than one sample named 'S0'"),
        (COUNTS, SHEET.rename({"S1": "S0"}), "rows that disagree for 'S0'"),
        (COUNTS.assign(kind="a"), SHEET, "not numbers: 'kind'"),
        (COUNTS.to_numpy(), SHEET, "is a ndarray"),
        (COUNTS, SHEET["group"], "samples must be a DataFrame"),
    ],
)
def test_a_frame_that_does_not_fit_is_refused(data, sheet, message):
    with pytest.raises(OmegadiffError, match=message):
        from_memory(data, sheet)


SETS = {"Wnt": ["APC", "AXIN1", 1499], "p53": ["MDM2", "TP53"]}
PAIRS = [(name, gene) for name, genes in SETS.items() for gene in genes]


@pytest.mark.parametrize(
    "sets",
    [
        SETS,
        SETS | {"p53": {"TP53", "MDM2"}},
        pd.DataFrame(PAIRS),
        pd.DataFrame(PAIRS, columns=["source", "target"]).assign(weight=1.0),
        pd.DataFrame(PAIRS, columns=["gs_name", "gene_symbol"]).assign(gs_cat="H").iloc[:, ::-1],
    ],
)
def test_gene_sets_give_what_their_gmt_gives(local, sets):
    gmt = local.write("sets.gmt", tabbed([name, "", *genes] for name, genes in SETS.items()))
    given = gene_sets_from_memory(sets)
    assert given == local.gene_sets(gmt=gmt)
    settings = PathwaySettings(gmt=SETS_IN_MEMORY, select=["P53"])
    manifest = fetch_pathways(settings, Mirrors(**NOWHERE), local.downloads, given=given)
    assert read_gene_sets(settings, manifest, given) == given[1:]


@pytest.mark.parametrize("sets", [{}, {"Wnt": "APC"}, pd.DataFrame([[1, 2, 3]])])
def test_what_holds_no_gene_sets_is_refused(sets):
    with pytest.raises(OmegadiffError, match="gene_sets"):
        gene_sets_from_memory(sets)
