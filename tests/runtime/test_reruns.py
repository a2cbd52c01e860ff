"""After a change to any one setting, a rerun gives what a fresh run gives.

Starting a Python for each job would take minutes. So the jobs run in this process, with the
workflow's own files and receipts, and each runs only if its receipt is out of date.
"""

import copy
import json
from pathlib import Path

import numpy as np
import pytest
from support.in_memory import counts
from support.workflow import ROOT

from omegadiff._api.steps import Run
from omegadiff._archive import as_data, encode
from omegadiff._errors import caught_warnings
from omegadiff._runtime.jobs import Jobs
from omegadiff._runtime.load import load_config
from omegadiff._runtime.receipts import is_current, write_receipt
from omegadiff._runtime.work_folder import WorkFolder, drop_unneeded
from omegadiff._settings.config import Config
from omegadiff._steps.graph import STEPS
from omegadiff._steps.plan import Plan, Task
from omegadiff._steps.work import Work

BASE = {
    "test": {"resamples": 39},
    "network": {"subsamples": 2, "max_edges": 8},
    "background": {"enabled": False},
    "screen": {"details": 1, "max_resamples": 39},
    "analyses": {
        "name": "study",
        "dataset": {"file": "counts.tsv", "samples": "sheet.tsv"},
        "groups": {"column": "ill", "reference": "no", "case": "yes"},
        "pathways": {"gmt": "sets.gmt"},
    },
}
NO_LABELS = {f"analyses.groups.{key}": None for key in ("column", "reference", "case")}
# Each is made to BASE. Its first key is the one under test, and any others are what that needs.
CHANGES = [
    {"seed": 2},
    {"test.calibration": "multiplier"},
    {"test.statistic": "combined"},
    {"test.published": False},
    {"test.resamples": 59},
    {"test.alpha": 0.3},
    {"test.kappa": 1.0},
    {"test.s0": [3]},
    {"test.p": [2]},
    {"edges.fdr": 0.6},
    {"edges.method": "liu"},
    {"network.method": "dtrace"},
    {"network.penalty": 0.3},
    {"network.selection": "bic"},
    {"network.loss": "l1", "network.selection": "bic"},
    {"network.max_edges": 3},
    {"network.subsamples": 3},
    {"screen.details": 2},
    {"screen.always": ["quiet"]},
    {"screen.max_resamples": 50},
    {"screen.batches": 1},
    {"background.enabled": True, "background.sets": 200},
    {"background.sets": 220, "background.enabled": True},
    {"analyses.name": "renamed"},
    {"analyses.dataset.file": "other.tsv"},
    {"analyses.dataset.samples": "other_sheet.tsv"},
    {"analyses.dataset.scale": "linear"},
    {"analyses.dataset.thin": False},
    {"analyses.dataset.probes": "all"},
    {"analyses.groups.column": "half"},
    {"analyses.groups.reference": "yes", "analyses.groups.case": "no"},
    {"analyses.groups.case": "yes", "analyses.groups.reference": "no"},
    {"analyses.groups.pattern": "yes|no"},
    {"analyses.groups.trait": "age", **NO_LABELS},
    {"analyses.groups.where": {"half": ["yes"]}},
    {"analyses.groups.pairs": "patient"},
    {"analyses.groups.units": "family"},
    {"analyses.groups.merge": "family"},
    {"analyses.groups.independent": True},
    {"analyses.pathways.gmt": "other.gmt"},
    {"analyses.pathways.genes": [f"G{n}" for n in range(6)], "analyses.pathways.gmt": None},
    {"analyses.pathways.select": ["quiet"]},
    {"analyses.pathways.min_genes": 7},
    {"analyses.pathways.max_genes": 7},
    {"analyses.covariates": ["age"]},
    {"analyses.hidden_factors": 1},
    {"analyses.standardize": False},
    {"analyses.normal_scores": True},
    {"analyses.partners": ["G0"]},
    {"analyses.interactions": "known.tsv", "analyses.partners": ["G0"]},
    {"modules.enabled": False},
    {"modules.named_by": ["markers.gmt"]},
    {"analyses.pathways.gmt": None},
]
# These name a download or a kind of file, and so give another source; or they make a joint
# result, or no result of an analysis. The workflow's own tests change them.
ELSEWHERE = (
    *(f"analyses.dataset.{key}" for key in ("geo", "platform", "layer", "annotation", "organism")),
    *(f"analyses.pathways.{key}" for key in ("kegg", "collection", "organism")),
    *(f"analyses.groups.{key}" for key in ("compare", "against", "by")),
    *("figures.", "check.", "combine.", "simulation.", "mirrors.", "outdir", "downloads"),
)


def config_with(change):
    given = copy.deepcopy(BASE)
    for key, value in change.items():
        *blocks, last = key.split(".")
        block = given
        for name in blocks:
            block = block.setdefault(name, {})
        block[last] = value
    return load_config(ROOT, [], given | {"analyses": [given["analyses"]]})


def rerun(jobs, task, ran):
    """The task's product, after every earlier job that is out of date."""
    for other in jobs.needs(task):
        if other not in ran:
            rerun(jobs, other, ran)
    recipe, work = jobs.recipe(task), Work(task, jobs, WorkFolder(jobs), 1)
    ran[task] = not is_current(recipe)
    if task.step == "draw":  # its product is a folder, which no step of one comparison reads
        write_receipt(recipe, [], [])
        with caught_warnings():
            return work.run().result
    if ran[task]:
        with caught_warnings() as raised:
            product = work.run()
        if product is not None:
            work.store.save(task, product)
        write_receipt(recipe, raised, work.sizes)
    return None


@pytest.fixture
def study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    data, sheet = counts(genes=220)
    data.iloc[:, 40:48] *= np.random.default_rng(0).integers(1, 6, (60, 1))  # a module
    Path("markers.gmt").write_text("\t".join(["marked", "simulated", *data.columns[40:48]]))
    Path("known.tsv").write_text("source\ttarget\nG0\tG1\nG2\tG3\n")
    sheet = sheet.assign(half=["no", "yes"] * 30, family=[f"f{n // 2}" for n in range(60)])
    data.T.rename_axis("gene").to_csv("counts.tsv", sep="\t")
    (data + 1).T.rename_axis("gene").to_csv("other.tsv", sep="\t")
    sheet.rename_axis("sample").to_csv("sheet.tsv", sep="\t")
    sheet.iloc[2:].rename_axis("sample").to_csv("other_sheet.tsv", sep="\t")
    for name, start in (("sets.gmt", 8), ("other.gmt", 20)):
        sets = {"linked": range(8), "quiet": range(start, start + 6)}
        lines = [
            "\t".join([key, "simulated", *(f"G{n}" for n in genes)]) for key, genes in sets.items()
        ]
        Path(name).write_text("\n".join(lines) + "\n")


def test_every_setting_is_changed_in_turn():
    changed = {next(iter(change)) for change in CHANGES}
    assert {key for key, _ in Config.all_settings() if not key.startswith(ELSEWHERE)} == changed


def test_a_rerun_equals_a_fresh_run_after_each_change(study):
    for change in [{}, *CHANGES]:
        config, ran = config_with(change), {}
        task = Task("draw", config.analyses[0].name)
        again = rerun(Jobs(config), task, ran)
        with caught_warnings():
            fresh = Run(Plan(config), 1).make(task).result
        (text, arrays), (fresh_text, fresh_arrays) = encode(as_data(again)), encode(as_data(fresh))
        assert json.loads(text) == json.loads(fresh_text), change
        np.testing.assert_equal(arrays, fresh_arrays, err_msg=str(change))


@pytest.mark.parametrize("change", [{"screen.details": 2}, {"screen.always": ["quiet"]}])
def test_detailing_another_pathway_reruns_no_test_and_moves_no_p_value(study, change):
    task, ran = Task("draw", "study"), {}
    before = rerun(Jobs(config_with({})), task, {})
    after = rerun(Jobs(config_with(change)), task, ran)
    redone = {task.step for task, did in ran.items() if did}
    assert redone == {"edges", "network", "module_networks", "draw"}
    assert len(after.details) == 2
    assert after.pathways["p_value"].equals(before.pathways["p_value"])


def test_screen_always_may_name_a_pathway_that_only_another_analysis_has(study):
    one = BASE["analyses"]
    other = one | {"name": "other", "pathways": {"gmt": "sets.gmt", "select": ["linked"]}}
    given = BASE | {"analyses": [one, other], "screen": {"details": 0, "always": ["quiet"]}}
    jobs = Jobs(load_config(ROOT, [], given))
    first, second = (rerun(jobs, Task("draw", name), {}) for name in jobs.analyses)
    assert [detail.name for detail in first.details] == ["quiet"] and not second.details
    assert "screen.always: there is no pathway 'quiet'." in second.warnings


def test_work_keeps_only_what_some_config_needs(study):
    def run(file, change):
        Path(file).touch()
        jobs = Jobs(config_with(change))
        rerun(jobs, Task("draw", jobs.reports[0]), {})
        drop_unneeded(jobs, [Path(file)])
        work = Path(jobs.work)
        return sorted(p.name for p in work.glob("[!_]*/")), len(list(work.glob("*/*/dataset.npz")))

    assert run("one.yaml", {}) == (["study"], 1)
    Path("results/_work/study/of_an_older_version.npz").touch()
    assert run("one.yaml", {"analyses.dataset.scale": "linear"}) == (["study"], 1)
    assert not Path("results/_work/study/of_an_older_version.npz").exists()
    assert run("one.yaml", {"analyses.name": "renamed"}) == (["renamed"], 1)
    other = {"analyses.name": "other", "analyses.dataset.file": "other.tsv"}
    assert run("two.yaml", other) == (["other", "renamed"], 2)
    Path("one.yaml").unlink()
    assert run("two.yaml", other) == (["other"], 1)


def test_each_step_has_its_rule_and_follows_only_earlier_steps():
    rules = "".join(path.read_text() for path in ROOT.glob("workflow/rules/*.smk"))
    for place, (name, step) in enumerate(STEPS.items()):
        assert f'inputs_of("{name}")' in rules
        assert set(step.follows) <= set(list(STEPS)[:place])


def test_a_warning_about_the_gene_sets_reaches_each_comparison_of_by(study):
    with Path("sets.gmt").open("a") as sets:
        sets.write("\t\tG30\tG31\n")
    jobs, ran = Jobs(config_with({"analyses.groups.by": "half"})), {}
    rerun(jobs, Task("split", "study"), ran)
    parts = [rerun(jobs, Task("draw", name), ran) for name in jobs.joints["study"].parts]
    assert [sum("under no name" in text for text in part.warnings) for part in parts] == [1, 1]
