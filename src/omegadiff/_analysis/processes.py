"""Running one function over many pathways, on the cores that a job was given."""

import gc
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from functools import partial
from itertools import chain
from typing import Any, TypeVar

from omegadiff._errors import caught_warnings, warn
from omegadiff._progress import tracked
from omegadiff._stats.threads import serial_blas

Task = TypeVar("Task")
Returned = TypeVar("Returned")

# A forked worker need not import everything again. Forking is safe only on Linux.
_CONTEXT = multiprocessing.get_context("fork" if sys.platform == "linux" else None)
_MANY_TASKS = 4  # for each process; with fewer, even the cheapest would keep the others waiting
# A worker's function and all the tasks. What they share is then neither sent nor prepared again.
_given: dict[str, Any] = {}


def in_parallel(
    work: Callable[[Task, int], Returned],
    tasks: Sequence[Task],
    threads: int,
    costs: Sequence[float] | None = None,
) -> Iterator[Returned]:
    """Yield `work(task, threads)` in order. Put the costly tasks first.

    Processes come first, since small pathways and figures spend their time in Python. Cores that
    are left over become each task's threads. `costs` weigh the tasks in the progress bar.
    """
    processes = max(1, min(threads, len(tasks)))
    if multiprocessing.current_process().daemon:  # a worker of the user's pool may start no others
        processes = 1
    run = partial(_with_warnings, work, threads // processes)
    with _mapped(run, tasks, processes) as outcomes:
        for returned, raised in tracked(outcomes, costs or [1.0] * len(tasks)):
            for message in raised:
                warn(message)
            yield returned


@contextmanager
def _mapped(
    run: Callable[[Task], Returned], tasks: Sequence[Task], processes: int
) -> Iterator[Iterator[Returned]]:
    if processes == 1:
        yield map(run, tasks)
        return
    # After the cheapest task is done here, no worker need import or load what the work needs.
    done = [run(tasks[-1])] if len(tasks) >= _MANY_TASKS * processes else []
    pool = ProcessPoolExecutor(processes, _CONTEXT, _start_worker, (run, tasks))
    try:
        yield chain(pool.map(_run_task, range(len(tasks) - len(done))), done)
    finally:
        pool.shutdown(cancel_futures=True)


def _run_task(number: int) -> Any:
    return _given["run"](_given["tasks"][number])


def _start_worker(run: Callable[[Task], Any], tasks: Sequence[Task]) -> None:
    _given.update(run=run, tasks=tasks)
    # Ctrl-C ends a worker at once, without a traceback, even inside a compiled kernel.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    gc.enable()  # a worker that is not forked has imported its script, which turns this off
    threading.Thread(target=_exit_with_parent, daemon=True).start()


def _exit_with_parent() -> None:
    """A worker whose parent was killed would otherwise wait for its next task for ever."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _with_warnings(
    work: Callable[[Any, int], Returned], threads: int, task: Any
) -> tuple[Returned, list[str]]:
    with caught_warnings() as raised, serial_blas():
        returned = work(task, threads)
    return returned, raised
