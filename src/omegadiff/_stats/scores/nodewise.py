"""Scores W of the precision entries, from every gene's lasso regression on the others.

Each entry's variance is a mixture of normal theory's and that of the residuals' products. The
latter keeps heavy tails in one group from passing for a difference. Unlike the published variance,
neither depends on the order of the genes.
"""

import math
from typing import NamedTuple

import numpy as np

from omegadiff._errors import OmegadiffError
from omegadiff._stats.arrays import Floats, Integers
from omegadiff._stats.design.dealing import Dealer, Hand, UnitSums, draws_at_once, padded
from omegadiff._stats.design.groups import Groups
from omegadiff._stats.design.relabelling import Labellings
from omegadiff._stats.jit import kernel
from omegadiff._stats.scores.lasso import Regressions, nodewise_lasso
from omegadiff._stats.threads import serial_blas

# How much of W's variance is that of independent normal residuals. With none, heavy tails in the
# larger group raise the size; with all, heavy tails in the smaller one do.
NORMAL_SHARE = 0.25
_NOT_SOLVED = "A lasso regression did not reach its optimum. Raise kappa."


class NodewiseFit(NamedTuple):
    """One real group's regressions, on the correlation scale."""

    coefficients: Floats  # [response, predictor]
    residuals: Floats  # [gene, sample]
    variance: Floats  # of the residuals
    corrected: Floats  # minus r-hat: off the diagonal it has the sign of the partial correlation
    scale: Floats  # each gene's standard deviation
    size: int  # effective


class Scoring(NamedTuple):
    """Which scores W to compute."""

    kappa: float
    equalize: bool = False  # see `Hand.equalize`
    normal_share: float = NORMAL_SHARE


class _Side(NamedTuple):
    """One group in each draw."""

    rows: Floats  # [draw, gene, sample], standardized; without samples if made from units' sums
    correlations: Floats  # padded with columns of zeros
    lengths: Floats  # by which the genes were divided
    sizes: Integers
    effective_sizes: Integers


class Pool:
    """The samples of both groups together, from which any labelling is refitted."""

    def __init__(
        self,
        groups: Groups,
        values: Floats,
        scoring: Scoring,
        precision: type[np.floating] = np.float64,
        unit_sums: bool = False,
    ) -> None:
        """`values` are the pooled rows. With `unit_sums` the variance is that of normal theory."""
        self._groups, self._genes = groups, values.shape[1]
        self._scoring = scoring._replace(normal_share=1.0) if unit_sums else scoring
        self._source = UnitSums(groups, values) if unit_sums else Dealer(groups, values, precision)
        self.relabelling = self._source.relabelling
        self.at_once = draws_at_once(values.shape[1], sum(self.relabelling.sizes))

    def scores(self, labellings: Labellings) -> Floats:
        """W as [draw, pair] for draws of `relabelling`; NaN where a lasso was not solved."""
        sides = self._sides(labellings)
        fits = self._regressions(sides, shared_penalty=True)
        draws, genes = sides[0].lengths.shape
        scores = np.empty((draws, genes * (genes - 1) // 2), sides[0].rows.dtype)
        _score(scores, *map(self._entries, sides, fits))
        scores[(fits[0].sizes[:, 0] < 0) | (fits[1].sizes[:, 0] < 0)] = np.nan
        return scores

    def fits(self, shared_penalty: bool) -> list[NodewiseFit]:
        """The regressions under the real labels."""
        sides, fits = self._sides(self.relabelling.real()), []
        for side, found in zip(sides, self._regressions(sides, shared_penalty), strict=True):
            sizes, predictors, slopes, residuals, variance, corrected = (part[0] for part in found)
            if sizes[0] < 0:
                raise OmegadiffError(_NOT_SOLVED)
            used = np.arange(predictors.shape[1]) < sizes[:, None]
            corrected, coefficients = corrected[:, : self._genes], np.zeros((self._genes,) * 2)
            coefficients[np.nonzero(used)[0], predictors[used]] = slopes[used]
            root, size = math.sqrt(side.sizes[0]), int(side.effective_sizes[0])
            residuals, scale = residuals[:, : side.sizes[0]] * root, side.lengths[0] / root
            fits.append(NodewiseFit(coefficients, residuals, variance, corrected, scale, size))
        return fits

    def _sides(self, labellings: Labellings) -> list[_Side]:
        source = self._source
        if isinstance(source, Dealer):
            return [self._side(hand, source.squares) for hand in source.deal(labellings)]
        no_rows = np.empty((len(labellings.first), self._genes, 0))
        found = zip(*source.correlations(labellings), *source.sizes(labellings), strict=True)
        return [_Side(no_rows, *side) for side in found]

    def _side(self, hand: Hand, pooled: Floats) -> _Side:
        rows, genes = hand.rows, self._genes
        scales, lengths = hand.adjust(pooled)
        if self._scoring.equalize:
            hand.equalize(scales)
            squares = np.einsum("dgs,dgs->dg", rows, rows)
            scales = 1 / np.sqrt(np.where(squares > 0, squares, 1))
        rows *= scales[..., None]
        correlations = np.zeros((len(rows), genes, padded(genes)), rows.dtype)
        np.einsum("dii->di", hand.products(correlations[..., :genes]))[:] = 1  # even if constant
        return _Side(rows, correlations, lengths, hand.sizes, hand.effective_sizes)

    def _regressions(self, sides: list[_Side], shared_penalty: bool) -> list[Regressions]:
        groups, genes = self._groups, self._genes
        # As published, a penalty follows its group's size. Shared, the lasso's bias cancels in W.
        inverse = 1 / np.array([side.effective_sizes for side in sides])
        if shared_penalty:
            inverse[:] = inverse.mean(axis=0)
        penalties = self._scoring.kappa * np.sqrt(math.log(genes) * inverse)
        # A correlation matrix's rank bounds the predictors. One more is held while another leaves.
        rank = max(groups.effective_sizes) if groups.units is None else sum(groups.sizes)
        return [
            nodewise_lasso(side.correlations, side.rows, penalty, min(genes - 1, rank) + 1)
            for side, penalty in zip(sides, penalties, strict=True)
        ]

    def _entries(self, side: _Side, fits: Regressions) -> tuple[Floats, ...]:
        """What `_score` needs of one group."""
        share, weights = self._scoring.normal_share, 1 / fits.variance
        if not self._groups.standardize:
            weights *= np.sqrt(side.sizes)[:, None] / side.lengths
        normal = fits.variance * np.sqrt(share / side.effective_sizes)[:, None]
        empirical, products = (1 - share) * side.sizes / side.effective_sizes, fits.covariance
        if share < 1:  # or else the products count for nothing, and any matrix will do
            squares = np.square(fits.residuals)[..., : side.sizes.max()]
            products = squares @ squares.mT
        normal, empirical = normal.astype(weights.dtype), empirical.astype(weights.dtype)
        return fits.covariance, weights, normal, products, empirical


def real_fits(groups: Groups, kappa: float, shared_penalty: bool) -> list[NodewiseFit]:
    with serial_blas():
        return Pool(groups, groups.pooled, Scoring(kappa)).fits(shared_penalty)


def check_solved(scores: Floats) -> Floats:
    if np.isnan(scores[:, 0]).any():
        raise OmegadiffError(_NOT_SOLVED)
    return scores


@kernel
def _score(scores: Floats, first: tuple[Floats, ...], second: tuple[Floats, ...]) -> None:
    """Each difference of the two groups' entries, over its standard error."""
    covariance_x, weights_x, normal_x, products_x, empirical_x = first
    covariance_y, weights_y, normal_y, products_y, empirical_y = second
    draws, genes = weights_x.shape
    for d in range(draws):
        start, share_x, share_y = 0, empirical_x[d], empirical_y[d]
        for i in range(genes - 1):
            own_x, own_y = weights_x[d, i], weights_y[d, i]
            usual_x, usual_y = normal_x[d, i], normal_y[d, i]
            for step in range(genes - 1 - i):
                # Unsigned indices need no test for wrap-around, so the loop vectorizes.
                j, pair = np.uint64(i + 1 + step), np.uint64(start + step)
                x, y = own_x * weights_x[d, j], own_y * weights_y[d, j]
                variance = x * x * (share_x * products_x[d, i, j] + usual_x * normal_x[d, j])
                variance += y * y * (share_y * products_y[d, i, j] + usual_y * normal_y[d, j])
                difference = y * covariance_y[d, i, j] - x * covariance_x[d, i, j]
                scores[d, pair] = difference / np.sqrt(variance)
            start += genes - 1 - i
