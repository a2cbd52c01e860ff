"""Noticing values that were filled in and not measured, where one group has more of them.

Equal values make their genes correlate, and random ones make them come loose.
"""

import numpy as np
import pandas as pd

from omegadiff._errors import listing, warn
from omegadiff._study.counts import Mask, Values

_AT_ONCE = 200_000  # values; sorting a whole study would take several times its memory
_FEWEST_GENES = 5
_MORE_OFTEN = 4  # than the gene's next commonest value; rounding makes all its values repeat
_APART = 3  # standard deviations of the gene's other values
_LEAST_GAP = 2  # log2; from no read to a few is a step of nature
_UNEVEN = 2  # standard errors between the groups' shares, which chance gives to one gene in 40
_MOST_BY_CHANCE = 0.25  # so ten times that share of uneven genes is no chance
_BOTTOM = 0.1  # of all values; Perseus draws from 1.8 standard deviations below the mean
_ONE_SIDED = 3  # times the genes that fall in the other group; some are off in any tissue
_OWN_LEVEL = 0.1  # variance between genes over that within; 20 real contrasts gave 0.13 or more
_NARROWER = 0.75  # a ratio of spreads; a plain fall in level leaves it at 1


def warn_of_filled_values(groups: dict[str, pd.DataFrame], counts: bool) -> bool:
    """Whether it warned. The tables are log2 values of samples by genes, before any thinning."""
    table = pd.concat(groups.values())
    values = table.to_numpy()
    parts = np.array_split(values, 1 + values.size // _AT_ONCE, axis=1)
    lowest = np.nanmin(values)
    filled = np.hstack([_filled_with_one_value(part, lowest) for part in parts])
    for label, own in groups.items():
        inside = np.asarray(table.index.isin(own.index))
        # A gene with one value in the whole group is not tested, and so does no harm.
        genes = _more_often_inside(filled, inside) & ~filled[inside].all(axis=0)
        if genes.sum() >= max(_FEWEST_GENES, _MOST_BY_CHANCE * filled.any(axis=0).sum()):
            warn(f"{label!r} has {_block(table, filled & genes & inside[:, None])}")
            return True
        if not counts and (genes := _piled_at_bottom(values, inside)).sum() >= _FEWEST_GENES:
            warn(
                f"Low values look imputed, or stuck at a detection limit, more so in {label!r}: in "
                f"{genes.sum():,} genes ({listing(table.columns[genes], 5)}). Such values follow "
                "no other gene, which can pass for lost wiring. Give the table with its gaps, as "
                "it was before any imputation."
            )
            return True
    return False


def _block(table: pd.DataFrame, filled: Mask) -> str:
    values, times = table.to_numpy(), filled.sum(axis=1)
    samples = times >= times.max() / 2
    same = values == values[times.argmax()]
    genes = filled.any(axis=0) | (same == samples[:, None]).all(axis=0)  # with its faint genes
    what = "equal values" if values[filled].any() else "zeros"
    return (
        f"a block of {what} that look filled in, as by a join of tables or by imputation: "
        f"{genes.sum():,} genes ({listing(table.columns[genes], 3)}), mostly in {samples.sum():,} "
        f"samples ({listing(table.index[samples], 5)}). This can pass for wiring. If they were "
        "not measured, give the table with its gaps, as NA."
    )


def _filled_with_one_value(values: Values, lowest: float) -> Mask:
    """Where a gene has one value far more often than any other.

    The table's lowest value is what a faint gene has by nature, so it counts only where it lies
    apart from the gene's other values. There it need only come twice.
    """
    ordered = np.sort(values, axis=0)
    places = np.arange(len(values))[:, None]
    starts = np.where(np.diff(ordered, axis=0, prepend=np.nan) == 0, 0, places)
    repeats = places - np.maximum.accumulate(starts, axis=0) + 1
    commonest = np.take_along_axis(ordered, repeats.argmax(axis=0)[None], axis=0)[0]
    next_most = np.where(ordered == commonest, 0, repeats).max(axis=0)
    equal: Mask = (values == commonest) & (repeats.max(axis=0) >= _MORE_OFTEN * next_most)
    at_lowest = values == lowest
    equal = np.where(equal.any(axis=0) & (commonest != lowest), equal, at_lowest)
    equal &= (equal.sum(axis=0) > 1) & (np.sum(np.isfinite(values) & ~equal, axis=0) >= _MORE_OFTEN)
    faint = np.flatnonzero((equal & at_lowest).any(axis=0))
    others = np.where(equal[:, faint], np.nan, values[:, faint])
    gap = np.nanmin(others, axis=0) - lowest
    equal[:, faint] &= gap > np.maximum(_APART * np.nanstd(others, axis=0), _LEAST_GAP)
    return equal


def _more_often_inside(marked: Mask, inside: Mask) -> Mask:
    """The genes whose marked values lie among these samples, beyond chance."""
    share = marked.mean(axis=0)
    error = np.sqrt(share * (1 - share) * (1 / inside.sum() + 1 / (~inside).sum()))
    return np.asarray(marked[inside].mean(axis=0) - marked[~inside].mean(axis=0) > _UNEVEN * error)


def _piled_at_bottom(values: Values, inside: Mask) -> Mask:
    """The genes that fall to the bottom of the scale in these samples, and lose their levels there.

    A faint gene that is measured keeps a level of its own. Imputed ones all get the same.
    """
    low = values <= np.nanquantile(values[:, :: 1 + values.size // _AT_ONCE], _BOTTOM)
    genes, opposite = (
        _more_often_inside(low, side) & (low[side].mean(axis=0) > 0.5) for side in (inside, ~inside)
    )
    if genes.sum() <= _ONE_SIDED * opposite.sum():
        return np.zeros_like(genes)
    own, other = (values[side][:, genes] for side in (inside, ~inside))
    widths = [np.ptp(np.nanquantile(side, [0.25, 0.75])) for side in (own, other)]
    pile = np.ma.array(own, mask=~low[inside][:, genes])
    allowed = _OWN_LEVEL + np.mean(1 / pile.count(axis=0))  # a mean of few values varies by chance
    is_level = pile.mean(axis=0).var() <= allowed * pile.var(axis=0).mean() + 1e-9
    return genes & bool(is_level and widths[0] < _NARROWER * widths[1])
