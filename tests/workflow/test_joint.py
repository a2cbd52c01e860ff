"""Several groups and several cohorts, from a config to the report in a browser."""

import numpy as np
import pytest
from scipy import stats
from support.browser import chromium
from support.joint_browser import check_joint_report
from support.joint_studies import SETS, simulated_table, written
from support.workflow import QUICK, ROOT, in_library, jobs_planned, omegadiff, read_table, snakemake

ODD = "=odd <b>&amp; one/2"  # must stay text in pages, paths and spreadsheets
FEW = QUICK | {"screen": {"details": 2}, "figures": {"formats": ["svg"]}}


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """G0 links to G1 in the odd group. In the cohorts' cases, G6 links to G7 in the first alone,
    and G0 to G1 and G2 to G3 in both, the latter with opposite signs."""
    folder = tmp_path_factory.mktemp("joint")
    three = simulated_table("s", {"A": {}, ODD: {0: 3}, "C": {}}, seed=0)
    one = simulated_table("one", {"no": {}, "yes": {0: 3, 2: 3, 6: 3}}, seed=1)
    table, sheet = simulated_table("two", {"no": {}, "yes": {0: 3, 2: -3}}, seed=2)
    # The second cohort lacks a gene and a pathway, spells genes otherwise, and has another order.
    table = table.drop(columns="G5").rename(columns=str.lower).iloc[:, ::-1]
    sets = {"second": SETS["second"], "first": SETS["first"][::-1]}
    analyses = [
        written(folder, "three", *three, compare=["A", ODD, "C"]),
        written(folder, "one", *one),
        written(folder, "two", table, sheet, sets),
    ]
    config = FEW | {"analyses": analyses, "combine": [{"name": "both", "analyses": ["one", "two"]}]}
    return folder, config, in_library(folder, config)


@pytest.fixture(scope="module")
def browser():
    with chromium() as started:
        yield started


def tables(folder):
    pathways = read_table(folder / "pathways.tsv").set_index("pathway")
    edges = read_table(folder / "pathways" / pathways["folder"].iloc[0] / "edges.tsv")
    return pathways, read_table(folder / "comparisons.tsv"), edges


def test_the_changed_pathway_is_found_and_the_odd_group_named(run):
    pathways, comparisons, edges = tables(run[0] / "results/three")
    assert list(pathways.index[pathways["q_value"] <= 0.05]) == ["first"]
    assert pathways["odd_group"].dropna().to_dict() == {"first": f"'{ODD}"}
    assert "under min_genes" in pathways.loc["tiny", "note"]
    passing = comparisons[comparisons["q_value"] <= 0.05]
    assert passing[["reference", "case"]].to_numpy().tolist() == [
        ["A", f"'{ODD}"],
        [f"'{ODD}", "C"],
    ]
    best = edges.iloc[0]
    assert (best.gene_a, best.gene_b, best.significant) == ("G0", "G1", True)
    assert best[f"partial_{ODD}"] > 0.8 > 0.4 > max(abs(best.partial_A), abs(best.partial_C))
    assert f"The odd one out is {ODD} (1 pathway)." in " ".join(run[2].split())
    assert "_vs_" not in run[2]  # one answer, and not one for each comparison


def test_q_values_allow_for_every_comparison_and_are_the_same_everywhere(run):
    pathways, comparisons, _ = tables(run[0] / "results/three")
    tested = comparisons.dropna(subset="p_value")
    assert len(tested) == 9
    np.testing.assert_allclose(tested["q_value"], stats.false_discovery_control(tested["p_value"]))
    for name, own in tested.groupby("pathway"):
        joint = stats.false_discovery_control(own["p_value"]).min()
        assert pathways.loc[name, "p_value"] == pytest.approx(joint)
    own = read_table(run[0] / "results/three/c_vs_a/pathways.tsv").set_index("pathway")
    rows = tested.query("reference == 'A' and case == 'C'").set_index("pathway")
    for column in ("p_value", "q_value", "effect"):
        np.testing.assert_allclose(rows[column], own.loc[rows.index, column])


def test_a_change_in_one_cohort_is_found_but_does_not_replicate(run):
    pathways, comparisons, _ = tables(run[0] / "results/both")
    assert (pathways.loc[["first", "second"], "q_value"] <= 0.05).all()
    assert list(pathways.index[pathways["q_replication"] <= 0.05]) == ["first"]
    assert pathways.loc["third", ["cohorts", "note"]].tolist() == [1, "Not tested in two."]
    for name, rows in comparisons.dropna(subset="p_value").groupby("analysis"):
        own = read_table(run[0] / "results" / name / "pathways.tsv").set_index("pathway")
        for column in ("p_value", "q_value"):
            np.testing.assert_allclose(rows[column], own.loc[rows["pathway"], column])
    refined = comparisons.query("pathway == 'second'")["p_refined"]
    assert pathways.loc["second", "p_value"] == pytest.approx(stats.combine_pvalues(refined).pvalue)


def test_gene_pairs_are_matched_across_cohorts_and_opposite_changes_cancel(run):
    edges = tables(run[0] / "results/both")[2]
    assert len(edges) == 10  # every pair of the five genes that both have
    passing = edges[edges["significant"]]
    assert passing[["gene_a", "gene_b", "agrees_in"]].to_numpy().tolist() == [
        ["G0", "G1", "one; two"]
    ]
    opposite = edges.query("gene_a == 'G2' and gene_b == 'G3'").iloc[0]
    assert opposite.z_one > 2 and opposite.z_two < -2 and opposite.opposed_in in ("one", "two")
    assert opposite.partial_case_one > 0.8 and opposite.partial_case_two < -0.8


def test_the_report_of_cohorts_that_lie_beside_it_works_in_a_browser(run, browser):
    assert "yes against no in one" in check_joint_report(browser, run[0] / "results/both")


def test_the_values_of_by_come_from_the_data_and_an_edit_plans_them_anew(tmp_path):
    table, sheet = simulated_table("s", {"no": {}, "yes": {0: 3}}, seed=0, size=80)
    groups = {"reference": "no", "case": "yes", "by": "tissue"}
    for tissue, folder in ((ODD, "in_odd_b_amp_one_2"), ("liver", "in_liver")):
        sheet["tissue"] = ([tissue] * 77 + ["skin"] * 3) * 2
        analysis = written(tmp_path, "study", table, sheet, **groups)
        config = FEW | {"analyses": [analysis], "figures": {"formats": []}}
        said = " ".join(omegadiff(tmp_path, config).split())
        assert f"1 of 3 pathways is wired differently between yes and no in {tissue}." in said
        assert "The comparison could not be made in skin." in said
        assert [own.name for own in tmp_path.glob("results/study/in_*")] == [folder]
    assert not jobs_planned(tmp_path, config)


def test_the_slurm_profiles_groups_make_no_cycle(run, tmp_path):
    pytest.importorskip("snakemake_executor_plugin_slurm")
    said = snakemake(tmp_path, run[1], "--dry-run", "--profile", ROOT / "workflow/profiles/slurm")
    assert "Group job finish_jointly" in said or "Group job 'finish_jointly'" in said


@pytest.mark.shared
def test_real_groups_and_cohorts(shared, tmp_path, browser):
    def analysis(name, select, **groups):
        folder = shared / "data/studies" / name
        files = {"file": folder / "expression.tsv.gz", "samples": folder / "samples.tsv"}
        gmt = shared / "data/genesets/h.all.v7.0.symbols.gmt"
        return {
            "name": name,
            "dataset": {key: str(path) for key, path in files.items()},
            "groups": {"column": "group", **groups},
            "pathways": {"gmt": str(gmt), "select": [f"HALLMARK_{each}" for each in select]},
        }

    gbm = "Untreated primary (de novo) GBM"
    kinds = ["Astrocytoma", "Oligoastrocytoma", "Oligodendroglioma", gbm]
    cohorts = ["breast_expo", "breast_vdx"]
    analyses = [analysis("glioma_four_groups", ["APOPTOSIS", "UV_RESPONSE_UP"], compare=kinds)]
    analyses += [
        analysis(name, ["MYOGENESIS", "MITOTIC_SPINDLE"], reference="ERneg", case="ERpos")
        for name in cohorts
    ]
    config = {"analyses": analyses, "combine": [{"name": "breast", "analyses": cohorts}]}
    in_library(
        tmp_path, QUICK | config | {"screen": {"details": 1}, "background": {"enabled": False}}
    )
    check_joint_report(browser, tmp_path / "results/glioma_four_groups")
    assert gbm in set(read_table(tmp_path / "results/glioma_four_groups/pathways.tsv")["odd_group"])
    check_joint_report(browser, tmp_path / "results/breast")
    assert (read_table(tmp_path / "results/breast/pathways.tsv")["q_agreement"] <= 0.05).any()
