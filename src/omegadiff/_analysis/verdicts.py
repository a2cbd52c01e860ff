"""Every verdict: which pathways differ, which stand out, and the order in which they are told."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from omegadiff._analysis.extracted import Extracted
from omegadiff._analysis.records import Tested
from omegadiff._results.types import AnalysisResult, Background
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
_MOST_RUNNERS_UP = 3
_NEAR_MISS = 2  # times the level


def differs(pathways: pd.DataFrame, alpha: float) -> "pd.Series[bool]":
    return pathways["q_value"] <= alpha


def stands_out(pathways: pd.DataFrame, alpha: float) -> "pd.Series[bool]":
    return pathways["q_specific"] <= alpha


def across_the_board(background: Background | None, alpha: float) -> bool:
    """Whether random gene sets differ more often than chance allows."""
    return background is not None and background.share_p_value <= alpha < background.share_differing


def reading_order(pathways: pd.DataFrame, alpha: float) -> Integers:
    """Those that stand out and then those that differ, both by `p_specific`; then the rest.

    Pathways that tie, as at the least p-value that their draws can give, go by their score.
    """
    tested = pathways["p_value"].notna()
    part = np.select([stands_out(pathways, alpha), differs(pathways, alpha), tested], [0, 1, 2], 3)
    keys = [key.where(part < 2) for key in (-pathways["specific_score"], pathways["p_specific"])]
    return np.lexsort(np.array([pathways["p_value"], *keys, part], float))


def differs_twice(pathways: pd.DataFrame, alpha: float) -> "pd.Series[bool]":
    """Whether it differs in two cohorts or more, in whichever direction."""
    return _of_cohorts(pathways, "q_replication") <= alpha


def replicated(pathways: pd.DataFrame, alpha: float) -> "pd.Series[bool]":
    """Whether the cohorts change alike. To differ in each of them is not enough."""
    return _of_cohorts(pathways, "q_agreement") <= alpha


def opposed(pathways: pd.DataFrame, alpha: float) -> "pd.Series[bool]":
    """Whether a cohort changes in the opposite way to the others."""
    return _of_cohorts(pathways, "q_opposed") <= alpha


def _of_cohorts(pathways: pd.DataFrame, column: str) -> "pd.Series[float]":
    """NaN in a table that is not of cohorts."""
    return pathways.reindex(columns=[column])[column]


def joint_order(pathways: pd.DataFrame, alpha: float) -> Integers:
    """The replicated, the opposed, and then the rest. In each, those that stand out come first."""
    again, against = replicated(pathways, alpha), opposed(pathways, alpha)
    keys = [
        np.select([again, against, pathways["p_value"].notna()], [0, 1, 2], 3),
        -_of_cohorts(pathways, "stands_out_in").where(again),
        pathways["p_specific"].where(stands_out(pathways, alpha)),  # NaN goes last
        _of_cohorts(pathways, "p_agreement").where(again),
        -_of_cohorts(pathways, "agreement").abs().where(again | against),
        pathways["p_value"],
        -pathways["effect"],
    ]
    return np.lexsort(np.array(keys[::-1], float))


def prioritize(records: list[Tested], alpha: float) -> list[Tested]:
    """The same records, which come by their evidence, each with its place in the reading order."""
    figures = ["q_value", "specific_score", "p_specific", "q_specific"]
    table = pd.DataFrame([[getattr(r, name) for name in figures] for r in records], None, figures)
    table["p_value"] = [place if r.outcomes else None for place, r in enumerate(records)]
    places = np.argsort(reading_order(table.astype(float), alpha)).tolist()
    return [replace(r, priority=place) for r, place in zip(records, places, strict=True)]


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

    def near_misses(self) -> list[Row]:
        """The distinct pathways that differ, and all but stand out."""
        near = self.tested.query("differs and not stands_out and represented_by == ''")
        return near[near["q_specific"] <= _NEAR_MISS * self.alpha].to_dict("records")

    def represented(self, row: Row) -> list[Row]:
        """The other pathways that carry this one's change."""
        return self.table[self.table["represented_by"] == row["pathway"]].to_dict("records")


def judge(result: AnalysisResult) -> Verdicts:
    table, alpha = ranked_pathways(result), level(result)
    across = across_the_board(result.background, alpha)
    # Where any set of genes differs, a pathway that merely differs is no finding.
    found = table["stands_out"] | (table["differs"] & (not across))
    table["listed"] = found & ~table["represented_by"].isin(table.loc[found, "pathway"])
    return Verdicts(table, alpha, across, _least_p_value(result))


def level(result: AnalysisResult) -> float:
    return float(result.settings.test.alpha)


def _least_p_value(result: AnalysisResult) -> float:
    return result.least_p_value if result.settings.test.calibration == "permutation" else 0.0


def ranked_pathways(result: AnalysisResult) -> pd.DataFrame:
    """The pathways that stand out, then those that differ, then the rest; each part best first.

    Adds `tested`, `differs`, `stands_out`, `result` (those three in words), `needs_more_draws`
    (they could lower the p-value) and `at_design_floor` (only more samples could).
    """
    columns = dict.fromkeys([*result.pathways.columns, *_NUMBERS, *_TEXTS])
    table = result.pathways.reindex(columns=list(columns)).astype(dict.fromkeys(_NUMBERS, float))
    for name in _TEXTS:
        table[name] = table[name].astype(object).where(table[name].notna(), "")
    table["tested"] = table["p_value"].notna()
    table["differs"] = differs(table, level(result))
    table["stands_out"] = stands_out(table, level(result))
    kinds = [table["stands_out"], table["differs"], table["tested"]]
    table["result"] = np.select(kinds, ["Stands out", "Differs", "No clear evidence"], "Not tested")

    table["at_design_floor"] = table["p_value"] < 1.001 * _least_p_value(result)
    table["needs_more_draws"] = (
        is_least_possible(table["p_value"], table["resamples"]) & ~table["at_design_floor"]
    )

    return table.iloc[reading_order(table, level(result))].reset_index(drop=True)
