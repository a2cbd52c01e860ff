# The threads, memory and time that each job asks for.

from omegadiff._config.resources import (
    Needs,
    drawing_needs,
    reading_needs,
    simulation_needs,
)

MOST_THREADS = 16


def batch_threads(wildcards):
    return MOST_THREADS if plan.batches(wildcards.analysis) == 1 else 1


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
