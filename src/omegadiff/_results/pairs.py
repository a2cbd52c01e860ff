"""Plain correlations that change: among a set's genes, and between one gene and all others."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from omegadiff._stats.arrays import Floats


class KnownShare(NamedTuple):
    """How many pairs are known interactions, among those that were tested and that changed."""

    tested: int
    known: int
    changed: int
    known_changed: int
    p_value: float  # of so many changed ones, were the genes' names shuffled
    commoner: bool  # whether they are, at `test.alpha`


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Pairs:
    """Arrays have a value for each pair of `genes`: the upper triangle, row by row."""

    genes: list[str]
    values: tuple[NDArray[np.float32], NDArray[np.float32]]
    """Samples by genes, as they were tested, in the reference and the case group."""
    correlations: tuple[Floats, Floats]
    scores: Floats
    q_values: Floats
    fdr: float
    draws: int
    direct: NDArray[np.bool_]
    known: NDArray[np.bool_] | None = None
    """This and the next are None where no interactions were given."""
    known_share: KnownShare | None = None

    @property
    def changed(self) -> NDArray[np.bool_]:
        return self.q_values <= self.fdr


class PartnerSet(NamedTuple):
    """A module or gene set that holds more of a gene's changed partners than chance would."""

    change: str  # of those partners: tighter, looser or reversed
    name: str
    partners: int
    genes: int  # that were tested


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Partners:
    gene: str
    table: pd.DataFrame
    """The rows of partners/<gene>.tsv. There are none if the gene could not be tested."""
    untested: str = ""
    """Why it could not."""
    p_value: float
    fdr: float
    draws: int
    switched_off: int | None = None
    """The group (0 or 1) in which the gene is at the noise floor, if it is in one alone."""
    modules: list[PartnerSet] = field(default_factory=list)
    sets: list[PartnerSet] = field(default_factory=list)
    known_share: KnownShare | None = None

    @property
    def changed(self) -> pd.DataFrame:
        return self.table[self.table["q_value"] <= self.fdr]

    def falling_in(self, way: str) -> list[PartnerSet]:
        return [each for each in self.modules + self.sets if each.change == way]
