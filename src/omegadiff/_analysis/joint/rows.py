"""The rows of a joint result's pathways.tsv and comparisons.tsv."""

import numpy as np
import pandas as pd

from omegadiff._analysis.extracted import Extracted
from omegadiff._analysis.records import Records, Tested, figures
from omegadiff._analysis.verdicts import joint_order, with_verdicts
from omegadiff._results.columns import COMPARISONS, table_of
from omegadiff._results.joint import Draws, Joined, group_labels
from omegadiff._settings.config import SharedSettings
from omegadiff._stats.arrays import Flags, Floats
from omegadiff._stats.joint.agreement import Agreement, all_alike, any_opposed
from omegadiff._stats.joint.odd_group import odd_group
from omegadiff._stats.joint.pvalues import at_least, simes
from omegadiff._stats.resampling.stopping import adjusted


def joint_tables(
    names: list[str],
    parts: list[Extracted],
    own: Records,
    refined: Records,
    settings: SharedSettings,
    agreement: Agreement | None = None,
) -> Joined:
    """`own` are as each part's report has them, and `refined` may have had more draws.

    Cohorts come with their `agreement`.
    """
    calibration, alpha = settings.test.calibration, settings.test.alpha
    shape = len(names), len(parts)  # there may be no pathways
    pvalues = figures(refined, lambda record: record.outcome(calibration).pvalue).reshape(shape)
    effects = figures(own, lambda record: record.effect).reshape(shape)
    specific = figures(own, lambda record: record.p_specific).reshape(shape)
    by_name = sorted(parts, key=lambda part: part.name, reverse=True)
    ids = {genes.name: genes.id for part in by_name for genes in part.listed}
    cells = [
        _comparison(name, ids[name], part, record, calibration)
        for name, row in zip(names, own, strict=True)
        for part, record in zip(parts, row, strict=True)
    ]
    comparisons = table_of(cells, COMPARISONS)

    genes = comparisons["genes"].to_numpy(float, na_value=np.nan).reshape(shape)
    pathways = pd.DataFrame(
        {"pathway": names, "genes": pd.array(np.fmax.reduce(genes, axis=1), "Int64")}
    )
    if agreement is None:
        passing = comparisons["differs"].to_numpy().reshape(shape)
        pathways = pathways.join(_of_groups(parts, passing, pvalues, effects, specific, alpha))
        unused = ["analysis"] if parts[0].settings.groups.by else ["analysis", "by"]
    else:
        pathways = pathways.join(_of_cohorts(pvalues, effects, specific, agreement))
        standing = comparisons["stands_out"].to_numpy().reshape(shape)
        pathways["stands_out_in"], unused = standing.sum(axis=1), ["by"]
        more = {
            "p_refined": pvalues,
            "agreement": agreement.cosines,
            "p_agreement": agreement.alike,
        }
        for name, values in more.items():
            comparisons.insert(list(comparisons).index("resamples"), name, values.ravel())
    pathways["id"] = [ids[name] for name in names]
    pathways["note"] = [_note(parts, row) for row in own]
    pathways = with_verdicts(pathways, alpha)

    order = joint_order(pathways)
    rows = np.arange(pvalues.size).reshape(shape)[order].ravel()
    made = figures(refined, lambda record: record.outcome(calibration).resamples)
    draws = made[np.isfinite(made)].astype(int).tolist() or [0]
    return Joined(
        pathways.iloc[order].reset_index(drop=True),
        comparisons.drop(columns=unused).iloc[rows].reset_index(drop=True),
        Draws(min(draws), max(draws), agreement.draws if agreement else 0),
    )


def _comparison(
    name: str, pathway_id: str, part: Extracted, record: Tested | None, calibration: str
) -> tuple[object, ...]:
    """One pathway in one part."""
    contrast, genes = part.study.contrast, None
    if record is None:
        record = Tested(-1, {}, "It is not among this cohort's gene sets.")
    else:
        genes = len(record.kept(part.listed[record.index].used))
    outcome = record.outcome(calibration) if record.outcomes else None
    return (
        *(name, part.name, part.settings.groups.value, *contrast.labels, genes, *contrast.sizes),
        *(outcome and outcome.pvalue, record.q_value, record.effect),
        *(record.p_specific, record.q_specific, outcome and outcome.resamples),
        *(pathway_id, record.note, record.differs, record.stands_out),
    )


def _of_groups(
    parts: list[Extracted],
    passing: Flags,
    pvalues: Floats,
    effects: Floats,
    specific: Floats,
    alpha: float,
) -> pd.DataFrame:
    joint, groups = simes(pvalues), parts[0].settings.groups
    table = pd.DataFrame({"p_value": joint, "q_value": adjusted(joint)})
    if groups.by or groups.against:
        titles = np.array([part.title for part in parts])
        table["differs_in"] = ["; ".join(titles[row]) or None for row in passing]
    else:
        differs = with_verdicts(table, alpha)["differs"].to_numpy()
        table = table.join(_odd_groups(parts, pvalues, effects, differs, alpha))
    return table.assign(
        effect=np.fmax.reduce(effects, axis=1),
        p_specific=simes(specific),
        q_specific=adjusted(simes(specific)),
    )


def _odd_groups(
    parts: list[Extracted], pvalues: Floats, effects: Floats, differs: Flags, alpha: float
) -> pd.DataFrame:
    compared = [part.study.contrast.labels for part in parts]
    labels = group_labels(compared)
    pairs = [(labels.index(reference), labels.index(case)) for reference, case in compared]
    odd = [
        odd_group(pairs, own, effect, alpha) if found else None
        for own, effect, found in zip(pvalues, effects, differs, strict=True)
    ]
    alone = pd.array([each and each.alone for each in odd], "boolean")
    named = pd.Series([each and labels[each.group] for each in odd], dtype=object)
    return pd.DataFrame({"odd_group": named, "others_differ": ~alone})


def _of_cohorts(
    pvalues: Floats, effects: Floats, specific: Floats, agreement: Agreement
) -> pd.DataFrame:
    columns = {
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
    return pd.DataFrame(columns)


def _note(parts: list[Extracted], records: list[Tested | None]) -> str | None:
    """Where the pathway was not tested; or, if that is everywhere, why."""
    untested = [p for p, r in zip(parts, records, strict=True) if not (r and r.outcomes)]
    if len(untested) == len(parts):
        return next(record.note for record in records if record)
    names = [part.title for part in untested]
    return f"Not tested in {', '.join(names)}." if names else None
