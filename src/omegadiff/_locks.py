"""The operating system's locks on files, which end with their process, however it ends."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Literal

from omegadiff._errors import OmegadiffError

WORK = "_work"  # the workflow's own folder inside `outdir`
RUN_LOCK = "run.lock"  # in that folder; a run holds it from start to end


def lock(
    descriptor: int, *, shared: bool = False, wait: bool = False
) -> Literal["taken", "busy", "unsupported"]:
    """Some file systems of clusters have no locks, and neither has Python on Windows."""
    try:
        import fcntl

        kind = fcntl.LOCK_SH if shared else fcntl.LOCK_EX
        fcntl.flock(descriptor, kind if wait else kind | fcntl.LOCK_NB)
    except BlockingIOError:
        return "busy"
    except (ImportError, OSError):
        return "unsupported"
    return "taken"


def open_lock(path: Path) -> int:
    path.parent.mkdir(parents=True, exist_ok=True)
    return os.open(path, os.O_RDWR | os.O_CREAT, 0o666)


@contextmanager
def in_turn(path: Path) -> Iterator[bool]:
    """Wait until no other process is in such a block for this lock file. False without locks."""
    descriptor = open_lock(path)
    try:
        yield lock(descriptor, wait=True) == "taken"
    finally:
        os.close(descriptor)


@contextmanager
def keeping_runs_out(folder: Path) -> Iterator[None]:
    """If `folder` is one that a workflow writes, no run of that workflow may overlap the block."""
    folder = folder.resolve()
    with ExitStack() as held:
        for outdir in folder.parents:
            if (outdir / WORK / folder.relative_to(outdir)).is_dir():
                descriptor = open_lock(outdir / WORK / RUN_LOCK)
                held.callback(os.close, descriptor)
                if lock(descriptor, shared=True) == "busy":
                    raise OmegadiffError(
                        f"A run of the workflow is writing to {outdir}. Wait for it to end, or "
                        "choose another folder."
                    )
        yield
