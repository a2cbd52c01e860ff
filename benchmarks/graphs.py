"""Simulated pairs of Gaussian graphical models with known changes, for the network benchmarks."""

from typing import NamedTuple

import networkx as nx
import numpy as np

KINDS = ("banded", "hub", "scale-free", "factors")
CHANGE = 0.36


class Simulated(NamedTuple):
    x: np.ndarray
    y: np.ndarray
    changed: np.ndarray  # genes by genes: True above the diagonal where an edge differs


def simulate(
    kind: str, genes: int, sizes: tuple[int, int], changes: int, random: np.random.Generator
) -> Simulated:
    """Two groups whose precision matrices differ by ±CHANGE on `changes` disjoint pairs.

    "factors" is "banded" seen through three hidden factors that both groups share, which carry
    about a third of the variance; the changes are those among the genes given the factors.
    """
    first = _precision(kind, genes, random)
    a, b = np.sort(random.permutation(genes)[: 2 * changes].reshape(-1, 2), axis=1).T
    change = np.zeros_like(first)
    change[a, b] = CHANGE * random.choice([-1, 1], changes)
    loadings = random.normal(0, 0.45, (3 if kind == "factors" else 0, genes))
    groups = []
    for precision, size in zip((first, first + change + change.T), sizes, strict=True):
        covariance = np.linalg.inv(precision) + loadings.T @ loadings
        groups.append(random.normal(size=(size, genes)) @ np.linalg.cholesky(covariance).T)
    return Simulated(groups[0], groups[1], change != 0)


def _precision(kind: str, genes: int, random: np.random.Generator) -> np.ndarray:
    """A unit diagonal, and no eigenvalue under 0.4, so that any change keeps it definite."""
    if kind in ("banded", "factors"):
        return np.eye(genes) + 0.3 * (np.eye(genes, k=1) + np.eye(genes, k=-1))
    if kind == "hub":
        graph = nx.Graph((gene - gene % 10, gene) for gene in range(genes) if gene % 10)
        graph.add_nodes_from(range(genes))
    else:
        graph = nx.barabasi_albert_graph(genes, 1, seed=random)
    links = nx.to_numpy_array(graph, range(genes))
    return np.eye(genes) + 0.6 * links / -np.linalg.eigvalsh(links)[0]
