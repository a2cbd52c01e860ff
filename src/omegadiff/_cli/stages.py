"""The stages of a run and how far each is, followed from Snakemake's log records."""

import logging
import threading
import time
from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from omegadiff._progress import read_progress
from omegadiff._runtime.terminal import Ending
from omegadiff._steps.graph import STEPS

# Rules with the same title are one stage. A rule that is not here goes by its own message.
_TITLES = {name: step.title for name, step in STEPS.items()} | {
    "check_analysis": STEPS["check"].title,
    "check_groups": STEPS["check"].title,
    "simulate": "Simulate and test",
    "simulation": "Draw the power curves",
}
del _TITLES["check"]  # that rule only lists the files of the two above
_SETTLING = 2.0  # seconds of progress to see before guessing the time left


class FailedJob(NamedTuple):
    stage: str  # its title
    wildcards: dict[str, str]
    log: str


@dataclass
class Stage:
    title: str = ""
    planned: int = 0  # jobs
    done: int = 0
    running: dict[int, str] = field(default_factory=dict)  # each job's log, by its number
    seconds: float = 0.0  # for which any of its jobs has run
    share: float = 0.0  # of its work that is done
    note: str = ""
    _first: tuple[float, float] | None = None  # seconds and share, when it first moved
    _last: tuple[float, float] = (0.0, 0.0)  # the same, when it last moved

    @property
    def started(self) -> bool:
        return bool(self.done or self.running)

    @property
    def finished(self) -> bool:
        return self.done >= self.planned

    def update(self, passed: float) -> None:
        """Read its jobs' progress, `passed` seconds after the last time."""
        if not self.running:
            return
        self.seconds += passed
        jobs = [read_progress(log) for log in self.running.values() if log]
        share = (self.done + sum(job.share or 0 for job in jobs)) / self.planned
        if share != self.share:
            self._last = (self.seconds, share)
            # Timed from the first movement, which leaves out compiling. A lone job can start anew.
            if self._first is None or (share < self.share and self.planned == 1):
                self._first = self._last
        self.share = share if self.planned == 1 else max(share, self.share)
        self.note = next((job.note for job in jobs if job.note), "")

    def seconds_left(self) -> float | None:
        if self._first is None:
            return None
        taken, gained = self._last[0] - self._first[0], self._last[1] - self._first[1]
        if taken < _SETTLING or gained <= 0:
            return None
        left = (1 - self._last[1]) * taken / gained - (self.seconds - self._last[0])
        return left if left > 0 else None


class Stages(logging.Filter):
    """A filter on Snakemake's logger that lets everything pass. Snakemake clears only handlers."""

    def __init__(self) -> None:
        super().__init__()
        self.errors: list[str] = []  # Snakemake's own
        self.failed: dict[int, FailedJob] = {}  # by the job's number
        self.stopped = False  # by Ctrl-C or a signal
        self._stages: dict[str, Stage] = {}
        self._stage_of: dict[int, Stage] = {}
        self._wildcards_of: dict[int, dict[str, str]] = {}
        self._total = 0  # of jobs, when they were last counted
        self._updated = time.monotonic()
        self._lock = threading.Lock()

    def filter(self, record: logging.LogRecord) -> bool:
        with self._lock:
            self._follow(str(getattr(record, "event", "")), vars(record))
        return True

    def current(self) -> list[Stage]:
        """The stages that have started, in the workflow's order."""
        with self._lock:
            passed, self._updated = time.monotonic() - self._updated, time.monotonic()
            started = [stage for stage in self._stages.values() if stage.started]
            for stage in started:
                stage.update(passed)
            return started

    def _plan(self, counts: dict[str, int]) -> None:
        """`counts` are Snakemake's: the jobs of each rule, and their total."""
        self._total = counts.get("total", 0)
        planned = Counter[str]()
        for rule, count in counts.items():
            planned[_key(rule)] += count
        for key, count in planned.items():
            stage = self._stages.setdefault(key, Stage())
            stage.share *= stage.planned / count
            stage.planned = count

    def _follow(self, event: str, record: dict) -> None:
        if event == "run_info" and not self._stages:  # a dry run gives the counts twice
            self._plan(record.get("stats", {}))
        elif event == "progress" and Ending.latest and record["total"] != self._total:
            self._plan(Ending.latest.job_counts())  # a checkpoint has added jobs
        elif event == "job_info" and record["output"]:  # a rule such as `all` does no work
            stage = self._stages.setdefault(_key(record["rule_name"]), Stage(planned=1))
            stage.title = stage.title or _title(record)
            stage.running[record["jobid"]] = next(iter(record["log"]), "")
            self._stage_of[record["jobid"]] = stage
            self._wildcards_of[record["jobid"]] = dict(record["wildcards"])
            self.failed.pop(record["jobid"], None)  # it is being tried again
        elif event == "job_finished" and record["job_id"] in self._stage_of:
            stage = self._stage_of[record["job_id"]]
            stage.running.pop(record["job_id"], None)
            stage.done += 1
        elif event == "job_error" and record["jobid"] in self._stage_of:
            stage = self._stage_of[record["jobid"]]
            log = stage.running.pop(record["jobid"], "")
            wildcards = self._wildcards_of[record["jobid"]]
            self.failed[record["jobid"]] = FailedJob(stage.title, wildcards, log)
        elif event == "error":
            self.errors.append(str(record["msg"]))
        elif str(record["msg"]).startswith(("Terminating processes", "Will exit after")):
            self.stopped = True


def _key(rule: str) -> str:
    return _TITLES.get(rule, rule)


def _title(record: dict) -> str:
    """For an unknown rule, its message without the analysis's name, or else its own name."""
    rule = record["rule_name"]
    if _key(rule) != rule:
        return _key(rule)
    text = record["rule_msg"] or rule.replace("_", " ")
    for value in record["wildcards"].values():
        text = text.removeprefix(f"{value}: ")
    text = " ".join(text.split()).rstrip(".")
    return text[:1].upper() + text[1:]
