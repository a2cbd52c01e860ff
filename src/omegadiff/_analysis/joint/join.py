"""Lining up each pathway's tests in the comparisons or cohorts, and joining them."""

from collections import Counter
from dataclasses import replace
from itertools import combinations

import numpy as np

from omegadiff._analysis.extracted import Extracted
from omegadiff._analysis.joint.agreement import cohorts_agreement
from omegadiff._analysis.joint.results import ABSENT, Joined
from omegadiff._analysis.joint.rows import Records, figures, joint_tables
from omegadiff._analysis.more_draws import ByIndex, draw_further
from omegadiff._analysis.records import Ranked, by_evidence
from omegadiff._analysis.standing_out import settle
from omegadiff._analysis.verdicts import prioritize
from omegadiff._errors import OmegadiffError, listing, warn
from omegadiff._settings.config import SharedSettings
from omegadiff._stats.arrays import Integers
from omegadiff._stats.joint.pvalues import (
    Reported,
    adjusted,
    hidden_by_floor,
    reported_of_cohorts,
    reported_of_groups,
)
from omegadiff._stats.pathway_tests.outcome import is_least_possible
from omegadiff._stats.resampling.stopping import GROWTH

_ENOUGH_SHARED = 0.5  # of a pathway's genes in the cohort that has fewer


def join_groups(
    parts: list[Extracted], ranked: list[Ranked], threads: int
) -> tuple[Joined, list[Ranked]]:
    """The joint tables, and each comparison's ranking with q-values over all the comparisons."""
    settings = parts[0].settings
    indices = np.tile(np.arange(len(parts[0].listed))[:, None], len(parts))
    records = _drawn_further(parts, ranked, indices, reported_of_groups, settings, threads)
    by_part = [{each.index: each for each in own if each} for own in zip(*records, strict=True)]
    records = _lined_up(settle(parts, by_part, threads), indices)
    calibration, alpha = settings.test.calibration, settings.test.alpha
    q_values = adjusted(figures(records, lambda record: record.outcome(calibration).pvalue))
    for row, place in np.ndindex(q_values.shape):
        if record := records[row][place]:
            records[row][place] = replace(record, q_value=_or_none(q_values.item(row, place)))
    columns = (
        by_evidence(list(filter(None, own)), calibration) for own in zip(*records, strict=True)
    )
    rankings = [
        replace(own, records=prioritize(column, alpha))
        for own, column in zip(ranked, columns, strict=True)
    ]
    return joint_tables("groups", parts, indices, records, records, settings), rankings


def join_cohorts(
    name: str, parts: list[Extracted], ranked: list[Ranked], settings: SharedSettings, threads: int
) -> Joined:
    indices = _matched(parts)
    own = _lined_up(list(map(_by_index, ranked)), indices)
    tested = np.isfinite(figures(own, lambda record: 0))
    for place, part in enumerate(parts):
        if not (tested[:, place] & (tested.sum(axis=1) > 1)).any():
            names = [part.listed[index].name for index in part.testable()]
            raise OmegadiffError(
                f"combine {name!r}: no other cohort tests any pathway of {part.name!r}, such as "
                f"{listing(names, 3)}. Pathways are matched by name, so give the cohorts the same "
                "`pathways`."
            )
    _warn_of_different_genes(parts, indices, tested)
    refined = _drawn_further(parts, ranked, indices, reported_of_cohorts, settings, threads)
    agreement = cohorts_agreement(parts, indices, tested, settings)
    return joint_tables("cohorts", parts, indices, own, refined, settings, agreement)


def _matched(parts: list[Extracted]) -> Integers:
    """[pathway, cohort]: its index there. By name; and by id too, where a name is used twice."""
    counts = [Counter(each.name for each in part.listed) for part in parts]
    repeated = {name for own in counts for name, count in own.items() if count > 1}
    rows: dict[tuple[str, str], list[int]] = {}
    for place, part in enumerate(parts):
        for index, each in enumerate(part.listed):
            key = (each.name, each.id if each.name in repeated else "")
            rows.setdefault(key, [ABSENT] * len(parts))[place] = index
    return np.array(list(rows.values()))


def _by_index(ranked: Ranked) -> ByIndex:
    return {record.index: record for record in ranked.records}


def _lined_up(by_index: list[ByIndex], indices: Integers) -> Records:
    return [[own.get(i) for own, i in zip(by_index, row, strict=True)] for row in indices.tolist()]


def _warn_of_different_genes(parts: list[Extracted], indices: Integers, tested: np.ndarray) -> None:
    unlike = []
    for row, present in zip(indices, tested, strict=True):
        places = np.flatnonzero(present)
        genes = [set(map(str.upper, parts[p].columns_by_member(row[p]))) for p in places]
        if any(
            len(a & b) < _ENOUGH_SHARED * min(len(a), len(b)) for a, b in combinations(genes, 2)
        ):
            unlike.append(parts[places[0]].listed[row[places[0]]].name)
    if unlike:
        warn(
            f"In {len(unlike):,} of the pathways ({listing(unlike, 3)}), two cohorts have under "
            "half of their genes in common, so they hardly ask the same question. Check that both "
            "use the same gene sets."
        )


def _drawn_further(
    parts: list[Extracted],
    ranked: list[Ranked],
    indices: Integers,
    reported: Reported,
    settings: SharedSettings,
    threads: int,
) -> Records:
    """With more draws wherever too few keep a joint q-value above the level."""
    calibration, alpha = settings.test.calibration, settings.test.alpha
    most = settings.screen.max_resamples

    def state(records: Records) -> tuple[np.ndarray, ...]:
        pvalues = figures(records, lambda record: record.outcome(calibration).pvalue)
        draws = figures(records, lambda record: record.outcome(calibration).resamples)
        exhausted = figures(records, lambda record: record.outcome(calibration).exhausted) == 1
        return pvalues, draws, is_least_possible(pvalues, draws), exhausted

    def choose(latest: list[ByIndex]) -> list[dict[int, int]]:
        pvalues, draws, floored, exhausted = state(_lined_up(latest, indices))
        can_go_on = floored & ~exhausted & (draws < most)
        wanted = hidden_by_floor(pvalues, can_go_on, 1 / (most + 1), reported, alpha)
        counts = np.minimum(GROWTH * (draws + 1) - 1, most)
        return [
            {int(indices[row, place]): int(counts[row, place]) for row in np.flatnonzero(own)}
            for place, own in enumerate(wanted.T)
        ]

    records = _lined_up(draw_further(parts, list(map(_by_index, ranked)), choose, threads), indices)
    pvalues, _, floored, exhausted = state(records)
    for held, limit, remedy in (
        (floored & ~exhausted, "its draws", "Raise screen.max_resamples"),
        (floored & exhausted, "so few samples", "Test fewer pathways, or add samples"),
    ):
        if hidden := hidden_by_floor(pvalues, held, 1e-12, reported, alpha).any(axis=1).sum():
            warn(
                f"For {hidden:,} of the pathways, a p-value is the smallest that {limit} can give, "
                f"and yet not small enough for a joint q <= {alpha:g}. {remedy}."
            )
    return records


def _or_none(value: float) -> float | None:
    return None if np.isnan(value) else float(value)
