"""The report.html of several groups or cohorts."""

import os
from pathlib import Path
from typing import Any

import numpy as np

from omegadiff._present import words
from omegadiff._present.joint import sentences
from omegadiff._present.joint.edge_tables import group_partials
from omegadiff._present.joint.methods import methods_paragraphs, references
from omegadiff._present.joint.model import JointPairs, JointResult
from omegadiff._present.pages import write_page

_MOST_PAIRS_SHOWN = 100
_LIGHTEST_SHADE, _SHADES = 2, 3  # of `style.SHADES`, those for a cell that differs


def write_joint_report(result: JointResult, path: str | os.PathLike[str]) -> None:
    methods = methods_paragraphs(result)
    rows = result.pathways.to_dict("records")
    for place, (row, cells) in enumerate(zip(rows, _map_cells(result), strict=True)):
        row |= {"cells": cells, "differs": row["q_value"] <= result.alpha, "view": None}
        if place in result.pairs:
            row["view"] = _view(result, result.pairs[place])
            row["reading"] = sentences.reading(result, place, row)
    context = {
        "result": result,
        "cohorts": result.kind == "cohorts",
        "alpha": result.alpha,
        "titles": result.titles,
        "rows": rows,
        "detailed": [row for row in rows if row["view"]],
        "found": (result.by_part("q_value") <= result.alpha).sum(axis=0).tolist(),
        "verdict": sentences.verdict(result),
        "summary": sentences.summary(result),
        "disagree": bool(sentences.disagreements(result)),
        "methods": methods,
        "references": references(methods),
    }
    write_page(Path(__file__).with_name("joint.html"), context, path)


def _map_cells(result: JointResult) -> list[list[dict[str, Any]]]:
    """Many q-values share a floor, so it is the effect that sets a cell's depth."""
    pvalues, qvalues, effects = map(result.by_part, ("p_value", "q_value", "effect"))
    differs = qvalues <= result.alpha
    shares = np.nan_to_num(effects / effects.max(where=differs, initial=1e-12))
    depths = np.clip(shares * _SHADES, 0, _SHADES - 1).astype(int)
    shades = np.where(differs, _LIGHTEST_SHADE + depths, 0)
    return [
        [
            {
                "q_value": qvalues[row, column],
                "shade": shades[row, column],
                "help": f"p {words.equals(pvalues[row, column])}, effect {effects[row, column]:z.3f}",
                "link": f"{part.link}#p-{part.anchors[row]}" if row in part.anchors else None,
            }
            for column, part in enumerate(result.parts)
        ]
        for row in range(len(pvalues))
    ]


def _view(result: JointResult, pairs: JointPairs) -> dict[str, Any]:
    partials = group_partials(result, pairs) if result.kind == "groups" else pairs.partials
    shown = pairs.table.head(_MOST_PAIRS_SHOWN).to_dict("records")
    for place, pair in enumerate(shown):
        pair["partials"] = partials[place].tolist()
        pair["scores"] = pairs.scores[place].tolist()
        pair["agreement"] = pairs.agreement[place].tolist()
    return {"genes": pairs.genes, "passing": int(pairs.table["significant"].sum()), "pairs": shown}
