"""One pathway's result in plain words: how large the change is, and how it is spread over pairs."""

import math

from omegadiff._analysis.verdicts import Row
from omegadiff._present.words import count, effect, equals
from omegadiff._results.types import PathwayDetail

_CLEARLY_SMALLER = 10

_SHAPES = {
    "sparse": (
        "This looks sparse: the strongest pairs {few} give more evidence than many pairs taken "
        "together {many}."
    ),
    "dense": (
        "This looks dense: many pairs taken together {many} give more evidence than the strongest "
        "{few}, so a list of edges shows only part of the change."
    ),
    "both": (
        "Both ends stand out: the strongest pairs {few} and many pairs taken together {many}. "
        "The change may be widespread, but a few very strong pairs can also do this alone."
    ),
    "between": (
        "This lies between sparse and dense: neither the strongest pairs {few} nor many pairs "
        "taken together {many} show it clearly."
    ),
    "one cell": "A grid of one cell cannot tell a sparse change from a dense one.",
}


def how_much(row: Row, interval: tuple[float, float] | None) -> str:
    if math.isnan(row["effect"]):
        return ""
    text = f"The effect is {effect(row['effect'])}"
    if interval is not None:
        text += f" (95% interval {effect(interval[0])} to {effect(interval[1])})"
    if row["effect"] > 0 and row["found"]:
        typical = math.sqrt(row["effect"])
        text += f": beyond chance, a pair's correlation typically changes by {typical:.2f}"
    return f"{text}."


def what_passes(detail: PathwayDetail) -> str:
    """What the gene test finds. With a published edge test there is none."""
    if detail.genes["q_value"].isna().all():
        return "Single genes are tested only with edges.method: permutation."
    passing = int(detail.genes["significant"].sum())
    if not passing:
        return "No single gene passes the gene test, which takes all of a gene's pairs together."
    return (
        f"{count(passing, 'gene passes', 'genes pass')} the gene test, which takes all of a gene's "
        "pairs together."
    )


def sparse_or_dense(detail: PathwayDetail, differs: bool, alpha: float) -> str:
    if not differs:
        return (
            "Neither is shown, as the pathway did not pass. With so many cells, a small value in "
            "one of them is not evidence by itself."
        )
    few, many = (f"(p {equals(p_value, alpha)})" for p_value in _few_and_many(detail))
    return _SHAPES[_shape(detail, alpha)].format(few=few, many=many)


def _shape(detail: PathwayDetail, alpha: float) -> str:
    few, many = _few_and_many(detail)
    if detail.few_and_many is None and detail.pvalues.size == 1:
        return "one cell"
    if min(few, many) > alpha:
        return "between"
    if max(few, many) <= alpha and max(few, many) < _CLEARLY_SMALLER * min(few, many):
        return "both"
    return "sparse" if few < many else "dense"


def _few_and_many(detail: PathwayDetail) -> tuple[float, float]:
    """The p-values of the strongest few pairs, and of many pairs taken together."""
    if detail.few_and_many is not None:
        return detail.few_and_many
    # Take the top row's best norm: the largest |W| alone would miss a change in a handful of pairs.
    grid = detail.pvalues.sort_index().sort_index(axis=1).to_numpy()
    return grid[0].min() if len(grid) > 1 else grid[0, -1], grid[-1, 0]
