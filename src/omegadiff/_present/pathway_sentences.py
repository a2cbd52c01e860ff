"""One pathway's result in plain words: where the change is, and whether it is sparse or dense."""

from typing import Any

from omegadiff._present.display_order import ranked_edges, ranked_genes
from omegadiff._present.model import PathwayDetail
from omegadiff._present.words import count, equals, series

_CLEARLY_SMALLER = 10

# Each shape of change: in brief if it is clear, and as read from the grid.
_SHAPES = {
    "sparse": (
        "The change lies mainly in a few gene pairs.",
        "This looks sparse: the strongest pairs {few} give more evidence than many pairs taken "
        "together {many}.",
    ),
    "dense": (
        "The change is spread over many gene pairs.",
        "This looks dense: many pairs taken together {many} give more evidence than the strongest "
        "{few}, so a list of edges shows only part of the change.",
    ),
    "both": (
        "",
        "Both ends stand out: the strongest pairs {few} and many pairs taken together {many}. "
        "The change may be widespread, but a few very strong pairs can also do this alone.",
    ),
    "between": (
        "",
        "This lies between sparse and dense: the evidence is in the middle of the grid, not in the "
        "strongest pairs {few} or in many together {many}.",
    ),
    "one cell": ("", "A grid of one cell cannot tell a sparse change from a dense one."),
}


def where_it_changes(detail: PathwayDetail, differs: bool, alpha: float) -> str:
    passing = int(detail.edges["significant"].sum())
    sentences = [_SHAPES[_shape(detail, alpha)][0]] if differs else []
    if passing:
        verb = "passes" if passing == 1 else "pass"
        sentences.append(f"{count(passing, 'pair')} {verb} the edge test.")
    else:
        sentences.append("No single pair passes the edge test.")
    if differs:
        kind, genes = leading_genes(detail)
        sentences.append(f"{kind.capitalize()}: {series(genes)}.")
    if not differs and len(detail.edges):
        sentences.append("As the pathway itself did not pass, take its edges as leads only.")
    return " ".join(filter(None, sentences))


def leading_genes(detail: PathwayDetail) -> tuple[str, list[str]]:
    """The top of genes.tsv, and what puts those genes there."""
    top = ranked_genes(detail).head(3)
    if detail.edges.empty:
        return "most rewired", top["gene"].tolist()
    return "most edges", top.query("edges > 0")["gene"].tolist()


def best_pairs(detail: PathwayDetail) -> list[dict[Any, Any]]:
    return ranked_edges(detail).head(4).to_dict("records")


def sparse_or_dense(detail: PathwayDetail, differs: bool, alpha: float) -> str:
    if not differs:
        return (
            "Neither is shown. A small value in one cell is not evidence by itself: the pathway's "
            "result allows for trying every cell."
        )
    few, many = (f"(p {equals(p_value, alpha)})" for p_value in _corners(detail))
    return _SHAPES[_shape(detail, alpha)][1].format(few=few, many=many)


def _shape(detail: PathwayDetail, alpha: float) -> str:
    few, many = _corners(detail)
    if detail.pvalues.size == 1:
        return "one cell"
    if min(few, many) > alpha:
        return "between"
    if max(few, many) <= alpha and max(few, many) < _CLEARLY_SMALLER * min(few, many):
        return "both"
    return "sparse" if few < many else "dense"


def _corners(detail: PathwayDetail) -> tuple[float, float]:
    """The p-values of the fewest pairs, by their best norm, and of the most, by their sum.

    The largest |W| alone would miss a change in a handful of pairs, which is still sparse.
    """
    grid = detail.pvalues.sort_index().sort_index(axis=1).to_numpy()
    return grid[0].min() if len(grid) > 1 else grid[0, -1], grid[-1, 0]
