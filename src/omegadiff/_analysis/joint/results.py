"""A joint result. Its parts are the comparisons or cohorts that it is made from."""

import math
from dataclasses import dataclass
from typing import NamedTuple
from urllib.parse import quote

import pandas as pd

from omegadiff._analysis.extracted import Extracted
from omegadiff._results.types import Asked, Core
from omegadiff._settings.config import SharedSettings
from omegadiff._settings.groups import GroupSettings
from omegadiff._stats.arrays import Flags, Floats, Integers


class Draws(NamedTuple):
    """How many were made."""

    fewest: int  # this and `most`: for one pathway in one part
    most: int
    agreement: int


@dataclass(frozen=True)
class Joined:
    """What `join` passes on."""

    pathways: pd.DataFrame  # in the report's order
    comparisons: pd.DataFrame  # for each row of `pathways`, a row for each part
    draws: Draws


@dataclass(frozen=True)
class PartSummary:
    """One comparison or cohort."""

    title: str
    groups: GroupSettings
    labels: tuple[str, str]  # this and `sizes`: reference, then case
    sizes: tuple[int, int]
    folder: str  # of its own results, from that of the joint ones
    anchors: dict[int, str]  # by row of the joint table, the pathways that its report details
    cores: dict[int, Core]  # by row, for the leading pathways whose change it shows
    random_share: float | None  # of random gene sets that differ, where they differ at all
    factors: int  # hidden factors that were taken out
    fingerprint: str = ""  # see `AnalysisResult`

    @property
    def link(self) -> str:
        return quote(f"{self.folder}/report.html")


@dataclass(frozen=True, eq=False)
class JointPairs:
    """One pathway's pairs that pass, or else its best few. The arrays have a row for each."""

    genes: int  # those that every part has
    table: pd.DataFrame  # gene_a, gene_b, p_value, q_value, significant, and more for cohorts
    scores: Floats  # [pair, part]: positive where the partial correlation is higher in the case
    partials: Floats  # [pair, part, reference or case]
    agreement: Integers  # [pair, part]. Groups: 1 if that comparison passes. Cohorts: 1, 0 or -1


@dataclass(frozen=True, eq=False)
class JointResult:
    name: str
    kind: str  # groups or cohorts
    parts: list[PartSummary]
    pathways: pd.DataFrame  # pathways.tsv
    comparisons: pd.DataFrame  # comparisons.tsv: for each row of `pathways`, one for each part
    pairs: dict[int, JointPairs]  # by row of `pathways`
    own_warnings: list[str]
    part_warnings: list[str]
    settings: SharedSettings
    asked: list[Asked]  # the one analysis that its comparisons stand for, or one for each cohort
    draws: Draws
    passed_over: dict[str, str]  # the values of `by` that have no comparison, with the reason

    @property
    def alpha(self) -> float:
        return self.settings.test.alpha

    @property
    def warnings(self) -> list[str]:
        return self.own_warnings + self.part_warnings

    @property
    def differs(self) -> "pd.Series[bool]":
        return self.pathways["differs"]

    @property
    def stands_out(self) -> "pd.Series[bool]":
        return self.pathways["stands_out"]

    @property
    def order(self) -> list[int]:
        """The rows that were tested. They come first, and in the order of the report."""
        return list(range(self.pathways["p_value"].count()))

    @property
    def replicated(self) -> "pd.Series[bool]":
        return self._of_cohorts("replicated")

    @property
    def opposed(self) -> "pd.Series[bool]":
        return self._of_cohorts("opposed")

    @property
    def differs_twice(self) -> "pd.Series[bool]":
        return self._of_cohorts("differs_twice")

    @property
    def by(self) -> str | None:
        return self.parts[0].groups.by

    @property
    def traits(self) -> list[str]:
        """Cohorts may name theirs differently. It is empty where groups were compared."""
        return list(dict.fromkeys(filter(None, (part.groups.trait for part in self.parts))))

    @property
    def values(self) -> list[str]:
        """Those of `by` in which the comparison was made."""
        return list(dict.fromkeys(filter(None, (part.groups.value for part in self.parts))))

    @property
    def against_rest(self) -> bool:
        return bool(self.parts[0].groups.against)

    @property
    def titles(self) -> list[str]:
        return [part.title for part in self.parts]

    @property
    def groups(self) -> list[str]:
        if self.against_rest:
            return list(dict.fromkeys(part.labels[1] for part in self.parts))
        return group_labels([part.labels for part in self.parts])

    @property
    def against_reference(self) -> bool:
        """Whether some groups were not compared with each other."""
        compared = len({part.labels for part in self.parts})
        return not self.against_rest and compared < math.comb(len(self.groups), 2)

    def by_part(self, column: str) -> Floats:
        """A column of `comparisons` as [pathway, part]."""
        return self.comparisons[column].to_numpy(float).reshape(-1, len(self.parts))

    def in_parts(self, verdict: str) -> Flags:
        """`differs` or `stands_out` in each part by itself, as [pathway, part]."""
        return self.by_part(verdict) == 1

    def _of_cohorts(self, verdict: str) -> "pd.Series[bool]":
        return self.pathways.reindex(columns=[verdict], fill_value=False)[verdict]


def title_of(kind: str, part: Extracted) -> str:
    if kind == "cohorts":
        return part.name
    groups, versus = part.settings.groups, " vs ".join(part.study.contrast.labels[::-1])
    if groups.value is None:
        return versus
    return f"{groups.value}: {versus}" if groups.compare else groups.value


def group_labels(comparisons: list[tuple[str, str]]) -> list[str]:
    return list(dict.fromkeys(label for labels in comparisons for label in labels))
