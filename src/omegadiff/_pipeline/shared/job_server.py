"""The process that imports what the jobs need, and forks for each: see `_config/warm_start.py`.

A request is a socket of its own, with the two streams to print to. The socket brings one line of
JSON and takes two lines back: "started", and the script's exit status.
"""

import contextlib
import gc
import importlib
import json
import multiprocessing
import os
import runpy
import select
import signal
import socket
import sys
import tempfile
import traceback
from collections.abc import Callable
from functools import partial
from typing import Any, NoReturn

# In the order that a run needs them. A script imports for itself whatever is not here yet.
IMPORTS = (
    "snakemake.iocontainers",
    "omegadiff._pipeline.shared.job",
    "omegadiff._settings.config",
    "omegadiff._sources.fetch_dataset",
    "omegadiff._sources.fetch_pathways",
    "omegadiff._sources.read_dataset",
    "omegadiff._pipeline.extract",
    "omegadiff._pipeline.test",
    "omegadiff._stats.jit:prepare_loading",
    "omegadiff._pipeline.rank",
    "omegadiff._pipeline.edges",
    "omegadiff._pipeline.network",
    "omegadiff._pipeline.draw",
    "omegadiff._pipeline.report",
)


def serve(requests: socket.socket) -> None:
    """Import while no request is waiting. End when Snakemake does."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the jobs and for Snakemake
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # ended children need no collecting
    gc.disable()
    waiting = list(IMPORTS)
    while True:
        while waiting and not select.select([requests], [], [], 0)[0]:
            with contextlib.suppress(Exception):  # the job that needs it will say what is wrong
                load(waiting.pop(0))
        _, received, _, _ = socket.recv_fds(requests, 1, 3)
        if not received:
            return
        gc.freeze()
        if os.fork() == 0:
            requests.close()
            _exit_after(partial(_watch, *received))
        for descriptor in received:
            os.close(descriptor)


def load(entry: str) -> None:
    """Import a module, and call the function that is named after a colon."""
    name, _, function = entry.partition(":")
    module = importlib.import_module(name)
    if function:
        getattr(module, function)()


def _watch(connection: int, stdout: int, stderr: int) -> None:
    """The script runs in a child, so that its status is known even if it is killed."""
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    os.dup2(stdout, sys.stdout.fileno())
    os.dup2(stderr, sys.stderr.fileno())
    client = socket.socket(fileno=connection)
    with client.makefile("rb") as lines:
        request = json.loads(lines.readline())
    child = os.fork()
    if child == 0:
        client.close()
        _exit_after(partial(_run_script, **request))
    with contextlib.suppress(BrokenPipeError):
        client.sendall(b"started\n")
        client.sendall(b"%d\n" % os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))


def _run_script(file: str, folder: str, environment: dict[str, str]) -> None:
    signal.signal(signal.SIGINT, signal.default_int_handler)
    gc.enable()
    os.chdir(folder)
    os.environ.update(environment)
    tempfile.tempdir = None  # looked up again, in the job's TMPDIR
    try:
        runpy.run_path(file, run_name="__main__")
    finally:
        for worker in multiprocessing.active_children():  # left by a script that failed
            worker.kill()


def _exit_after(work: Callable[[], Any]) -> NoReturn:
    """A fork must neither return into the server's loop nor run its clean-up."""
    status = 1
    try:
        work()
        status = 0
    except SystemExit as end:
        status = int(bool(end.code))
    except Exception:
        traceback.print_exc()
    finally:
        with contextlib.suppress(OSError):
            sys.stdout.flush()
            sys.stderr.flush()
        os._exit(status)


if __name__ == "__main__":
    serve(socket.socket(fileno=int(sys.argv[1])))
