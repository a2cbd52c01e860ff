import dataclasses

import numpy as np
import pandas as pd
import pytest
from support.simulated_results import HOSTILE_NAMES, simulated_detail

from omegadiff import _archive
from omegadiff._analysis.evidence_order import ranked_edges, ranked_genes
from omegadiff._errors import OmegadiffError
from omegadiff._results.types import PathwayDetail


@pytest.mark.parametrize("edges", [0, 7])
def test_a_saved_detail_comes_back_exactly(tmp_path, edges):
    detail = simulated_detail(edges, [*HOSTILE_NAMES, "007", "NA", "nan"], name="細胞/{x}")
    detail.edges["stability"] = np.nan
    _archive.save(tmp_path / "detail.bin", detail)
    loaded = _archive.load(tmp_path / "detail.bin", PathwayDetail)
    assert_same(detail, loaded)


def assert_same(before, after):
    assert type(after) is (float if type(before) is np.float64 else type(before))
    if dataclasses.is_dataclass(before):
        for field in dataclasses.fields(before):
            assert_same(getattr(before, field.name), getattr(after, field.name))
    elif isinstance(before, pd.DataFrame):
        pd.testing.assert_frame_equal(after, before, check_exact=True)
    else:
        np.testing.assert_equal(after, before)


def test_a_file_of_another_format_is_refused(tmp_path, monkeypatch):
    _archive.save(tmp_path / "detail", simulated_detail())
    monkeypatch.setattr(_archive, "__version__", "99.0")
    with pytest.raises(OmegadiffError, match="not saved by this version"):
        _archive.load(tmp_path / "detail", PathwayDetail)


def test_edges_rank_by_support_and_rise_with_their_partial_correlations():
    edges = pd.DataFrame(
        [
            ("A", "B", -0.2, 9.0, False, True),
            ("A", "C", 0.0, -4.0, True, False),
            ("A", "D", 0.0, 5.0, True, False),
            ("B", "C", 0.3, 3.0, True, True),
        ],
        columns=["gene_a", "gene_b", "delta", "w", "significant", "in_network"],
    ).assign(partial_reference=0.1, partial_case=[0.4, 0.3, 0.2, -0.3])  # W disagrees on AD
    detail = dataclasses.replace(simulated_detail(0, "EDCBA"), edges=edges)
    ranked = ranked_edges(detail)
    assert list(ranked.gene_a + ranked.gene_b) == ["BC", "AD", "AC", "AB"]
    assert list(ranked.change) == ["gained"] * 4  # as in a folder that has no plain correlations
    genes = ranked_genes(detail)
    assert dict(zip(genes.gene, genes.edges, strict=True)) == {
        "A": 3,
        "B": 2,
        "C": 2,
        "D": 1,
        "E": 0,
    }
    assert genes.groupby("core").q_value.is_monotonic_increasing.all()
