"""Finding one sample in two cohorts by its values. Both arrays are samples by the same genes."""

import numpy as np

from omegadiff._stats.arrays import Floats

_FEWEST_TO_MATCH = 5  # genes; with fewer, rounded values can be equal by chance
_FEWEST_TO_ALLOW_ROUNDING = 20  # genes; with fewer, some other sample lies as near by chance
_FEWEST_TO_RESEMBLE = 100  # genes; a correlation over so many has an error of 0.1
_ROUNDING = 0.05  # as a share of the usual distance from a sample to its next best match
_ALIKE = 0.9  # a correlation; with each gene's mean out, different patients stay well under it
_CLEAR_LEAD = 0.2  # over the next best match
_BEYOND_CHANCE = 6.0  # standard errors, so that no honest pair of cohorts is ever refused by chance


def identical(first: Floats, second: Floats) -> list[tuple[int, int]]:
    """Rows that are the same, but for rounding or a sample's overall level."""
    first, second = _complete(first, second)
    genes = first.shape[1]
    if genes < _FEWEST_TO_MATCH:
        return []
    middle = first.mean(axis=0)
    first, second = (_centred(rows - middle, axis=1) for rows in (first, second))
    lengths = [np.einsum("ij,ij->i", rows, rows) for rows in (first, second)]
    squares = lengths[0][:, None] + lengths[1] - 2 * first @ second.T
    share = _ROUNDING if genes >= _FEWEST_TO_ALLOW_ROUNDING else 1e-5
    usual = np.median(np.partition(squares, 1, axis=1)[:, 1])
    return [(int(i), int(j)) for i, j in np.argwhere(squares < share**2 * usual)]


def alike(first: Floats, second: Floats) -> list[tuple[int, int]]:
    """Rows that match each other far better than any other, as one sample normalized twice does."""
    first, second = _complete(first, second)
    if first.shape[1] < _FEWEST_TO_RESEMBLE:
        return []
    correlations = _correlations(first, second)
    rivals = np.maximum(
        np.partition(correlations, -2, axis=1)[:, [-2]],
        np.partition(correlations, -2, axis=0)[[-2]],
    )
    found = (correlations >= _ALIKE) & (correlations >= rivals + _CLEAR_LEAD)
    return [(int(i), int(j)) for i, j in np.argwhere(found)]


def rows_correspond(first: Floats, second: Floats) -> bool:
    """Whether row i of one is like row i of the other, as with one patient on two platforms."""
    first, second = _complete(first, second)
    if min(first.shape) < _FEWEST_TO_MATCH:
        return False
    correlations = _correlations(first, second)
    others = correlations[~np.eye(len(first), dtype=bool)]
    lead = np.diag(correlations).mean() - others.mean()
    return bool(lead > _BEYOND_CHANCE * others.std() / np.sqrt(len(first)))


def _correlations(first: Floats, second: Floats) -> Floats:
    """Between the rows, once each gene is standardized within its cohort."""
    first, second = (_unit(_unit(rows, axis=0), axis=1) for rows in (first, second))
    return first @ second.T


def _complete(first: Floats, second: Floats) -> tuple[Floats, Floats]:
    """Without the genes that have gaps; or, if that is most of them, with the gaps filled alike."""
    whole = np.isfinite(first).all(axis=0) & np.isfinite(second).all(axis=0)
    if 2 * whole.sum() >= first.shape[1]:
        return first[:, whole], second[:, whole]
    known = np.isfinite(first)
    means = first.sum(axis=0, where=known) / np.maximum(known.sum(axis=0), 1)
    return np.where(known, first, means), np.where(np.isfinite(second), second, means)


def _centred(values: Floats, axis: int) -> Floats:
    return np.asarray(values - values.mean(axis=axis, keepdims=True))


def _unit(values: Floats, axis: int) -> Floats:
    centred = _centred(values, axis)
    lengths = np.linalg.norm(centred, axis=axis, keepdims=True)
    return np.asarray(centred / np.maximum(lengths, 1e-9))
