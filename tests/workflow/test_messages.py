"""Faults reach the terminal in words, with no traceback (which `run` checks)."""

import pytest
from support.workflow import BIN, QUICK, omegadiff, run, simulated_study, snakemake


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"groups": {"column": "ill", "reference": "no", "case": "sick"}}, ["'sick'", "'yes'"]),
        ({"pathways": {"genes": ["A", "B", "C", "D", "E"]}}, ["None of its 5 genes"]),
        ({"covariates": ["ill"]}, ["'ill'", "confounded"]),
        ({"dataset": {"file": "absent.tsv"}}, ["absent.tsv", "does not exist"]),
        ({"covariate": ["age"]}, ["study.yaml", "'covariate'", "Did you mean 'covariates'?"]),
    ],
)
def test_the_cause_is_named_and_no_result_is_left(tmp_path, change, expected):
    analysis = simulated_study(tmp_path, {"set": range(8)}) | change
    said = snakemake(tmp_path, {"analyses": [analysis], **QUICK}, succeeds=False)
    message = said.partition("omegadiff error: ")[2]
    assert all(part in message for part in expected), said
    assert not list(tmp_path.glob("results/study/*"))


def test_a_mistyped_label_ends_a_few_lines_with_its_remedy_and_a_dry_run_catches_it(tmp_path):
    analysis = simulated_study(tmp_path, {"set": range(8)})
    analysis["groups"]["case"] = "yse"
    for flags in ([], ["--dry-run"]):
        said = omegadiff(tmp_path, {"analyses": [analysis]}, *flags, succeeds=False).splitlines()
        assert len(said) <= 12
        assert "'yse'" in said[-1] and "'yes'" in said[-1]


def test_the_command_reads_a_config_saved_as_utf_16(tmp_path):
    simulated_study(tmp_path, {"set": range(8)})
    text = """analyses:
  - name: typed
    dataset: {file: expression.tsv, samples: samples.tsv}
    groups: {column: ill, reference: no, case: yes}
    pathways: {genes: all}
"""
    (tmp_path / "my study.txt").write_text(text, encoding="utf-16", newline="\r\n")
    command = [BIN / "omegadiff", "run", "my study.txt", "--until", "extract"]
    assert "Read the study" in run(command, tmp_path)
    assert (tmp_path / "results/_work/typed/study.npz").is_file()


@pytest.mark.parametrize("arguments", [["run", "absent.yaml"], ["inspect", "absent.tsv"]])
def test_the_command_names_a_missing_file(tmp_path, arguments):
    said = run([BIN / "omegadiff", *arguments], tmp_path, succeeds=False)
    assert said.startswith("omegadiff error: ")
    assert arguments[1] in said
