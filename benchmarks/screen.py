"""A whole screen from config to report: its time, and what it finds once the labels are shuffled.

    python benchmarks/screen.py screen.yaml --shuffles 5

The config has one analysis, of a table with a tab-separated sample sheet.
"""

import argparse
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
import yaml

from omegadiff._config.home import ROOT
from omegadiff._config.load import load_config


def screen(name: str, config: dict, folder: Path, cores: int) -> None:
    path = folder / f"{name}.yaml"
    path.write_text(yaml.safe_dump(config | {"outdir": str(folder / name)}))
    command = [Path(sys.executable).with_name("omegadiff"), "run", path, "--cores", str(cores)]
    start = time.perf_counter()
    done = subprocess.run(command, capture_output=True, text=True)
    spent = time.perf_counter() - start
    if done.returncode:
        sys.exit(done.stderr)
    results = folder / name / config["analyses"][0]["name"]
    table = pd.read_csv(results / "pathways.tsv", sep="\t").dropna(subset="p_value")
    print(
        f"{name}: {(table['q_value'] <= config['test']['alpha']).sum()} of {len(table)} pathways "
        f"differ, {(table['p_value'] <= 0.05).mean():.1%} have p <= 0.05, "
        f"{table['resamples'].mean():.0f} draws each on average, {spent:.0f} s, "
        f"report {(results / 'report.html').stat().st_size / 1e6:.1f} MB",
        flush=True,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("config", type=Path)
    parser.add_argument("--shuffles", type=int, default=5)
    parser.add_argument("--cores", type=int, default=2)
    parser.add_argument("--only-shuffled", action="store_true")
    arguments = parser.parse_args()
    config = load_config(ROOT, [arguments.config], {})
    (analysis,) = config["analyses"]
    sheet = pd.read_csv(analysis["dataset"]["samples"], sep="\t", dtype=str, keep_default_na=False)
    column = analysis["groups"]["column"]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if not arguments.only_shuffled:
            screen("real labels", config, folder, arguments.cores)
        config["screen"]["details"] = 0  # they do not bear on what is found
        analysis["dataset"]["samples"] = str(folder / "samples.tsv")
        for seed in range(arguments.shuffles):
            shuffled = sheet.assign(
                **{column: np.random.default_rng(seed).permutation(sheet[column])}
            )
            shuffled.to_csv(folder / "samples.tsv", sep="\t", index=False)
            screen(f"shuffle {seed + 1}", config, folder, arguments.cores)


if __name__ == "__main__":
    main()
