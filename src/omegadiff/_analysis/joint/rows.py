"""The rows of a joint result's pathways.tsv and comparisons.tsv."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from omegadiff._analysis.extracted import Extracted
from omegadiff._analysis.joint.results import ABSENT, Draws, Joined, group_labels, title_of
from omegadiff._analysis.records import Tested
from omegadiff._analysis.verdicts import joint_order, stands_out
from omegadiff._settings.config import SharedSettings
from omegadiff._stats.arrays import Floats, Integers
from omegadiff._stats.joint.agreement import Agreement, all_alike, any_opposed
from omegadiff._stats.joint.odd_group import odd_group
from omegadiff._stats.joint.pvalues import adjusted, at_least, simes
from omegadiff._study.gene_matching import PathwayGenes

Records = list[list[Tested | None]]  # [pathway, part]; None where a cohort lacks the pathway
_NOT_LISTED = "It is not among this cohort's gene sets."


def figures(records: Records, figure: Callable[[Tested], float | None]) -> Floats:
    """One figure of each record as [pathway, part], and NaN where there was no test."""
    return np.array(
        [[figure(r) if r and r.outcomes else None for r in row] for row in records], float
    )


def joint_tables(
    kind: str,
    parts: list[Extracted],
    indices: Integers,
    own: Records,
    refined: Records,
    settings: SharedSettings,
    agreement: Agreement | None = None,
) -> Joined:
    """`own` are as each part's report has them, and `refined` may have had more draws.

    Cohorts come with their `agreement`.
    """
    calibration, alpha = settings.test.calibration, settings.test.alpha
    pvalues = figures(refined, lambda record: record.outcome(calibration).pvalue)
    effects = figures(own, lambda record: record.effect)
    specific = figures(own, lambda record: record.p_specific)
    listed = [_first_listed(parts, row) for row in indices]
    comparisons = pd.DataFrame(
        _comparison_row(kind, pathway, part, record, calibration)
        for pathway, row in zip(listed, own, strict=True)
        for part, record in zip(parts, row, strict=True)
    ).astype({"genes": "Int64", "p_value": float, "q_value": float, "resamples": "Int64"})
    comparisons["effect"], comparisons["p_specific"] = effects.ravel(), specific.ravel()
    comparisons["q_specific"] = figures(own, lambda record: record.q_specific).ravel()

    genes = comparisons["genes"].to_numpy(float, na_value=np.nan).reshape(indices.shape)
    columns: dict[str, Any] = {
        "pathway": [pathway.name for pathway in listed],
        "genes": pd.array(np.fmax.reduce(genes, axis=1), "Int64"),
    }
    if agreement is None:
        columns |= _of_groups(parts, pvalues, effects, specific, alpha)
    else:
        columns |= _of_cohorts(pvalues, effects, specific, agreement)
        standing = stands_out(comparisons, alpha).to_numpy().reshape(indices.shape)
        columns["stands_out_in"] = standing.sum(axis=1)
        comparisons["p_refined"] = pvalues.ravel()
        comparisons["agreement"] = agreement.cosines.ravel()
        comparisons["p_agreement"] = agreement.alike.ravel()
    columns["id"] = [pathway.id for pathway in listed]
    columns["note"] = [_note(kind, parts, row) for row in own]
    pathways = pd.DataFrame(columns)

    order = joint_order(pathways, alpha)
    rows = np.arange(indices.size).reshape(indices.shape)[order].ravel()
    last = ["resamples", "id", "note"]
    comparisons = comparisons[[*comparisons.columns.drop(last), *last]]
    draws = figures(refined, lambda record: record.outcome(calibration).resamples)
    return Joined(
        pathways.iloc[order].reset_index(drop=True),
        comparisons.iloc[rows].reset_index(drop=True),
        indices[order],
        Draws(int(np.nanmin(draws)), int(np.nanmax(draws)), agreement.draws if agreement else 0),
    )


def _of_groups(
    parts: list[Extracted], pvalues: Floats, effects: Floats, specific: Floats, alpha: float
) -> dict[str, Any]:
    joint, groups = simes(pvalues), parts[0].settings.groups
    columns: dict[str, Any] = {"p_value": joint, "q_value": adjusted(joint)}
    if groups.by or groups.against:
        titles = np.array([title_of("groups", part) for part in parts])
        passing = adjusted(pvalues) <= alpha
        columns["differs_in"] = ["; ".join(titles[row]) or None for row in passing]
    else:
        columns |= _odd_groups(parts, pvalues, effects, columns["q_value"] <= alpha, alpha)
    return columns | {
        "effect": np.fmax.reduce(effects, axis=1),
        "p_specific": simes(specific),
        "q_specific": adjusted(simes(specific)),
    }


def _odd_groups(
    parts: list[Extracted], pvalues: Floats, effects: Floats, differs: np.ndarray, alpha: float
) -> dict[str, Any]:
    compared = [part.study.contrast.labels for part in parts]
    labels = group_labels(compared)
    pairs = [(labels.index(reference), labels.index(case)) for reference, case in compared]
    odd = [
        odd_group(pairs, own, effect, alpha) if found else None
        for own, effect, found in zip(pvalues, effects, differs, strict=True)
    ]
    alone = pd.array([each and each.alone for each in odd], "boolean")
    return {
        "odd_group": pd.Series([each and labels[each.group] for each in odd], dtype=object),
        "others_differ": ~alone,
    }


def _of_cohorts(
    pvalues: Floats, effects: Floats, specific: Floats, agreement: Agreement
) -> dict[str, Any]:
    return {
        "cohorts": np.isfinite(pvalues).sum(axis=1),
        "agreement": pd.DataFrame(agreement.cosines).mean(axis=1),
        "p_agreement": all_alike(agreement),
        "q_agreement": adjusted(all_alike(agreement)),
        "q_opposed": adjusted(any_opposed(agreement)),
        "p_value": at_least(1, pvalues),
        "q_value": adjusted(at_least(1, pvalues)),
        "p_replication": at_least(2, pvalues),
        "q_replication": adjusted(at_least(2, pvalues)),
        "effect": pd.DataFrame(effects).mean(axis=1),
        "p_specific": at_least(1, specific),
        "q_specific": adjusted(at_least(1, specific)),
    }


def _first_listed(parts: list[Extracted], indices: Integers) -> PathwayGenes:
    place = int(np.argmax(indices != ABSENT))
    return parts[place].listed[indices[place]]


def _comparison_row(
    kind: str, pathway: PathwayGenes, part: Extracted, record: Tested | None, calibration: str
) -> dict[str, Any]:
    row: dict[str, Any] = {"pathway": pathway.name}
    if kind == "cohorts":
        row["analysis"] = part.name
    elif part.settings.groups.by:
        row["by"] = part.settings.groups.value
    row |= zip(("reference", "case"), part.study.contrast.labels, strict=True)
    row["genes"] = record and len(part.listed[record.index].used) - len(record.dropped)
    row |= zip(("n_reference", "n_case"), part.study.contrast.sizes, strict=True)
    outcome = record.outcome(calibration) if record and record.outcomes else None
    return row | {
        "p_value": outcome and outcome.pvalue,
        "q_value": record and record.q_value,
        "resamples": outcome and outcome.resamples,
        "id": pathway.id,
        "note": record.note if record else _NOT_LISTED,
    }


def _note(kind: str, parts: list[Extracted], records: list[Tested | None]) -> str | None:
    """Where the pathway was not tested; or, if that is everywhere, why."""
    untested = [p for p, r in zip(parts, records, strict=True) if not (r and r.outcomes)]
    if len(untested) == len(parts):
        return next(record.note for record in records if record)
    names = [title_of(kind, part) for part in untested]
    return f"Not tested in {', '.join(names)}." if names else None
