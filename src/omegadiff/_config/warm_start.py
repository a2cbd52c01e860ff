"""Starting the workflow's scripts from a process that has already imported what they need.

Each script would spend one to three seconds importing pandas, Numba and Matplotlib, which is more
than most of them spend working. So on one machine a server imports these once, and forks for each
script. The fork server of `multiprocessing` will not do: its children import the program that
started them, which here is all of Snakemake.
"""

import atexit
import json
import os
import socket
import subprocess
import sys
import threading
from functools import cache
from pathlib import Path
from typing import Any

_SERVER = "omegadiff._pipeline.shared.job_server"
_THREAD_LIMITS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")
# With any of these, Snakemake has to wrap or watch the script's command.
_SPECIAL = ("conda_env", "container_img", "env_modules", "shadow_dir", "bench_record")
_STDOUT, _STDERR = 1, 2

_one_request = threading.Lock()


def start_server() -> None:
    """Optional: the sooner it starts, the more it has imported when the first job comes."""
    if sys.platform == "linux":  # elsewhere the system's libraries do not survive a fork
        with _one_request:
            _connection()


def serve_scripts(script_class: Any, workflow: Any, folder: Path) -> None:
    """Have Snakemake's `PythonScript` run the scripts of `folder` through the server."""
    usual = script_class.execute_script

    def execute_script(script: Any, file: str, edit: bool = False) -> None:
        plain = script.is_local and not any(getattr(script, name) for name in _SPECIAL)
        ours = plain and Path(script.local_path).resolve().parent == folder.resolve()
        status = _run(file, script.resources.get("tmpdir")) if ours and workflow.local_exec else None
        if status is None:
            usual(script, file, edit=edit)
        elif status != 0:
            raise subprocess.CalledProcessError(status, f"python {script.local_path}")

    if sys.platform == "linux":
        script_class.execute_script = execute_script


def _run(file: str, tmpdir: str | None) -> int | None:
    """The script's exit status, or None if the server is gone and has not started it."""
    environment = dict(os.environ) | ({"TMPDIR": tmpdir} if tmpdir else {})
    request = {"file": file, "folder": str(Path.cwd()), "environment": environment}
    ours, theirs = socket.socketpair()
    with ours, ours.makefile("rb") as replies:
        try:
            with theirs, _one_request:
                socket.send_fds(_connection(), [b"."], [theirs.fileno(), _STDOUT, _STDERR])
            ours.sendall(json.dumps(request).encode() + b"\n")
            if not replies.readline():  # "started"
                return None
        except OSError:
            return None
        return int(replies.readline() or 1)


@cache
def _connection() -> socket.socket:
    ours, theirs = socket.socketpair()
    with theirs:
        server = subprocess.Popen(
            [sys.executable, "-P", "-m", _SERVER, str(theirs.fileno())],
            pass_fds=[theirs.fileno()],
            stdout=subprocess.DEVNULL,  # each request brings the streams that its script prints to
            stderr=subprocess.DEVNULL,
            # A process with threads cannot be forked, and the statistics use one BLAS thread.
            env=os.environ | dict.fromkeys(_THREAD_LIMITS, "1"),
        )
    atexit.register(server.wait)
    atexit.register(server.kill)  # runs first
    return ours
