"""The package as pip installs it, run far from the clone."""

import json
import sys
import sysconfig

import pytest
from support.browser import check_report
from support.workflow import ROOT, read_table, run

PIP = [sys.executable, "-m", "pip", "--disable-pip-version-check"]
OFFLINE = ["--no-deps", "--no-index", "--no-build-isolation"]


@pytest.fixture(scope="module", autouse=True)
def without_a_path_to_the_source():
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("PYTHONPATH", raising=False)
        yield


def installed(source, folder):
    """A new environment with its own omegadiff, which borrows only the dependencies from this."""
    run([sys.executable, "-m", "venv", "--without-pip", folder / "env"], folder)
    python = folder / "env/bin/python"
    packages = next((folder / "env").glob("lib/python*/site-packages"))
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    run([python, *PIP[1:], "install", "--ignore-installed", *OFFLINE, source], folder)
    assert str(packages) in run([python, "-c", "import omegadiff; print(omegadiff)"], folder)
    (folder / "elsewhere").mkdir()
    return [folder / "env/bin/omegadiff", "run", "--cores", "2"], folder / "elsewhere"


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel") / "my projects"
    folder.mkdir()
    run([sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, ROOT], folder)
    command, elsewhere = installed(next(folder.glob("*.whl")), folder)
    return elsewhere / "results/leukemia", run(command, elsewhere)


def test_a_wheel_runs_the_example(example):
    results, said = example
    table = read_table(results / "pathways.tsv").set_index("pathway")
    assert len(table) == len(list(results.glob("pathways/*/network.png"))) == 12
    assert table[["n_reference", "n_case"]].drop_duplicates().to_numpy().tolist() == [[95, 33]]
    # What tells the two lineages apart is their antigen receptor.
    for cell in "BT":
        assert table["q_value"][f"{cell} cell receptor signaling pathway"] <= 0.05
    assert set(table["p_specific"].nsmallest(2).index) == {
        f"{cell} cell receptor signaling pathway" for cell in "BT"
    }
    log = next(results.parents[1].glob(".snakemake/log/*.omegadiff.log")).read_text()
    assert "_workflow/profiles/default" in log  # which lets a killed run resume
    steps, _, answers = said.partition("\n\n")
    assert all(len(part.splitlines()) <= 24 for part in [steps, *answers.split("report.html")])
    assert "pathways are wired differently in T than in B" in " ".join(said.split())
    assert (results / "report.html").stat().st_size < 5_000_000


def test_the_smoking_example_gives_what_the_readme_says(example):
    results = example[0].with_name("smoking")
    (module,) = read_table(results / "modules.tsv").query("changed").itertuples()
    assert (module.name, module.genes) == ("NRF2 pathway", 27)
    assert (round(module.r_reference, 2), round(module.r_case, 2)) == (0.07, 0.54)
    assert not read_table(results / "pathways.tsv")["differs"].any()
    assert read_table(results / "partners/NQO1.tsv")["gene"][0] == "AKR1C2"


def test_the_examples_report_works_in_a_browser(example):
    check_report(example[0] / "report.html")


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="needs a git clone")
def test_an_install_from_git_has_the_whole_example(tmp_path):
    command, elsewhere = installed(f"git+{ROOT.as_uri()}", tmp_path)
    # The steps after this one would only compile again what the wheel's run has tested.
    run([*command, "--until", "extract"], elsewhere)
    assert (
        len(
            json.loads((elsewhere / "results/_work/leukemia/receipts/extract.json").read_text())[
                "sizes"
            ]
        )
        == 12
    )
