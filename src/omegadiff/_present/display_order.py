"""How edges and genes are read and ranked, so that every output tells the same story."""

import numpy as np
import pandas as pd

from omegadiff._present.model import PathwayDetail

MOST_EDGES_SHOWN = 300  # more make a picture unreadable, and the report heavy


def ranked_edges(detail: PathwayDetail) -> pd.DataFrame:
    """The edges, best supported first, with `rises`: whether the case group's link is higher.

    A precision entry and its partial correlation have opposite signs, so the partial correlation
    rises where `delta` is negative. Outside the network `delta` is 0, and `w` gives the sign.
    """
    edges = detail.edges.astype({"significant": bool, "in_network": bool})
    edges["rises"] = np.where(edges["in_network"], edges["delta"], edges["w"]) < 0
    order = np.lexsort((-edges["w"].abs(), ~edges["in_network"], ~edges["significant"]))
    return edges.iloc[order].reset_index(drop=True)


def shown_edges(detail: PathwayDetail) -> pd.DataFrame:
    """The edges that the figure and the report have room for."""
    return ranked_edges(detail).head(MOST_EDGES_SHOWN)


def ranked_genes(detail: PathwayDetail) -> pd.DataFrame:
    """The genes, hubs first, with `edges`: how many of the pathway's edges touch each."""
    ends = pd.concat([detail.edges["gene_a"], detail.edges["gene_b"]]).value_counts()
    genes = detail.genes.copy()
    genes.insert(1, "edges", ends.reindex(genes["gene"], fill_value=0).to_numpy())
    keys = ["edges", "significant_edges", "rewiring"]
    return genes.sort_values(keys, ascending=False, kind="stable", ignore_index=True)
