# The threads, memory and time that each job asks for.

from omegadiff._runtime.resources import (
    Needs,
    resampling_needs,
    reading_needs,
    simulation_needs,
)

MOST_THREADS = 16


def share_of_the_cores(among):
    """For jobs that can run side by side, which fills the time that each takes to start."""
    cores = workflow.resource_settings.cores or MOST_THREADS  # a cluster need not give any
    return min(MOST_THREADS, max(1, cores // among))


def batch_threads(wildcards):
    return share_of_the_cores(jobs.batches(wildcards.analysis))


def resources_for(step, needs):
    """From `needs(task, threads)`. A job that holds several comparisons needs the sum of theirs."""

    def summed(wildcards, threads):
        if step not in STEPS:
            return needs(None, threads)
        task = task_of(step, wildcards)
        parts = [] if STEPS[step].module == "reading" else jobs.comparisons_in(task)
        tasks = [Task("test", part) for part in parts] if task.name in jobs.joints else []
        return Needs(*map(sum, zip(*(needs(each, threads) for each in tasks or [task]))))

    return {
        "mem_mb": lambda wildcards, threads, attempt: summed(wildcards, threads).mem_mb(attempt),
        "runtime": lambda wildcards, threads, attempt: summed(wildcards, threads).runtime(attempt),
    }


def small_job(task, threads):
    return Needs()


def reading_job(task, threads):
    return reading_needs(jobs.product(*jobs.tasks("download_dataset", task)))


def resampling_job(task, threads, draws, **sharing):
    extract = jobs.tasks("extract", task)
    studies = extract + jobs.tasks("extract_value", task)
    receipt = jobs.receipt(*(extract or jobs.tasks("split", task)))
    study = jobs.product(studies[0]) if studies else ""
    return resampling_needs(receipt, study, draws, threads, **sharing)


def searching_job(task, threads):
    return resampling_job(task, threads, settings.test.resamples, most=1)


def testing_job(task, threads):
    return resampling_job(task, threads, settings.test.resamples, jobs=jobs.batches(task.name))


def ranking_job(task, threads):
    return resampling_job(task, threads, settings.screen.max_resamples, most=1)


def detailing_job(task, threads):
    draws = max(settings.test.resamples, 1000)
    return resampling_job(task, threads, draws, most=settings.screen.details)


def checking_job(task, threads):
    check = settings.check
    most = len(check.select) or check.max_pathways
    # A test takes about 100 draws. There are three kinds of split at most, and four sizes.
    draws = 100 * (3 * check.splits + 4 * check.subsamples * most)
    return resampling_job(task, threads, draws, most=1)


def simulating_job(task, threads):
    return simulation_needs(settings.simulation, jobs.simulation_jobs())
