"""The workflow and `compare` are one analysis: they write the same bytes."""

import pandas as pd
import pytest
import yaml
from support.in_memory import GROUPS, SETS, SETTINGS, arrays, cells, compared, counts
from support.pages import config_in
from support.workflow import ROOT, jobs_planned, omegadiff, tables_under

import omegadiff as od
from omegadiff._runtime.load import load_config

pytestmark = pytest.mark.filterwarnings("ignore::omegadiff.OmegadiffWarning")


def two_kinds_of_cells():
    data = cells(each=24)
    data.obs["kind"] = ["first", "second"] * (len(data) // 2)
    return data, None


REST = {"column": "ill", "compare": ["no", "mild", "yes"], "against": "rest"}
STUDIES = {
    "arrays": (arrays, {"groups": GROUPS, "covariates": ["age"]}),
    "trait": (counts, {"groups": {"trait": "age"}}),
    "pairs": (lambda: arrays(3), {"groups": GROUPS | {"pairs": "patient"}}),
    "cells": (two_kinds_of_cells, {"groups": GROUPS | {"units": "donor", "by": "kind"}}),
    "rest": (lambda: arrays(4, ("no", "mild", "yes")), {"groups": REST}),
}


def as_files(folder, name, data, sheet):
    if sheet is None:
        data.write_h5ad(folder / f"{name}.h5ad")
        return {"file": f"{name}.h5ad"}
    data.T.rename_axis("gene").to_csv(folder / f"{name}.tsv", sep="\t")
    sheet.rename_axis("sample").to_csv(folder / f"{name}.csv")
    return {"file": f"{name}.tsv", "samples": f"{name}.csv"}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("workflow")
    lines = ["\t".join([name, "", *genes]) + "\n" for name, genes in SETS.items()]
    (folder / "sets.gmt").write_text("".join(lines))
    analyses = [
        {"name": name, "dataset": as_files(folder, name, *make()), "pathways": {"gmt": "sets.gmt"}}
        | keys
        for name, (make, keys) in STUDIES.items()
    ]
    both = {"name": "both", "analyses": ["arrays", "pairs"]}
    omegadiff(folder, SETTINGS | {"analyses": analyses, "combine": [both]})
    return folder / "results"


def files_under(folder):
    paths = (path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
    return {path for path in paths if not path.name.startswith(".")}


@pytest.mark.parametrize("name", STUDIES)
def test_compare_saves_the_workflows_folder_and_load_opens_it(results, tmp_path, name):
    make, keys = STUDIES[name]
    result = compared(*make(), name=name, **keys)
    result.save(tmp_path)
    assert files_under(tmp_path) == files_under(results / name)
    assert tables_under(tmp_path) == tables_under(results / name)

    loaded = od.load(results / name)
    pd.testing.assert_frame_equal(loaded.pathways, result.pathways)
    for pathway in SETS:  # one of them was not detailed
        pd.testing.assert_frame_equal(loaded.details(pathway).edges, result.details(pathway).edges)


def test_combine_gives_the_workflows_joint_tables(results, tmp_path):
    both = od.combine({name: od.load(results / name) for name in ("arrays", "pairs")}, name="both")
    both.save(tmp_path)
    assert tables_under(results / "both").items() <= tables_under(tmp_path).items()

    loaded = od.load(results / "both")
    assert list(loaded.parts) == ["arrays", "pairs"] and str(loaded) == str(both)


def test_each_report_holds_its_part_of_the_config_that_was_run(results, tmp_path):
    given = load_config(ROOT, [results.parent / "study.yaml"], {})
    reports = list(results.glob("[!_]*/**/report.html"))
    assert len(reports) == len(STUDIES) + 6  # five comparisons, and the cohorts together
    for report in reports:
        name = report.relative_to(results).parts[0]
        combine = [each for each in given.combine if each.name == name]
        names = combine[0].analyses if combine else [name]
        own = {"analyses": [a for a in given.analyses if a.name in names], "combine": combine}
        assert config_in(report, tmp_path) == given.model_copy(update=own)


def test_only_what_a_change_of_cohorts_touches_is_redone(results):
    config = yaml.safe_load((results.parent / "study.yaml").read_text())
    other = config | {"combine": [{"name": "both", "analyses": ["pairs", "arrays"]}]}
    assert jobs_planned(results.parent, other) == {"overlap", "join", "joint_pairs", "joint_report"}
    assert not jobs_planned(results.parent, config)
