"""Whether a job has to run again, and so whether a run has anything to do."""

from pathlib import Path

from omegadiff._runtime.jobs import Jobs
from omegadiff._runtime.publishing import holds_outdated
from omegadiff._runtime.receipts import is_current
from omegadiff._sources.download.manifest import can_be_completed
from omegadiff._steps.graph import STEPS
from omegadiff._steps.plan import Task


def is_stale(jobs: Jobs, task: Task) -> bool:
    if not is_current(jobs.recipe(task)):
        return True
    if task.step in ("report", "joint_report"):  # its folder may hold what is no longer wanted
        return holds_outdated(jobs, task.name)
    if STEPS[task.step].lists_files:  # a file that it went without may now be had
        return can_be_completed(jobs.product(task), jobs.config.mirrors)
    return False


def finished_answers(jobs: Jobs) -> str | None:
    """What a run would print at its end, if every job is up to date."""
    reports = [
        Task("joint_report" if name in jobs.joints else "report", name) for name in jobs.reports
    ]
    waiting, seen = list(reports), set(reports)
    while waiting:
        task = waiting.pop()
        if not Path(jobs.product(task)).exists() or is_stale(jobs, task):
            return None
        earlier = set(jobs.needs(task)) - seen
        waiting += earlier
        seen |= earlier
    return "\n".join(
        answer(jobs.product(task), Path(jobs.outdir, task.name, "report.html")) for task in reports
    )


def answer(headline: str, page: str | Path) -> str:
    return f"{Path(headline).read_text(encoding='utf-8').rstrip()}\n  Report: {page}"
