"""How long work takes, and how far a job is, for the terminal's progress bar.

A job keeps this in a small file, so that it also arrives from another node of a cluster. The
library shows it at once. Outside a `reporting_to` block, nothing here does anything.
"""

import contextlib
import os
import time
from collections.abc import Callable, Iterable, Iterator, Sequence, Sized
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple, TypeVar

from omegadiff._files import read_json, write_json

Item = TypeVar("Item")

COMPILING = "compiling, on the first run only"

_EVERY = 0.5  # seconds between two writes, which a cluster's shared disk does not notice


class JobProgress(NamedTuple):
    share: float | None = None  # of the job's work, from 0 to 1; None if it is not known
    note: str = ""


@dataclass
class _Job:
    show: Callable[[JobProgress], None]
    process: int = field(default_factory=os.getpid)
    written_at: float = 0.0
    # The part of the job that the innermost `tracked` loop is working on.
    start: float = 0.0
    width: float = 1.0


_job: _Job | None = None


def report_progress(share: float | None, note: str = "", *, at_once: bool = False) -> None:
    """Cheap enough for any loop. Inside a `tracked` loop, `share` is of the current item."""
    if not _job or not (at_once or time.monotonic() - _job.written_at >= _EVERY):
        return
    if share is not None:
        if os.getpid() != _job.process:  # a worker knows only its own task
            return
        share = min(_job.start + share * _job.width, 1.0)
    _job.written_at = time.monotonic()
    with contextlib.suppress(OSError):  # a progress bar is not worth a failed job
        _job.show(JobProgress(share, note))


def tracked(items: Iterable[Item], costs: Sequence[float] | None = None) -> Iterator[Item]:
    """Yield the items, reporting the share that is done. Without `costs`, they need a length."""
    if costs is None:
        costs = [1.0] * len(items) if isinstance(items, Sized) else []
    job, total = _job, sum(costs)
    if not job or total <= 0:
        yield from items
        return
    start, width = job.start, job.width
    widths = (width * cost / total for cost in costs)
    try:
        job.width = next(widths)
        for item in items:
            yield item
            job.start, job.width = job.start + job.width, next(widths, 0.0)
            report_progress(0.0)
    finally:
        job.start, job.width = start, width


@contextlib.contextmanager
def reporting_to(show: Callable[[JobProgress], None]) -> Iterator[None]:
    global _job
    outer, _job = _job, _Job(show)
    try:
        yield
    finally:
        _job = outer


@contextlib.contextmanager
def reporting_beside(log: str) -> Iterator[None]:
    """Within the block, reports go to a file beside the job's log."""
    file = _progress_file(log).absolute()
    try:
        with reporting_to(lambda progress: write_json(file, progress)):
            report_progress(None, at_once=True)  # replaces what a killed run has left
            yield
    finally:
        file.unlink(missing_ok=True)


def read_progress(log: str) -> JobProgress:
    try:
        return JobProgress(*read_json(_progress_file(log)))
    except (OSError, ValueError):
        return JobProgress()


def _progress_file(log: str) -> Path:
    return Path(log).with_suffix(".progress")


def draw_cost(genes: int) -> float:
    """Seconds for one draw of a test, about five times what a recent processor takes."""
    return 2e-4 + 3e-7 * genes**2
