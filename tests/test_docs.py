"""The manual's snippets run, and its links lead somewhere."""

import re
import shlex

import pytest
import yaml
from anndata import AnnData
from support.browser import chromium, opened
from support.in_memory import SETS, arrays
from support.loopback import Mirror
from support.simulated_geo import simulated_gds2771
from support.workflow import BIN, ROOT, read_table, run, simulated_study

import omegadiff as od
from omegadiff._runtime.load import load_config

FEW_DEALS = {"splits": 20, "subsamples": 10}
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.S | re.M)


def pages_with(language):
    pages = [page for page in PAGES if blocks(page, language)]
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


def commands(page):
    lines = [line for block in blocks(page, "sh") for line in block.splitlines()]
    return [shlex.split(line, comments=True) for line in lines]


def test_the_apis_snippets_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "GDS2771.soft.gz").write_bytes(simulated_gds2771(rows=400, pathway_genes=20).soft)
    names = {}
    exec("".join(blocks(ROOT / "docs/api.md", "python")), names)
    assert isinstance(names["network"], od.DifferentialNetwork)


def test_the_notebook_goes_from_an_anndata_to_a_restyled_figure(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    names = {}
    exec("".join(blocks(ROOT / "docs/notebook.md", "python")), names)
    names["plt"].close(names["figure"])
    assert names["adata"].obs["M1"].notna().all() and names["partners"]["gene"][0] == "AKR1C2"
    assert names["right"].xaxis.label.get_fontfamily() == ["serif"]
    assert (tmp_path / "smoking.pdf").stat().st_size
    assert names["again"].modules.equals(names["result"].modules)
    # The saved answer adds the gene that was asked for, and is otherwise the same.
    without_gene = re.sub(r"    NQO1: .*\n(?:      .*\n)*", "", repr(names["again"]))
    assert without_gene == repr(names["result"])


def test_the_readmes_three_lines_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    data, sheet = arrays(labels=("control", "treated"))
    names = {"adata": AnnData(data, sheet.rename(columns={"ill": "condition"})), "gene_sets": SETS}
    exec("".join(blocks(ROOT / "README.md", "python")), names)
    assert names["result"].pathways["pathway"][0] == "linked"


@pages_with("yaml")
def test_config_snippets_are_valid(page, tmp_path):
    example = yaml.safe_load((ROOT / "config.yaml").read_text())["analyses"][0]
    for text in blocks(page, "yaml"):
        if "analyses:" not in text:
            text = yaml.safe_dump({"analyses": [example | yaml.load(text, yaml.BaseLoader)]})
        (tmp_path / "snippet.yaml").write_text(text, encoding="utf-8")
        assert load_config(ROOT, [tmp_path / "snippet.yaml"], {}).analyses


def test_the_tutorials_config_is_the_example():
    example = yaml.safe_load((ROOT / "examples/gse994_smoking.yaml").read_text())
    assert yaml.safe_load(blocks(ROOT / "docs/tutorial.md", "yaml")[0]) == example


@pytest.mark.shared
def test_the_tutorial_finds_what_it_says_in_the_real_study(shared, tmp_path):
    page, data = ROOT / "docs/tutorial.md", shared / "data"
    with Mirror() as mirror:
        mirror.add_geo("GSE994_series_matrix.txt.gz", data / "geo/GSE994_series_matrix.txt.gz")
        mirror.add_geo("GPL96", data / "geo/GPL96.soft.gz")
        (sets,) = data.glob("genesets/wikipathways-*.gmt")
        mirror.add(f"/wikipathways/{sets.name}", sets)
        local = {"mirrors": mirror.mirrors, "check": FEW_DEALS, "figures": {"formats": []}}
        (tmp_path / "smoking.yaml").write_text(blocks(page, "yaml")[0] + yaml.safe_dump(local))
        said = []
        for program, action, *rest in commands(page):
            mirrors = ["--configfile", "smoking.yaml"] * (action == "inspect")
            said.append(run([BIN / program, action, *rest, *mirrors], tmp_path))
    assert "pattern: current|never, reference: never, case: current" in said[0]

    result = od.load(tmp_path / "results/smoking")
    (wnt,) = result.pathways.itertuples()
    assert (wnt.id, wnt.n_case, wnt.n_reference, wnt.differs) == ("WP428", 34, 23, False)
    (module,) = result.modules.query("changed").itertuples()
    assert "NRF2" in module.name and module.r_reference < 0.2 < module.r_case
    assert "NQO1" in set(result.module_genes.query("module == 'M1'")["gene"])
    partners = result.partners("NQO1")
    assert partners.attrs["p_value"] <= 0.05 and partners["gene"][0].startswith("AKR1C")

    alarms = read_table(tmp_path / "results/smoking/check_false_alarms.tsv")
    assert set(alarms["group"]) == {"never", "current"} and (alarms["splits"] == 20).all()
    with chromium() as browser, opened(browser, tmp_path / "results/smoking/check.html") as shown:
        assert "false alarm" in shown.locator("body").inner_text().lower()


def test_the_readmes_config_reaches_a_report(tmp_path):
    page = ROOT / "README.md"
    simulated_study(tmp_path, {"rewired": range(8)})
    (tmp_path / "sets.gmt").rename(tmp_path / "pathways.gmt")
    sheet = tmp_path / "samples.tsv"
    relabelled = sheet.read_text().replace("ill", "condition").replace("yes", "treated")
    sheet.write_text(relabelled.replace("\tno\t", "\tcontrol\t"))
    (tmp_path / "study.yaml").write_text(blocks(page, "yaml")[0])
    for program, *rest in commands(page):
        if program == "omegadiff":
            run([BIN / program, *rest], tmp_path)
    assert (tmp_path / "results/my_study/report.html").is_file()


def test_the_cluster_commands_plan_their_jobs(tmp_path):
    (tmp_path / "study.yaml").write_text("seed: 2\n")
    (tmp_path / "workflow").symlink_to(ROOT / "workflow")
    for program, *rest in commands(ROOT / "docs/clusters.md"):
        said = run([BIN / program, *rest, "--snakefile", ROOT / "Snakefile", "--dry-run"], tmp_path)
        assert "Group job" in said


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
    assert page.name == "README.md" or f"docs/{page.name}" in PAGES[0].read_text("utf-8")
