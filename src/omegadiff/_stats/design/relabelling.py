"""The ways in which a design's samples can be dealt out to the two groups again.

A draw depends on the seed and on its own number alone, so neither threads, nor batches, nor
stopping and going on later can change it. Where the distinct relabellings are few, the draws go
through them in a random order, each once, and end when all have been made.
"""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import combinations
from typing import NamedTuple

import numpy as np

from omegadiff._stats.arrays import Flags, Integers
from omegadiff._stats.threads import blocks

_BLOCK = 128  # draws made by one generator; changing it changes every seeded result
_MOST_ENUMERATED = 20_000  # with more relabellings, 999 random ones seldom repeat


class Labellings(NamedTuple):
    orders: Integers  # [draw, sample]: the pooled rows that play x, and then those that play y
    first: Integers  # how many play x
    real: Flags  # whether these are the real groups again, perhaps with their names exchanged


@dataclass(frozen=True)
class Relabelling:
    """Samples move with their unit.

    Units that lie within one group are shuffled, so that each group keeps its number of them. A
    unit with samples in both groups, such as a pair, either keeps its labels or exchanges them.
    """

    sizes: tuple[int, int]
    paired: bool = False
    units: tuple[int, ...] | None = None  # for each pooled row, numbered from 0

    @cached_property
    def unit_of_row(self) -> Integers:
        if self.units is not None:
            return np.array(self.units)
        return np.arange(sum(self.sizes)) % (self.sizes[0] if self.paired else sum(self.sizes))

    @cached_property
    def kinds(self) -> tuple[Integers, Integers, Integers]:
        """The units in x alone, in y alone, and in both."""
        units, first = self.unit_of_row, self.sizes[0]
        kind = np.zeros(units.max() + 1, int)
        kind[units[:first]] = 1
        kind[units[first:]] += 2
        return np.flatnonzero(kind == 1), np.flatnonzero(kind == 2), np.flatnonzero(kind == 3)

    @cached_property
    def count(self) -> int:
        """The distinct relabellings, the real one included. Mirror images count as one."""
        first, second, both = map(len, self.kinds)
        return (math.comb(first + second, first) << both) // (2 if first == second else 1)

    @property
    def floor(self) -> float:
        """The smallest p-value that the design can give."""
        return 1 / self.count

    def available(self, draws: int) -> int:
        """How many of the `draws` can be made."""
        return min(draws, self.count - 1) if self.count <= _MOST_ENUMERATED else draws

    def draw(self, seed: int, draws: range) -> Labellings:
        """Draws beyond those `available` repeat the earlier ones."""
        pieces = ([part[at] for part in _block(self, seed, n)] for n, at in blocks(draws, _BLOCK))
        return Labellings(*map(np.concatenate, zip(*pieces, strict=True)))

    def real(self) -> Labellings:
        rows = np.arange(sum(self.sizes))
        return Labellings(rows[None], np.array(self.sizes[:1]), np.ones(1, bool))


@lru_cache(maxsize=16)
def _block(design: Relabelling, seed: int, block: int) -> Labellings:
    generator = np.random.default_rng([seed, block])
    samples, first = sum(design.sizes), np.full(_BLOCK, design.sizes[0])
    orders = np.tile(np.arange(samples), (_BLOCK, 1))
    if design.count <= _MOST_ENUMERATED:
        others = _all_others(design, seed)
        moved = others[np.arange(block * _BLOCK, (block + 1) * _BLOCK) % len(others)]
        orders, first = _orders(design, moved, generator)
    elif design.units is not None:
        orders, first = _orders(design, _random_moves(design, generator), generator)
    elif design.paired:
        orders = generator.permuted(orders.reshape(_BLOCK, 2, -1), axis=1).reshape(_BLOCK, samples)
    else:
        orders = generator.permuted(orders, axis=1)
    stayed = (orders < design.sizes[0]) == (np.arange(samples) < first[:, None])
    return Labellings(orders, first, stayed.all(axis=1) | ~stayed.any(axis=1))


def _random_moves(design: Relabelling, generator: np.random.Generator) -> Flags:
    """[draw, unit]: whether the unit's samples change their group."""
    first, second, both = design.kinds
    moved = np.empty((_BLOCK, design.unit_of_row.max() + 1), bool)
    in_x = np.arange(len(first) + len(second)) < len(first)
    moved[:, [*first, *second]] = generator.permuted(np.tile(in_x, (_BLOCK, 1)), axis=1) != in_x
    moved[:, both] = generator.random((_BLOCK, len(both))) < 0.5
    return moved


@lru_cache(maxsize=4)
def _all_others(design: Relabelling, seed: int) -> Flags:
    """As `_random_moves`, for every relabelling but the real one, in a random order."""
    first, second, both = design.kinds
    alone = len(first) + len(second)
    chosen = np.array(list(combinations(range(alone), len(first))), int)
    in_x = np.zeros((len(chosen), alone), bool)
    np.put_along_axis(in_x, chosen, True, axis=1)
    exchanged = (np.arange(2 ** len(both))[:, None] >> np.arange(len(both))) & 1
    moved = np.empty((len(in_x) * len(exchanged), alone + len(both)), bool)
    moved[:, [*first, *second]] = np.repeat(in_x != in_x[0], len(exchanged), axis=0)
    moved[:, both] = np.tile(exchanged, (len(in_x), 1))
    if len(first) == len(second):  # of two mirror images, keep the one in which unit 0 stays
        moved = moved[~moved[:, 0]]
    return np.random.default_rng([seed, 0, 3]).permutation(moved[1:])


def _orders(
    design: Relabelling, moved: Flags, generator: np.random.Generator
) -> tuple[Integers, Integers]:
    in_y = moved[:, design.unit_of_row] ^ (np.arange(sum(design.sizes)) >= design.sizes[0])
    # Partners keep the same place in their groups. Other samples take any place.
    place = design.unit_of_row / len(in_y[0]) if design.paired else generator.random(in_y.shape)
    return np.argsort(in_y + place, axis=1), (~in_y).sum(axis=1)
