"""Progress and time left for a whole analysis, though its batches run as separate jobs."""

import sys
import time
from pathlib import Path

from omegadiff._files import read_json, write_json

_EVERY = 15  # seconds


class Progress:
    """Each batch keeps a small file up to date, and reads the others'.

    `run` tells this screen's files from those that other settings left in the folder.
    """

    def __init__(self, folder: Path, run: str, batch: int, label: str, costs: list[float]) -> None:
        self._folder, self._run, self._label = folder, run, label
        self._file = folder / f"{run}-{batch}.json"
        self._count, self._cost = len(costs), sum(costs)
        self._done, self._spent = 0, 0.0
        self._started = self._said = time.monotonic()
        for stale in folder.glob("*-*.json"):
            if not stale.name.startswith(run):
                stale.unlink(missing_ok=True)

    def advance(self, cost: float, last: bool) -> None:
        self._done += 1
        self._spent += cost
        now = time.monotonic()
        if last or now - self._said >= _EVERY:
            self._said = now
            rate = self._spent / max(now - self._started, 1e-6)
            state = {"done": self._done, "spent": self._spent, "rate": rate, "last": last}
            write_json(self._file, state | {"time": time.time()})
            print(self._line(rate), file=sys.stderr, flush=True)

    def _line(self, own_rate: float) -> str:
        states = [read_json(path) for path in self._folder.glob(f"{self._run}-*.json")]
        done = sum(state["done"] for state in states)
        line = f"{self._label}: {done:,} of {self._count:,} pathways tested"
        if done >= self._count:
            return line
        # The work done lately, by whichever batches, says how many are running at once.
        window = max(time.monotonic() - self._started, 1e-6)
        lately = sum(
            min(state["spent"], state["rate"] * max(0, window - (time.time() - state["time"])))
            for state in states
        )
        left = (self._cost - sum(s["spent"] for s in states)) / max(lately / window, own_rate)
        return f"{line}, about {f'{left / 60:.0f} min' if left > 90 else f'{left:.0f} s'} left"
