"""A joint result and its findings. Its parts are the comparisons or cohorts that it is made of."""

import math
from dataclasses import dataclass, field
from itertools import compress
from typing import Literal, NamedTuple, get_args
from urllib.parse import quote

import numpy as np
import pandas as pd

from omegadiff._results.columns import CONFIRMATIONS, table_of
from omegadiff._results.types import Asked
from omegadiff._settings.config import SharedSettings
from omegadiff._settings.groups import GroupSettings
from omegadiff._stats.arrays import Flags, Floats, Integers

Kind = Literal["module", "partners", "core"]
KINDS: tuple[Kind, ...] = get_args(Kind)
# What another cohort can say of a finding, the weightiest first. `CONFIRMATIONS` explains them.
Answer = Literal["confirmed", "opposed", "not found", "too small to tell", "too few genes"]
ANSWERS: tuple[Answer, ...] = get_args(Answer)
# The cohort that found it says one of the next two, and a comparison one of the last four.
SeenAs = Literal[Answer, "found", "lead", "tighter", "looser", "no clear change"]


class Seen(NamedTuple):
    genes: list[str]  # those that were measured there, under that study's names
    outcome: SeenAs
    r: tuple[float, float] = (math.nan, math.nan)  # their mean, in the reference and the case
    interval: tuple[float, float] = (math.nan, math.nan)  # for the change of `r`, at 95%
    p_value: float = math.nan
    q_value: float = math.nan
    p_opposed: float = math.nan  # this and the next: of a change the other way than was found
    q_opposed: float = math.nan

    @property
    def change(self) -> float:
        return self.r[1] - self.r[0]

    @property
    def strength(self) -> float:
        """The change over the width of its interval, which orders those whose p-values tie."""
        width = self.interval[1] - self.interval[0]
        return abs(self.change) / width if width > 0 else 0.0


@dataclass(frozen=True, kw_only=True)
class Finding:
    """A set of genes that changed, as each part has it."""

    kind: Kind
    id: str
    """Such as M1, "core of Wnt signalling" or "ESR1 partners whose r falls"."""
    name: str = ""
    """That of a module, unless it is only named by its hubs."""
    genes: list[str]
    """The strongest first. Partners follow the gene whose partners they are."""
    against: list[str] = field(default_factory=list)
    """Those that run against the others, and are counted with their sign reversed."""
    direction: str
    """Tighter or looser in the case group. Partners' r, which may be negative, rises or falls."""
    found_in: str = ""
    """The cohort. Comparisons share their modules, and leave it empty."""
    anchor: str = ""
    """Its place in the report of the part that found it."""
    seen: list[Seen] = field(default_factory=list)
    """In each part."""
    same_as: tuple[str, str] | None = None
    """The cohort and the id of an earlier finding with mostly the same genes."""

    @property
    def sign(self) -> int:
        return 1 if self.direction in ("tighter", "rises") else -1

    @property
    def members(self) -> list[str]:
        return self.genes[1:] if self.kind == "partners" else self.genes

    @property
    def is_lead(self) -> bool:
        """For a core: its pathway does not differ where it was found, or has no clear core."""
        return any(each.outcome == "lead" for each in self.seen)

    @property
    def title(self) -> str:
        return f"{self.id} {self.name}" if self.name else self.id[0].upper() + self.id[1:]

    @property
    def is_opposed(self) -> bool:
        return any(each.outcome == "opposed" for each in self.seen)

    @property
    def outcome(self) -> SeenAs:
        """The weightiest that another cohort says. A module of comparisons is only found."""
        said = [each.outcome for each in self.seen]
        return next((answer for answer in ANSWERS if answer in said), "found")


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
    no_modules: str = ""  # why it has none
    partners: dict[str, int] = field(default_factory=dict)  # by tested gene, how many change

    @property
    def link(self) -> str:
        return quote(f"{self.folder}/report.html")


@dataclass(frozen=True, eq=False)
class JointPairs:
    """One pathway's pairs that pass, or else its best few. The arrays have a row for each."""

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
    version: str = ""  # of omegadiff, which joined the parts; 0.3.0 did not record it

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
        return _confirmation_table(self.findings, self.titles) if self.kind == "cohorts" else None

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


def group_labels(comparisons: list[tuple[str, str]]) -> list[str]:
    return list(dict.fromkeys(label for labels in comparisons for label in labels))


def _confirmation_table(findings: list[Finding], cohorts: list[str]) -> pd.DataFrame:
    rows = []
    for finding in findings:
        found = finding.seen[cohorts.index(finding.found_in)]
        twin = finding.same_as and " in ".join(finding.same_as[::-1])
        rows += [
            (
                *(finding.found_in, finding.id, cohort, len(seen.genes), *seen.r),
                *(seen.p_value, seen.q_value, seen.outcome == "confirmed", seen.outcome),
                *(seen.q_opposed, *seen.interval, finding.kind, finding.name, finding.direction),
                *(len(finding.genes), *found.r, finding.is_lead, twin, ", ".join(seen.genes)),
                ", ".join(finding.against),
            )
            for cohort, seen in zip(cohorts, finding.seen, strict=True)
            if cohort != finding.found_in
        ]
    return table_of(rows, CONFIRMATIONS)


def edge_table(result: JointResult, pairs: JointPairs) -> pd.DataFrame:
    """The joint edges.tsv: each pair in every group, or in every cohort."""

    def named(names: list[str], mark: int) -> list[str]:
        return ["; ".join(compress(names, row == mark)) for row in pairs.agreement]

    names = result.titles
    columns: dict[str, object] = {}
    if result.design.by:
        columns["differs_in"] = named(names, 1)
        for place, name in enumerate(names):
            columns |= _both_sides(pairs, place, name)
    elif result.design.compare:
        columns["differs_in"] = named(names, 1)
        for label, partials in zip(result.groups, _group_partials(result, pairs).T, strict=True):
            columns[f"partial_{label}"] = partials
    else:
        columns |= {"agrees_in": named(names, 1), "opposed_in": named(names, -1)}
        for place, name in enumerate(names):
            columns[f"z_{name}"] = pairs.scores[:, place]
            columns |= _both_sides(pairs, place, name)
    return pairs.table.assign(**columns)  # type: ignore[arg-type]


def _both_sides(pairs: JointPairs, place: int, name: str) -> dict[str, object]:
    reference, case = pairs.partials[:, place].T
    return {f"partial_reference_{name}": reference, f"partial_case_{name}": case}


def _group_partials(result: JointResult, pairs: JointPairs) -> Floats:
    """[pair, group]. Two groups are fitted with one penalty, so a group's fits are averaged."""
    if result.design.against:
        return pairs.partials[:, :, 1]
    labels = np.array([part.labels for part in result.parts])
    means = [
        pd.DataFrame(pairs.partials[:, labels == label]).mean(axis=1) for label in result.groups
    ]
    return np.column_stack(means)
