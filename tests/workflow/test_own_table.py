import json
import os
import re
import shutil
import zipfile

import networkx as nx
import numpy as np
import pytest
from scipy.stats import false_discovery_control
from support.workflow import QUICK, jobs_planned, read_table, simulated_study, snakemake

import omegadiff as od

PATHWAYS = {
    "rewired": range(8),
    "=a/b {c} $x$ <i>": range(10, 18),
    "=A/B {c} $x$ <i>": range(12, 20),
    "absent": range(100, 110),
}


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("a study's folder")
    analysis = simulated_study(folder, PATHWAYS) | {"covariates": ["age"]}
    config = {"analyses": [analysis], "seed": 7, **QUICK, "figures": {"formats": ["png"]}}
    return folder, config, snakemake(folder, config)


def folder_of(results, name):
    return (
        results
        / "pathways"
        / read_table(results / "pathways.tsv").set_index("pathway").folder[name]
    )


def test_the_run_ends_with_its_finding_and_a_second_does_nothing(finished):
    folder, config, said = finished
    assert re.search(
        r"rewired: (Differs|Stands out) \(\d+ genes, q = 0.0\d+.*G0", " ".join(said.split())
    )
    assert "Report: results/study/report.html" in said
    assert "Nothing to be done" in snakemake(folder, config)


def test_the_tables_hold_the_librarys_numbers_as_case_minus_reference(finished):
    folder, *_ = finished
    values = read_table(folder / "expression.tsv").set_index("gene").T.iloc[:, :8]
    ages = read_table(folder / "samples.tsv")[["age"]].to_numpy()
    case, reference = values[40:], values[:40]
    options = {"covariates": (ages[40:], ages[:40]), "seed": 7}

    table = read_table(folder / "results/study/pathways.tsv")
    row = table.set_index("pathway").loc["rewired"]
    assert row[["genes", "n_reference", "n_case"]].tolist() == [8, 40, 36]
    for column, calibration in (("p_value", "permutation"), ("p_multiplier", "multiplier")):
        test = od.precision_test(case, reference, calibration=calibration, resamples=99, **options)
        assert row[column] == pytest.approx(test.pvalue)
    maximum = od.max_test(case, reference, covariates=options["covariates"])
    assert row["p_max"] == pytest.approx(maximum.pvalue)
    np.testing.assert_allclose(table["q_value"][:3], false_discovery_control(table["p_value"][:3]))

    edges = read_table(folder_of(folder / "results/study", "rewired") / "edges.tsv")
    edges = edges.set_index(["gene_a", "gene_b"])
    rises = edges.loc["G0", "G1"]
    assert rises["delta"] < 0 < rises["partial_case"] - 0.7
    assert abs(rises["partial_reference"]) < 0.4
    called = od.edge_test(case, reference, resamples=99, **options).edges
    called = called.set_index(["gene_a", "gene_b"]).loc[edges.index]
    np.testing.assert_allclose(edges[["w", "q_value"]], called[["w", "q_value"]], rtol=1e-8)
    delta = od.differential_network(case, reference, **QUICK["network"], **options).delta
    np.testing.assert_allclose(edges["delta"], [delta.loc[pair] for pair in edges.index], rtol=1e-8)


def test_each_pathway_has_its_own_folder_or_a_reason(finished):
    results = finished[0] / "results/study"
    table = read_table(results / "pathways.tsv")
    assert table["note"].tolist()[-1] == "None of its 10 genes is in the study."
    assert {path.name for path in results.glob("pathways/*/")} == set(table["folder"][:3])
    assert "'=a/b {c} $x$ <i>" in set(table["pathway"])
    folder = folder_of(results, "rewired")
    assert json.loads((folder / "test.json").read_text())["p_value"] == table["p_value"][0]
    assert nx.read_graphml(folder / "network.graphml").number_of_edges() >= 2
    statuses = read_table(results / "pathway_genes.tsv").groupby("status").size()
    assert statuses.to_dict() == {"used": 24, "unmatched": 10}


AFTER_RANK = "modules edges network module_networks draw"


@pytest.mark.parametrize(
    ("change", "reruns"),
    [
        ({"edges": {"fdr": 0.2}}, "draw"),
        ({"edges": {"method": "liu"}}, "edges module_networks draw"),
        ({"network": {"method": "dtrace"}}, "network module_networks draw"),
        ({"test": {"resamples": 99, "calibration": "multiplier"}}, f"rank {AFTER_RANK}"),
        ({"seed": 8}, f"extract test rank {AFTER_RANK}"),
    ],
)
def test_a_changed_setting_reruns_only_what_depends_on_it(finished, change, reruns):
    folder, config, _ = finished
    assert jobs_planned(folder, config | change) == {*reruns.split(), "report"}


def test_a_second_analysis_of_the_same_data_parses_nothing_again(finished):
    folder, config, _ = finished
    first = config["analyses"][0]
    second = first | {"name": "other", "dataset": first["dataset"] | {"thin": False}}
    planned = jobs_planned(folder, config | {"analyses": [first, second]})
    assert planned == {"extract", "test", "rank", *AFTER_RANK.split(), "report"}


def test_an_input_is_judged_by_its_content_and_not_its_date(finished, tmp_path):
    folder = shutil.copytree(finished[0], tmp_path / "copy")
    (folder / "samples.tsv").touch()
    assert jobs_planned(folder, finished[1]) == set()
    (folder / "sets.gmt").write_text("another\t\tG1\tG2\tG3\tG4\tG5\n")
    os.utime(folder / "sets.gmt", (0, 0))
    planned = jobs_planned(folder, finished[1])
    assert {"extract", "report"} <= planned and "read_dataset" not in planned


def test_results_without_snakemakes_record_of_their_settings_are_made_again(finished, tmp_path):
    folder = shutil.copytree(finished[0], tmp_path / "copy")
    shutil.rmtree(folder / ".snakemake")
    assert {"extract", "test", "report"} <= jobs_planned(folder, finished[1] | {"seed": 8})


def test_snakemakes_own_report_holds_the_figures_with_captions(finished):
    folder, config, _ = finished
    snakemake(folder, config, "--report", "all.zip")
    with zipfile.ZipFile(folder / "all.zip") as archive:
        assert sum(name.endswith("/network.png") for name in archive.namelist()) >= 3
        page = next(name for name in archive.namelist() if name.count("/") == 1 and "html" in name)
        assert "An edge is orange" in archive.read(page).decode()


def test_results_that_a_run_from_another_folder_replaced_are_made_again(finished, tmp_path):
    first = shutil.copytree(finished[0], tmp_path / "first")
    second = shutil.copytree(finished[0], tmp_path / "second")
    config, table = finished[1], first / "results/study/pathways.tsv"
    own = table.read_bytes()
    snakemake(second, config | {"outdir": str(first / "results"), "seed": 8})
    assert table.read_bytes() != own
    snakemake(first, config)
    assert table.read_bytes() == own


def test_a_run_that_stops_before_the_report_prints_no_earlier_verdict(finished, tmp_path):
    folder = shutil.copytree(finished[0], tmp_path / "copy")
    said = snakemake(folder, finished[1] | {"seed": 8}, "--until", "extract")
    assert "wired differently" in finished[2] and "wired differently" not in said
