"""Running a step in a process of its own, to find its peak memory."""

import os
import subprocess
import sys
from collections.abc import Callable
from multiprocessing import Process


def write_apart(write: Callable[..., None], *arguments: object) -> None:
    """In another process, since a child's peak memory starts from its parent's."""
    process = Process(target=write, args=arguments)
    process.start()
    process.join()


def run_measured(command: list[str]) -> tuple[str, float]:
    """What the command printed, and its peak memory in gigabytes."""
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        printed = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{command[0]} failed")
    return printed, usage.ru_maxrss / (1e9 if sys.platform == "darwin" else 1e9 / 1024)
