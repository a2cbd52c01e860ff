"""Gathering everything about several groups or cohorts for their tables and their report."""

import math
from collections import Counter
from dataclasses import replace

import pandas as pd

from omegadiff._analysis.gather import Analysed
from omegadiff._analysis.joint.cores import leading_cores
from omegadiff._analysis.joint.results import Joined, JointPairs, JointResult, PartSummary, title_of
from omegadiff._analysis.verdicts import across_the_board, detailed
from omegadiff._names import folder_name
from omegadiff._results.types import Core
from omegadiff._settings.config import SharedSettings

_CORE_COLUMNS = {"core": object, "change": object, "core_reference": float, "core_case": float}


def gather_joint(
    name: str,
    kind: str,
    parts: dict[str, Analysed],
    joined: Joined,
    pairs: dict[int, JointPairs],
    warnings: list[str],
    settings: SharedSettings,
    passed_over: dict[str, str] | None = None,
) -> JointResult:
    """`parts` are by their folders, as seen from the joint result's. `warnings` are its own."""
    cores = leading_cores(list(parts.values()), joined, pairs, settings.test.alpha)
    summaries = [
        _summary(kind, folder, part, joined.indices[:, place].tolist(), cores[place])
        for place, (folder, part) in enumerate(parts.items())
    ]
    table = joined.pathways.copy()
    table.insert(list(table).index("id"), "significant_edges", pd.NA)
    table.insert(list(table).index("note"), "folder", math.nan)

    titles = [summary.title for summary in summaries]
    asked = [part.result.asked for part in parts.values()]
    joint = JointResult(
        name=name,
        kind=kind,
        parts=summaries,
        pathways=table.astype({"significant_edges": "Int64", "folder": object}),
        comparisons=_with_cores(joined.comparisons, summaries),
        pairs={},
        indices=joined.indices,
        own_warnings=warnings,
        part_warnings=_told_once(titles, [part.result.warnings for part in parts.values()]),
        settings=settings,
        asked=asked if kind == "cohorts" else asked[:1],
        draws=joined.draws,
        passed_over=passed_over or {},
    )
    return with_pairs(joint, pairs)


def with_pairs(joint: JointResult, pairs: dict[int, JointPairs]) -> JointResult:
    """With the pairs of further pathways, by row."""
    table = joint.pathways.copy()
    names = table[["pathway", "id"]].fillna("").to_numpy()
    for row, own in pairs.items():
        table.loc[row, "significant_edges"] = own.table["significant"].sum()
        table.loc[row, "folder"] = folder_name(*names[row])
    return replace(joint, pathways=table, pairs=joint.pairs | pairs)


def _with_cores(comparisons: pd.DataFrame, parts: list[PartSummary]) -> pd.DataFrame:
    rows = {
        row * len(parts) + place: (", ".join(core.genes), core.change, *core.coherence)
        for place, part in enumerate(parts)
        for row, core in part.cores.items()
    }
    cores = pd.DataFrame(list(rows.values()), list(rows), list(_CORE_COLUMNS)).astype(_CORE_COLUMNS)
    at = list(comparisons).index("resamples")
    return comparisons.iloc[:, :at].join(cores).join(comparisons.iloc[:, at:])


def _summary(
    kind: str, folder: str, part: Analysed, indices: list[int], cores: dict[int, Core]
) -> PartSummary:
    extracted, background = part.extracted, part.ranked.background
    chosen = (record.index for record in detailed(extracted, part.ranked.records))
    by_index = dict(zip(chosen, part.result.details, strict=True))
    details = {row: by_index[index] for row, index in enumerate(indices) if index in by_index}
    across = across_the_board(background, extracted.settings.test.alpha)
    return PartSummary(
        title=title_of(kind, extracted),
        groups=extracted.settings.groups,
        labels=extracted.study.contrast.labels,
        sizes=extracted.study.contrast.sizes,
        folder=folder,
        anchors={row: detail.folder for row, detail in details.items()},
        cores=cores,
        random_share=background.share_differing if background and across else None,
        factors=len(extracted.study.record.hidden_factors),
        fingerprint=part.result.fingerprint,
    )


def _told_once(titles: list[str], raised: list[list[str]]) -> list[str]:
    """Each warning once, after the names of the parts that raised it unless all did."""
    counts = Counter(text for own in raised for text in dict.fromkeys(own))
    told = []
    for text, count in counts.items():
        where = ", ".join(title for title, own in zip(titles, raised, strict=True) if text in own)
        told.append(text if count == len(titles) else f"{where}: {text}")
    return told
