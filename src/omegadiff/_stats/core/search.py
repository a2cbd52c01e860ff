"""Finding the block of genes whose correlations change most, and all in one direction.

The block is a large average submatrix (Shabalin et al. 2009) of the difference between the groups'
Fisher-transformed correlations. A gene may enter with its sign reversed, so that a repressor can
lie in one block with its targets. No library searches a symmetric matrix with such signs.
"""

from typing import NamedTuple

import numpy as np

from omegadiff._stats.arrays import Floats, Integers, unit_columns

FEWEST_GENES = 3  # two are a pair, which the edge test is for
MOST_GENES = 20  # a longer list is no longer read
_STARTS = 30  # genes from which a block is grown
_MOST_R = 0.95  # Fisher's z has no limit, and two probes of one transcript must not decide


class Block(NamedTuple):
    genes: Integers
    signs: Floats  # -1 for a gene that runs against the others
    score: float


def correlations(rows: Floats) -> Floats:
    unit = unit_columns(rows - rows.mean(axis=0))
    return unit.T @ unit


def gain(x: Floats, y: Floats) -> Floats:
    """Each pair's Fisher's z in `x`, less that in `y`."""
    first, second = (np.arctanh(np.clip(correlations(rows), -_MOST_R, _MOST_R)) for rows in (x, y))
    difference = first - second
    np.fill_diagonal(difference, 0)
    return np.asarray(difference)


def best_block(gains: Floats) -> Block:
    """The block with the highest mean gain times the root of its size, grown a gene at a time.

    Under that score a gene joins if it gains three quarters as much with the members as they gain
    with each other. The plain sum, or an eigenvalue, would take in most of a real pathway.
    """
    most = min(MOST_GENES, len(gains))
    starts = np.argsort(-np.square(np.square(gains)).sum(axis=1), kind="stable")[:_STARTS]
    runs = np.arange(len(starts))
    signs = np.zeros((len(starts), len(gains)))
    signs[runs, starts] = 1
    with_members, total = gains[starts], np.zeros(len(starts))
    best = Block(starts[:0], total[:0], -np.inf)
    for size in range(2, most + 1):
        added = np.where(signs == 0, np.abs(with_members), -1).argmax(axis=1)
        offered = with_members[runs, added]
        signs[runs, added] = np.where(offered < 0, -1, 1)
        total += np.abs(offered)
        with_members += signs[runs, added, None] * gains[added]
        score = float(total.max() / (size * (size - 1) / 2) * np.sqrt(size))
        if size >= min(FEWEST_GENES, most) and score > best.score:
            chosen = signs[total.argmax()]
            best = Block(np.flatnonzero(chosen), chosen[chosen != 0], score)
    return best
