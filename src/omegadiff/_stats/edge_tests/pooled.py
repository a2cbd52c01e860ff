"""The p-value of each pair's |W|, from all pairs' |W| under relabelling."""

import numpy as np

from omegadiff._stats.arrays import Floats, Integers
from omegadiff._stats.scores.norms import TIE

_BULK = 0.9  # the quantile of |W| at which the real labels' spread is compared with the draws'
_FEW_PAIRS = 100  # with this many pairs, only half of an excess in that quantile is believed
_MOST_INFLATION = 1.5  # more than this is real change in many pairs, and not bias
_BINS_PER_UNIT = 1000  # of |W|; counting in bins is many times as fast as sorting
_LAST_BIN = 20 * _BINS_PER_UNIT  # holds everything larger too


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


def bins(magnitudes: Floats) -> np.ndarray:
    return np.minimum(magnitudes * _BINS_PER_UNIT, _LAST_BIN).astype(np.uint16)


def bin_middle(place: int) -> float:
    return (place + 0.5) / _BINS_PER_UNIT


def histogram(rows: Floats, ranks: Integers) -> tuple[Integers, Floats]:
    """The counts of all rows in each bin, and each row's values at `ranks` from the top."""
    totals = np.bincount(bins(rows).ravel(), minlength=_LAST_BIN + 1)
    return totals, (np.sort(rows, axis=1) if len(ranks) else rows)[:, -ranks].astype(float)
