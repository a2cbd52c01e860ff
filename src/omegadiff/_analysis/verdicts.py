"""Every verdict: which pathways differ, which stand out, and the order in which they are told."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from omegadiff._analysis.extracted import Extracted
from omegadiff._analysis.records import Tested
from omegadiff._results.types import AnalysisResult, Background, PathwayDetail
from omegadiff._settings.statistics import PathwayTestSettings
from omegadiff._stats.arrays import Integers
from omegadiff._stats.pathway_tests import TESTS
from omegadiff._stats.pathway_tests.outcome import is_least_possible

Row = dict[Any, Any]

_NUMBERS = [
    *("p_value", "q_value", "effect", "specific_score", "p_specific", "q_specific", "resamples"),
    *("genes", "edges", "significant_edges", "significant_genes"),
    *("core_reference", "core_case", "recurs"),
    *(test.column for test in TESTS.values()),
]
_TEXTS = ["note", "id", "folder", "represented_by"]
# Each verdict, with the q-value that decides it. The last three are of cohorts: it differs in two
# or more, in whichever direction; they all change alike; one changes against the others.
_DECIDED_BY = {
    "differs": "q_value",
    "stands_out": "q_specific",
    "differs_twice": "q_replication",
    "replicated": "q_agreement",
    "opposed": "q_opposed",
}
_MOST_RUNNERS_UP = 3  # which is what the terminal's last lines have room for
_LEAST_RECURRING = 0.8  # of the subsamples: the power that studies are commonly planned for


def with_verdicts(table: pd.DataFrame, alpha: float) -> pd.DataFrame:
    """With a column for each verdict whose q-values the table has."""
    return table.assign(
        **{name: table[q] <= alpha for name, q in _DECIDED_BY.items() if q in table}
    )


def decide(records: list[Tested], test: PathwayTestSettings) -> list[Tested]:
    """With their verdicts and their places in the reading order; the smallest p-value first."""

    def evidence(record: Tested) -> tuple[float, float]:
        outcome = record.outcome(test.calibration)
        return outcome.pvalue, -outcome.excess

    records = sorted(filter(lambda r: r.outcomes, records), key=evidence) + [
        record for record in records if not record.outcomes
    ]
    names = ["q_value", "specific_score", "p_specific", "q_specific"]
    table = pd.DataFrame([[getattr(r, name) for name in names] for r in records], None, names)
    table["p_value"] = [place if r.outcomes else None for place, r in enumerate(records)]
    table = with_verdicts(table.astype(float), test.alpha)
    decided = zip(
        table["differs"], table["stands_out"], np.argsort(reading_order(table)), strict=True
    )
    return [
        replace(record, differs=differs, stands_out=stands_out, priority=int(place))
        for record, (differs, stands_out, place) in zip(records, decided, strict=True)
    ]


def reading_order(pathways: pd.DataFrame) -> Integers:
    """Those that stand out and then those that differ, both by `p_specific`; then the rest.

    Pathways that tie, as at the least p-value that their draws can give, go by their score.
    """
    kinds = [pathways["stands_out"], pathways["differs"], pathways["p_value"].notna()]
    part = np.select(kinds, [0, 1, 2], 3)
    keys = [key.where(part < 2) for key in (-pathways["specific_score"], pathways["p_specific"])]
    return np.lexsort(np.array([pathways["p_value"], *keys, part], float))


def joint_order(pathways: pd.DataFrame) -> Integers:
    """The replicated, the opposed, and then the rest. In each, those that stand out come first."""
    # Groups have none of these columns, and NaN goes last.
    cohorts = pathways.reindex(
        columns=["replicated", "opposed", "stands_out_in", "p_agreement", "agreement"]
    )
    again, against = cohorts["replicated"].eq(True), cohorts["opposed"].eq(True)
    keys = [
        np.select([again, against, pathways["p_value"].notna()], [0, 1, 2], 3),
        -cohorts["stands_out_in"].where(again),
        pathways["p_specific"].where(pathways["stands_out"]),
        cohorts["p_agreement"].where(again),
        -cohorts["agreement"].abs().where(again | against),
        pathways["p_value"],
        -pathways["effect"],
    ]
    return np.lexsort(np.array(keys[::-1], float))


def across_the_board(background: Background | None, alpha: float) -> bool:
    """Whether random gene sets differ more often than chance allows."""
    return background is not None and background.share_p_value <= alpha < background.share_differing


def holds(detail: PathwayDetail) -> bool:
    """Whether nothing that was tried puts the finding in doubt."""
    recurs = detail.recurrence
    if recurs and recurs.passed < _LEAST_RECURRING * recurs.tried:
        return False
    return all(variant.outcome == "holds" for variant in detail.variants)


def detailed(extracted: Extracted, records: list[Tested]) -> list[Tested]:
    """The pathways that get edges, a network and figures. A near-copy gets only a spare place.

    Those that the user has named come on top of the leading ones.
    """
    tested = [record for record in records if record.outcomes]
    tested.sort(key=lambda record: (record.represented_by is not None, record.priority))
    leading, named = extracted.settings.screen.details, extracted.always_detailed()
    chosen = tested[:leading] + [record for record in tested[leading:] if record.index in named]
    return sorted(chosen, key=lambda record: record.priority)


@dataclass(frozen=True, eq=False)
class Verdicts:
    table: pd.DataFrame
    """As `ranked_pathways` gives it, with `listed`: whether the row is on the short list."""
    alpha: float
    across_the_board: bool
    """Whether random gene sets differ more often than chance allows."""
    least_p_value: float
    """The smallest that the design allows, under the calibration in use."""

    @property
    def too_small(self) -> bool:
        """Whether no data could have passed, with so few ways to relabel the samples."""
        return self.least_p_value > self.alpha

    @property
    def tested(self) -> pd.DataFrame:
        return self.table[self.table["tested"]]

    def short_list(self) -> list[Row]:
        return self.table[self.table["listed"]].to_dict("records")

    def runners_up(self) -> list[Row]:
        """What to show where the short list is empty: pathways that differ, or else the nearest."""
        tested = self.tested
        differing = tested[tested["differs"]]
        distinct = differing[~differing["represented_by"].isin(differing["pathway"])]
        rows = distinct.head(_MOST_RUNNERS_UP) if len(distinct) else tested.nsmallest(1, "p_value")
        return rows.to_dict("records")


def judge(result: AnalysisResult) -> Verdicts:
    table, alpha = ranked_pathways(result), result.settings.test.alpha
    across = across_the_board(result.background, alpha)
    # Where any set of genes differs, a pathway that merely differs is no finding.
    found = table["stands_out"] | (table["differs"] & (not across))
    table["listed"] = found & ~table["represented_by"].isin(table.loc[found, "pathway"])
    return Verdicts(table, alpha, across, _least_p_value(result))


def _least_p_value(result: AnalysisResult) -> float:
    return result.least_p_value if result.settings.test.calibration == "permutation" else 0.0


def ranked_pathways(result: AnalysisResult) -> pd.DataFrame:
    """The pathways that stand out, then those that differ, then the rest; each part best first.

    Adds `tested`, `found` (by either verdict), `result` (all that in words), `needs_more_draws`
    (they could lower the p-value) and `at_design_floor` (only more samples could).
    """
    columns = dict.fromkeys([*result.pathways.columns, *_NUMBERS, *_TEXTS])
    table = result.pathways.reindex(columns=list(columns)).astype(dict.fromkeys(_NUMBERS, float))
    for name in _TEXTS:
        table[name] = table[name].astype(object).where(table[name].notna(), "")
    table["tested"] = table["p_value"].notna()
    table["found"] = table["differs"] | table["stands_out"]
    kinds = [table["stands_out"], table["differs"], table["tested"]]
    table["result"] = np.select(kinds, ["Stands out", "Differs", "No clear evidence"], "Not tested")

    table["at_design_floor"] = table["p_value"] < 1.001 * _least_p_value(result)
    table["needs_more_draws"] = (
        is_least_possible(table["p_value"], table["resamples"]) & ~table["at_design_floor"]
    )

    return table.iloc[reading_order(table)].reset_index(drop=True)
