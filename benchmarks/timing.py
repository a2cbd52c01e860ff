"""Timing our code, its yardstick in scikit-learn, and other programs."""

import shlex
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np


def seconds(
    work: Callable[[], object], repeats: int = 3, clock: Callable[[], float] = time.process_time
) -> float:
    """The least of a few runs, which also leaves out compiling."""
    times = []
    for _ in range(repeats):
        start = clock()
        work()
        times.append(clock() - start)
    return min(times)


def nodewise_fit(*groups: np.ndarray) -> None:
    from sklearn.linear_model import Lasso  # kept out of the processes whose memory is measured

    for rows in groups:
        rows = (rows - rows.mean(0)) / rows.std(0)
        lasso = Lasso(2 * np.sqrt(np.log(rows.shape[1]) / len(rows)), fit_intercept=False)
        for gene in range(rows.shape[1]):
            lasso.fit(np.delete(rows, gene, axis=1), rows[:, gene])


@contextmanager
def other_program(command: str, **inputs: np.ndarray) -> Iterator[tuple[float, Path]]:
    """Run it on a folder of CSV files, and yield the seconds that it reports and that folder."""
    with tempfile.TemporaryDirectory() as name:
        for stem, values in inputs.items():
            np.savetxt(Path(name, f"{stem}.csv"), values, delimiter=",")
        subprocess.run([*shlex.split(command), name], check=True)
        yield float(np.loadtxt(Path(name, "seconds.csv"))), Path(name)
