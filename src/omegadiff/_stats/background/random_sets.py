"""Random sets of a study's genes, which span the sizes and the coherence of real pathways.

A real pathway's genes correlate more than random genes do, and correlated genes change together.
So a random share of each set is one gene and its nearest neighbours, and the rest are random genes.
"""

import math
from collections.abc import Sequence

import numpy as np

from omegadiff._stats.arrays import Floats, Integers
from omegadiff._stats.threads import chunks, serial_blas

FEWEST_OTHER_GENES = 100  # with fewer, the sets would all be much the same genes
_MOST_HELD = 2**22  # values in one working array
_REJECTING_DRAWS = 4  # with fewer, a test of so few draws would lose much of its power
_FEWEST_DRAWS = 79  # as a level of 0.05 needs; a higher level gets no fewer


def has_background(pathway: int, genes: int) -> bool:
    """Whether enough of the `genes` lie outside a pathway of that size for sets to vary."""
    return genes - pathway >= max(FEWEST_OTHER_GENES, 2 * pathway)


def random_sets(
    values: Floats, pathways: Sequence[Integers], count: int, seed: int
) -> list[Integers]:
    """Each has the size of one of the `pathways`, taken in turn, and none of its genes.

    `values` are genes by samples, standardized. They say nothing of the samples' groups.
    """
    generator = np.random.default_rng([seed, 12])
    turns = np.resize(generator.permutation(len(pathways)), count)
    models = [pathways[int(turn)] for turn in turns]
    centres = np.array([other_genes(model, len(values), 1, generator)[0] for model in models])
    sets = []
    for run in chunks(range(count), _MOST_HELD // len(values)):
        with serial_blas():
            closeness = np.abs(values[centres[run]] @ values.T)
        for place, close in zip(run, closeness, strict=True):
            model = models[place]
            close[model] = -1
            wanted = int(generator.integers(len(model) + 1))
            near = np.sort(np.argpartition(-close, wanted)[:wanted])
            rest = other_genes(np.append(model, near), len(values), len(model) - wanted, generator)
            sets.append(np.append(near, rest))
    return sets


def other_genes(taken: Integers, genes: int, count: int, random: np.random.Generator) -> Integers:
    """`count` of the `genes` at random, but none that is `taken`."""
    free = np.ones(genes, bool)
    free[taken] = False
    return random.choice(np.flatnonzero(free), count, replace=False)


def coherence(values: Floats) -> float:
    """The mean squared correlation between the rows, which are standardized genes."""
    genes, samples = values.shape
    # Both products have the same sum of squares, so the smaller one serves.
    products = values @ values.T if genes < samples else values.T @ values
    return (float(np.vdot(products, products)) / samples**2 - genes) / (genes * (genes - 1))


def draws_for(level: float, most: int) -> int:
    return min(max(math.ceil(_REJECTING_DRAWS / level) - 1, _FEWEST_DRAWS), most)


def share_differing(pvalues: Sequence[Floats], level: float) -> tuple[float, float]:
    """The share of the sets that the pathway test rejects at `level`, and that share's own p-value.

    Each set has a p-value for the real labels, and then for each of the same relabellings. Sets
    reject together, as they share their samples, so only those tell how large a share chance gives.
    """
    shares = np.mean(np.array(pvalues) <= level, axis=0)
    return float(shares[0]), float(np.mean(shares >= shares[0]))
