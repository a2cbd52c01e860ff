"""What the steps pass on about each pathway."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from omegadiff._results.types import Background, Core, Course, Recurrence, Variant
from omegadiff._stats.arrays import Floats
from omegadiff._stats.edge_tests.scores import EdgeScores
from omegadiff._stats.pairs.changes import Changes
from omegadiff._stats.pathway_tests.outcome import Outcome
from omegadiff._study.record import HiddenFactor


@dataclass(frozen=True)
class Tested:
    index: int  # in the analysis's list of pathways
    dropped: dict[str, str]
    note: str | None = None  # why it could not be tested
    outcomes: dict[str, Outcome] | None = None  # by the name of the test
    q_value: float | None = None
    effect: float | None = None
    shares: list[float] = field(default_factory=list)  # of the effect, for each gene not dropped
    specific_effect: float | None = None  # damped and on ranks, as it is compared with random sets
    specific_score: float | None = None  # a z-score against random sets like it
    p_specific: float | None = None
    q_specific: float | None = None
    differs: bool = False  # this and the next are decided by `verdicts.decide`
    stands_out: bool = False
    represented_by: str | None = None  # the better pathway that carries the same change
    priority: int = 0  # its place in the order in which pathways deserve attention

    def outcome(self, test: str) -> Outcome:
        if self.outcomes is None:
            raise LookupError(self.note)
        return self.outcomes[test]

    def kept(self, genes: list[str]) -> list[str]:
        """Those of the pathway's matched `genes` that its test could use."""
        return [gene for gene in genes if gene not in self.dropped]


# [pathway, part]. The parts are comparisons or cohorts, and one analysis is one part. None is for a
# pathway that is not among a part's gene sets.
Records = list[list[Tested | None]]


def figures(records: Records, figure: Callable[[Tested], float | None]) -> Floats:
    """One figure of each record as [pathway, part], and NaN where there was no test."""
    return np.array(
        [[figure(r) if r and r.outcomes else None for r in row] for row in records], float
    )


def with_figures(records: Records, **columns: Floats) -> Records:
    """`columns` are [pathway, part], and are named for fields of `Tested`. NaN changes nothing."""

    def changed(record: Tested, place: tuple[int, int]) -> Tested:
        known = {name: own.item(place) for name, own in columns.items() if not np.isnan(own[place])}
        return replace(record, **known)  # type: ignore[arg-type]

    return [
        [record and changed(record, (row, at)) for at, record in enumerate(own)]
        for row, own in enumerate(records)
    ]


def of_part(records: Records, part: int) -> list[Tested]:
    return [record for row in records if (record := row[part])]


@dataclass(frozen=True)
class Ranked:
    """Every pathway, and what was found of the study as a whole."""

    records: list[Tested]  # the smallest p-value first, and the untested last
    background: Background | None
    no_background: str  # why there is none
    factors: list[HiddenFactor]


@dataclass(frozen=True, kw_only=True)
class Examined:
    """What the permutations found of a detailed pathway. `PathwayDetail` explains the fields."""

    scores: EdgeScores
    pairs: Changes
    core: Core
    course: Course | None
    variants: list[Variant]
    untried_columns: list[str]
    recurrence: Recurrence | None
    pvalues: pd.DataFrame
    effect_interval: tuple[float, float] | None


@dataclass(frozen=True)
class Network:
    delta: Floats  # this and `stability` have a value for each pair of genes
    stability: Floats
    path: pd.DataFrame
    facts: dict[str, Any]  # method, selection, penalty, edges, certificate, path_end
    warnings: list[str]


@dataclass(frozen=True)
class TestedGene:
    """One gene against each of the others."""

    gene: str
    others: list[str]
    changes: Changes
    untested: str = ""  # why there are none
