"""Finding modules by shared nearest neighbours (Jarvis and Patrick 1973).

Two genes are joined if each is among the other's most correlated genes, and they have several of
those in common. scikit-learn's search for neighbours would do, but takes longer to import than this
takes to run.
"""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from omegadiff._stats.arrays import Floats, Integers
from omegadiff._stats.core.damping import pooled_damping
from omegadiff._stats.threads import chunks, in_order, serial_blas

NEIGHBOURS = 15  # from 10 to 20, the leading modules of real studies are much the same
LEAST_SHARED = 4  # from 3 to 5 likewise; with 3, chance makes many small modules
SMALLEST = 5  # genes, as for a pathway
LARGEST = 100  # a larger group is mostly a chain of several
FEWEST_GENES = 200  # in a smaller table, unrelated genes share that many neighbours by chance
_BLOCK = 256  # genes whose correlations with all the others are held at once


def find_modules(scores: Floats, threads: int = 1) -> list[Integers]:
    """Each module's columns. `scores` are samples by genes, standardized within each group.

    The study's strongest patterns are damped, or they would choose every gene's neighbours. The
    genes are not scaled up again, so one that is little but those patterns is seldom a neighbour.
    """
    with serial_blas():
        damped = pooled_damping(scores, spared=LARGEST).of(scores.astype(np.float32, copy=False))
    links = _shared_neighbours(_nearest(damped, threads))
    return list(_components(links, np.arange(scores.shape[1]), LEAST_SHARED))


def _nearest(columns: Floats, threads: int) -> Integers:
    """[gene, neighbour], with the gene itself among them."""

    def of_block(genes: range) -> Integers:
        products = columns[:, genes.start : genes.stop].T @ columns
        products[range(len(genes)), genes] = np.inf
        return np.argpartition(products, -NEIGHBOURS - 1)[:, -NEIGHBOURS - 1 :].copy()

    return np.vstack(list(in_order(of_block, chunks(range(columns.shape[1]), _BLOCK), threads)))


def _shared_neighbours(nearest: Integers) -> csr_array:
    """For each two genes that are each other's neighbours, how many others they share."""
    genes, count = nearest.shape
    first, second = np.repeat(np.arange(genes), count), nearest.ravel()
    mutual = (first < second) & (nearest[second] == first[:, None]).any(axis=1)
    first, second = first[mutual], second[mutual]
    shared = (nearest[first, :, None] == nearest[second, None, :]).sum(axis=(1, 2)) - 2
    return csr_array((shared, (first, second)), shape=(genes, genes))


def _components(links: csr_array, genes: Integers, least: int) -> Iterator[Integers]:
    """One that is too large is split, by asking for one more shared neighbour."""
    _, labels = connected_components(links[genes][:, genes] >= least, directed=False)
    for label in np.flatnonzero(np.bincount(labels) >= SMALLEST):
        members = genes[labels == label]
        if len(members) > LARGEST:
            yield from _components(links, members, least + 1)
        else:
            yield members
