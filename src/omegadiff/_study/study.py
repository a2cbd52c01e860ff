"""A study: one matrix on a log scale, the contrast that is asked of it, and how it was made."""

from dataclasses import dataclass, field, replace
from typing import TypeVar

import numpy as np
import pandas as pd

from omegadiff._archive import NOT_KEPT
from omegadiff._study.record import Record

BySample = TypeVar("BySample", pd.DataFrame, pd.Series)


@dataclass(frozen=True, eq=False)
class Trait:
    name: str
    values: pd.Series
    covariates: pd.DataFrame  # there may be no columns


@dataclass(frozen=True, eq=False)
class Contrast:
    """Whatever has a row for each sample holds the reference group first, and then the case.

    Along a trait, those two are its lowest and its highest third, and the middle third follows.
    """

    labels: tuple[str, str]
    sizes: tuple[int, int]
    paired: bool = False  # if so, each group's rows are in the order of the pairs
    units: pd.Series | None = None  # each sample's donor
    covariates: pd.DataFrame | None = None
    subgroups: pd.Series | None = None  # against the rest, each reference sample's own group
    trait: Trait | None = None

    def split(self, rows: BySample) -> tuple[BySample, BySample]:
        return rows.iloc[: self.sizes[0]], rows.iloc[self.sizes[0] : sum(self.sizes)]

    def as_x_and_y(self, rows: BySample) -> tuple[BySample, BySample]:
        """The statistics give x minus y, and results are case minus reference, so the case is x."""
        reference, case = self.split(rows)
        return case, reference

    def of_rows(self, rows: np.ndarray) -> "Contrast":
        """For some of the samples, by their numbers in rising order."""
        first, both = (int(np.sum(rows < end)) for end in np.cumsum(self.sizes))
        trait, subgroups = self.trait, self.subgroups
        return replace(
            self,
            sizes=(first, both - first),
            units=None if self.units is None else self.units.iloc[rows],
            covariates=None if self.covariates is None else self.covariates.iloc[rows],
            subgroups=None if subgroups is None else subgroups.iloc[rows[:first]],
            trait=trait and Trait(trait.name, trait.values.iloc[rows], trait.covariates.iloc[rows]),
        )

    @property
    def adjusted_for(self) -> pd.DataFrame:
        """The covariates, of two groups or of a trait. There may be no columns."""
        covariates = self.trait.covariates if self.trait else self.covariates
        return pd.DataFrame() if covariates is None else covariates

    @property
    def unit_counts(self) -> tuple[int, int] | None:
        if self.units is None:
            return None
        reference, case = self.split(self.units)
        return reference.nunique(), case.nunique()


@dataclass(frozen=True, eq=False)
class Study:
    values: pd.DataFrame  # samples by genes
    contrast: Contrast
    record: Record = field(default_factory=Record)
    # By kind of identifier, then by identifier: its columns, or why the gene has none.
    lookup: dict[str, dict[str, list[str] | str]] = field(default_factory=dict)
    samples: pd.DataFrame = field(default_factory=pd.DataFrame)  # the sample sheet
    # By gene: mean (on the log2 scale), log2_fold_change (case minus reference, before any
    # thinning), and at_floor ("reference" or "case" if it is at the noise floor there alone).
    levels: pd.DataFrame = field(default_factory=pd.DataFrame)
    # The values before thinning, the pooling of the rest and hidden factors, if any changed them.
    measured: pd.DataFrame | None = field(default=None, metadata=NOT_KEPT)

    @property
    def as_measured(self) -> pd.DataFrame:
        return self.values if self.measured is None else self.measured

    def with_values(self, values: pd.DataFrame) -> "Study":
        """Other values to test, in place of those that were measured."""
        return replace(self, values=values, measured=self.as_measured.astype(np.float32))

    @property
    def reference(self) -> pd.DataFrame:
        return self.contrast.split(self.values)[0]

    @property
    def case(self) -> pd.DataFrame:
        return self.contrast.split(self.values)[1]
