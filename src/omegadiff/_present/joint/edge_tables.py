"""A joint result's edges.tsv: each pair of genes in every group, or in every cohort."""

from itertools import compress

import numpy as np
import pandas as pd

from omegadiff._analysis.joint.results import JointPairs, JointResult
from omegadiff._stats.arrays import Floats


def edge_table(result: JointResult, pairs: JointPairs) -> pd.DataFrame:
    def named(names: list[str], mark: int) -> list[str]:
        return ["; ".join(compress(names, row == mark)) for row in pairs.agreement]

    names = result.titles
    columns: dict[str, object] = {}
    if result.design.by:
        columns["differs_in"] = named(names, 1)
        for place, name in enumerate(names):
            columns |= _both_sides(pairs, place, name)
    elif result.design.compare:
        columns["differs_in"] = named(names, 1)
        for label, partials in zip(result.groups, _group_partials(result, pairs).T, strict=True):
            columns[f"partial_{label}"] = partials
    else:
        columns |= {"agrees_in": named(names, 1), "opposed_in": named(names, -1)}
        for place, name in enumerate(names):
            columns[f"z_{name}"] = pairs.scores[:, place]
            columns |= _both_sides(pairs, place, name)
    return pairs.table.assign(**columns)  # type: ignore[arg-type]


def _both_sides(pairs: JointPairs, place: int, name: str) -> dict[str, object]:
    reference, case = pairs.partials[:, place].T
    return {f"partial_reference_{name}": reference, f"partial_case_{name}": case}


def _group_partials(result: JointResult, pairs: JointPairs) -> Floats:
    """[pair, group]. Two groups are fitted with one penalty, so a group's fits are averaged."""
    if result.design.against:
        return pairs.partials[:, :, 1]
    labels = np.array([part.labels for part in result.parts])
    means = [
        pd.DataFrame(pairs.partials[:, labels == label]).mean(axis=1) for label in result.groups
    ]
    return np.column_stack(means)
