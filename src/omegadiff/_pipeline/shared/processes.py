"""Running one function over many pathways, on the cores that a job was given."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import Any, TypeVar

from omegadiff._errors import warn
from omegadiff._pipeline.shared.job import caught_warnings
from omegadiff._stats.threads import serial_blas

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")


def in_parallel(
    work: Callable[[Task, int], Outcome], tasks: Sequence[Task], cores: int
) -> Iterator[Outcome]:
    """Yield `work(task, threads)` in order. Put the costly tasks first.

    Processes come first, since small pathways and figures spend their time in Python. Cores that
    are left over become each task's threads.
    """
    processes = max(1, min(cores, len(tasks)))
    run = partial(_with_warnings, work, cores // processes)
    pool = ProcessPoolExecutor(processes) if processes > 1 else None
    try:
        for outcome, raised in (pool.map if pool else map)(run, tasks):
            for message in raised:
                warn(message)
            yield outcome
    finally:
        if pool:
            pool.shutdown(cancel_futures=True)


def _with_warnings(
    work: Callable[[Any, int], Outcome], threads: int, task: Any
) -> tuple[Outcome, list[str]]:
    with caught_warnings() as raised, serial_blas():
        outcome = work(task, threads)
    return outcome, raised
