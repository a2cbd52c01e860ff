"""A set of genes that changed, as each comparison or cohort of a joint result has it."""

import math
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, get_args

import pandas as pd

from omegadiff._results.columns import CONFIRMATIONS, table_of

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
    kind: Kind
    id: str
    """Such as M1, "core of Wnt signalling" or "partners lost by ESR1"."""
    name: str = ""
    """That of a module, unless it is only named by its hubs."""
    genes: list[str]
    """The strongest first. Partners follow the gene whose partners they are."""
    against: list[str] = field(default_factory=list)
    """Those that run against the others, and are counted with their sign reversed."""
    direction: str
    """Tighter or looser in the case group, where it was found."""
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
        return 1 if self.direction == "tighter" else -1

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


def confirmation_table(findings: list[Finding], cohorts: list[str]) -> pd.DataFrame:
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
