"""Gathering everything about several groups or cohorts for their tables and their report."""

import math
from collections import Counter
from dataclasses import replace

import numpy as np
import pandas as pd

from omegadiff._analysis.core import describe_core
from omegadiff._analysis.gather import Analysed
from omegadiff._analysis.joint.results import Joined, JointPairs, JointResult, PartSummary, title_of
from omegadiff._analysis.verdicts import across_the_board
from omegadiff._names import folder_name
from omegadiff._results.types import Core
from omegadiff._settings.config import SharedSettings
from omegadiff._stats.arrays import Flags
from omegadiff._stats.core.damping import study_damping
from omegadiff._stats.threads import serial_blas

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
    names, shown = joined.pathways["pathway"].tolist(), _shows_change(joined)
    summaries = [
        _summary(kind, folder, part, names, [row for row in pairs if shown[row, place]])
        for place, (folder, part) in enumerate(parts.items())
    ]
    table = joined.pathways.copy()
    table.insert(list(table).index("id"), "significant_edges", None)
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


def _shows_change(joined: Joined) -> Flags:
    """[pathway, part]. Where a part shows no change, a core would be its likeliest noise."""
    rows = len(joined.pathways)
    tested = joined.comparisons["p_value"].notna().to_numpy().reshape(rows, -1)
    alone = joined.comparisons["differs"].to_numpy().reshape(rows, -1)
    together = joined.pathways.filter(["replicated", "opposed"]).any(axis=1).to_numpy()
    return np.asarray(tested & (alone | together[:, None]))


def _cores(part: Analysed, names: list[str]) -> dict[str, Core]:
    """The part's own details have some of them already."""
    extracted, seed = part.extracted, part.extracted.settings.seed
    cores = {detail.name: detail.core for detail in part.result.details if detail.core}
    if lacking := extracted.pathways(extracted.places[name] for name in set(names) - set(cores)):
        damping = study_damping(extracted.all_genes()[0])
        with serial_blas():
            for each in lacking:
                cores[each.genes.name] = describe_core(each, each.groups(), damping, seed)
    return cores


def _summary(
    kind: str, folder: str, part: Analysed, names: list[str], with_cores: list[int]
) -> PartSummary:
    """`names` are the joint table's pathways, and `with_cores` some of its rows."""
    extracted, background = part.extracted, part.ranked.background
    folders = {detail.name: detail.folder for detail in part.result.details}
    cores = _cores(part, [names[row] for row in with_cores])
    across = across_the_board(background, extracted.settings.test.alpha)
    return PartSummary(
        title=title_of(kind, extracted),
        groups=extracted.settings.groups,
        labels=extracted.study.contrast.labels,
        sizes=extracted.study.contrast.sizes,
        folder=folder,
        anchors={row: folders[name] for row, name in enumerate(names) if name in folders},
        cores={row: cores[names[row]] for row in with_cores},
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
