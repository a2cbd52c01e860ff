"""A joint result. Its parts are the comparisons or cohorts that it is made from."""

from dataclasses import dataclass, field
from typing import NamedTuple
from urllib.parse import quote

import pandas as pd

from omegadiff._analysis.extracted import Extracted
from omegadiff._results.findings import Finding, confirmation_table
from omegadiff._results.types import Asked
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
    counted: tuple[int, str]  # as `Extracted.independent` gives it
    folder: str  # of its own results, from that of the joint ones
    anchors: dict[int, str]  # by row of the joint table, the pathways that its report details
    random_share: float | None  # of random gene sets that differ, where they differ at all
    factors: int  # hidden factors that were taken out
    modules: tuple[str, ...] = ()  # the ids of those that it tested
    common_change: str | None = None  # the way that most of them move, if they do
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
    # Of groups, the modules that change anywhere. Of cohorts, all that was carried to the others.
    findings: list[Finding] = field(default_factory=list)

    @property
    def alpha(self) -> float:
        return self.settings.test.alpha

    @property
    def warnings(self) -> list[str]:
        return self.own_warnings + self.part_warnings

    @property
    def order(self) -> list[int]:
        """The rows that were tested. They come first, and in the order of the report."""
        return list(range(self.pathways["p_value"].count()))

    @property
    def confirmations(self) -> pd.DataFrame | None:
        return confirmation_table(self.findings, self.titles) if self.kind == "cohorts" else None

    @property
    def design(self) -> GroupSettings:
        """The first part's. All have a trait or none has, and comparisons share the rest."""
        return self.parts[0].groups

    @property
    def titles(self) -> list[str]:
        return [part.title for part in self.parts]

    @property
    def groups(self) -> list[str]:
        if self.design.against:
            return list(dict.fromkeys(part.labels[1] for part in self.parts))
        return group_labels([part.labels for part in self.parts])

    def by_part(self, column: str) -> Floats:
        """A column of `comparisons` as [pathway, part]."""
        return self.comparisons[column].to_numpy(float).reshape(-1, len(self.parts))

    def in_parts(self, verdict: str) -> Flags:
        """`differs` or `stands_out` in each part by itself, as [pathway, part]."""
        return self.by_part(verdict) == 1


def title_of(part: Extracted) -> str:
    groups, versus = part.settings.groups, " vs ".join(part.study.contrast.labels[::-1])
    if not groups.is_several:  # a cohort is an analysis of its own
        return part.name
    if groups.value is None:
        return versus
    return f"{groups.value}: {versus}" if groups.compare else groups.value


def group_labels(comparisons: list[tuple[str, str]]) -> list[str]:
    return list(dict.fromkeys(label for labels in comparisons for label in labels))
