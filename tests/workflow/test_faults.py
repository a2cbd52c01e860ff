"""What a run leaves and says when it is killed, when files change, and when an analysis fails."""

import os
import shutil
import signal
import sys
from types import SimpleNamespace

import pytest
from support.processes import parents_in, started, within
from support.workflow import (
    ROOT,
    jobs_planned,
    omegadiff,
    omegadiff_command,
    simulated_study,
    tables_under,
)

from omegadiff._runtime.jobs import Jobs
from omegadiff._runtime.load import load_config
from omegadiff._runtime.terminal import Ending
from omegadiff._steps.plan import Task

TINY = {
    "test": {"resamples": 99},
    "network": {"subsamples": 0, "max_edges": 10},
    "figures": {"formats": []},
    "check": {"splits": 20, "subsamples": 10, "max_pathways": 1},
}


def files_in(folder):
    return {str(path.relative_to(folder)) for path in folder.rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    """A run of two analyses under --keep-going, of which the second has a mistyped label."""
    folder = tmp_path_factory.mktemp("faults")
    good = simulated_study(folder, {"rewired": range(6), "other": range(10, 16)})
    bad = good | {"name": "bad", "groups": good["groups"] | {"case": "yse"}}
    both = TINY | {"analyses": [good, bad]}
    said = omegadiff(folder, both, "all", "check", "--keep-going", succeeds=False)
    return folder, TINY | {"analyses": [good]}, said


@pytest.fixture
def copy(finished, tmp_path):
    return shutil.copytree(finished[0], tmp_path / "copy"), finished[1]


def test_the_failure_names_its_analysis_and_the_finished_one_is_announced(finished):
    said = finished[2]
    assert "Report: results/study/report.html" in said and "results/bad" not in said
    assert said.splitlines()[-1].startswith("omegadiff error: In the analysis 'bad': ")


def test_a_run_with_nothing_to_do_still_gives_its_answer(finished):
    said = omegadiff(*finished[:2])
    assert said.startswith("Nothing to be done") and "Report: results/study/report.html" in said


def test_a_deleted_result_is_made_again_and_the_users_files_stay(copy):
    folder, config = copy
    results = folder / "results/study"
    table = next(results.glob("pathways/*/edges.tsv"))
    for path in (results / "notes.txt", table.with_name("notes.txt")):
        path.write_text("the user's")
    before = files_in(results), tables_under(results)
    table.unlink()
    assert omegadiff(folder, config).startswith("Write the report\n")
    assert (files_in(results), tables_under(results)) == before

    # Another config details one pathway fewer, and would check with other splits.
    omegadiff(folder, config | {"screen": {"details": 1}, "check": {"splits": 40}})
    assert len(list(results.glob("pathways/*/edges.tsv"))) == 1
    assert not list(results.glob("check*")) and len(list(results.rglob("notes.txt"))) == 2


def test_a_deleted_table_is_planned_whichever_triggers_are_chosen(copy):
    folder, config = copy
    (folder / "results/study/pathways.tsv").unlink()
    (folder / "results/study/check_power.tsv").unlink()
    planned = jobs_planned(folder, config, "all", "check", "--rerun-triggers", "code")
    assert planned == {"report", "check_analysis", "check"}


def test_a_sheet_that_is_edited_after_its_checksum_was_taken_stops_the_run(copy):
    folder, config = copy
    sheet, log = folder / "samples.tsv", folder / "results/_work/_logs"
    shutil.rmtree(folder / "results")
    with started(omegadiff_command(folder, config), folder) as run:
        assert within(120, lambda: list(log.glob("_sources/download_dataset*.log")))
        sheet.write_text(sheet.read_text().replace("\tno\t", "\tyes\t", 1))
        said = run.stdout.read()
    assert "In the analysis 'study': 'samples.tsv' changed during the run." in said


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_a_killed_run_leaves_no_process_and_the_next_gives_a_clean_runs_files(copy, finished):
    folder, config = copy
    endless = config | {"network": {"subsamples": 1000, "max_edges": 10}}
    with started(omegadiff_command(folder, endless, cores=2), folder) as run:
        assert within(120, (folder / "results/_work/_logs/study/network.progress").exists)
        os.kill(run.pid, signal.SIGKILL)
        assert within(10, lambda: not parents_in(run.pid))
    assert not (folder / "results/_work/study/receipts/network.json").exists()
    omegadiff(folder, config)
    clean, again = finished[0] / "results/study", folder / "results/study"
    assert (files_in(again), tables_under(again)) == (files_in(clean), tables_under(clean))


def test_an_input_that_is_edited_after_its_report_was_made_is_named_at_the_end(copy, monkeypatch):
    folder, config = copy
    monkeypatch.chdir(folder)
    jobs = Jobs(load_config(ROOT, [], config))
    recipe, wildcards = jobs.recipe(Task("report", "study")), {"analysis": "study"}
    job = SimpleNamespace(
        output=["report.html"], params={"recipe": recipe}, wildcards_dict=wildcards
    )
    monkeypatch.setattr(Ending, "latest", None)
    ending = Ending(SimpleNamespace(dag=SimpleNamespace(targetjobs=[job])), jobs, "logs")
    assert not ending.overtaken()
    (folder / "sets.gmt").write_text("edited")
    assert "'study': 'sets.gmt' changed during the run" in ending.overtaken()


def test_the_users_own_report_stops_the_run_before_any_work(finished, tmp_path):
    page = tmp_path / "study/report.html"
    page.parent.mkdir()
    page.write_text("the user's")
    said = omegadiff(finished[0], finished[1] | {"outdir": str(tmp_path)}, succeeds=False)
    assert len(said.splitlines()) == 1 and "would replace 'report.html'" in said
    assert page.read_text() == "the user's" and not list(tmp_path.rglob("*.npz"))


def test_a_folder_that_cannot_be_written_is_refused_in_one_line(finished, tmp_path):
    (tmp_path / "taken").touch()
    said = omegadiff(finished[0], finished[1] | {"outdir": f"{tmp_path}/taken/out"}, succeeds=False)
    assert len(said.splitlines()) == 1 and f"{tmp_path}/taken/out" in said and "`outdir`" in said
