"""Random relabellings of the samples.

A draw depends on the seed and on its own number alone, so neither threads, nor batches, nor
stopping and going on later can change it.
"""

from functools import lru_cache

import numpy as np

from omegadiff._stats.arrays import Integers

_BLOCK = 128  # draws made by one generator; changing it changes every seeded result


def relabellings(samples: int, paired: bool, seed: int, draws: range) -> Integers:
    """One order of the pooled samples for each draw. Paired samples only swap with each other."""
    blocks = range(draws.start // _BLOCK, (draws.stop - 1) // _BLOCK + 1)
    orders = np.concatenate([_block(samples, paired, seed, block) for block in blocks])
    return orders[draws.start % _BLOCK :][: len(draws)]


@lru_cache(maxsize=16)
def _block(samples: int, paired: bool, seed: int, block: int) -> Integers:
    generator = np.random.default_rng([seed, block])
    orders = np.tile(np.arange(samples), (_BLOCK, 1))
    if not paired:
        return generator.permuted(orders, axis=1)
    return generator.permuted(orders.reshape(_BLOCK, 2, -1), axis=1).reshape(_BLOCK, samples)
