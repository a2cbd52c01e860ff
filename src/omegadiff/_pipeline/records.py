"""What the test jobs pass on about each pathway, and the files that carry it."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np

from omegadiff._files import whole_file
from omegadiff._stats.edge_rules import EdgeScores
from omegadiff._stats.norms import Verdict


@dataclass(frozen=True)
class Tested:
    index: int  # in the analysis's list of pathways
    dropped: dict[str, str]
    note: str | None = None  # why it could not be tested
    verdicts: dict[str, Verdict] | None = None  # by calibration
    p_max: float | None = None
    q_value: float | None = None

    def verdict(self, calibration: str) -> Verdict:
        if self.verdicts is None:
            raise LookupError(self.note)
        return self.verdicts[calibration]


def save_tested(path: str | Path, records: list[Tested]) -> None:
    with whole_file(path) as scratch:  # not write_json, since p = infinity is no strict JSON
        scratch.write_text(json.dumps([asdict(record) for record in records]), encoding="ascii")


def load_tested(path: str | Path) -> list[Tested]:
    def revived(entry: dict[str, Any]) -> Tested:
        stored = entry.pop("verdicts")
        return Tested(**entry, verdicts=stored and {k: Verdict(**v) for k, v in stored.items()})

    return [revived(entry) for entry in json.loads(Path(path).read_text(encoding="ascii"))]


def detailed(ranked: list[Tested], most: int) -> list[Tested]:
    """The pathways that get edges, a network and figures."""
    return [record for record in ranked if record.verdicts][:most]


def scores_file(folder: str | Path, index: int) -> Path:
    return Path(folder, f"{index}.npz")


def save_scores(path: Path, scores: EdgeScores) -> None:
    with whole_file(path) as scratch:
        np.savez(scratch, **scores._asdict())


def load_scores(path: Path) -> EdgeScores:
    with np.load(path) as stored:
        return EdgeScores(stored["w"], stored["q_values"], float(stored["kappa"]), stored["band"])
