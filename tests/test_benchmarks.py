"""Each benchmark still runs, on a tiny input. Its figures mean nothing at this size."""

import re
import runpy
import sys
import warnings
from pathlib import Path

import pytest

BENCHMARKS = Path(__file__).parents[1] / "benchmarks"
FEW = "--genes 8 --splits 2 --resamples 19"
TINY_RUNS = [
    f"calibration.py size {FEW} --matching pairs,.50",
    "core.py halves --runs 1 --genes 20",
    "depth.py --noise",
    f"edges.py null {FEW} --matching pairs,.50",
    "effect.py --sets 2 --genes 8",
    "forecast.py --pilots 1 --target 30",
    "joint.py cohorts --runs 1 --genes 6",
    "modules.py nulls --splits 1 --genes 300 --kinds 12",
    "network_speed.py --genes 30",
    f"pairs.py null {FEW} --table 20 --matching 12.and",
    "pairs.py cohorts --genes 8 --resamples 19",
    f"power.py rivals {FEW} --matching example",
    "reading.py tables --shrink 500",
    "recovery.py default --draws 1 --models 1",
    "single_cells.py --cells 600 --genes 300 --donors 20 --cores 1",
    "speed.py engine --genes 8",
    "standing_out.py nulls --runs 1 --genes 50 --hidden-factors 0",
    "trait.py size --runs 1 --genes 6",
]


@pytest.mark.parametrize("command", TINY_RUNS)
def test_a_benchmark_prints_its_figures(command, monkeypatch, capfd):
    script, *arguments = command.split()
    monkeypatch.syspath_prepend(BENCHMARKS)
    monkeypatch.setattr(sys, "argv", [script, *arguments])
    with warnings.catch_warnings():  # several set a filter for good
        runpy.run_path(str(BENCHMARKS / script), run_name="__main__")
    assert re.search(r"\d\.\d", capfd.readouterr().out)


def test_no_benchmark_is_left_out():
    scripts = {path.name for path in BENCHMARKS.glob("*.py") if "__main__" in path.read_text()}
    # That one runs a past release, which only a git clone has. single_cells.py runs today's half.
    assert scripts - {"whole_runs.py"} == {command.split()[0] for command in TINY_RUNS}
