"""One pathway's result in plain words: where the change is, and whether it is sparse or dense."""

from omegadiff._present.edges import ranked_edges, ranked_genes
from omegadiff._present.model import PathwayDetail
from omegadiff._present.words import count, equals, percent, series

_CLEARLY_SMALLER = 10


def where_it_changes(detail: PathwayDetail, differs: bool, fdr: float) -> str:
    passing = int(detail.edges["significant"].sum())
    test = f"the edge test at a false discovery rate of {percent(fdr)}"
    genes = ranked_genes(detail)
    if passing:
        text = f"{count(passing, 'gene pair')} {'passes' if passing == 1 else 'pass'} {test}."
        hubs = genes[genes["significant_edges"] > 1].nlargest(3, "significant_edges")
        if len(hubs):
            named = map("{} (in {:.0f})".format, hubs["gene"], hubs["significant_edges"])
            text += f" Most often involved: {series(named)}."
    else:
        text = f"No single gene pair passes {test}."
        if differs:
            rewired = series(genes.nlargest(3, "rewiring")["gene"])
            text += f" The most rewired genes are {rewired}, though none is tested on its own."
    if not differs and len(detail.edges):
        text += " As the pathway itself did not pass, take its edges as leads only."
    return text


def best_pairs(detail: PathwayDetail, most: int = 4) -> list[tuple[str, str, bool]]:
    """The first pairs that pass the edge test, and whether each one's link rises."""
    edges = ranked_edges(detail).query("significant").head(most)
    return list(zip(edges["gene_a"], edges["gene_b"], edges["rises"], strict=True))


def sparse_or_dense(detail: PathwayDetail, p_value: float, alpha: float) -> str:
    """Compare the grid's corner for the few strongest pairs with its corner for the many."""
    grid = detail.pvalues.sort_index().sort_index(axis=1).to_numpy()
    few, many = grid[0, -1], grid[-1, 0]
    if p_value > alpha:
        return (
            "Neither is shown. A small value in one cell is not evidence by itself: "
            "the pathway's p-value allows for trying every cell."
        )
    if grid.size == 1:
        return "A grid of one cell cannot tell a sparse change from a dense one."
    strongest, bulk = f"(p {equals(few, alpha)})", f"(p {equals(many, alpha)})"
    if few <= alpha and (many > alpha or few * _CLEARLY_SMALLER <= many):
        return (
            f"This looks sparse: the strongest pairs {strongest} give more evidence than many "
            f"pairs taken together {bulk}."
        )
    if many <= alpha and (few > alpha or many * _CLEARLY_SMALLER <= few):
        return (
            f"This looks dense: many pairs taken together {bulk} give more evidence than the "
            f"strongest {strongest}, so a list of edges shows only part of the change."
        )
    if few <= alpha:
        return (
            f"Both ends stand out: the strongest pairs {strongest} and many pairs taken "
            f"together {bulk}."
        )
    return (
        f"This lies between sparse and dense: the evidence is in the middle of the grid, not in "
        f"the strongest pairs {strongest} or in many together {bulk}."
    )
