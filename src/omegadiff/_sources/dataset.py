"""A study's values as they were stored, parsed once for every analysis that uses them."""

import os
from dataclasses import dataclass
from typing import Self

import pandas as pd

from omegadiff._sources.archive import frame_from_json, frame_to_json, load_archive, save_archive


@dataclass(frozen=True, eq=False)
class Dataset:
    expression: pd.DataFrame  # features by samples
    samples: pd.DataFrame  # text, and empty where unknown
    genes: pd.DataFrame  # each feature's identifiers, a column for each kind
    source: dict[str, str]  # name, and where known title, platform, organism, values, annotation
    samples_left_out: dict[str, str]  # with the reason

    def save(self, path: str | os.PathLike[str]) -> None:
        save_archive(
            path,
            "data set",
            self.expression.to_numpy(),
            samples=frame_to_json(self.samples),
            genes=frame_to_json(self.genes),
            source=self.source,
            samples_left_out=self.samples_left_out,
        )

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        values, rest = load_archive(path, "data set")
        samples, genes = frame_from_json(rest.pop("samples")), frame_from_json(rest.pop("genes"))
        expression = pd.DataFrame(values, genes.index, samples.index, copy=False)
        return cls(expression, samples, genes, **rest)
