"""Simulated cells in AnnData files, held in memory or left on disk."""

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from support.inputs import Inputs, prepared

from omegadiff._archive import load, save
from omegadiff._errors import OmegadiffError, OmegadiffWarning
from omegadiff._inspect import inspect_study
from omegadiff._settings.locations import Mirrors
from omegadiff._sources.dataset import Dataset
from omegadiff._study import single_cells

anndata = pytest.importorskip("anndata")
pytestmark = pytest.mark.filterwarnings("error::omegadiff._errors.OmegadiffWarning")

DONORS, EACH, GENES = 12, 60, [f"G{number}" for number in range(200)]
DONOR_OF = np.arange(DONORS * EACH) // EACH
CELLS = pd.DataFrame(
    {
        "donor": [f"d{number}" for number in DONOR_OF],
        "disease": np.where(DONOR_OF < DONORS / 2, "control", "ill"),
        "cell_type": np.resize(["T", "T", "B"], len(DONOR_OF)),
    },
    [f"cell{number}" for number in range(len(DONOR_OF))],
)
COUNTS = np.random.default_rng(0).poisson(np.geomspace(0.01, 1.2, 200), (len(CELLS), 200))
GROUPS = {"column": "disease", "reference": "control", "case": "ill", "where": {"cell_type": "T"}}


@pytest.fixture
def read(tmp_path):
    def read(values=None, layers=None, **settings):
        values = sparse.csr_matrix(COUNTS) if values is None else values
        cells = anndata.AnnData(values, CELLS.copy(), pd.DataFrame(index=GENES), layers=layers)
        cells.write_h5ad(tmp_path / "cells.h5ad")
        data = Inputs(tmp_path).dataset(file=str(tmp_path / "cells.h5ad"), **settings)
        save(tmp_path / "data.npz", data)
        return load(tmp_path / "data.npz", Dataset)

    return read


def log_normalized():
    return sparse.csr_matrix(np.log1p(1e4 * COUNTS / COUNTS.sum(axis=1, keepdims=True)), dtype="f4")


def test_cells_are_refused_unless_their_dependence_is_settled(read):
    with pytest.raises(OmegadiffError, match=r"look like single cells.*merge: donor.*units: donor"):
        prepared(read(), {}, GROUPS)
    assert len(prepared(read(), {}, GROUPS | {"independent": True}).case) == 240


def test_merging_gives_the_study_of_each_donors_sums(read, prepare):
    study = prepared(read(), {}, GROUPS | {"merge": "donor"})
    sums = pd.DataFrame(COUNTS, CELLS.index)[CELLS["cell_type"] == "T"].groupby(CELLS["donor"])
    by_hand = prepare(sums.sum().loc[CELLS["donor"].unique()].T.to_numpy(), features=GENES)
    assert list(study.case.columns) == list(by_hand.case.columns)
    np.testing.assert_allclose(study.case, by_hand.case)


@pytest.mark.parametrize("way", ["merge", "units"])
@pytest.mark.parametrize(
    "stored",
    [
        lambda: sparse.csr_matrix(COUNTS),
        lambda: sparse.csc_matrix(COUNTS),
        lambda: COUNTS,
        log_normalized,
    ],
)
def test_a_file_that_is_left_on_disk_gives_the_same_study(read, monkeypatch, way, stored):
    expected = prepared(read(), {}, GROUPS | {way: "donor"})
    monkeypatch.setattr("omegadiff._sources.dataset.MOST_IN_MEMORY", 0)
    monkeypatch.setattr("omegadiff._sources.dataset._ENTRIES_A_BLOCK", 10_000)
    data = read(stored())
    assert data.expression.size == 0
    pd.testing.assert_frame_equal(prepared(data, {}, GROUPS | {way: "donor"}).case, expected.case)


def test_units_keep_the_cells_and_the_genes_that_are_often_seen(read):
    study = prepared(read(), {}, GROUPS | {"units": "donor"})
    assert list(study.contrast.split(study.contrast.units)[1]) == list(
        CELLS["donor"][study.case.index]
    )
    assert "G0" not in study.case
    assert "G199" in study.case
    assert study.record.sample_noun == "cell"


def test_too_many_cells_are_drawn_evenly_from_the_donors(read, monkeypatch):
    monkeypatch.setattr(single_cells, "MOST_DENSE", 30_000)
    with pytest.warns(OmegadiffWarning, match="cells of each donor were drawn at random"):
        study = prepared(read(), {}, GROUPS | {"units": "donor"})
    assert study.reference.size + study.case.size <= 30_000
    assert study.contrast.split(study.contrast.units)[0].value_counts().nunique() == 1


def test_scaled_values_get_a_warning_and_a_layer_gives_the_counts(read):
    scaled, groups = (COUNTS - COUNTS.mean(axis=0)) / 2, GROUPS | {"merge": "donor"}
    with pytest.warns(OmegadiffWarning) as caught:
        prepared(read(scaled), {}, groups)
    assert "dataset.layer" in str(caught[0].message)
    data = read(scaled, {"counts": COUNTS}, layer="counts")
    assert prepared(data, {}, groups).record.thinned
    with pytest.raises(OmegadiffError, match="Did you mean 'counts'"):
        read(scaled, {"counts": COUNTS}, layer="count")


def test_inspect_offers_a_cell_type_and_the_donors(read, tmp_path):
    read()
    text = inspect_study(tmp_path / "cells.h5ad", mirrors=Mirrors(), downloads=tmp_path)
    assert "look like single cells" in text
    assert "reference: control, case: ill, where: {cell_type: T}, merge: donor" in text


def test_shallow_bulk_counts_are_not_taken_for_cells(prepare):
    means = np.geomspace(0.01, 500, 1000)[:, None]
    study = prepare(np.random.default_rng(0).poisson(means, (1000, 80)))
    assert study.record.sample_noun == "sample"
