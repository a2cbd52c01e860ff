"""Two groups of samples by genes, on a log scale, with a record of how they were made."""

import os
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd

from omegadiff._sources.archive import frame_from_json, frame_to_json, load_archive, save_archive


@dataclass(frozen=True, eq=False)
class Study:
    reference: pd.DataFrame
    case: pd.DataFrame
    covariates: tuple[pd.DataFrame, pd.DataFrame] | None
    paired: bool  # if so, the groups' rows are in the order of their pairs
    labels: tuple[str, str]
    checks: dict[str, Any]
    # By kind of identifier, then by identifier: its columns, or why the gene has none.
    lookup: dict[str, dict[str, list[str] | str]]

    def save(self, path: str | os.PathLike[str]) -> None:
        save_archive(
            path,
            "study",
            np.vstack([self.reference, self.case]),
            samples=[list(self.reference.index), list(self.case.index)],
            genes=list(self.reference.columns),
            covariates=self.covariates and [frame_to_json(table) for table in self.covariates],
            labels=self.labels,
            paired=self.paired,
            checks=self.checks,
            lookup=self.lookup,
        )

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        values, rest = load_archive(path, "study")
        (first, second), genes, saved = (
            rest.pop("samples"),
            rest.pop("genes"),
            rest.pop("covariates"),
        )
        return cls(
            reference=pd.DataFrame(values[: len(first)], first, genes, copy=False),
            case=pd.DataFrame(values[len(first) :], second, genes, copy=False),
            covariates=saved and (frame_from_json(saved[0]), frame_from_json(saved[1])),
            labels=tuple(rest.pop("labels")),
            **rest,
        )
