"""The p-value of each pair's |W|, from all pairs' |W| under relabelling."""

import numpy as np

from omegadiff._stats.arrays import Floats, Integers
from omegadiff._stats.scores.largest import bin_middle, bins
from omegadiff._stats.scores.norms import TIE

_BULK = 0.9  # the quantile of |W| at which the real labels' spread is compared with the draws'
_FEW_PAIRS = 100  # with this many pairs, only half of an excess in that quantile is believed
_MOST_INFLATION = 1.5  # more than this is real change in many pairs, and not bias


def pooled_p_values(observed: Floats, counts: Integers) -> Floats:
    """`counts` is the `histogram` of the draws and of the real labels."""
    as_large = np.cumsum(counts[::-1])[::-1] / counts.sum()
    return np.asarray(as_large[bins(observed / _inflation(observed, as_large) * (1 - TIE))])


def _inflation(observed: Floats, as_large: Floats) -> float:
    """How much wider the bulk of the real scores is than that of the draws.

    A regression's bias carries a real change, such as a factor's growth, over to pairs that did not
    change. Relabelling mixes the groups and so cannot show that, but the real scores' bulk does.
    """
    drawn = bin_middle(int(np.argmax(as_large <= 1 - _BULK)))
    excess = max(float(np.quantile(observed, _BULK)) / drawn - 1, 0)
    return min(1 + excess * len(observed) / (len(observed) + _FEW_PAIRS), _MOST_INFLATION)
