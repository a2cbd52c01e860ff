"""How edges and genes are read and ranked, so that every output tells the same story."""

import numpy as np
import pandas as pd

from omegadiff._present.model import PathwayDetail


def ranked_edges(detail: PathwayDetail) -> pd.DataFrame:
    """The edges, best supported first, with `rises`: whether the case group's link is higher.

    A precision entry and its partial correlation have opposite signs, so the partial correlation
    rises where `delta` is negative. Outside the network `delta` is 0, and `w` gives the sign.
    """
    edges = detail.edges.astype({"significant": bool, "in_network": bool})
    edges["rises"] = np.where(edges["in_network"], edges["delta"], edges["w"]) < 0
    order = np.lexsort((-edges["w"].abs(), ~edges["in_network"], ~edges["significant"]))
    return edges.iloc[order].reset_index(drop=True)


def ranked_genes(detail: PathwayDetail) -> pd.DataFrame:
    """The genes, hubs first."""
    keys = ["degree", "significant_edges", "strength", "rewiring"]
    return detail.genes.sort_values(keys, ascending=False, kind="stable", ignore_index=True)
