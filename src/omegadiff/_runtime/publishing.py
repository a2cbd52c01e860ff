"""Putting a job's results in their folder, and taking away those of an earlier config."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from omegadiff._folders import is_outdated, parts_inside, refuse_users_files, replacing, withdraw
from omegadiff._runtime.jobs import Jobs
from omegadiff._runtime.receipts import Recipe, digest, unchanged_inputs
from omegadiff._steps.plan import Task

# The results that each rule declares as outputs. Snakemake deletes those before the job starts.
_DECLARED = {
    "report": ("report.html", "pathways.tsv", "pathway_genes.tsv", "analysis.npz"),
    "joint_report": ("report.html", "pathways.tsv", "comparisons.tsv", "analysis.npz"),
    "check": ("check.html", "check_false_alarms.tsv", "check_power.tsv", "check_forecast.tsv"),
}


def refuse_to_delete_users_files(step: str, recipe: Recipe) -> None:
    """For the time when the jobs are planned."""
    if step in _DECLARED:
        results = recipe["results"]
        refuse_users_files(Path(results["folder"]), results["kind"], _DECLARED[step])


@contextmanager
def publishing(recipe: Recipe, jobs: Jobs) -> Iterator[Path]:
    """Yield a folder to write in. If the block succeeds, its files become the job's results."""
    folder, kind = Path(recipe["results"]["folder"]), recipe["results"]["kind"]
    name = folder.relative_to(jobs.outdir).as_posix()
    inside = name.partition("/")[2]
    with (
        replacing(folder, kind, made_from=digest(recipe), inside=inside) as staged,
        unchanged_inputs(recipe),
    ):
        yield staged
    for wanted in _wanted(jobs, name):
        withdraw(*wanted)


def holds_outdated(jobs: Jobs, name: str) -> bool:
    """Whether the folder of `name` has results that the present config does not make."""
    return any(is_outdated(*wanted) for wanted in _wanted(jobs, name))


def _wanted(jobs: Jobs, name: str) -> Iterator[tuple[Path, str, str | None]]:
    """Each set of results that the folder may hold, with what it would be made from today."""
    if name not in jobs.reports:
        return
    folder = Path(jobs.outdir, name)
    for part in parts_inside(folder):
        yield folder / part, "report", _made_from(jobs, "report", f"{name}/{part}")
    for kind in ("report", "check"):
        yield folder, kind, _made_from(jobs, kind, name)


def _made_from(jobs: Jobs, kind: str, name: str) -> str | None:
    if name not in jobs.comparisons and name not in jobs.joints:
        return None
    if kind == "check" and name not in jobs.analyses:
        return None
    step = "joint_report" if kind == "report" and name in jobs.joints else kind
    return digest(jobs.recipe(Task(step, name)))
