"""A cohort's findings, carried to the others gene for gene. The studies are simulated."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support.cohorts import CHANGED, CORE, GENES, analysed, said, simulated
from support.workflow import read_table

import omegadiff as od
from omegadiff._analysis.joint.findings import carried_to
from omegadiff._results.joint import Finding
from omegadiff._stats.design.design import Design
from omegadiff._stats.design.groups import prepare_groups
from omegadiff._stats.modules.change import Draws

pytestmark = pytest.mark.filterwarnings("ignore::omegadiff.OmegadiffWarning")
FINDINGS = ["M1", "G220 partners whose r falls", "core of wired"]


@pytest.fixture(scope="module")
def first():
    return analysed(*simulated(1), partners=["G220"])


@pytest.fixture(scope="module")
def second():
    return analysed(*simulated(2))


@pytest.fixture(scope="module")
def both(first, second):
    return od.combine({"one": first, "two": second})


def from_one(first, **others):
    """With the result, its rows for the findings of `first`."""
    result = od.combine({"one": first, **others})
    return result, result.confirmations.query("found_in == 'one'").set_index("finding")


def plain_r(data, row):
    genes = row.measured.split(", ")
    signs = np.where(np.isin(genes, str(row.inverse).split(", ")), -1, 1)
    r = np.corrcoef(data[genes].T) * np.outer(signs, signs)
    return r[0, 1:].mean() if row.kind == "partners" else r[np.triu_indices(len(r), 1)].mean()


def test_each_finding_has_its_own_genes_correlations_in_the_other_cohort(both):
    table = both.confirmations
    assert list(table.columns[:9]) == [
        *("found_in", "finding", "tested_in", "genes", "r_reference", "r_case"),
        *("p_value", "q_value", "confirmed"),
    ]
    rows = table.query("found_in == 'one'").set_index("finding").loc[FINDINGS]
    assert rows["confirmed"].all() and list(rows["change"]) == ["tighter", "falls", "tighter"]
    module, partners, core = (set(genes.split(", ")) for genes in rows["measured"])
    assert module >= set(CHANGED) and partners == {"G220", "G222"} and core == set(CORE)
    assert list(rows["inverse"]) == ["", "", "G203"]
    assert table.set_index("finding").loc["G220 partners whose r rises", "measured"] == "G220, G221"
    for row in table.itertuples():
        for cohort, suffix in ((row.tested_in, ""), (row.found_in, "_found")):
            data = simulated({"one": 1, "two": 2}[cohort])[0]
            ours = [getattr(row, f"r_{group}{suffix}") for group in ("reference", "case")]
            assert ours == pytest.approx(
                [plain_r(data[:60], row), plain_r(data[60:], row)], abs=1e-4
            )
        assert row.change_low < row.r_case - row.r_reference < row.change_high
    np.testing.assert_allclose(table["q_value"], stats.false_discovery_control(table["p_value"]))


def test_a_notebook_shows_the_findings_before_the_pathways(first, both):
    for result, table in ((first, "modules"), (both, "confirmations")):
        shown = result._repr_html_()
        assert shown.index("<td>M1</td>") < shown.index(f".{table}<") < shown.index(".pathways<")


def test_a_module_that_both_cohorts_found_is_told_once(both):
    twins = both.confirmations.query("finding == 'M1'")
    assert len(twins) == 2 and twins["same_as"].notna().sum() == 1
    assert said(both).count("M1 (") == 1 and "1 of 1 module," in said(both)


def test_with_one_cohorts_labels_exchanged_every_finding_is_opposed(first):
    result, rows = from_one(first, two=analysed(*simulated(2, labels=("yes", "no"))))
    assert not result.confirmations["confirmed"].any()
    assert (rows.loc[FINDINGS, "outcome"] == "opposed").all()
    assert (rows.loc[FINDINGS, "p_value"] > 0.9).all() and result.confirmations[
        "same_as"
    ].isna().all()
    assert "Nothing is confirmed" in said(result) and "Check that the reference" in said(result)


def test_each_of_three_cohorts_says_what_its_failure_means(first):
    unchanged = analysed(*simulated(3, (0, 0), size=250), sets=None)
    data, sheet = simulated(4, (0, 0), size=6)
    small = analysed(data.drop(columns=[*CHANGED[:15], "G220"]), sheet, sets=None)
    result, rows = from_one(first, unchanged=unchanged, small=small)
    outcomes = rows.pivot(columns="tested_in", values="outcome").loc[FINDINGS]
    assert list(outcomes["unchanged"]) == ["not found"] * 3
    assert list(outcomes["small"]) == ["too few genes", "too few genes", "too small to tell"]
    lacking = rows.query("outcome == 'too few genes'")
    assert lacking[["r_case", "p_value", "q_value"]].isna().all(axis=None)
    assert lacking.loc["M1", "genes"] == lacking.loc["M1", "genes_found"] - 15
    assert not rows["confirmed"].any() and "Nothing is confirmed in another cohort" in said(result)


def test_a_cohort_that_opposes_is_told_beside_one_that_confirms(first, second):
    result, rows = from_one(first, two=second, three=analysed(*simulated(5, (1, 0)), sets=None))
    assert list(rows.loc["M1", "outcome"]) == ["confirmed", "opposed"]
    assert "Confirmed in another cohort" in said(result) and "opposed in three" in said(result)
    assert "Of the confirmed, 4 changed in the opposite way in a further cohort" in said(result)


def test_findings_cross_to_another_platform_whose_probes_are_annotated(first, both, tmp_path):
    data, sheet = simulated(2)
    probes = {f"G{n}": f"{1000 + n}_at" for n in range(GENES)}
    annotation = pd.DataFrame({"probe": probes.values(), "symbol": list(probes)})
    annotation.to_csv(tmp_path / "probes.csv", index=False)
    named = {"dataset": {"annotation": str(tmp_path / "probes.csv")}, "sets": None}
    _, rows = from_one(first, two=analysed(data.rename(columns=probes), sheet, **named))
    plain = both.confirmations.query("found_in == 'one'").set_index("finding")
    np.testing.assert_allclose(rows.loc[FINDINGS, "r_case"], plain.loc[FINDINGS, "r_case"])
    result, rows = from_one(first, two=analysed(data.rename(columns=probes), sheet, sets=None))
    assert set(rows["outcome"]) == {"too few genes"}
    assert any("different kinds of id" in text for text in result.warnings)


def test_findings_cross_to_another_kind_of_id_and_shared_samples_are_still_seen(first):
    def by_ensembl_id(seed, annotated):
        data, sheet = simulated(seed)
        ids = {gene: f"ENSG{100000 + n:011d}" for n, gene in enumerate(data)}
        cells = anndata.AnnData(data.rename(columns=ids).add_prefix("x", axis=0))
        cells.obs["ill"] = sheet["ill"].to_numpy()
        if annotated:
            cells.var["gene_symbol"] = list(ids)
        return analysed(cells, None, sets=None)

    anndata = pytest.importorskip("anndata")
    annotated = by_ensembl_id(2, True)
    _, rows = from_one(annotated, bare=by_ensembl_id(6, False), symbols=first)
    assert rows.loc["M1", "confirmed"].all()
    assert rows.loc["M1"].set_index("tested_in").loc["bare", "measured"].startswith("ENSG")
    with pytest.raises(od.OmegadiffError, match="same values"):
        od.combine({"one": annotated, "again": by_ensembl_id(2, False)})


def test_along_a_trait_and_without_pathways(tmp_path):
    def cohort(seed):
        data, sheet = simulated(seed, (0, 0.4, 1), labels=(20, 40, 60))
        sheet["age"] = sheet["ill"] + np.random.default_rng(seed).uniform(0, 19, len(sheet))
        return analysed(data, sheet[["age"]], sets=None, groups={"trait": "age"})

    result, rows = from_one(cohort(1), two=cohort(2))
    assert rows.loc["M1", "confirmed"] and result.pathways.empty
    assert rows.loc["M1", "r_case"] > rows.loc["M1", "r_reference"] + 0.3
    assert said(result).startswith("combined: along age in one (180 samples) and two (180 samples)")
    page = result.save(tmp_path).read_text(encoding="utf-8")
    assert "highest third" in page and "We followed co-expression along age" in page
    assert "between the groups" not in page and "Whole pathways" not in page


def test_saved_cohorts_in_either_order_give_the_same_table(first, second, both, tmp_path):
    loaded = {
        name: od.load(own.save(tmp_path / name).parent)
        for name, own in (("two", second), ("one", first))
    }
    again = od.combine(loaded)
    pd.testing.assert_frame_equal(again.confirmations, both.confirmations)
    folder = again.save(tmp_path / "both").parent
    pd.testing.assert_frame_equal(od.load(folder).confirmations, both.confirmations)
    written = read_table(folder / "confirmations.tsv")
    np.testing.assert_allclose(written["r_case"], both.confirmations["r_case"], rtol=1e-5)
    assert first.confirmations is None


@pytest.mark.parametrize("kind", ["module", "partners"])
def test_where_nothing_differs_a_finding_passes_no_more_often_than_chance(kind):
    generator, passed = np.random.default_rng(0), []
    for seed in range(20):  # small and unequal groups, in each of which five sets are tested
        values = generator.normal(size=(40, 25)) + generator.normal(size=(40, 5)).repeat(5, axis=1)
        table = pd.DataFrame(values).add_prefix("G")
        groups = prepare_groups(table[:10], table[10:], Design())
        carried = [
            (Finding(kind=kind, id="", genes=list(own), direction=way), list(own))
            for own, way in zip(np.split(groups.genes, 5), ["tighter", "looser"] * 3, strict=False)
        ]
        passed += [
            seen.p_value <= 0.05 for seen in carried_to(groups, carried, Draws(99, 99, seed))
        ]
    assert 0.01 <= np.mean(passed) <= 0.05 + 2.5 * np.sqrt(0.05 * 0.95 / len(passed))
