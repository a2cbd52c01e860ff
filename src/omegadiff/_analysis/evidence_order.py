"""How edges and genes are read and ranked, so that every output tells the same story."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from omegadiff._analysis.pairs.links import LEAST_LINK
from omegadiff._analysis.pairs.within import shown_pairs
from omegadiff._results.types import PathwayDetail

MOST_EDGES_SHOWN = 300  # more make a picture unreadable


def link_change(reference: pd.Series, case: pd.Series) -> NDArray[np.str_]:
    """Whether each pair's link is gained, lost or reversed in the case group, whatever its sign."""
    both_linked = np.minimum(reference.abs(), case.abs()) >= LEAST_LINK
    kinds = [both_linked & (reference * case < 0), case.abs() > reference.abs()]
    return np.select(kinds, ["reversed", "gained"], "lost")


def ranked_edges(detail: PathwayDetail) -> pd.DataFrame:
    """The edges, best supported first."""
    edges = detail.edges
    if "change" not in edges:  # a folder of version 0.2.0 has the partial correlations only
        change = link_change(edges["partial_reference"], edges["partial_case"])
        edges = edges.assign(change=change, direct=False)
    edges = edges.astype({"significant": bool, "in_network": bool, "direct": bool})
    keys = -edges["w"].abs(), ~edges["in_network"], ~edges["significant"], ~edges["direct"]
    return edges.iloc[np.lexsort(keys)].reset_index(drop=True)


def shown_edges(detail: PathwayDetail) -> pd.DataFrame:
    """The edges that the figure has room for; `passes` is either test's call."""
    edges = ranked_edges(detail).head(MOST_EDGES_SHOWN)
    return edges.assign(passes=edges["significant"] | edges["direct"])


def pair_beside_the_core(detail: PathwayDetail) -> dict[Any, Any] | None:
    """The strongest changed pair that is direct, unless a clear core holds it."""
    if detail.pairs is None or not (detail.pairs.direct & detail.pairs.changed).any():
        return None
    told = set(detail.core.genes) if detail.core and detail.core.confirmed else set()
    pair = shown_pairs(detail.pairs).to_dict("records")[0]
    return None if {pair["gene_a"], pair["gene_b"]} <= told else pair


def ranked_genes(detail: PathwayDetail) -> pd.DataFrame:
    """The core's genes and then the rest, each part with its strongest evidence first.

    Adds `edges`: how many of the edges touch each.
    """
    ends = pd.concat([detail.edges["gene_a"], detail.edges["gene_b"]]).value_counts()
    absent: dict[str, Any] = {
        "q_value": np.nan,
        "significant": False,
        "log2_fold_change": np.nan,
        "at_floor": "",
        "core": False,
    }
    genes = detail.genes.assign(**{k: v for k, v in absent.items() if k not in detail.genes})
    genes.insert(1, "edges", ends.reindex(genes["gene"], fill_value=0).to_numpy())
    evidence = -genes["rewiring"], -genes["significant_edges"], genes["q_value"]
    return genes.iloc[np.lexsort((*evidence, ~genes["core"]))].reset_index(drop=True)
