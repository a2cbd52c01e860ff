"""Taking out of each gene what a trait does to its level and its spread.

Genes whose levels bend together along a trait correlate most where the bend is steep, and a gene
whose spread grows weighs most at that end. Either would pass for a change of wiring.
"""

from typing import NamedTuple

import numpy as np

from omegadiff._stats.arrays import Floats
from omegadiff._stats.design.missing import fill_missing
from omegadiff._stats.threads import chunks, serial_blas
from omegadiff._stats.trait.design import TraitDesign

_SCORING_STEPS = 4  # further ones move a spread by less than its noise
# A curve of spread is shrunk to nothing where its F ratio is under this. Curves fitted to noise
# would set the real order of the samples apart from the shuffled ones, and raise the size.
_CLEAR_SPREAD = 2.0
_LEAST_LEFT = 0.05  # of a sample's variance, so that rounding noise is never scaled up
_MOST_HELD = 2**21  # values in one working array
_YARDSTICKS = 4  # shuffles that show how large a curve chance gives
TINY = 1e-30
GAP_RULE = "estimated from the gene's curve, and balanced by a like gap at the trait's other end"


class _Adjusted(NamedTuple):
    """Samples by genes, in units of each gene's residual spread."""

    residuals: Floats
    curves: Floats  # [column of the design's `levels`, gene]: what was taken out
    spreads: Floats  # those units


def residuals_along(values: Floats, design: TraitDesign) -> Floats:
    """Samples by genes, with any gaps filled."""
    return _in_runs(values, design).residuals


def with_curves_cut_down(values: Floats, design: TraitDesign) -> Floats:
    """The values, with no more of a curve in any direction than shuffling the trait gives.

    Plain residuals lack the noise that the curves took with them, so neighbours along the trait
    correlate, and with few samples the real order would stand out from shuffled ones. Here curves
    that are mere noise stay whole, and the test is then an exact permutation test.
    """
    residuals, curves, spreads = _in_runs(values, design)
    with serial_blas():
        directions, sizes, genes = np.linalg.svd(curves, full_matrices=False)
        shuffled = np.linalg.qr(design.levels[design.shuffling.draw(0, range(_YARDSTICKS))])[0]
        values = residuals
        for _ in range(2):  # the residuals alone show too little of chance, so it is measured again
            by_chance = np.linalg.svd(shuffled.mT @ values, compute_uv=False).max(axis=0)
            values = residuals + design.levels @ (directions * np.minimum(sizes, by_chance)) @ genes
    return np.asarray(values * spreads)


def left_by(basis: Floats) -> Floats:
    """By sample, as a column: the share of its noise that a fit leaves in its residual."""
    return np.asarray(1 - np.einsum("...k,...k->...", basis, basis))[..., None]


def _in_runs(values: Floats, design: TraitDesign) -> _Adjusted:
    """A run of genes at a time, since each gene can need a basis of its own."""
    runs = chunks(range(values.shape[1]), _MOST_HELD // design.levels.size)
    with serial_blas():
        parts = [_adjusted(values[:, run.start : run.stop], design) for run in runs]
    return _Adjusted(*map(np.hstack, zip(*parts, strict=True)))


def _adjusted(values: Floats, design: TraitDesign) -> _Adjusted:
    """The curve of levels is fitted by least squares, weighted by the curve of spread."""
    basis = design.levels
    values = fill_missing(_with_mirrored_gaps(values, design), basis)
    values = values - values.mean(axis=0)
    residuals = values - basis @ (basis.T @ values)
    restored = residuals / np.sqrt(np.maximum(left_by(basis), _LEAST_LEFT))
    shrink = np.exp(-design.spreads @ _log_spreads(restored, design))
    values *= shrink
    if (uneven := np.flatnonzero(np.ptp(shrink, axis=0))).size:
        own = np.linalg.qr(shrink.T[uneven, :, None] * basis)[0]
        scaled = values.T[uneven, :, None]
        residuals[:, uneven] = (scaled - own @ (own.transpose(0, 2, 1) @ scaled))[..., 0].T
    spread = np.sqrt(np.sum(residuals**2, axis=0) / (len(basis) - basis.shape[1]) + TINY)
    curves = basis.T @ (values - values.mean(axis=0))
    return _Adjusted(residuals / spread, curves / spread, spread)


def _with_mirrored_gaps(values: Floats, design: TraitDesign) -> Floats:
    """Each gap is repeated in the sample that is as far from the other end of the trait.

    Filling a gap weakens its gene's correlations, so gaps that follow the trait would be a trend.
    """
    order = np.argsort(design.adjusted_ranks, kind="stable")
    return np.where(np.isnan(values)[order[::-1][np.argsort(order)]], np.nan, values)


def _log_spreads(residuals: Floats, design: TraitDesign) -> Floats:
    """A log-linear fit to the absolute residuals, which one outlier sways less than the squares."""
    basis = design.spreads
    slopes = np.zeros((basis.shape[1], residuals.shape[1]))
    for _ in range(_SCORING_STEPS):
        sizes = (np.abs(residuals) + TINY) * np.exp(-basis @ slopes)
        sizes /= sizes.mean(axis=0)
        slopes += np.clip(basis.T @ sizes, -(len(basis) ** 0.5) / 2, len(basis) ** 0.5 / 2)
    noise = sizes.var(axis=0) * len(basis) / (len(basis) - design.levels.shape[1])
    return slopes * np.maximum(1 - _CLEAR_SPREAD * noise / (np.mean(slopes**2, axis=0) + TINY), 0)
