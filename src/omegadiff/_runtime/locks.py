"""One run at a time in an output folder, and no job that outlives its run.

A run holds the operating system's lock on a file in the output folder, and writes its own name in
that file. Its jobs learn the name from their environment. They end themselves as soon as the lock
is free or the file holds another name.
"""

import json
import os
import re
import socket
import threading
import time
import uuid
from functools import cache
from pathlib import Path

from omegadiff._errors import OmegadiffError
from omegadiff._files import RUN_LOCK, lock, open_lock

_VARIABLE = "OMEGADIFF_RUN"
_LOOK_EVERY = 0.25  # seconds; far less than a new run takes to start its first job
_PATIENCE = 2.0  # seconds, in which the jobs of a killed run let go of the lock
_SCRATCH = re.compile(r"\.[0-9a-f]{32}(\.\w+)?")  # as `whole_file` names them


@cache
def hold_until_exit(work: Path) -> None:
    """Become the only writer of the folder round `work`, and clear up after a killed run."""
    path, host = work / RUN_LOCK, socket.gethostname()
    descriptor, deadline = open_lock(path), time.monotonic() + _PATIENCE
    while (outcome := lock(descriptor)) == "busy":
        if time.monotonic() > deadline:
            os.close(descriptor)
            holder = path.read_text(errors="replace").partition("\n")[0] or "a process"
            raise OmegadiffError(
                f"Another run ({holder}) is writing to {work.parent}. Wait for it to end, or "
                "choose another `outdir`."
            )
        time.sleep(_LOOK_EVERY)
    name = f"process {os.getpid()} on {host}\n{uuid.uuid4().hex}\n"
    try:
        os.ftruncate(descriptor, 0)
        os.write(descriptor, name.encode())
        os.fsync(descriptor)  # so that other machines can read it
    except OSError as error:
        error.filename = str(path)  # a full disk names no file
        raise
    run = {"path": str(path), "name": name, "host": host if outcome == "taken" else None}
    os.environ[_VARIABLE] = json.dumps(run)
    if outcome == "taken":
        _clear_leftovers(work)


def _clear_leftovers(work: Path) -> None:
    """Snakemake's own locks are plain files, which outlive a run that is killed."""
    for stale in Path(".snakemake/locks").glob("*.lock"):
        if f"\n{work}/" in "\n" + stale.read_text(errors="replace"):
            stale.unlink()
    for scratch in work.rglob(".*"):
        if _SCRATCH.fullmatch(scratch.name):
            scratch.unlink(missing_ok=True)


def end_with_the_run() -> None:
    """In a job: end this process at once when the run that started it is over."""
    if _VARIABLE not in os.environ:  # an executor that passes no environment on
        return
    run = _Run(**json.loads(os.environ[_VARIABLE]))
    run.exit_if_over()
    threading.Thread(target=run.watch, daemon=True).start()


class _Run:
    """The run, as one of its jobs sees it. `host` is None if the run could take no lock."""

    def __init__(self, path: str, name: str, host: str | None) -> None:
        self._path, self._name = Path(path), name
        try:
            self._descriptor = os.open(path, os.O_RDONLY)
        except FileNotFoundError:  # the folder has been deleted
            os._exit(1)
        # On some clusters a lock is seen only on its own machine. There, the name alone can tell.
        self._sees_lock = host == socket.gethostname() or self._try_lock() == "busy"

    def watch(self) -> None:
        while True:
            time.sleep(_LOOK_EVERY)
            self.exit_if_over()

    def exit_if_over(self) -> None:
        # A lock that is taken here is kept to the end, so that no new run starts before then.
        if (self._sees_lock and self._try_lock() == "taken") or self._is_replaced():
            os._exit(1)

    def _try_lock(self) -> str:
        return lock(self._descriptor, shared=True)

    def _is_replaced(self) -> bool:
        try:
            return self._path.read_bytes() != self._name.encode()
        except OSError as error:  # any other fault of a network's file system may pass
            return isinstance(error, FileNotFoundError)
