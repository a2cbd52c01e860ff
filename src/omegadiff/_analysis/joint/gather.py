"""Gathering everything about several groups or cohorts for their tables and their report."""

import math
from collections import Counter
from dataclasses import replace

import pandas as pd

from omegadiff._analysis.core import describe_core
from omegadiff._analysis.gather import Analysed
from omegadiff._analysis.joint.findings import changed_modules, confirmations
from omegadiff._analysis.verdicts import across_the_board
from omegadiff._errors import caught_warnings
from omegadiff._names import folder_name
from omegadiff._results.joint import Joined, JointPairs, JointResult, PartSummary
from omegadiff._results.types import Core
from omegadiff._settings.config import SharedSettings
from omegadiff._stats.core.damping import study_damping
from omegadiff._stats.threads import serial_blas
from omegadiff._version import __version__

_CORE_COLUMNS = {"core": object, "change": object, "core_reference": float, "core_case": float}


def gather_joint(
    name: str,
    kind: str,
    parts: dict[str, Analysed],
    joined: Joined,
    pairs: dict[int, JointPairs],
    warnings: list[str],
    settings: SharedSettings,
    passed_over: dict[str, str],
) -> JointResult:
    """`parts` are by their folders, as seen from the joint result's. `warnings` are its own."""
    names, analysed = joined.pathways["pathway"].tolist(), list(parts.values())
    summaries = [_summary(folder, part, names) for folder, part in parts.items()]
    lead, asked = confirmations, [part.result.asked for part in analysed]
    if kind == "groups":
        lead, asked = changed_modules, asked[:1]
    with caught_warnings() as raised:
        findings = lead(analysed, settings)
    table = joined.pathways.copy()
    table.insert(list(table).index("id"), "significant_edges", None)
    table.insert(list(table).index("note"), "folder", math.nan)

    titles = [summary.title for summary in summaries]
    joint = JointResult(
        name=name,
        kind=kind,
        parts=summaries,
        pathways=table.astype({"significant_edges": "Int64", "folder": object}),
        comparisons=_with_cores(joined, analysed, list(pairs)),
        pairs={},
        own_warnings=raised + warnings,
        part_warnings=_told_once(titles, [part.result.warnings for part in parts.values()]),
        settings=settings,
        asked=asked,
        draws=joined.draws,
        passed_over=passed_over,
        findings=findings,
        version=__version__,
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


def _with_cores(joined: Joined, parts: list[Analysed], leading: list[int]) -> pd.DataFrame:
    """comparisons.tsv, with each part's own core of the `leading` rows."""
    names, comparisons = joined.pathways["pathway"], joined.comparisons
    # Where a part shows no change, a core would be its likeliest noise.
    together = joined.pathways.filter(["replicated", "opposed"]).any(axis=1).repeat(len(parts))
    changes = comparisons["p_value"].notna() & (comparisons["differs"] | together.to_numpy(bool))
    shown = changes.to_numpy().reshape(-1, len(parts))
    rows = {}
    for place, part in enumerate(parts):
        wanted = {names[row]: row for row in leading if shown[row, place]}
        for name, core in _cores(part, list(wanted)).items():
            figures = ", ".join(core.genes), core.change, *core.coherence
            rows[wanted[name] * len(parts) + place] = figures
    cores = pd.DataFrame(list(rows.values()), list(rows), list(_CORE_COLUMNS)).astype(_CORE_COLUMNS)
    at = list(comparisons).index("resamples")
    return comparisons.iloc[:, :at].join(cores).join(comparisons.iloc[:, at:])


def _cores(part: Analysed, names: list[str]) -> dict[str, Core]:
    """The part's own details have some of them already."""
    extracted, seed = part.extracted, part.extracted.settings.seed
    cores = {detail.name: detail.core for detail in part.result.details if detail.core}
    if lacking := extracted.pathways(extracted.places[name] for name in set(names) - set(cores)):
        damping = study_damping(extracted.all_genes()[0])
        with serial_blas():
            for each in lacking:
                cores[each.genes.name] = describe_core(each, each.groups(), damping, seed)
    return {name: cores[name] for name in names}


def _summary(folder: str, part: Analysed, names: list[str]) -> PartSummary:
    """`names` are the joint table's pathways."""
    extracted, background = part.extracted, part.ranked.background
    folders = {detail.name: detail.folder for detail in part.result.details}
    across = across_the_board(background, extracted.settings.test.alpha)
    return PartSummary(
        title=extracted.title,
        groups=extracted.settings.groups,
        labels=extracted.study.contrast.labels,
        sizes=extracted.study.contrast.sizes,
        folder=folder,
        anchors={row: folders[name] for row, name in enumerate(names) if name in folders},
        counted=extracted.independent,
        modules=tuple(module.id for module in part.result.modules.found),
        common_change=part.result.modules.common_change,
        random_share=background.share_differing if background and across else None,
        factors=len(extracted.study.record.hidden_factors),
        fingerprint=part.result.fingerprint,
        no_modules=part.result.modules.absent,
        partners={own.gene: len(own.changed) for own in part.result.partners if not own.untested},
    )


def _told_once(titles: list[str], raised: list[list[str]]) -> list[str]:
    """Each warning once, after the names of the parts that raised it unless all did."""
    counts = Counter(text for own in raised for text in dict.fromkeys(own))
    told = []
    for text, count in counts.items():
        where = ", ".join(title for title, own in zip(titles, raised, strict=True) if text in own)
        told.append(text if count == len(titles) else f"{where}: {text}")
    return told
