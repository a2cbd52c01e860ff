"""Each group's standardized rows and correlation matrix, for a stack of relabellings."""

from typing import NamedTuple

import numpy as np

from omegadiff._stats.arrays import Floats, Integers
from omegadiff._stats.groups import Groups
from omegadiff._stats.jit import kernel

_CONSTANT = 1e-18  # share of a gene's pooled sum of squares below which it has no variance
_SAFE_TO_SUBTRACT = 1e-3  # below this share, the difference of two sums loses too many digits


class Side(NamedTuple):
    """One group; all arrays are indexed [relabelling, gene, ...]."""

    values: Floats  # over samples: adjusted, with length 1 (all 0 for a constant gene)
    scale: Floats  # the standard deviation that they had
    removed: Floats  # the coordinates of what the adjustment took out
    correlation: Floats
    size: int  # effective


class Pool:
    """The samples of both groups together, from which any relabelling is split."""

    def __init__(self, groups: Groups, genes: Integers | slice = slice(None)) -> None:
        self._groups = groups
        self._values = np.ascontiguousarray(np.vstack([groups.x, groups.y]).T[genes])
        self._products = self._values @ self._values.T
        self._squares = np.diag(self._products).copy()

    def observed(self) -> list[Side]:
        return self.split(np.arange(self._values.shape[1])[None])

    def split(self, orders: Integers) -> list[Side]:
        """The smaller group's matrix is multiplied out; the other is the pooled one less that."""
        members = np.split(orders, [len(self._groups.x)], axis=1)
        sides = [self._side(members[index], index) for index in (0, 1)]
        small, large = sorted(sides, key=lambda side: side.values.shape[2])
        counts = small.values.shape[2], large.values.shape[2]
        _multiply_out(small)
        if (counts[1] * large.scale**2 < _SAFE_TO_SUBTRACT * self._squares).any():
            _multiply_out(large)
        else:
            removed = np.concatenate([small.removed, large.removed], axis=2).transpose(0, 2, 1)
            _subtract(
                self._products,
                np.ascontiguousarray(removed),
                small.correlation,
                small.scale * np.sqrt(counts[0]),
                1 / (large.scale * np.sqrt(counts[1])),
                large.correlation,
            )
        return sides

    def _side(self, members: Integers, index: int) -> Side:
        basis = np.ascontiguousarray(self._groups.bases[index].T)
        shape = len(members), len(self._values)
        side = Side(
            np.empty((*shape, members.shape[1])),
            np.empty(shape),
            np.empty((*shape, len(basis))),
            np.empty((*shape, len(self._values))),
            self._groups.effective_sizes[index],
        )
        least = _CONSTANT * self._squares
        _standardize(self._values, members.astype(np.uint64), basis, least, *side[:3])
        return side


def _multiply_out(side: Side) -> None:
    count, genes, _ = side.values.shape
    np.matmul(side.values, side.values.transpose(0, 2, 1), out=side.correlation)
    side.correlation.reshape(count, -1)[:, :: genes + 1] = 1.0


@kernel
def _standardize(
    pooled: Floats,
    members: np.ndarray,
    basis: Floats,
    least: Floats,
    values: Floats,
    scale: Floats,
    removed: Floats,
) -> None:
    count, genes, samples = values.shape
    for m in range(count):
        for gene in range(genes):
            for k in range(samples):
                values[m, gene, k] = pooled[gene, members[m, k]]
            for column in range(len(basis)):
                along = 0.0
                for k in range(samples):
                    along += basis[column, k] * values[m, gene, k]
                for k in range(samples):
                    values[m, gene, k] -= along * basis[column, k]
                removed[m, gene, column] = along
            squares = 0.0
            for k in range(samples):
                squares += values[m, gene, k] * values[m, gene, k]
            scale[m, gene] = np.sqrt(max(squares, least[gene]) / samples)
            factor = 1.0 / np.sqrt(squares) if squares > least[gene] else 0.0
            for k in range(samples):
                values[m, gene, k] *= factor


@kernel
def _subtract(
    pooled: Floats, removed: Floats, known: Floats, length: Floats, shrink: Floats, out: Floats
) -> None:
    count, genes, _ = known.shape
    for m in range(count):
        for i in range(genes):
            own = length[m, i]
            for j in range(genes):
                out[m, i, j] = pooled[i, j] - known[m, i, j] * own * length[m, j]
            for column in range(removed.shape[1]):
                own = removed[m, column, i]
                for j in range(genes):
                    out[m, i, j] -= own * removed[m, column, j]
            own = shrink[m, i]
            for j in range(genes):
                out[m, i, j] *= own * shrink[m, j]
            out[m, i, i] = 1.0
