"""A folder that a release has left is brought up to date, and keeps its files and their columns.

Each archive is the working folder of a run of that release on simulated data: the config,
Snakemake's records and the results. 0.1.0 ran on a stand-in for GDS2771 from a mirror on loopback,
and its figures are left out. 0.2.0 ran `all` and `check` on two cohorts, their combination and a
study of three groups, and its figures are emptied.
"""

import json
import re
import tarfile
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest
from support.loopback import Mirror
from support.workflow import BIN, ROOT, read_table, run

import omegadiff as od
from omegadiff._files import write_json
from omegadiff._runtime.document import read_document
from omegadiff._runtime.jobs import Jobs
from omegadiff._runtime.load import load_config
from omegadiff._runtime.publishing import holds_outdated, publishing
from omegadiff._steps.plan import Task

HERE = Path(__file__).parent


def unpack(release, folder):
    with tarfile.open(HERE / f"folder_{release}.tar.xz") as archive:
        archive.extractall(folder, filter="data")


def contents(results):
    """Each file of results by its path: a table, a JSON document or a graph."""
    readers = {
        ".tsv": read_table,
        ".json": lambda path: json.loads(path.read_text(encoding="utf-8")),
        ".graphml": nx.read_graphml,
    }
    paths = [path for path in results.rglob("[!.]*") if path.suffix in readers]
    return {path.relative_to(results): readers[path.suffix](path) for path in paths}


def names_in(content):
    if isinstance(content, pd.DataFrame):
        return set(content)
    if isinstance(content, nx.Graph):
        nodes, edges = content.nodes.values(), content.edges.values()
        return {*content.graph, *(key for each in (*nodes, *edges) for key in each)}
    inner = {key: value for key, value in content.items() if isinstance(value, dict)}
    return {*content, *(f"{key}.{name}" for key, value in inner.items() for name in value)}


@pytest.fixture(scope="module")
def rerun(tmp_path_factory):
    """0.1.0's results, the folder after today's code has run in it, and what that asked for."""
    folder = tmp_path_factory.mktemp("released")
    unpack("0.1.0", folder)
    before = contents(folder / "results/lung")
    with Mirror() as mirror:
        # The mirror has another port each time.
        for path in [folder / "study.yaml", *folder.glob("results/_downloads/.records/*.json")]:
            path.write_text(re.sub(r"http://127.0.0.1:\d+", mirror.url, path.read_text()))
        run([BIN / "omegadiff", "run", "study.yaml", "--cores", "1"], folder)
    return before, folder / "results/lung", mirror.requests


def test_its_folder_runs_again_without_fetching(rerun):
    before, results, requests = rerun
    assert requests == []
    assert od.__version__ in (results / "report.html").read_text(encoding="utf-8")
    kept = ["pathway", "id", "genes", "n_reference", "n_case", "folder", "p_max"]
    then, now = before[Path("pathways.tsv")], read_table(results / "pathways.tsv")
    pd.testing.assert_frame_equal(now[kept], then[kept], rtol=1e-4)


def test_its_files_and_their_columns_are_still_written(rerun):
    before, results, _ = rerun
    after = contents(results)
    assert len(before) == 7
    for path, content in before.items():
        assert names_in(content) <= names_in(after[path]), path
    (pathway,) = results.glob("pathways/*/")
    for figure in ("network", "diagnostics"):
        assert all((pathway / f"{figure}.{kind}").is_file() for kind in ("png", "svg", "pdf"))


def test_a_folder_of_groups_and_cohorts_keeps_its_files_and_columns(tmp_path):
    unpack("0.2.0", tmp_path)
    results, names = tmp_path / "results", ("north", "kinds", "both")
    before = {name: contents(results / name) for name in names}
    figures = [path for path in results.rglob("*") if path.suffix in (".png", ".svg", ".pdf")]
    own = [results / "kinds/c_vs_a/pathways/first-41c573ea4582/notes.txt", results / "north/my.png"]
    for path in own:
        path.write_text("the user's")
    (tmp_path / "quick.yaml").write_text("figures: {formats: []}\n")
    command = [BIN / "omegadiff", "run", "study.yaml", "quick.yaml", "--cores", "1"]
    run([*command, "all", "results/north/check.html"], tmp_path)

    # The groups a and b do not differ, so chance decides which of their pathways is detailed.
    assert [len(before[name]) for name in names] == [10, 27, 3]
    for name in names:
        after = contents(results / name)
        assert od.__version__ in (results / name / "report.html").read_text(encoding="utf-8")
        for path, content in before[name].items():
            checked = name == "north" or not path.name.startswith("check")
            if checked and path.parts[:2] != ("b_vs_a", "pathways"):
                assert names_in(content) <= names_in(after[path]), (name, path)
    assert len(figures) == 60 and not any(path.exists() for path in figures)
    assert all(path.exists() for path in own) and not list(results.glob("kinds/check*"))


def test_its_comparisons_and_check_go_when_three_groups_become_two(tmp_path, monkeypatch):
    unpack("0.2.0", tmp_path)
    monkeypatch.chdir(tmp_path)
    folder = Path("results/kinds")
    (folder / "c_vs_a/notes.txt").write_text("the user's")
    kinds = read_document(Path("study.yaml"))["analyses"][2]
    kinds["groups"] = {"column": "kind", "reference": "a", "case": "c"}
    jobs = Jobs(load_config(ROOT, [], {"analyses": [kinds]}))
    recipe = jobs.recipe(Task("report", "kinds"))
    for manifest in recipe["manifests"]:
        write_json(manifest, {"files": []})

    assert holds_outdated(jobs, "kinds")
    with publishing(recipe, jobs) as staged:
        (staged / "report.html").write_text("of two groups")
    left = {path.as_posix() for path in folder.rglob("*") if ".omegadiff" not in path.parts}
    assert left == {f"{folder}/{name}" for name in ("report.html", "c_vs_a", "c_vs_a/notes.txt")}
    assert not holds_outdated(jobs, "kinds")
