"""The report.html of several groups or cohorts."""

import os
from pathlib import Path
from string import ascii_uppercase
from typing import Any

import numpy as np

from omegadiff._analysis.joint.results import JointPairs, JointResult, PartSummary
from omegadiff._present import words
from omegadiff._present.joint import cohort_sentences, sentences
from omegadiff._present.joint.edge_tables import group_partials
from omegadiff._present.joint.methods import methods_paragraphs, references
from omegadiff._present.pages import write_page
from omegadiff._present.repeat import how_to_repeat

_MOST_CELLS = 20_000  # in the map, which keeps the page small and quick
_MOST_PAIRS_SHOWN = 100
_MOST_UNTESTED_SHOWN = 200
_LONGEST_HEADING = 10  # letters of a group's label; longer ones would not fit over the map
_LIGHTEST_SHADE, _SHADES = 2, 3  # of `style.SHADES`, those for a cell that differs


def write_joint_report(result: JointResult, path: str | os.PathLike[str]) -> None:
    methods = methods_paragraphs(result)
    order = result.order
    room = _MOST_CELLS // len(result.parts)
    mapped = [place for rank, place in enumerate(order) if rank < room or place in result.pairs]
    rows = result.pathways.iloc[mapped].to_dict("records")
    keys, cohorts = _keys(result), result.kind == "cohorts"
    results = cohort_sentences.results(result)
    for place, row, cells in zip(mapped, rows, _map_cells(result, mapped), strict=True):
        row |= {"cells": cells, "view": None}
        if cohorts:
            row["result"] = results[place]
            row["standing"] = cohort_sentences.where_it_stands_out(row)
        if place in result.pairs:
            row["view"] = _view(result, result.pairs[place])
            row["cores"] = _cores(result, place)
            row["reading"] = sentences.reading(result, place, row)
    untested = result.pathways[result.pathways["p_value"].isna()]
    context = {
        "result": result,
        "cohorts": cohorts,
        "alpha": result.alpha,
        "keys": keys,
        "headings": _headings(result, keys),
        "results": cohort_sentences.RESULTS,
        "odd": "odd_group" in result.pathways,
        "rows": rows,
        "tested": len(order),
        "untested": len(untested),
        "untested_rows": untested.head(_MOST_UNTESTED_SHOWN).to_dict("records"),
        "specific": result.pathways["p_specific"].notna().any(),
        "detailed": [row for row in rows if row["view"]],
        "found": result.in_parts("differs").sum(axis=0).tolist(),
        "verdict": sentences.verdict(result),
        "summary": sentences.summary(result),
        "standing": sentences.standing_out(result),
        "doubtful": result.opposed.any(),
        "methods": methods,
        "repeat": how_to_repeat(result.asked, result.name if cohorts else ""),
        "references": references(methods),
    }
    write_page(Path(__file__).with_name("joint.html"), context, path)


def _keys(result: JointResult) -> dict[str, str]:
    """A letter for each group, or nothing if the labels themselves are short enough."""
    labels = result.groups
    short = max(map(len, labels)) <= _LONGEST_HEADING
    # A letter must not be taken for another group's label.
    taken = set(labels) & set(ascii_uppercase) or len(labels) > len(ascii_uppercase)
    if "odd_group" not in result.pathways or short or taken:
        return {}
    return dict(zip(labels, ascii_uppercase, strict=False))


def _headings(result: JointResult, keys: dict[str, str]) -> list[str]:
    if not keys:
        return result.titles
    return [" vs ".join(keys[label] for label in part.labels[::-1]) for part in result.parts]


def _map_cells(result: JointResult, rows: list[int]) -> list[list[dict[str, Any]]]:
    """Many q-values share a floor, so it is the effect that sets a cell's depth."""
    pvalues, qvalues, effects = map(result.by_part, ("p_value", "q_value", "effect"))
    differs, stands_out = map(result.in_parts, ("differs", "stands_out"))
    shares = np.nan_to_num(effects / effects.max(where=differs, initial=1e-12))
    depths = np.clip(shares * _SHADES, 0, _SHADES - 1).astype(int)
    shades = np.where(differs, _LIGHTEST_SHADE + depths, 0)
    return [
        [
            {
                "q_value": qvalues[row, at],
                "shade": shades[row, at],
                "stands_out": stands_out[row, at],
                "help": f"p {words.equals(pvalues[row, at])}, "
                f"effect {words.effect(effects[row, at])}",
                "link": _link(part, row),
            }
            for at, part in enumerate(result.parts)
        ]
        for row in rows
    ]


def _cores(result: JointResult, row: int) -> list[dict[str, Any]]:
    return [
        {"title": part.title, "core": part.cores[row], "link": _link(part, row) or part.link}
        for part in result.parts
        if row in part.cores
    ]


def _link(part: PartSummary, row: int) -> str | None:
    """To the pathway in the part's own report, if that details it."""
    return f"{part.link}#p-{part.anchors[row]}" if row in part.anchors else None


def _view(result: JointResult, pairs: JointPairs) -> dict[str, Any]:
    by_group = result.kind == "groups" and not result.by
    partials = group_partials(result, pairs) if by_group else pairs.partials
    opposed = pairs.table.get("opposed", pairs.table["significant"] & False)
    # Opposed pairs come first, or they would lie behind pages of those that agree.
    places = np.argsort(~opposed.to_numpy(), kind="stable")[:_MOST_PAIRS_SHOWN]
    shown = pairs.table.iloc[places].to_dict("records")
    for place, pair in zip(places, shown, strict=True):
        pair["partials"] = partials[place].tolist()
        pair["scores"] = pairs.scores[place].tolist()
        pair["agreement"] = pairs.agreement[place].tolist()
    return {
        "genes": pairs.genes,
        "passing": int(pairs.table["significant"].sum()),
        "opposed": int(opposed.sum()),
        "listed": len(pairs.table),
        "pairs": shown,
    }
