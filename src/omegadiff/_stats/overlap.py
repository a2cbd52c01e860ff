"""Whether lists of genes overlap gene sets more than lists drawn at random would.

SciPy has the hypergeometric law, but takes a job a second to import it.
"""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_array
from scipy.special import gammaln

from omegadiff._stats.arrays import Floats, Integers


def overlaps(
    lists: Sequence[Integers], sets: Sequence[Integers], genes: int
) -> tuple[Integers, Floats]:
    """[list, set]: the genes in both, and the chance of that many or more among `genes` in all."""
    shared = (_members(lists, genes) @ _members(sets, genes).T).toarray()
    sizes = np.array([len(each) for each in sets], int)
    pvalues = np.ones(shared.shape)
    for row, own in enumerate(lists):
        met = np.flatnonzero(shared[row])
        counts, size = np.arange(len(own) + 1), sizes[met, None]
        ways = _log_choose(size, counts) + _log_choose(genes - size, len(own) - counts)
        chances = np.exp(ways - _log_choose(genes, len(own)))
        pvalues[row, met] = np.sum(chances, axis=1, where=counts >= shared[row, met, None])
    return shared, np.minimum(pvalues, 1)


def _members(sets: Sequence[Integers], genes: int) -> csr_array:
    places = np.concatenate([np.empty(0, int), *sets])
    ends = np.cumsum([0, *map(len, sets)])
    return csr_array((np.ones(len(places), int), places, ends), shape=(len(sets), genes))


def _log_choose(whole: Integers | int, part: Integers | int) -> Floats:
    """Minus infinity where the part is the larger."""
    return np.asarray(gammaln(whole + 1) - gammaln(part + 1) - gammaln(whole - part + 1))
