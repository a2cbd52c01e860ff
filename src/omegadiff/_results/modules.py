"""The modules of one comparison. Pairs of values are (reference, case)."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

Direction = Literal["tighter", "looser"]
# Why a module is looser in one group than in the other:
#   floor    most of its genes are at the noise floor there
#   ceiling  their shared swing is narrower there, and nearly all its samples are high
#   low      the same, but nearly all are low
#   shared   their shared swing is narrower there
#   own      their own scatter is wider there
#   both     neither of those two outweighs the other
Reason = Literal["floor", "ceiling", "low", "shared", "own", "both"]

HUBS = 3  # as many as read well in a name


@dataclass(frozen=True, kw_only=True)
class Name:
    text: str
    source: Literal["gene set", "chromosome", "hubs"]
    genes: int = 0
    """How many of the module's genes are in that gene set or stretch."""


@dataclass(frozen=True, kw_only=True)
class Why:
    reason: Reason
    shared_ratio: float
    """Case over reference: the standard deviation that the genes share."""
    own_ratio: float
    """The same for what each has of its own."""
    level_change: float
    """The genes' median log2 fold change."""
    beyond: int
    """The looser group's samples above the other's median score; for `low`, those below it."""
    follows: str
    """The column of the sample sheet that the score goes with within the groups; or empty."""
    follows_share: float
    """Of the score's variance, what that column explains."""


class Retest(NamedTuple):
    """A changed module's test with one thing changed. It alters no q-value."""

    covariate: str  # the column that was added; empty where outliers were limited instead
    r: tuple[float, float]
    p_value: float
    holds: bool  # whether half of the change is left, and p is at most `test.alpha`


@dataclass(frozen=True, kw_only=True)
class Module:
    id: str
    """M1, M2 and so on. It and `name` are the same in all the comparisons of an analysis."""
    name: Name
    genes: list[str]
    """Those that this comparison can use. The most central comes first."""
    closeness: tuple[list[float], list[float]]
    """Each gene's correlation with the mean of the others."""
    r: tuple[float, float]
    """The mean correlation of its genes. Along a trait, in the lowest and the highest third."""
    interval: tuple[float, float]
    """For the change of `r`, at 95%."""
    p_value: float
    q_value: float
    draws: int
    changed: bool
    why: Why
    retests: list[Retest] = field(default_factory=list)

    @property
    def hubs(self) -> list[str]:
        return self.genes[:HUBS]

    @property
    def change(self) -> Direction:
        return "tighter" if self.r[1] > self.r[0] else "looser"

    @property
    def in_doubt(self) -> bool:
        return not all(retest.holds for retest in self.retests)

    @property
    def looser_group(self) -> int:
        return 0 if self.change == "tighter" else 1


@dataclass(frozen=True, kw_only=True, eq=False)
class Modules:
    found: list[Module] = field(default_factory=list)
    """The strongest evidence first."""
    absent: str = ""
    """Why there are none, as a sentence. Empty too in results from before there were modules."""
    genes_searched: int = 0
    common_change: Direction | None = None
    """The way that most modules move, if they do."""
    values: pd.DataFrame = field(default_factory=pd.DataFrame)
    """The study's samples, in its order, by the modules' genes: their levels as z-scores."""
    in_pathways: dict[str, list[str]] = field(default_factory=dict)
    """By pathway, the changed modules that it overlaps."""
    least_p_value: float = 0.0
    """That the relabellings allow. Along a trait it is the thirds', and not the pathways'."""

    @property
    def changed(self) -> list[Module]:
        return [module for module in self.found if module.changed]

    def by_id(self, wanted: str) -> Module | None:
        """`M1`, or `module M1`, which no pathway is likely to be called."""
        name = wanted.strip().upper().removeprefix("MODULE ")
        return next((module for module in self.found if module.id == name), None)

    def score(self, module: Module) -> pd.Series:
        scores = mean_score(self.values[module.genes].to_numpy())
        return pd.Series(scores, self.values.index, name=module.id)


def mean_score(z_scores: np.ndarray) -> np.ndarray:
    """For each sample, the mean of the genes that were measured in it."""
    with np.errstate(invalid="ignore"):
        return np.asarray(np.nansum(z_scores, axis=1, dtype=float) / np.isfinite(z_scores).sum(1))
