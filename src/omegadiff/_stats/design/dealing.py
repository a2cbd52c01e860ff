"""Dealing the pooled samples out to the two groups, for many labellings at once."""

from functools import partial
from typing import NamedTuple

import numpy as np

from omegadiff._stats.arrays import Floats, Integers
from omegadiff._stats.design.adjustment import effective_size
from omegadiff._stats.design.groups import Groups
from omegadiff._stats.design.relabelling import Labellings, Relabelling
from omegadiff._stats.design.units import by_unit_sums
from omegadiff._stats.jit import kernel

# By precision, a relative size under which a number is rounding error.
ROUNDING: dict[type, float] = {np.float64: 1e-10, np.float32: 1e-5}
_LEAST_SQUARED_LENGTH = 0.01  # of a usual sample's, so that rounding noise is never scaled up
_VECTOR = 16  # single numbers that a processor takes in one step
_CACHED = 2**19  # values that stay in its cache from one step of a draw to the next
_MOST_SUMS = 30_000_000  # 240 MB, or twice that if the units lie in both groups


class Whitening(NamedTuple):
    """The map v -> v + changes @ directions @ v of a sample's standardized genes.

    The genes are in the groups' own `order`.
    """

    directions: Floats  # [direction, gene], orthonormal
    changes: Floats  # [gene, direction]: each direction, times minus the share of it that goes


class Hand(NamedTuple):
    """One group in each draw.

    Its methods work in place. They are compiled, since NumPy would take twice as long.
    """

    rows: Floats  # [draw, gene, place]; the places that no sample takes hold zeros
    places: int  # the most that any draw takes
    sizes: Integers
    effective_sizes: Integers
    bases: Floats  # [draw, column, place]; of one draw, if all have the same

    def adjust(self, pooled: Floats | float) -> tuple[Floats, Floats]:
        """Regress the bases out. Returns the scales that give the genes length 1, and the lengths.

        `pooled` is a gene's sum of squares in the pool. One that is left constant has the scale 0.
        """
        along, own = np.empty((2, *self.rows.shape[:2]), self.rows.dtype)
        _adjust(self.rows, self.bases, along, own)
        varies = own > ROUNDING[own.dtype.type] ** 2 * pooled
        lengths = np.sqrt(np.where(varies, own, pooled))
        return varies / lengths, lengths

    def equalize(self, scales: Floats, whitening: Whitening | None = None) -> None:
        """Scale the genes, whiten them, and then give every sample the same length.

        A few extreme samples then weigh no more than the others. It must be done within each draw:
        done once before pooling, it would leave a trace of the real groups in every sample.
        """
        _, genes, width = self.rows.shape
        least = _LEAST_SQUARED_LENGTH * genes / self.sizes
        along, changes = self.rows[:0], scales[:0]  # empty, and of the types that the kernel takes
        if whitening and len(whitening.directions):
            along, changes = (whitening.directions * scales[:, None]) @ self.rows, whitening.changes
        _equalize(self.rows, scales, along, changes, least, np.empty(width, self.rows.dtype))

    def products(self, out: Floats | None = None) -> Floats:
        """[draw, gene, gene]"""
        taken = self.rows[..., : self.places]
        return np.matmul(taken, taken.mT, out=out)


class Dealer:
    def __init__(self, groups: Groups, values: Floats, precision: type[np.floating]) -> None:
        """`values` are the pooled rows."""
        samples, genes = values.shape
        self._groups, self._by_gene = groups, np.zeros((genes, samples + 1), precision)
        self._by_gene[:, :-1] = values.T  # the last sample fills the spare places with zeros
        self.squares = np.einsum("gs,gs->g", self._by_gene, self._by_gene)
        self.relabelling, self._places = groups.relabelling, groups.sizes
        if groups.units is not None:
            self._places = (_most_samples(groups.relabelling),) * 2

    def deal(self, labellings: Labellings) -> list[Hand]:
        """Those that play x, and those that play y, yet to be adjusted."""
        groups, (orders, first, _) = self._groups, labellings
        sizes = first, orders.shape[1] - first
        if groups.units is None:
            bases = [[basis] for basis in groups.bases]
        elif groups.covariates.size:
            bases = list(map(list, zip(*map(groups.bases_after, orders, first), strict=True)))
        else:  # the same, in less time
            bases = [[np.full((count, 1), count**-0.5) for count in own] for own in sizes]
        starts = np.zeros_like(first), first
        return list(map(partial(self._hand, orders), starts, sizes, self._places, bases))

    def _hand(
        self, orders: Integers, starts: Integers, sizes: Integers, places: int, bases: list[Floats]
    ) -> Hand:
        precision, width = self._by_gene.dtype, padded(places)
        rows = np.empty((len(orders), len(self._by_gene), width), precision)
        _gather(self._by_gene, orders, starts, sizes, np.empty(width, np.uint32), rows)
        stacked = np.zeros((len(bases), max(basis.shape[1] for basis in bases), width), precision)
        for out, basis in zip(stacked, bases, strict=True):
            out[: basis.shape[1], : len(basis)] = basis.T
        effective = np.full_like(sizes, list(map(effective_size, bases)))
        return Hand(rows, places, sizes, effective, stacked)


def padded(count: int) -> int:
    """A length for rows that leaves their vectorized loops no slow tail."""
    return -(-count // _VECTOR) * _VECTOR


def draws_at_once(genes: int, samples: int) -> int:
    """As many as leave their rows and their correlations in the processor's cache."""
    return max(_CACHED // (genes * (genes + samples)), 1)


def _most_samples(design: Relabelling) -> int:
    """No draw gives either group more."""
    first, second, both = map(len, design.kinds)
    in_y = np.arange(sum(design.sizes)) >= design.sizes[0]
    parts = np.sort(np.bincount(2 * design.unit_of_row + in_y))
    return int(parts[-(max(first, second) + both) :].sum())


@kernel
def _gather(
    pooled: Floats,
    orders: Integers,
    starts: Integers,
    sizes: Integers,
    members: np.ndarray,
    rows: Floats,
) -> None:
    """The `members` are unsigned, so that they need no test for wrap-around."""
    draws, genes, width = rows.shape
    for d in range(draws):
        for s in range(width):
            members[s] = orders[d, starts[d] + s] if s < sizes[d] else orders.shape[1]
        for g in range(genes):
            for s in range(width):
                rows[d, g, s] = pooled[g, members[s]]


@kernel
def _adjust(rows: Floats, bases: Floats, along: Floats, squares: Floats) -> None:
    draws, genes, width = rows.shape
    zero = rows.dtype.type(0)
    for d in range(draws):
        b = d % len(bases)
        for c in range(bases.shape[1]):
            for g in range(genes):
                total = zero
                for s in range(width):
                    total += bases[b, c, s] * rows[d, g, s]
                along[d, g] = total
            for g in range(genes):
                share, total = along[d, g], zero
                for s in range(width):
                    left = rows[d, g, s] - share * bases[b, c, s]
                    rows[d, g, s] = left
                    total += left * left
                squares[d, g] = total


@kernel
def _equalize(
    rows: Floats, scales: Floats, along: Floats, changes: Floats, least: Floats, weights: Floats
) -> None:
    draws, genes, width = rows.shape
    one, directions = rows.dtype.type(1), along.shape[1] if len(along) else 0
    for d in range(draws):
        for s in range(width):
            weights[s] = least[d]
        for g in range(genes):
            scale = scales[d, g]
            for s in range(width):
                rows[d, g, s] *= scale
            for k in range(directions):
                change = changes[g, k]
                for s in range(width):
                    rows[d, g, s] += change * along[d, k, s]
            for s in range(width):
                weights[s] += rows[d, g, s] * rows[d, g, s]
        for s in range(width):
            weights[s] = one / np.sqrt(weights[s])
        for g in range(genes):
            for s in range(width):
                rows[d, g, s] *= weights[s]


def has_large_units(groups: Groups) -> bool:
    if groups.units is None:
        return False
    samples, units = sum(groups.sizes), int(groups.units.max()) + 1
    fits_in_memory = units * len(groups.genes) ** 2 <= _MOST_SUMS
    return by_unit_sums(samples, units) and fits_in_memory


class UnitSums:
    """Each group's sums of products from those of its units, at a cost that is free of the samples.

    A part is a unit's samples within one group. `relabelling` deals out parts, not samples.
    """

    def __init__(self, groups: Groups, values: Floats) -> None:
        unit = groups.relabelling.unit_of_row
        units = unit.max() + 1
        in_y = np.arange(len(values)) >= groups.sizes[0]
        keys, part, self._sizes = np.unique(
            units * in_y + unit, return_inverse=True, return_counts=True
        )
        in_x = int((keys < units).sum())
        self.relabelling = Relabelling((in_x, len(keys) - in_x), units=tuple(keys % units))
        self._columns = 1 + groups.covariates.shape[1]
        self._lost = np.subtract(groups.sizes, groups.effective_sizes)[:, None]
        table = np.hstack([np.ones((len(values), 1)), groups.covariates, values])
        parts = (table[part == number] for number in range(len(keys)))
        self._sums = np.array([rows.T @ rows for rows in parts])
        self._total = self._sums.sum(axis=0)

    def sizes(self, labellings: Labellings) -> tuple[Integers, Integers]:
        """[group, draw]: the samples, and the effective sizes."""
        first = self._in_x(labellings) @ self._sizes
        sizes = np.array([first, self._sizes.sum() - first])
        return sizes, np.maximum(sizes - self._lost, 1)

    def correlations(self, labellings: Labellings) -> tuple[Floats, Floats]:
        """[group, draw, gene, gene] and the genes' lengths, without the means and covariates."""
        k = self._columns
        of_x = np.array([np.tensordot(row, self._sums, 1) for row in self._in_x(labellings) * 1.0])
        sums = np.array([of_x, self._total - of_x])
        slopes = np.linalg.pinv(sums[..., :k, :k], 1e-10, hermitian=True) @ sums[..., :k, k:]
        least = np.diag(self._total)[k:] * 1e-12  # for a gene that a draw leaves constant
        products = sums[..., k:, k:] - sums[..., k:, :k] @ slopes + np.diag(least)
        lengths = np.sqrt(np.einsum("...ii->...i", products))
        return products / lengths[..., None] / lengths[..., None, :], lengths

    def _in_x(self, labellings: Labellings) -> np.ndarray:
        return np.argsort(labellings.orders, axis=1) < labellings.first[:, None]
