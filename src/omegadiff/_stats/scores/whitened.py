"""Scores W that compare correlations once the pathway's strongest directions are damped.

A few common factors make all of a pathway's correlations rise and fall together by chance, which
drowns other changes. Multiplying the samples by a negative power of the pooled correlation matrix
damps those factors, as the precision matrix does. That matrix is blind to the labels, so one
serves all draws.
"""

from collections.abc import Callable

import numpy as np

from omegadiff._stats.arrays import Floats, Integers, strongest, unit_columns
from omegadiff._stats.design.dealing import Dealer, Hand, UnitSums, Whitening, draws_at_once
from omegadiff._stats.design.groups import Groups
from omegadiff._stats.design.relabelling import Labellings
from omegadiff._stats.jit import kernel
from omegadiff._stats.scores.combined import LEAST_CAP
from omegadiff._stats.threads import serial_blas

_LEAST_UNSHARED = 1e-3  # of 1 - r²; below it, single precision cannot tell two correlations apart
_NO_LENGTH = 1e-30  # keeps a constant gene from being divided by 0

# One group in each draw: the genes' products, their lengths at first, and the effective sizes.
_Side = tuple[Floats, Floats, Integers]


def noise_cap_whitening(groups: Groups) -> Whitening:
    """No direction keeps more variance than unrelated genes would give their strongest one.

    That bound is the edge of Marchenko and Pastur's law, or `LEAST_CAP` if that is more. Weaker
    directions are left alone: they are poorly estimated, and whitening them would blur a change in
    a few pairs.
    """
    cap = max((1 + np.sqrt(len(groups.genes) / sum(groups.sizes))) ** 2, LEAST_CAP)
    return _whitening(groups, lambda variances: np.sqrt(cap / variances), cap)


def ridge_inverse(groups: Groups) -> Whitening:
    """(R + I)⁻¹, which leaves of each gene what a ridge regression on the others cannot predict."""
    return _whitening(groups, lambda variances: 1 / (1 + variances), 1e-8)


def _whitening(groups: Groups, kept: Callable[[Floats], Floats], least: float) -> Whitening:
    """`kept` gives the factor on each pooled direction whose variance is over `least`."""
    rows = unit_columns(groups.pooled[:, groups.order])
    wide = len(rows) < rows.shape[1]
    with serial_blas():
        variances, vectors = strongest(rows @ rows.T if wide else rows.T @ rows, least)
        directions = vectors.T
        if wide:
            directions = directions @ rows / np.sqrt(variances[:, None])
    return Whitening(directions, directions.T * (kept(variances) - 1))


class WhitenedPool:
    def __init__(
        self,
        groups: Groups,
        values: Floats,
        whitening: Whitening,
        precision: type[np.floating],
        unit_sums: bool,
    ) -> None:
        """`values` are the pooled rows. With `unit_sums` the samples are not equalized."""
        values = values / values.std(axis=0)
        self._standardize = groups.standardize
        self._whitening = Whitening(*(np.ascontiguousarray(part, precision) for part in whitening))
        self._source = UnitSums(groups, values) if unit_sums else Dealer(groups, values, precision)
        self.relabelling = self._source.relabelling
        self.at_once = draws_at_once(values.shape[1], sum(self.relabelling.sizes))

    def scores(self, labellings: Labellings) -> Floats:
        """W as [draw, pair]. Without `standardize`, a score for each gene's variance follows."""
        if isinstance(self._source, UnitSums):
            sides = self._of_sums(self._source, labellings)
        else:
            sides = list(map(self._of_rows, self._source.deal(labellings)))
        products, lengths, sizes = zip(*sides, strict=True)
        (draws, genes), precision = lengths[0].shape, lengths[0].dtype
        scale = np.sqrt(sizes[0] * sizes[1] / (sizes[0] + sizes[1])).astype(precision)
        scores = np.empty((draws, genes * (genes - 1) // 2), precision)
        _compare(products[0], products[1], scale, scores, np.empty((2, genes), precision))
        if self._standardize:
            return scores
        # Each difference of log variances over its standard error, with a precision's sign.
        first, second = np.maximum(np.subtract(sizes, 1), 1)[..., None]
        ratios = (lengths[1] / lengths[0]) ** 2 * first / second
        variances = np.log(ratios) / np.sqrt(2 / first + 2 / second)
        return np.hstack([scores, variances], dtype=precision)

    def _of_sums(self, sums: UnitSums, labellings: Labellings) -> list[_Side]:
        products, lengths = sums.correlations(labellings)
        directions, changes = self._whitening
        products += changes @ (directions @ products)
        products += products @ directions.T @ changes.T
        return list(zip(products, lengths, sums.sizes(labellings)[1], strict=True))

    def _of_rows(self, hand: Hand) -> _Side:
        scales, lengths = hand.adjust(sum(self.relabelling.sizes))
        hand.equalize(scales)
        # Outliers have pulled the mean away from the other samples, so centre once more.
        scales, _ = hand.adjust(1)
        hand.equalize(scales, self._whitening)
        return hand.products(), lengths, hand.effective_sizes


@kernel
def _compare(first: Floats, second: Floats, scale: Floats, scores: Floats, shrink: Floats) -> None:
    """Each difference of correlations over its standard error, from the groups' products.

    The ratio is the sinh of the difference of Fisher's z, so that a link near 1 counts in full. The
    sign is that of a precision entry, which falls as a correlation rises.
    """
    draws, genes, _ = first.shape
    real = first.dtype.type
    one, least, no_length = real(1), real(_LEAST_UNSHARED), real(_NO_LENGTH)
    for d in range(draws):
        for i in range(genes):
            shrink[0, i] = one / np.sqrt(max(first[d, i, i], no_length))
            shrink[1, i] = one / np.sqrt(max(second[d, i, i], no_length))
        start, factor = 0, scale[d]
        for i in range(genes - 1):
            of_x, of_y = shrink[0, i], shrink[1, i]
            for step in range(genes - 1 - i):
                # Unsigned indices need no test for wrap-around, so the loop vectorizes.
                j, pair = np.uint64(i + 1 + step), np.uint64(start + step)
                x, y = first[d, i, j] * of_x * shrink[0, j], second[d, i, j] * of_y * shrink[1, j]
                unshared = max(one - x * x, least) * max(one - y * y, least)
                scores[d, pair] = factor * (y - x) / np.sqrt(unshared)
            start += genes - 1 - i
