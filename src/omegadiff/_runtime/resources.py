"""Memory and time to ask a cluster for: from the size of the input, and doubled on each retry."""

import math
from pathlib import Path
from typing import NamedTuple

from omegadiff._checksums import size_of
from omegadiff._files import read_json
from omegadiff._progress import draw_cost
from omegadiff._runtime.receipts import read_receipt
from omegadiff._settings.statistics import SimulationSettings

_BASE_MB = 1500
_BASE_MINUTES = 15
_UNKNOWN_FILES = 50 * 2**20  # until the download has run
_UNKNOWN_PATHWAYS = [500]


class Needs(NamedTuple):
    megabytes: float = 0
    minutes: float = 0

    def mem_mb(self, attempt: int) -> int:
        return math.ceil((_BASE_MB + self.megabytes) * 2 ** (attempt - 1))

    def runtime(self, attempt: int) -> int:
        return math.ceil((_BASE_MINUTES + self.minutes) * 2 ** (attempt - 1))


def reading_needs(manifest: str) -> Needs:
    """A compressed text table takes up to 3 times its size as numbers, and is held a few times."""
    size = _UNKNOWN_FILES
    if Path(manifest).is_file():
        paths = [Path(entry["path"]) for entry in read_json(manifest)["files"]]
        size = sum(size_of(path) for path in paths if path.exists())
    return Needs(15 * size / 2**20, size / 2**20 / 20)


def resampling_needs(
    receipt: str, study: str, draws: int, threads: int, jobs: int = 1, most: int | None = None
) -> Needs:
    """For `draws` refits of each of the `most` largest pathways, shared among `jobs`.

    `receipt` is that of the job which found the pathways' genes, and may not exist yet.
    """
    try:
        sizes = sorted(read_receipt(receipt)["sizes"], reverse=True) or [0]
    except (OSError, KeyError, ValueError):
        sizes = _UNKNOWN_PATHWAYS
    study_mb = Path(study).stat().st_size / 2**20 if Path(study).is_file() else 0
    seconds = [draws * draw_cost(genes) for genes in sizes[:most]] or [0]
    memory = 3 * study_mb + threads * (300 + 250 * sizes[0] ** 2 / 2**20)
    return Needs(memory, (sum(seconds) / jobs + seconds[0]) / threads / 60)


def simulation_needs(settings: SimulationSettings, jobs: int) -> Needs:
    cells = len(settings.models) * len(settings.changed)
    cells *= len(settings.r) or settings.steps + 1
    draws = cells * settings.replications / jobs * settings.resamples
    return Needs(250 * settings.genes**2 / 2**20, draws * draw_cost(settings.genes) / 60)
