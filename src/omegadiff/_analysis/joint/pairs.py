"""Testing each pair of genes of the leading pathways in every comparison or cohort at once."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from omegadiff._analysis.examine import score_pairs
from omegadiff._analysis.extracted import Extracted, Pathway
from omegadiff._analysis.joint.shared_genes import on_shared_genes
from omegadiff._analysis.processes import in_parallel
from omegadiff._results.joint import Joined, JointPairs, JointResult
from omegadiff._settings.config import SharedSettings
from omegadiff._stats.arrays import Flags, Floats
from omegadiff._stats.edge_tests.scores import EdgeScores
from omegadiff._stats.joint.pairs import PairTest, over_cohorts, over_comparisons, pair_evidence

_LEADS = 10  # pairs that are listed even if they do not pass: one page of the report's table


class _Task(NamedTuple):
    row: int
    part: int
    pathway: Pathway  # cut down to the genes that every part has
    scored: EdgeScores | None  # where the part's own `edges` has scored these very genes


def joint_pairs(
    parts: list[Extracted],
    joined: Joined | JointResult,
    edges: list[dict[int, EdgeScores]],
    settings: SharedSettings,
    threads: int,
    rows: list[int] | None = None,
) -> dict[int, JointPairs]:
    """For the leading `rows` of the joint table. `edges` are those that the parts have scored."""
    tested = joined.comparisons["p_value"].notna().to_numpy().reshape(-1, len(parts))
    names = joined.pathways["pathway"].tolist()
    test: Callable[[Floats, Floats], PairTest] = partial(over_comparisons, fdr=settings.edges.fdr)
    usable = tested.sum(axis=1) > 0
    if "agreement" in joined.pathways:  # of cohorts
        sizes = [part.study.contrast.unit_counts or part.study.contrast.sizes for part in parts]
        test, usable = partial(over_cohorts, sizes=sizes), tested.sum(axis=1) > 1
    genes: dict[int, list[str]] = {}
    tasks = []
    for row in rows or _leading_rows(parts, names, usable, settings.screen.details):
        present = np.flatnonzero(tested[row]).tolist()
        # A partial correlation depends on the other genes, so they must be the same in every part.
        cut = on_shared_genes(names[row], [parts[place] for place in present])
        if cut is None:
            continue
        genes[row] = cut.names
        for place, pathway, whole in zip(present, cut.pathways, cut.whole, strict=True):
            scores = edges[place].get(pathway.index) if whole else None
            tasks.append(_Task(row, place, pathway, scores))

    tasks.sort(key=lambda task: -len(genes[task.row]))
    costs = [1.0 if task.scored else len(genes[task.row]) ** 2 for task in tasks]
    found = {
        row: np.full((4, math.comb(len(own), 2), len(parts)), np.nan) for row, own in genes.items()
    }
    scored = in_parallel(partial(_score, settings), tasks, threads, costs)
    for task, columns in zip(tasks, scored, strict=True):
        found[task.row][:, :, task.part] = columns
    fdr = settings.edges.fdr
    return {
        row: _joined(genes[row], test(*own[:2]), own[2], own[3], fdr) for row, own in found.items()
    }


def _leading_rows(parts: list[Extracted], names: list[str], usable: Flags, most: int) -> list[int]:
    """Those that the report puts first, and those that any part names under `screen.always`."""
    order = np.flatnonzero(usable).tolist()
    named = {part.listed[index].name for part in parts for index in part.always_detailed()}
    return [row for place, row in enumerate(order) if place < most or names[row] in named]


def _score(settings: SharedSettings, task: _Task, threads: int) -> Floats:
    groups = task.pathway.groups()
    return pair_evidence(groups, task.scored or score_pairs(settings, groups, threads))


def _joined(
    genes: list[str], test: PairTest, reference: Floats, case: Floats, fdr: float
) -> JointPairs:
    first, second = (np.array(genes, object)[side] for side in np.triu_indices(len(genes), 1))
    table = pd.DataFrame({"gene_a": first, "gene_b": second})
    if test.combined is not None:
        table["z"] = test.combined
    table = table.assign(p_value=test.pvalues, q_value=test.q_values)
    table["significant"] = table["q_value"] <= fdr
    shown = table["significant"].to_numpy()
    if test.q_opposed is not None:
        table = table.assign(q_opposed=test.q_opposed, opposed=test.q_opposed <= fdr)
        shown = shown | table["opposed"].to_numpy()
    # Many strong pairs share the smallest p-value, so the larger change comes first.
    order = np.lexsort([-np.nanmax(np.abs(case - reference), axis=1), test.pvalues, ~shown])
    listed = order[: max(_LEADS, shown.sum())]
    return JointPairs(
        table=table.iloc[listed].reset_index(drop=True),
        scores=test.scores[listed],
        partials=np.stack([reference, case], axis=2)[listed],
        agreement=test.agreement[listed],
    )
