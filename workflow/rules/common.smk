import sys
import time
from pathlib import Path

from omegadiff import __version__
from omegadiff._config.load import check_files_exist, load_config
from omegadiff._config.locks import clear_stale_locks
from omegadiff._config.plan import Plan
from omegadiff._config.resources import (
    Needs,
    drawing_needs,
    reading_needs,
    simulation_needs,
)
from omegadiff._config.terminal import failures, findings, refuse
from omegadiff._errors import OmegadiffError

STARTED = time.time() - 1  # file times are coarser than the clock

try:
    # The files are read again, since Snakemake's own reading turns the label `no` into false.
    given = workflow.config_settings
    config = load_config(Path(workflow.basedir), given.configfiles, given.config)
    check_files_exist(config)
    plan = Plan(config)
except (OmegadiffError, OSError) as error:
    refuse(error)

if workflow.is_main_process:
    clear_stale_locks(plan.work)

ENVIRONMENT = "../../envs/omegadiff.yaml"
RESULTS = str(Path(plan.outdir, "{analysis}"))
WORK = f"{plan.work}/{{analysis}}"
SOURCE = f"{plan.work}/_sources/{{source}}"
LOGS = f"{plan.work}/_logs"
EXTRACTED = {"study": f"{WORK}/study.npz", "pathways": f"{WORK}/pathways.json"}
MOST_THREADS = 16


wildcard_constraints:
    analysis=plan.name_pattern,
    source="[0-9a-f]+",
    batch=r"\d+",


def say(text):
    if text:
        print(f"\n{text}\n", file=sys.stderr, flush=True)


def settings(*keys):
    """Only the named settings, so that only a change to them reruns the rule."""
    return lambda wildcards: plan.settings(wildcards.analysis, *keys)


def compared(*keys):
    return settings("standardize", "normal_scores", *keys)


def batch_settings(wildcards):
    chosen = compared(
        *("name", "seed", "pathways.min_genes", "screen.details"),
        *("test.resamples", "test.kappa", "test.s0", "test.p"),
    )(wildcards)
    lowest_stop = max(0.1, 2 * config["test"]["alpha"])
    batches = plan.batches(wildcards.analysis)
    return chosen | {"lowest_stop": lowest_stop, "batches": batches}


def source_file(block, name):
    """A file of the dataset or the gene sets that an analysis uses."""
    return lambda wildcards: (
        f"{plan.work}/_sources/{plan.source_of(wildcards.analysis, block)}/{name}"
    )


def batch_folders(wildcards):
    count = plan.batches(wildcards.analysis)
    return [f"{plan.work}/{wildcards.analysis}/tests/{batch}" for batch in range(count)]


def batch_threads(wildcards):
    return MOST_THREADS if plan.batches(wildcards.analysis) == 1 else 1


def warning_files(wildcards):
    sources = [
        source_file("dataset", "download_warnings.json"),
        source_file("dataset", "read_warnings.json"),
        source_file("pathways", "gene_set_warnings.json"),
    ]
    return [source(wildcards) for source in sources] + [
        f"{plan.work}/{wildcards.analysis}/{stage}_warnings.json"
        for stage in ("extract", "rank", "edges", "draw")
    ]


def asking(needs):
    """The resources of a rule, from `needs(wildcards, threads)`."""
    return {
        "mem_mb": lambda wildcards, threads, attempt: needs(wildcards, threads).mem_mb(attempt),
        "runtime": lambda wildcards, threads, attempt: needs(wildcards, threads).runtime(attempt),
    }


def little(wildcards, threads):
    return Needs()


def for_reading(wildcards, threads):
    source = wildcards.get("source") or plan.source_of(wildcards.analysis, "dataset")
    return reading_needs(f"{plan.work}/_sources/{source}/dataset_files.json")


def for_draws(wildcards, threads, draws, **sharing):
    folder = f"{plan.work}/{wildcards.analysis}"
    files = f"{folder}/pathways.json", f"{folder}/study.npz"
    return drawing_needs(*files, draws, threads, **sharing)


def for_testing(wildcards, threads):
    jobs = plan.batches(wildcards.analysis)
    return for_draws(wildcards, threads, config["test"]["resamples"], jobs=jobs)


def for_ranking(wildcards, threads):
    return for_draws(wildcards, threads, config["screen"]["max_resamples"], most=1)


def for_details(wildcards, threads):
    draws = max(config["test"]["resamples"], 1000)
    return for_draws(wildcards, threads, draws, most=config["screen"]["details"])


def for_simulating(wildcards, threads):
    return simulation_needs(config["simulation"], plan.simulation_jobs())


def simulation_settings(wildcards):
    return {key: value for key, value in config["simulation"].items() if key != "jobs"}
