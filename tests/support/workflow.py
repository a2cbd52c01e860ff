"""Running the workflow as a user does, on small simulated studies."""

import contextlib
import re
import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import yaml

import omegadiff as od

ROOT = Path(__file__).resolve().parents[2]
BIN = Path(sys.executable).parent
QUICK = {
    "test": {"resamples": 99},
    "network": {"subsamples": 4, "max_edges": 30},
    "background": {"sets": 200},
    "figures": {"formats": []},
}


def run(command, folder, succeeds=True, **options):
    """Everything that the command printed."""
    done = subprocess.run(
        [str(part) for part in command],
        cwd=folder,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        timeout=900,
        **options,
    )
    assert (done.returncode == 0) == succeeds, done.stdout
    assert "Traceback" not in done.stdout, done.stdout
    return done.stdout


def write_config(folder, config):
    (folder / "study.yaml").write_text(yaml.safe_dump(config), encoding="utf-8")
    return "study.yaml"


def snakemake_command(folder, config, *flags, cores=1):
    """One core unless a test needs more, since the tests themselves run side by side."""
    files = ["--configfile", write_config(folder, config), "--snakefile", ROOT / "Snakefile"]
    return [BIN / "snakemake", *flags, *files, "--cores", str(cores)]


def snakemake(folder, config, *flags, succeeds=True, cores=1):
    return run(snakemake_command(folder, config, *flags, cores=cores), folder, succeeds)


def omegadiff_command(folder, config, *flags, cores=1):
    return [BIN / "omegadiff", "run", write_config(folder, config), *flags, "--cores", str(cores)]


def omegadiff(folder, config, *flags, succeeds=True, cores=1):
    return run(omegadiff_command(folder, config, *flags, cores=cores), folder, succeeds)


def in_library(folder, config):
    """The config's results and what they print, without the cost of starting a Python for each job.

    test_same_as_library.py holds that the workflow gives the same.
    """
    shared = {key: value for key, value in config.items() if key not in ("analyses", "combine")}
    results = {}
    with (
        contextlib.chdir(folder),
        warnings.catch_warnings(action="ignore", category=od.OmegadiffWarning),
    ):
        for analysis in config["analyses"]:
            dataset = dict(analysis["dataset"])
            data = dataset.pop("geo", None) or dataset.pop("file")
            results[analysis["name"]] = od.compare(data, **analysis | shared | {"dataset": dataset})
        for each in config.get("combine", []):
            cohorts = {name: results[name] for name in each["analyses"]}
            results[each["name"]] = od.combine(cohorts, name=each["name"])
        for name, result in results.items():
            result.save(f"results/{name}")
    return "\n".join(map(str, results.values()))


def jobs_planned(folder, config, *flags):
    """The rules that a run would execute."""
    said = snakemake(folder, config, *flags, "--dry-run")
    return set(re.findall(r"^(\w+) +\d+$", said, re.MULTILINE)) - {"all", "total"}


def read_table(path):
    return pd.read_csv(path, sep="\t", keep_default_na=False, na_values=[""])


def tables_under(folder):
    """The bytes of every table of results."""
    paths = [path for suffix in ("tsv", "json", "graphml") for path in folder.rglob(f"*.{suffix}")]
    paths = [path for path in paths if path.name != "result.json"]  # it tells how it was asked for
    return {path.relative_to(folder): path.read_bytes() for path in paths}


def simulated_study(folder, pathways, genes=30, sizes=(40, 36)):
    """Writes the files and returns an analysis. G0 with G1 and G2 with G3 link in `yes` alone."""
    generator = np.random.default_rng(0)
    values = generator.normal(size=(sum(sizes), genes))
    values[sizes[0] :, 0] += 2 * values[sizes[0] :, 1]
    values[sizes[0] :, 2] -= 2 * values[sizes[0] :, 3]
    names = [f"{number:03}" for number in range(sum(sizes))]
    table = pd.DataFrame(values / 2 + 8, names, [f"G{number}" for number in range(genes)])
    table.T.rename_axis("gene").to_csv(folder / "expression.tsv", sep="\t")
    sheet = {"ill": np.repeat(["no", "yes"], sizes), "age": generator.integers(20, 80, sum(sizes))}
    pd.DataFrame(sheet, names).rename_axis("sample").to_csv(folder / "samples.tsv", sep="\t")
    lines = [
        "\t".join([name, "", *(f"G{n}" for n in members)]) for name, members in pathways.items()
    ]
    (folder / "sets.gmt").write_text("\n".join(lines) + "\n", encoding="utf-8")
    return {
        "name": "study",
        "dataset": {"file": "expression.tsv", "samples": "samples.tsv"},
        "groups": {"column": "ill", "reference": "no", "case": "yes"},
        "pathways": {"gmt": "sets.gmt"},
    }
