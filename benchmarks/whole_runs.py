"""Whole runs from the command to the report, beside the last release: time and peak memory.

    python benchmarks/whole_runs.py example library modules first
    python benchmarks/whole_runs.py sixth screen tenfold --study study.yaml

example   the leukaemia example: twelve pathways, each with its edges, network and figures
library   `omegadiff.compare` on that example, in a new process
modules   today's modules alone, of the smoking study in a DataFrame, beside the release's `library`
first     how much longer the example takes when nothing is compiled yet
sixth     as `screen`, with every sixth set
screen    the one analysis of --study, a config whose pathways are a GMT file such as Reactome's
tenfold   today's code alone, on that file's sets and nine altered copies of each

Each version runs with its own defaults, after one run that compiles its kernels, and the two take
turns. Memory is the peak of the sum over all of a run's processes, with shared pages counted once.
It needs Linux, and a git clone to take the release from.
"""

import argparse
import contextlib
import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np
import psutil
import yaml

ROOT = Path(__file__).resolve().parents[1]
RELEASE = "233f98b"  # 0.3.0
EXAMPLES, SCREENS = ("example", "library", "modules", "first"), ("sixth", "screen", "tenfold")
COPIES = 10
COMMAND = "from omegadiff._cli import main; main()"
LEUKEMIA = ROOT / "examples/leukemia"
EXAMPLE = {
    "name": "leukemia",
    "dataset": {
        "file": str(LEUKEMIA / "expression.tsv.gz"),
        "samples": str(LEUKEMIA / "samples.tsv"),
        "annotation": str(LEUKEMIA / "probes.tsv"),
    },
    "groups": {"column": "lineage", "reference": "B", "case": "T"},
    "pathways": {"gmt": str(LEUKEMIA / "go_pathways.gmt")},
}
# Programs for the library, which are given the examples' folder and the number of cores.
LIBRARY = """
import sys, omegadiff as od
folder = sys.argv[1] + "/leukemia"
od.compare(
    f"{folder}/expression.tsv.gz", f"{folder}/go_pathways.gmt", samples=f"{folder}/samples.tsv",
    dataset={"annotation": f"{folder}/probes.tsv"}, threads=int(sys.argv[2]),
    groups={"column": "lineage", "reference": "B", "case": "T"},
)
"""
MODULES = """
import sys, omegadiff as od, pandas as pd
folder = sys.argv[1] + "/smoking"
od.compare(
    pd.read_table(f"{folder}/expression.tsv.gz", index_col=0).T, samples=f"{folder}/samples.tsv",
    groups={"column": "smoker", "reference": "never", "case": "current"}, threads=int(sys.argv[2]),
)
"""


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    memory_mb: float
    report_mb: float
    pathways: float


def unpack_release(folder: Path) -> Path:
    tree = folder / RELEASE
    if not (tree / "Snakefile").exists():
        tree.mkdir(parents=True, exist_ok=True)
        archive = subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT)
        subprocess.run(["tar", "-x"], input=archive, cwd=tree, check=True)
    return tree


def run(tree: Path, config: dict, cores: int, library: str = "", compiled: bool = True) -> Cost:
    """One run of the code in `tree`, in a new folder: of a `library` program, or of `config`."""
    environment = os.environ | {"PYTHONPATH": str(tree / "src")}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package has its bytecode
    command = [sys.executable, "-c", COMMAND, "run", "study.yaml", "--cores", str(cores)]
    if library:
        command = [sys.executable, "-c", library, str(ROOT / "examples"), str(cores)]
    with tempfile.TemporaryDirectory() as name, Path(name, "said").open("w+") as said:
        if not compiled:
            environment["NUMBA_CACHE_DIR"] = f"{name}/kernels"
        Path(name, "study.yaml").write_text(yaml.safe_dump({"seed": 1} | config))
        start, cpu_before, peak = time.perf_counter(), children_cpu(), 0
        process = subprocess.Popen(command, cwd=name, env=environment, stdout=said, stderr=said)
        while process.poll() is None:
            peak = max(peak, memory_under(process.pid))
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(0.2)
        seconds = time.perf_counter() - start
        if process.returncode:
            sys.exit(Path(said.name).read_text())
        cpu = children_cpu() - cpu_before
        if library:
            return Cost(seconds, cpu, peak / 1e6, np.nan, np.nan)
        (report,) = Path(name).glob("results/*/report.html")
        rows = report.with_name("pathways.tsv").read_bytes().count(b"\n") - 1
        return Cost(seconds, cpu, peak / 1e6, report.stat().st_size / 1e6, rows)


def children_cpu() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def memory_under(pid: int) -> int:
    total = 0
    with contextlib.suppress(psutil.Error):
        for process in [psutil.Process(pid), *psutil.Process(pid).children(recursive=True)]:
            with contextlib.suppress(psutil.Error):  # it has just ended
                total += process.memory_full_info().pss
    return total


def summary(label: str, costs: list[Cost]) -> Cost:
    mean = Cost(*np.mean(costs, axis=0))
    times = [cost.seconds for cost in costs]
    spread = f" ({min(times):.1f} to {max(times):.1f})" if len(costs) > 1 else ""
    print(
        f"{label:18} {mean.seconds:.1f} s{spread}, {mean.cpu_seconds:.1f} s of CPU, "
        f"{mean.memory_mb:,.0f} MB, {mean.pathways:,.0f} pathways, report {mean.report_mb:.1f} MB",
        flush=True,
    )
    return mean


def print_ratio(label: str, cost: Cost, yardstick: Cost) -> None:
    wall, cpu, memory, *_ = np.divide(cost, yardstick)
    print(f"{label:18} time {wall:.2f}, CPU {cpu:.2f}, memory {memory:.2f}\n", flush=True)


def compare(part: str, release: Path, config: dict, cores: int, repeats: int) -> list[Cost]:
    """The mean cost of the release, and then today's."""
    programs = {"library": (LIBRARY, LIBRARY), "modules": (LIBRARY, MODULES)}.get(part, ("", ""))
    sides = list(zip((release, ROOT), programs, strict=True))
    turns = [
        [run(tree, config, cores, program, compiled=part != "first") for tree, program in sides]
        for _ in range(repeats)
    ]
    then = summary(f"{part}, release", [turn[0] for turn in turns])
    now = summary(f"{part}, now", [turn[1] for turn in turns])
    print_ratio("now / release", now, then)
    return [then, now]


def read_study(path: Path) -> tuple[dict, list[list[str]]]:
    """The config with its files' full paths, and the lines of its GMT file."""
    config = yaml.safe_load(path.read_text(encoding="utf-8"))
    (analysis,) = config["analyses"]
    for key in {"file", "samples", "annotation"} & set(analysis["dataset"]):
        analysis["dataset"][key] = str(Path(analysis["dataset"][key]).resolve())
    lines = Path(analysis["pathways"]["gmt"]).read_text(encoding="utf-8").splitlines()
    return config, [line.split("\t") for line in lines]


def with_sets(config: dict, sets: list[list[str]], gmt: Path) -> dict:
    gmt.write_text("".join("\t".join(cells) + "\n" for cells in sets), encoding="utf-8")
    (analysis,) = config["analyses"]
    pathways = analysis["pathways"] | {"gmt": str(gmt)}
    return config | {"analyses": [analysis | {"pathways": pathways}]}


def with_altered_copies(sets: list[list[str]]) -> list[list[str]]:
    """In a copy, about a third of the genes are others from the file, so no work can be shared."""
    generator = np.random.default_rng(0)
    everything = np.array([gene for cells in sets for gene in cells[2:]])
    copies = []
    for copy in range(1, COPIES):
        for name, description, *genes in sets:
            others = generator.choice(everything, len(genes))
            mixed = np.where(generator.random(len(genes)) < 1 / 3, others, genes)
            copies.append([f"{name} {copy}", f"{description} {copy}", *dict.fromkeys(mixed)])
    return sets + copies


def measure(arguments: argparse.Namespace, folder: Path) -> None:
    parts, cores = arguments.parts, arguments.cores
    release = unpack_release(folder)
    example, repeats = {"analyses": [EXAMPLE]}, arguments.repeats or 3
    for tree in [ROOT] if parts == ["tenfold"] else [release, ROOT]:
        run(tree, example | {"screen": {"details": 1}}, cores)
    if {"example", "first"} & set(parts):
        usual = compare("example", release, example, cores, repeats)
        if "first" in parts:
            first = compare("first", release, example, cores, 1)
            then, now = (a.seconds - b.seconds for a, b in zip(first, usual, strict=True))
            print(f"extra time         {now:.1f} s against {then:.1f} s: {now / then:.2f}\n")
    for part in ("library", "modules"):
        if part in parts:
            compare(part, release, {}, cores, repeats)
    if set(parts) & set(SCREENS):
        measure_screens(arguments, release, folder)


def measure_screens(arguments: argparse.Namespace, release: Path, folder: Path) -> None:
    parts, cores, repeats = arguments.parts, arguments.cores, arguments.repeats or 1
    study, sets = read_study(arguments.study)
    sets = sets[:: arguments.every]
    if "sixth" in parts:
        compare("sixth", release, with_sets(study, sets[::6], folder / "sixth.gmt"), cores, repeats)
    config, once = with_sets(study, sets, folder / "screen.gmt"), None
    if "screen" in parts:
        _, once = compare("screen", release, config, cores, repeats)
    if "tenfold" in parts:
        once = once or summary("screen, now", [run(ROOT, config, cores)])
        config = with_sets(study, with_altered_copies(sets), folder / "tenfold.gmt")
        print_ratio("tenfold / screen", summary("tenfold, now", [run(ROOT, config, cores)]), once)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("parts", nargs="+", choices=EXAMPLES + SCREENS)
    parser.add_argument("--study", type=Path, help="a config that the release can read too")
    parser.add_argument("--cores", type=int, default=2)
    parser.add_argument("--repeats", type=int, help="by default 3 of the example and 1 of a screen")
    parser.add_argument("--every", type=int, default=1, help="take every n-th set, for a trial")
    parser.add_argument("--folder", type=Path, help="keep the release here, compiled")
    arguments = parser.parse_args()
    if set(arguments.parts) & set(SCREENS) and not arguments.study:
        parser.error("sixth, screen and tenfold need --study")
    with tempfile.TemporaryDirectory() as scratch:
        measure(arguments, (arguments.folder or Path(scratch)).resolve())


if __name__ == "__main__":
    main()
