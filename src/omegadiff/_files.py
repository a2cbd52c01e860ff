"""Writing a file whole or not at all, and one process at a time.

The locks are the operating system's, which end with their process, however it ends.
"""

import json
import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, Literal

from omegadiff._errors import OmegadiffError

WORK = "_work"  # the workflow's own folder inside `outdir`
RUN_LOCK = "run.lock"  # in that folder; a run holds it from start to end


@contextmanager
def whole_file(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a scratch path with the same suffix, which becomes `path` if the block succeeds."""
    target = Path(path)
    target.parent.mkdir(parents=True, exist_ok=True)
    scratch = target.with_name(f".{uuid.uuid4().hex}{target.suffix}")
    try:
        yield scratch
        scratch.replace(target)
    except OSError as error:
        if error.errno and str(error.filename or scratch) == str(scratch):
            error.filename = str(target)  # a full disk names no file, and nobody knows the scratch
        raise
    finally:
        with suppress(OSError):  # on a read-only disk this fails too, and would hide the cause
            scratch.unlink()


def write_text(path: str | os.PathLike[str], text: str) -> None:
    with whole_file(path) as scratch:
        scratch.write_text(text, encoding="utf-8")


def write_json(path: str | os.PathLike[str], content: Any) -> None:
    """Write strict JSON: a missing number must be `None`, since NaN is not JSON."""
    with whole_file(path) as scratch:
        text = json.dumps(content, indent=1, ensure_ascii=False, allow_nan=False)
        scratch.write_text(text + "\n", encoding="utf-8")


def read_json(path: str | os.PathLike[str]) -> Any:
    return json.loads(Path(path).read_text(encoding="utf-8"))


def link_or_copy(source: str | os.PathLike[str], target: str | os.PathLike[str]) -> None:
    """A second name for a large file that nobody edits, where the file system allows one."""
    try:
        os.link(source, target)
    except OSError:
        shutil.copyfile(source, target)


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
