"""What a hidden factor goes with: genes, the group, and the columns of the sample sheet."""

import re

import numpy as np
import pandas as pd

from omegadiff._stats.arrays import Floats
from omegadiff._stats.design.groups import Groups
from omegadiff._stats.design.relabelling import Labellings
from omegadiff._stats.threads import chunks

_FEWEST_KNOWN = 10  # samples with a value; the F-test needs some to spare
_FEWEST_TO_BE_A_QUANTITY = 11  # distinct numbers; fewer are taken for numbered categories
_CHANCE = 0.01  # the level of each test here; low, as every factor and column gets one
_NAMES_SAMPLES = re.compile(
    r"(?i:(^|[^a-z])(id|index|barcode|sample|patient|donor|subject)([ _.]?(id|no|number))?$)"
    r"|[a-z]I[dD]$"
)
_DRAWS = 499  # five of which reach that level by chance


def gene_correlations(groups: Groups, scores: Floats) -> Floats:
    """[factor, gene], within the groups."""
    sides = np.split(scores.astype(groups.x.dtype), [len(groups.x)])
    squares = sum(np.einsum("ij,ij->j", rows, rows) for rows in (groups.x, groups.y))
    return np.asarray((sides[0].T @ groups.x + sides[1].T @ groups.y) / np.sqrt(squares), float)


def group_share(groups: Groups, correlations: Floats, difference: Floats) -> float:
    """The share of one factor's variance that lies between the groups.

    Factors are found within the groups, so this follows the factor's genes: it projects each
    gene's `difference` of means on them.
    """
    first, second = groups.sizes
    squares = sum(np.einsum("ij,ij->j", rows, rows) for rows in (groups.x, groups.y))
    weights = (correlations / np.sqrt(squares)).astype(groups.x.dtype)
    within = sum(float(np.sum((rows @ weights) ** 2)) for rows in (groups.x, groups.y))
    between = float(difference @ weights) ** 2 * first * second / (first + second)
    return between / (between + within)


def uneven(groups: Groups, scores: Floats, seed: int) -> list[bool]:
    """Whether each factor varies more in one group than relabelling the samples can explain."""

    def imbalance(labellings: Labellings) -> Floats:
        sides = (
            np.split(scores[order], [first]) for order, first, _ in zip(*labellings, strict=True)
        )
        return np.abs([np.log(x.var(axis=0) / y.var(axis=0)) for x, y in sides])

    design = groups.relabelling
    draws = design.available(_DRAWS)
    with np.errstate(divide="ignore"):  # a factor may lie wholly in one group
        real = imbalance(design.real())
        drawn = np.vstack([imbalance(design.draw(seed, run)) for run in chunks(range(draws), 64)])
    return list(map(bool, 1 + np.sum(drawn >= real, axis=0) <= _CHANCE * (draws + 1)))


def column_shares(scores: Floats, column: pd.Series, first: int) -> Floats:
    """The share of each score's variance within the groups that a column explains beyond chance."""
    from scipy.special import fdtrc  # slow to import

    known = column.notna().to_numpy() & (column.astype(str).str.strip() != "").to_numpy()
    in_first, none = (np.arange(len(scores)) < first)[known], np.zeros(scores.shape[1])
    values, scores = column[known], scores[known]
    if len(scores) < _FEWEST_KNOWN:
        return none
    numbers = pd.to_numeric(values, errors="coerce").to_numpy(float, na_value=np.nan)
    base = _less_means(scores, in_first)
    # Each group has its own slope or means, since a batch may lie in one group alone.
    if _is_quantity(str(column.name), numbers):
        slopes = _less_means(numbers[:, None], in_first) * np.column_stack([in_first, ~in_first])
        fit, _, rank, _ = np.linalg.lstsq(slopes, base)
        left, used = base - slopes @ fit, int(rank)
    else:
        cells = 2 * pd.factorize(values)[0] + in_first
        left, used = _less_means(scores, cells), len(np.unique(cells)) - len(np.unique(in_first))
    freedom = len(scores) - len(np.unique(in_first)) - used
    if not used or freedom < used:
        return none
    squares = np.sum(base**2, axis=0)
    unexplained = np.divide(np.sum(left**2, axis=0), squares, out=none + 1, where=squares > 0)
    unexplained = np.clip(unexplained, 1e-12, 1)
    is_clear = fdtrc(used, freedom, (1 / unexplained - 1) * freedom / used) <= _CHANCE
    return np.where(is_clear, 1 - unexplained * (freedom + used) / freedom, 0)


def _is_quantity(name: str, numbers: Floats) -> bool:
    """Numbers that only name or count off the samples are labels, whatever their order means."""
    distinct = np.unique(numbers)
    if not np.isfinite(numbers).all() or len(distinct) < _FEWEST_TO_BE_A_QUANTITY:
        return False
    counts_off = len(distinct) == len(numbers) and np.median(np.diff(distinct)) == 1
    return not (np.all(numbers % 1 == 0) and (counts_off or _NAMES_SAMPLES.search(name)))


def _less_means(values: Floats, labels: np.ndarray) -> Floats:
    codes = np.unique(labels, return_inverse=True)[1]
    means = np.column_stack([np.bincount(codes, own) / np.bincount(codes) for own in values.T])
    return np.asarray(values - means[codes])
