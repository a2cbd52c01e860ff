"""The shape of the project: which way imports go, what is public, and what must agree."""

import ast
import re
import subprocess
import sys
import tomllib

import yaml
from support.workflow import ROOT

import omegadiff as od

SOURCE = ROOT / "src/omegadiff"
LAYERS = [
    *("_version", "_errors", "_files", "_names", "_progress", "_checksums"),
    *("_folders", "_settings"),
    *("_archive", "_sources", "_study", "_stats", "_results", "_analysis", "_steps", "_present"),
    *("_runtime", "_api", "plot", "_inspect", "_cli", "__init__"),
]


def imports():
    for path in SOURCE.rglob("*.py"):
        layer = path.relative_to(SOURCE).parts[0].removesuffix(".py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                yield layer, node.module.split(".")
            elif isinstance(node, ast.Import):
                yield from ((layer, alias.name.split(".")) for alias in node.names)


def test_imports_go_one_way_and_the_statistics_know_arrays_only():
    for layer, (package, *inner) in imports():
        assert package != "snakemake" or layer == "_cli"
        if package == "omegadiff" and layer != "__init__":
            assert LAYERS.index(inner[0]) <= LAYERS.index(layer), (layer, inner)
        if layer == "_stats":
            assert package not in ("pathlib", "os", "yaml", "matplotlib")
            assert package != "omegadiff" or inner[0] in ("_stats", "_errors", "_progress")


def test_the_snakefile_loads_nothing_heavy():
    rules = "".join(path.read_text() for path in ROOT.glob("workflow/rules/*.smk"))
    modules = ", ".join(re.findall(r"^from (omegadiff\S*) import", rules, re.MULTILINE))
    code = f"import sys, {modules}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"numpy", "pandas", "numba", "matplotlib"} & set(loaded)


def test_every_public_name_exists_and_is_in_the_manual():
    manual = (ROOT / "docs/api.md").read_text(encoding="utf-8")
    for name in set(od.__all__) - {"__version__"}:
        assert getattr(od, name).__name__.removeprefix("omegadiff.") == name
        assert name in manual


def test_versions_agree():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == od.__version__
    pinned = (ROOT / "envs/constraints.txt").read_text().lower().splitlines()[1:]
    assert all(re.fullmatch(r"[\w.-]+==[\w.]+", line) for line in pinned)
    conda = yaml.safe_load((ROOT / "envs/omegadiff.yaml").read_text())["dependencies"][-1]["pip"]
    assert set(conda) <= set(pinned)
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    needed = project["dependencies"] + project["optional-dependencies"]["h5ad"]
    in_jobs = {re.match(r"[\w-]+", each)[0] for each in needed if "executor-plugin" not in each}
    assert {pin.partition("==")[0] for pin in conda} == in_jobs
