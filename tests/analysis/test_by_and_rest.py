"""`groups.by` and `groups.against`, through `compare`. The studies are simulated."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support.cohorts import said
from support.in_memory import GROUPS, SETS, arrays, cells, compared

import omegadiff as od
from omegadiff._sources.dataset import StoredValues

pytestmark = pytest.mark.filterwarnings("ignore::omegadiff.OmegadiffWarning")
BARE = {"screen": {"details": 0}, "background": {"enabled": False}}
REST = {"column": "ill", "compare": ["A", "B", "C"], "against": "rest"}


def tissues():
    """The change is in `part 10` alone, `part 2` lacks a pathway, and two values are too small."""
    changed, sheet = arrays(0)
    null, other = arrays(1, labels=("no", "yes", "ignored"))
    null[SETS["quiet"]] = 8.0
    few, small = arrays(2, size=6)
    sheet["tissue"], other["tissue"] = "part 10", "Part 2"
    small["tissue"] = ["no cases"] * 6 + ["rare"] * 2 + ["no cases"] * 4
    small.iloc[-1, -1] = "unknown"
    return pd.concat([changed, null, few]), pd.concat([sheet, other, small])


def test_each_value_is_compared_alone_and_the_q_values_allow_for_all():
    data, sheet = tissues()
    with pytest.warns(od.OmegadiffWarning, match="their tissue is missing: 's2_11'"):
        result = compared(data, sheet, groups=GROUPS | {"by": "Tissue"}, **BARE)
    assert list(result.parts) == ["in_part_2", "in_part_10"]
    table = result.comparisons.set_index(["pathway", "by"])
    assert result.pathways.set_index("pathway").loc["linked", "differs_in"] == "part 10"
    assert np.isnan(table.loc[("quiet", "Part 2"), "p_value"])
    tested = table.dropna(subset="p_value")
    np.testing.assert_allclose(tested["q_value"], stats.false_discovery_control(tested["p_value"]))
    alone = compared(data, sheet, groups=GROUPS | {"where": {"tissue": "part 10"}}, **BARE)
    np.testing.assert_allclose(
        table.xs("part 10", level="by").loc[alone.pathways["pathway"], ["effect", "p_value"]],
        alone.pathways[["effect", "p_value"]],
    )
    assert "could not be made in no cases and rare" in repr(result)


def test_by_goes_with_several_groups_and_with_a_trait():
    data, sheet = arrays(0, labels=("A", "B", "C"), size=40)
    sheet["sex"] = ["f", "m"] * 60
    result = compared(data, sheet, groups=REST | {"by": "sex"}, **BARE)
    assert list(result.parts) == [f"{g}_vs_rest_in_{s}" for s in "fm" for g in "abc"]
    assert "f: C vs the rest" in result.pathways["differs_in"][0]
    sheet["dose"] = np.arange(120)
    result = compared(data, sheet, groups={"trait": "dose", "by": "sex"}, **BARE)
    assert list(result.parts) == ["in_f", "in_m"]
    assert list(result.pathways.query("q_value <= 0.05")["pathway"]) == ["linked"]
    assert "along dose in at least one of 2 values of sex" in said(result)


@pytest.mark.parametrize(
    ("groups", "message"),
    [
        (GROUPS | {"by": "tisue"}, "groups.by: the samples have no column 'tisue'. Did you"),
        (GROUPS | {"by": "ill"}, "groups.by and groups.column are both 'ill'"),
        (GROUPS | {"by": "patient"}, "cannot be made in any value of 'patient'. In the largest"),
        (GROUPS | {"by": "tissue", "pairs": "nobody"}, "no column 'nobody'"),
        (GROUPS | {"against": "rest"}, "needs three or more labels under compare"),
        (REST | {"reference": "A"}, "and no reference"),
    ],
)
def test_what_cannot_work_is_refused(groups, message):
    with pytest.raises(od.OmegadiffError, match=message):
        compared(*tissues(), groups=groups)


def typed_cells():
    study = cells(each=24)
    study.obs["type"] = np.where(np.arange(len(study)) % 24 == 0, "rare", ["T", "B"] * 288)
    return study


def test_the_cells_of_a_rare_type_are_still_cells():
    with pytest.raises(od.OmegadiffError, match="look like single cells"):
        compared(typed_cells(), groups=GROUPS | {"by": "type"}, **BARE)
    result = compared(typed_cells(), groups=GROUPS | {"by": "type", "merge": "donor"}, **BARE)
    assert list(result.parts) == ["in_b", "in_t"]  # one cell of a donor makes no sample


def test_a_large_file_is_read_once_for_all_the_values(tmp_path, monkeypatch):
    typed_cells().write_h5ad(path := tmp_path / "cells.h5ad")
    groups = GROUPS | {"by": "type", "units": "donor"}
    small = compared(path, groups=groups, **BARE)
    passes, blocks = [], StoredValues.blocks
    monkeypatch.setattr("omegadiff._sources.dataset.MOST_IN_MEMORY", 10)
    monkeypatch.setattr("omegadiff._sources.dataset._ENTRIES_A_BLOCK", 10_000)
    monkeypatch.setattr(StoredValues, "blocks", lambda *given: passes.append(1) or blocks(*given))
    pd.testing.assert_frame_equal(
        compared(path, groups=groups, **BARE).comparisons, small.comparisons
    )
    assert len(passes) == 1


@pytest.mark.parametrize("more", [{}, {"covariates": ["age"]}])
def test_levels_and_spreads_among_the_rest_change_nothing(more):
    data, sheet = arrays(0, labels=("A", "B", "C"))
    generator, group = np.random.default_rng(0), pd.factorize(sheet["ill"])[0]
    levels, spreads = generator.uniform(0.5, 3, (2, 3, data.shape[1]))[:, group]
    # A covariate has one slope in the rest, so with one the spreads would matter a little.
    shifted = 8 + (data - 8) * (1 if more else spreads) + levels
    plain, moved = (compared(own, sheet, groups=REST, **BARE, **more) for own in (data, shifted))
    columns = ["p_value", "effect", "n_reference"]
    np.testing.assert_allclose(moved.comparisons[columns], plain.comparisons[columns], atol=1e-9)
    assert list(moved.pathways["differs_in"].fillna("")) == ["C vs the rest", ""]
    pooled = GROUPS | {"reference": ["A", "B"], "case": "C"}
    assert (compared(shifted, sheet, groups=pooled, **BARE).pathways["q_value"] <= 0.05).all()


def test_the_rests_correlation_is_the_mean_of_its_groups():
    data, sheet = arrays(0, labels=("A", "B", "C"))
    data.loc[sheet["ill"] == "B", "G0"] *= 1.5
    data.iloc[3, 5] = np.nan
    part = compared(data, sheet, groups=REST | {"pairs": "patient"}, **BARE).parts["a_vs_rest"]
    study = part._held.extracted.study
    genes = SETS["linked"][:4]
    expected = np.mean([data.loc[sheet["ill"] == label, genes].corr() for label in "BC"], axis=0)
    np.testing.assert_allclose(study.reference[genes].corr(), expected)
    assert study.values.isna().sum().sum() == 1 and study.contrast.unit_counts == (30, 30)
