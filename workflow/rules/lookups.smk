# The files and the recipe of each job, from the graph of steps in omegadiff/_steps/graph.py.

from omegadiff._runtime.publishing import refuse_to_delete_users_files
from omegadiff._runtime.staleness import is_stale
from omegadiff._steps.graph import STEPS
from omegadiff._steps.plan import Task

WILDCARDS = {"source": "{source}", "joint": "{joint}", "cohorts": "{joint}"}


def any_task(step):
    """The step's task, with wildcards for its name and its batch."""
    name = WILDCARDS.get(STEPS[step].scope, "{analysis}")
    return Task(step, name, "{batch}" if "{batch}" in STEPS[step].product else "")


def product_of(step):
    return jobs.product(any_task(step))


def shares_of(step):
    return directory(jobs.shares(any_task(step)))


def log_of(step):
    _, name, batch = any_task(step)
    if STEPS[step].scope == "source":
        return f"{LOGS}/_sources/{step}_{name}.log"
    return f"{LOGS}/{name}/{step}{'_' if batch else ''}{batch}.log"


def task_of(step, wildcards):
    return jobs.task_of(step, dict(wildcards.items()))


def recipe_of(step):
    """The version, settings and input files that a job's results are made from."""
    if step not in STEPS:
        return lambda wildcards: jobs.simulation_recipe(step, wildcards.get("batch", ""))
    return lambda wildcards: jobs.recipe(task_of(step, wildcards))


def inputs_of(step):
    """The products of the steps that it follows, under those steps' names."""

    def inputs(wildcards):
        task = task_of(step, wildcards)
        if task.name in jobs.by_value and step != "split":
            checkpoints.split.get(analysis=task.name)
            jobs.read_comparisons(task.name)
        files = {
            name: [jobs.product(other) for other in jobs.tasks(name, task)]
            for name in STEPS[step].follows
        }
        for name in {"split", "join"} & set(files) if STEPS[step].module == "shares" else ():
            files[name].append(jobs.shares(*jobs.tasks(name, task)))
        return files | {"stale": rerun_if_stale(step)(wildcards)}

    return unpack(inputs)


def rerun_if_stale(step):
    """An input that is newer than the job's results, unless they are up to date."""

    def mark(wildcards):
        if workflow.is_main_process and must_run(step, wildcards):
            return START_MARK
        return ancient(START_MARK)

    return mark


def must_run(step, wildcards):
    recipe = recipe_of(step)(wildcards)
    try:
        refuse_to_delete_users_files(step, recipe)
    except OmegadiffError as error:
        refuse(error)
    return is_stale(jobs, task_of(step, wildcards)) if step in STEPS else not is_current(recipe)


def study_files(wildcards):
    """In a module, the study's files are inputs, so that the importing workflow can make them."""
    if not IS_MODULE:
        return []
    name = jobs.analyses_of(task_of("download_dataset", wildcards))[0]
    return list(jobs.analyses[name].dataset.local_files().values())
