"""The folder `_work`, where one job's product waits for the next."""

import shutil
from collections.abc import Sequence
from pathlib import Path
from typing import Any, get_origin

from omegadiff._files import link_or_copy, read_json, whole_file, write_json
from omegadiff._runtime.jobs import SOURCES, Jobs
from omegadiff._runtime.receipts import read_receipt
from omegadiff._steps.graph import STEPS
from omegadiff._steps.plan import Task

_NEEDS = "needed.json"  # for each config that has run here, the folders that it needs


class WorkFolder:
    """The `Store` of the workflow. The archive loads pandas, so only a job that needs it does."""

    def __init__(self, jobs: Jobs) -> None:
        self._jobs = jobs

    def load(self, task: Task, kind: Any) -> Any:
        path = Path(self._jobs.product(task))
        if path.suffix == ".json":
            return read_json(path)
        if path.is_dir():
            from omegadiff._results.stored import read_whole

            return read_whole(path, kind)
        from omegadiff._archive import load

        return load(path, get_origin(kind) or kind)

    def save(self, task: Task, product: object) -> None:
        path = Path(self._jobs.product(task))
        if path.suffix == ".json":
            write_json(path, product)
            return
        from omegadiff._archive import save

        save(path, product)

    def link(self, task: Task, share: Task) -> None:
        with whole_file(self._jobs.product(task)) as scratch:
            link_or_copy(self._jobs.product(share), scratch)

    def warnings(self, task: Task) -> list[str]:
        return read_receipt(self._jobs.receipt(task))["warnings"]


def drop_unneeded(jobs: Jobs, configs: Sequence[Path]) -> None:
    """Remove what was made for analyses that are gone, or from data that they no longer read.

    Several configs may share an `outdir`, so what another one needs stays as long as its file does.
    """
    work, planned = Path(jobs.work), _planned(jobs)
    own = "\n".join(str(path.resolve()) for path in configs)
    try:
        needs: dict[str, list[str]] = read_json(work / _NEEDS)
    except (OSError, ValueError):
        needs = {}
    needs = {key: needs[key] for key in needs if all(Path(p).exists() for p in key.splitlines())}
    needs[own] = sorted({Path(jobs.folder(task)).relative_to(work).as_posix() for task in planned})
    write_json(work / _NEEDS, needs)

    needed = {name for names in needs.values() for name in names}
    for receipts in [*work.glob("[!_]*/receipts"), *work.glob("*/*/receipts")]:
        name = receipts.parent.relative_to(work).as_posix()
        if name not in needed:
            shutil.rmtree(receipts.parent, ignore_errors=True)
            shutil.rmtree(work / "_logs" / name, ignore_errors=True)

    # Within a folder: the products of steps that are no longer planned, or of another version.
    kept = {Path(path) for task in planned for path in (jobs.product(task), jobs.shares(task))}
    kept |= {path.parent for path in kept} | {work / name for name in needed}
    for name in needs[own]:
        for path in [*(work / name).iterdir(), *(work / name).glob("tests/*")]:
            if path in kept or path.name == "receipts" or name.startswith(SOURCES):
                continue
            if path.is_dir():
                shutil.rmtree(path, ignore_errors=True)
            else:
                path.unlink(missing_ok=True)


def _planned(jobs: Jobs) -> list[Task]:
    """Those that have a folder under `_work`."""
    reports = [Task("joint_report" if n in jobs.joints else "report", n) for n in jobs.reports]
    tasks = [task for report in reports for step in STEPS for task in jobs.tasks(step, report)]
    return [task for task in tasks if Path(jobs.folder(task)).is_dir()]
