"""A folder holds one whole set of results, and whatever the user has put there."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from support.in_memory import arrays, compared
from support.workflow import ROOT

from omegadiff._errors import OmegadiffError
from omegadiff._files import in_turn
from omegadiff._folders import is_whole, parts_inside, replacing, withdraw
from omegadiff._runtime.load import check_files_exist, load_config

PATHWAY = "pathways/wnt-0123456789ab"


def put(folder, *names, text="ours"):
    for name in names:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)


def publish(folder, *names, text="ours", **options):
    with replacing(folder, **options) as staged:
        put(staged, *names, text=text)


def held(folder):
    paths = [path.relative_to(folder) for path in folder.rglob("*") if path.is_file()]
    return {str(path) for path in paths if ".omegadiff" not in path.parts}


def test_earlier_results_go_and_the_users_files_and_edits_stay(tmp_path):
    publish(tmp_path, "report.html", "effects.png", "pathways/a/x.svg", "pathways/b/x.svg")
    publish(tmp_path, "check.html", kind="check")
    users = {"notes.txt", "pathways/a/notes.txt", "pathways/mine/x.svg", "effects.png"}
    put(tmp_path, *users, text="the user's")
    publish(tmp_path, "report.html", "pathways/c/x.svg")
    assert held(tmp_path) == users | {"report.html", "pathways/c/x.svg", "check.html"}
    assert not (tmp_path / "pathways/b").exists()


def test_a_set_is_whole_only_with_every_file_and_the_same_origin(tmp_path):
    publish(tmp_path, "report.html", "pathways/a/x.svg", made_from="one")
    assert is_whole(tmp_path, "report", "one") and not is_whole(tmp_path, "report", "two")
    (tmp_path / "pathways/a/x.svg").unlink()
    assert not is_whole(tmp_path, "report", "one")


def test_a_failure_leaves_the_earlier_results_and_names_the_real_path(tmp_path):
    publish(tmp_path, "report.html", made_from="one")
    with pytest.raises(OSError) as raised, replacing(tmp_path) as staged:
        put(staged, "other.tsv")
        (staged / "absent/table.tsv").write_text("")
    assert raised.value.filename == str(tmp_path / "absent/table.tsv")
    assert held(tmp_path) == {"report.html"} and is_whole(tmp_path, "report", "one")


def test_files_of_a_set_that_was_half_moved_in_are_removed_by_the_next(tmp_path, monkeypatch):
    publish(tmp_path, "report.html", "old.tsv", made_from="one")
    usual = Path.replace

    def replace(path, target):
        if target.name == "z.tsv":
            raise KeyboardInterrupt
        return usual(path, target)

    with monkeypatch.context() as patched, pytest.raises(KeyboardInterrupt):
        patched.setattr(Path, "replace", replace)
        publish(tmp_path, "report.html", "a.tsv", "z.tsv", made_from="two")
    assert held(tmp_path) == {"a.tsv"}  # and no page that would vouch for it
    assert not any(is_whole(tmp_path, "report", origin) for origin in ("one", "two"))
    publish(tmp_path, "report.html")
    assert held(tmp_path) == {"report.html"}


def test_a_released_versions_files_are_known_by_their_names(tmp_path):
    theirs = [f"{PATHWAY}/{name}" for name in ("edges.tsv", "network.pdf", "test.json")]
    put(tmp_path, "pathways/.snakemake_timestamp", "effects.svg", "pathway_genes.tsv", *theirs)
    put(tmp_path, "check.html", "check_false_alarms.tsv")
    users = {"mine.tsv", f"{PATHWAY}/network_final.pdf", "pathways/mine/edges.tsv"}
    put(tmp_path, *users)
    publish(tmp_path, "report.html")
    withdraw(tmp_path, "check", "today")
    assert held(tmp_path) == users | {"report.html"}


def test_the_same_names_in_a_folder_of_the_users_own_are_left(tmp_path):
    put(tmp_path, "effects.svg", "check.html")
    publish(tmp_path, "report.html")
    withdraw(tmp_path, "check", "today")
    assert held(tmp_path) == {"effects.svg", "check.html", "report.html"}


def test_only_what_was_written_as_a_part_is_one(tmp_path):
    publish(tmp_path / "b_vs_a", "report.html", inside="b_vs_a")
    publish(tmp_path / "another result", "report.html")
    shutil.copytree(tmp_path / "b_vs_a", tmp_path / "b_vs_a_kept")
    assert parts_inside(tmp_path) == ["b_vs_a"]
    withdraw(tmp_path / "b_vs_a", "report")
    assert not (tmp_path / "b_vs_a").exists()


def test_a_list_cannot_reach_outside_its_folder(tmp_path):
    publish(tmp_path / "results", "report.html")
    put(tmp_path, "thesis.txt")
    listed = {"files": [["../thesis.txt", ""], [str(tmp_path / "thesis.txt"), ""]]}
    (tmp_path / "results/.omegadiff/report.list").write_text(json.dumps(listed))
    publish(tmp_path / "results", "pathways.tsv")
    assert (tmp_path / "thesis.txt").exists()


def saved(folder, *groups):
    """Save a simulated result of two groups, or of all that are named."""
    data, sheet = arrays()
    sheet = sheet[["ill"]]
    settings = {"figures": {"formats": []}}
    if groups:
        sheet = sheet.assign(kind=np.resize(groups, len(sheet)))
        settings["groups"] = {"column": "kind", "compare": list(groups)}
    compared(data, sheet, **settings).save(folder)


def test_the_library_replaces_a_result_of_another_shape_and_keeps_the_users_files(tmp_path):
    saved(tmp_path / "clean")
    saved(tmp_path / "used", "a", "b", "c")
    users = {"pathways/notes.txt", "c_vs_a/notes.txt"}
    put(tmp_path / "used", *users)
    publish(tmp_path / "used", "check.html", kind="check")
    saved(tmp_path / "used")
    assert held(tmp_path / "used") == held(tmp_path / "clean") | users
    assert not (tmp_path / "used/b_vs_a").exists()


@pytest.mark.parametrize("name", ["report.html", "effects.png", "pathways/a/x.svg", "pathways"])
def test_a_file_of_the_users_is_never_replaced(tmp_path, name):
    publish(tmp_path, "pathways.tsv", text="earlier")
    put(tmp_path, name, text="the user's")
    with pytest.raises(OmegadiffError, match=f"would replace '{name}'"):
        publish(tmp_path, "pathways.tsv", "report.html", "effects.png", "pathways/a/x.svg")
    assert held(tmp_path) == {"pathways.tsv", name}
    assert (tmp_path / name).read_text() == "the user's"
    assert (tmp_path / "pathways.tsv").read_text() == "earlier"


def test_saving_beside_the_input_does_not_replace_it(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    sets = "set\tgene\n" + "".join(f"linked\tG{n}\n" for n in range(6))
    put(tmp_path, "pathways.tsv", text=sets)
    data, sheet = arrays(genes=10)
    result = compared(data, sheet[["ill"]], "pathways.tsv", figures={"formats": []})
    with pytest.raises(OmegadiffError, match=r"would replace 'pathways\.tsv'"):
        result.save(".")
    assert [path.name for path in tmp_path.iterdir()] == ["pathways.tsv"]

    (tmp_path / "pathways.tsv").unlink()
    publish(tmp_path, "pathways.tsv")
    put(tmp_path, "pathways.tsv", text=sets)
    with pytest.raises(OmegadiffError, match="would replace their own input"):
        result.save(".")
    assert (tmp_path / "pathways.tsv").read_text() == sets


@pytest.mark.parametrize("name", ["mine/pathways.tsv", "_work/sets.gmt", "link.gmt"])
def test_the_workflow_refuses_an_input_among_its_results(tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    put(tmp_path, "mine/pathways.tsv", "_work/sets.gmt", "mine.gmt")
    Path("link.gmt").symlink_to("mine/pathways.tsv")

    def check(gmt):
        groups = {"column": "c", "reference": "r", "case": "s"}
        analysis = {"name": "mine", "dataset": {"geo": "GDS1"}, "groups": groups}
        given = {"outdir": ".", "analyses": [analysis | {"pathways": {"gmt": gmt}}]}
        check_files_exist(load_config(ROOT, [], given))

    check("mine.gmt")
    with pytest.raises(OmegadiffError, match=f"The input {name} .* where results are written"):
        check(name)


def test_the_library_does_not_save_in_the_folder_of_a_workflow_that_is_running(tmp_path):
    (tmp_path / "_work/study").mkdir(parents=True)
    with in_turn(tmp_path / "_work/run.lock"):
        with pytest.raises(OmegadiffError, match="A run of the workflow"):
            saved(tmp_path / "study")
        saved(tmp_path / "my own")
    assert not (tmp_path / "study").exists()
