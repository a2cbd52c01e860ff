"""How far a job is, for the terminal's progress bar.

A job keeps this in a small file, so that it also arrives from another node of a cluster. Outside a
job of the workflow, nothing here does anything.
"""

import contextlib
import time
from collections.abc import Iterable, Iterator, Sequence, Sized
from pathlib import Path
from typing import NamedTuple, TypeVar

from omegadiff._files import read_json, write_json

Item = TypeVar("Item")

_EVERY = 0.5  # seconds between two writes

_file: Path | None = None
_written_at = 0.0


class JobProgress(NamedTuple):
    share: float | None = None  # of the job's work, from 0 to 1; None if it is not known
    note: str = ""


def report_progress(share: float | None, note: str = "", *, at_once: bool = False) -> None:
    """Cheap enough for any loop, since it writes only now and then."""
    global _written_at
    if _file and (at_once or time.monotonic() - _written_at >= _EVERY):
        _written_at = time.monotonic()
        with contextlib.suppress(OSError):  # a progress bar is not worth a failed job
            write_json(_file, JobProgress(share, note))


def tracked(items: Iterable[Item], costs: Sequence[float] | None = None) -> Iterator[Item]:
    """Yield the items, reporting the share that is done. Without `costs`, they need a length."""
    if costs is None:
        costs = [1.0] * len(items) if isinstance(items, Sized) else []
    total, spent = sum(costs), 0.0
    for place, item in enumerate(items):
        yield item
        if total > 0:
            spent += costs[place]
            report_progress(min(spent / total, 1.0))


@contextlib.contextmanager
def reporting_beside(log: str) -> Iterator[None]:
    """Within the block, reports go to a file beside the job's log."""
    global _file
    _file = _progress_file(log).absolute()
    try:
        report_progress(None, at_once=True)  # replaces what a killed run has left
        yield
    finally:
        _file.unlink(missing_ok=True)
        _file = None


def read_progress(log: str) -> JobProgress:
    try:
        return JobProgress(*read_json(_progress_file(log)))
    except (OSError, ValueError):
        return JobProgress()


def _progress_file(log: str) -> Path:
    return Path(log).with_suffix(".progress")
