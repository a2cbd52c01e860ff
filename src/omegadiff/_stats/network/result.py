"""The differential network, as users get it."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

if TYPE_CHECKING:
    import networkx as nx


@dataclass(frozen=True, eq=False, repr=False)
class DifferentialNetwork:
    """The result of `differential_network`: x's precision matrix minus y's, with few edges.

    Attributes
    ----------
    delta : pandas.DataFrame
        The estimate, genes by genes. Its non-zero entries off the diagonal are the edges.
    penalty : float
        The penalty that gave it.
    method : str
        "dantzig" or "dtrace".
    selection : str
        The rule that chose the penalty, or "given".
    certificate : float
        How far the estimate is from the exact optimum: the worst relative breach of the optimality
        conditions. It is at most 1e-7.
    path : pandas.DataFrame
        A row for each penalty tried, with its number of edges and every criterion.
    path_end : str
        Why no smaller penalty was tried, as a sentence.
    stability : pandas.DataFrame or None
        Genes by genes: the share of half-samples that select the entry. None without subsamples.
    dropped : mapping
        The genes that were left out, each with its reason.

    Examples
    --------
    >>> import numpy as np, omegadiff as od
    >>> x, y = np.random.default_rng(0).normal(size=(2, 200, 6))
    >>> x[:, 1] += x[:, 0]
    >>> od.differential_network(x, y).to_networkx().has_edge(0, 1)
    True
    """

    delta: pd.DataFrame
    penalty: float
    method: str
    selection: str
    certificate: float
    path: pd.DataFrame
    path_end: str
    stability: pd.DataFrame | None
    dropped: Mapping[Hashable, str]

    @property
    def edges(self) -> pd.DataFrame:
        """Columns gene_a, gene_b, delta and stability; the largest change first."""
        delta, genes = self.delta.to_numpy(), self.delta.index
        a, b = np.nonzero(np.triu(delta, 1))
        stability = np.nan if self.stability is None else self.stability.to_numpy()[a, b]
        table = pd.DataFrame(
            {"gene_a": genes[a], "gene_b": genes[b], "delta": delta[a, b], "stability": stability}
        )
        return table.sort_values("delta", key=lambda d: -d.abs(), kind="stable", ignore_index=True)

    @property
    def hubs(self) -> pd.DataFrame:
        """The genes with an edge, by degree and then by strength, the sum of their |delta|."""
        ranked = self._nodes().sort_values(["degree", "strength"], ascending=False)
        return ranked[ranked.degree > 0].reset_index(drop=True)

    def to_networkx(self) -> "nx.Graph":
        """All genes, with degree and strength; edges have delta, weight (|delta|) and stability."""
        import networkx as nx  # slow to import, and most jobs do not need it

        graph = nx.Graph(method=self.method, penalty=self.penalty)
        for gene, degree, strength in self._nodes().itertuples(index=False):
            graph.add_node(gene, degree=degree, strength=strength)
        for a, b, delta, stability in self.edges.itertuples(index=False):
            known = {} if self.stability is None else {"stability": stability}
            graph.add_edge(a, b, delta=delta, weight=abs(delta), **known)
        return graph

    def _nodes(self) -> pd.DataFrame:
        sizes = np.abs(self.delta.to_numpy())
        np.fill_diagonal(sizes, 0)
        return pd.DataFrame(
            {"gene": self.delta.index, "degree": (sizes > 0).sum(1), "strength": sizes.sum(1)}
        )

    def __repr__(self) -> str:
        return (
            f"DifferentialNetwork(genes={len(self.delta)}, edges={len(self.edges)}, "
            f"method={self.method!r}, penalty={self.penalty:.4g}, selection={self.selection!r})"
        )
