"""Compiling: once however many processes need a kernel, and even where nothing can be cached."""

import os
import subprocess
import sys

from support.workflow import ROOT

KERNEL = """
import sys
from omegadiff._stats.jit import kernel

@kernel
def double(number):
    return 2 * number

print("ready", flush=True)
sys.stdin.read()
print(double(21), sum(double.__wrapped__.stats.cache_misses.values()))
"""


def run_together(folder, count):
    """Each process's result, and how many times it compiled."""
    (folder / "kernels.py").write_text(KERNEL)
    environment = {"PATH": os.defpath, "HOME": str(folder / "home"), "PYTHONPATH": f"{ROOT}/src"}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    command = [sys.executable, folder / "kernels.py"]
    processes = [subprocess.Popen(command, env=environment, **pipes) for _ in range(count)]
    assert [process.stdout.readline() for process in processes] == ["ready\n"] * count
    for process in processes:
        process.stdin.close()
    said = sorted(process.stdout.read().split() for process in processes)
    assert [process.wait() for process in processes] == [0] * count
    return said


def test_of_the_processes_that_need_a_kernel_at_once_only_one_compiles_it(tmp_path):
    assert run_together(tmp_path, 2) == [["42", "0"], ["42", "1"]]


def test_kernels_compile_where_no_cache_can_be_written(tmp_path):
    # A file in the folder's place stops even root from writing there.
    for blocked in ("__pycache__", "home"):
        (tmp_path / blocked).touch()
    assert run_together(tmp_path, 1) == [["42", "1"]]
    assert not list(tmp_path.rglob("*.nbi"))
