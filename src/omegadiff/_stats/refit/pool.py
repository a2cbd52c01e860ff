"""The samples of both groups together, from which any labelling is refitted."""

import math
import threading
from typing import NamedTuple

import numpy as np

from omegadiff._errors import OmegadiffError
from omegadiff._stats.arrays import Floats
from omegadiff._stats.design.adjustment import effective_size
from omegadiff._stats.design.groups import Groups
from omegadiff._stats.design.relabelling import Labellings
from omegadiff._stats.jit import kernel
from omegadiff._stats.refit import workspace
from omegadiff._stats.refit.correlations import (
    equalize_samples,
    from_covariance,
    gather,
    multiply_out,
    standardize,
    subtract,
)
from omegadiff._stats.refit.entry_scores import add_group
from omegadiff._stats.refit.lasso import nodewise_lasso
from omegadiff._stats.refit.residuals import correct_residuals
from omegadiff._stats.refit.unit_sums import UnitSums
from omegadiff._stats.refit.workspace import Draws, Group, Pooled, Regressions, Scratch, padded
from omegadiff._stats.threads import serial_blas

# How much of W's variance is that of independent normal residuals. With none, heavy tails in the
# larger group raise the size; with all, heavy tails in the smaller one do.
NORMAL_SHARE = 0.25
_ROUNDING: dict[type, float] = {np.float64: 1e-10, np.float32: 1e-5}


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
    equalize: bool = False  # see `equalize_samples`
    normal_share: float = NORMAL_SHARE


class Pool:
    def __init__(
        self,
        groups: Groups,
        values: Floats,
        scoring: Scoring,
        precision: type[np.floating] = np.float64,
        unit_sums: bool = False,
    ) -> None:
        """`values` are the pooled rows. With `unit_sums` the variance is that of normal theory."""
        self._groups, self._kappa = groups, scoring.kappa
        self._sums = UnitSums(groups, values) if unit_sums else None
        self.relabelling = self._sums.relabelling if self._sums else groups.relabelling
        by_gene = np.ascontiguousarray(values[:0].T if unit_sums else values.T, precision)
        self._genes = len(by_gene)
        products = np.zeros((self._genes, padded(self._genes)), precision)
        products[:, : self._genes] = by_gene @ by_gene.T
        self._pooled = Pooled(
            by_gene,
            products,
            bool(groups.standardize),
            scoring.equalize,
            1.0 if unit_sums else scoring.normal_share,
            _ROUNDING[precision],
            workspace.STAMP,
        )
        # With units a group can have any size, and any of the covariates' columns.
        moving = groups.units is not None
        self._room = [sum(groups.sizes)] * 2 if moving else list(groups.sizes)
        self._columns = max(basis.shape[1] for basis in groups.bases)
        if moving:
            self._columns = 1 + groups.covariates.shape[1]
        # A correlation matrix's rank bounds the predictors. One more is held while another leaves.
        self._most = min(self._genes - 1, max(self._room if moving else groups.effective_sizes)) + 1
        if unit_sums:
            self._room = [0, 0]
        self._held = threading.local()

    def scores(self, labellings: Labellings) -> Floats:
        """W as [draw, pair] for draws of `relabelling`; NaN where a lasso was not solved."""
        if not hasattr(self._held, "arrays"):
            self._held.arrays = self._arrays((self._regressions(),) * 2)
        return self._run(self._draws(labellings, shared_penalty=True), self._held.arrays)

    def fits(self, shared_penalty: bool) -> list[NodewiseFit]:
        """The regressions under the real labels."""
        groups, genes = self._groups, self._genes
        arrays = self._arrays((self._regressions(), self._regressions()))
        check_solved(self._run(self._draws(groups.relabelling.real(), shared_penalty), arrays))
        fits = []
        for group, found, samples, effective in zip(
            *arrays[:2], groups.sizes, groups.effective_sizes, strict=True
        ):
            used = np.arange(found.predictors.shape[1]) < found.sizes[:, None]
            coefficients = np.zeros((genes, genes))
            coefficients[np.nonzero(used)[0], found.predictors[used]] = found.coefficients[used]
            residuals = found.residuals[:, :samples] * math.sqrt(samples)
            scale = group.length[:genes] / math.sqrt(samples)
            corrected = found.covariance[:, :genes]
            fits.append(
                NodewiseFit(coefficients, residuals, found.variance, corrected, scale, effective)
            )
        return fits

    def _draws(self, labellings: Labellings, shared_penalty: bool) -> Draws:
        groups, real = self._groups, self._pooled.values.dtype
        first = self._sums.samples_in_x(labellings) if self._sums else labellings.first
        sizes = np.column_stack([first, sum(groups.sizes) - first])
        effective = np.maximum(sizes - np.subtract(groups.sizes, groups.effective_sizes), 1)
        products = np.empty((0, 2, 0, 0))
        bases = np.zeros((1, 2, self._columns, padded(max(self._room))), real)
        if self._sums:
            products = self._sums.products(labellings)
        elif groups.units is not None and self._columns == 1:  # only the means are taken out
            held = np.arange(bases.shape[-1]) < sizes[..., None]
            bases = (held / np.sqrt(sizes[..., None]))[:, :, None].astype(real)
        else:
            bases = bases if groups.units is None else bases.repeat(len(sizes), axis=0)
            for draw, both in enumerate(bases):
                found = groups.bases_after(labellings.orders[draw], labellings.first[draw])
                for out, basis in zip(both, found, strict=True):
                    out[: basis.shape[1], : len(basis)] = basis.T
                if groups.units is not None:
                    effective[draw] = [effective_size(basis) for basis in found]
        # As published, a penalty follows its group's size. Shared, the lasso's bias cancels in W.
        inverse = 1 / effective
        if shared_penalty:
            inverse[:] = inverse.mean(axis=1, keepdims=True)
        penalties = self._kappa * np.sqrt(math.log(self._genes) * inverse)
        orders = labellings.orders.astype(np.uint64)
        return Draws(orders, sizes, effective, penalties, bases, products)

    def _regressions(self) -> Regressions:
        return workspace.new_regressions(self._pooled, max(self._room), self._most)

    def _arrays(self, regressions: tuple[Regressions, ...]) -> tuple:
        groups = (workspace.new_group(self._pooled, room, self._columns) for room in self._room)
        scratch = workspace.new_scratch(self._pooled, max(self._room), self._most)
        return tuple(groups), regressions, scratch

    def _run(self, draws: Draws, arrays: tuple) -> Floats:
        scores = np.empty((len(draws.sizes), self._genes * (self._genes - 1) // 2))
        _refit(self._pooled, draws, scores, *arrays)
        return scores


def real_fits(groups: Groups, kappa: float, shared_penalty: bool) -> list[NodewiseFit]:
    with serial_blas():
        return Pool(groups, np.vstack([groups.x, groups.y]), Scoring(kappa)).fits(shared_penalty)


def check_solved(scores: Floats) -> Floats:
    if np.isnan(scores[:, 0]).any():
        raise OmegadiffError("A lasso regression did not reach its optimum. Raise kappa.")
    return scores


@kernel
def _refit(
    pooled: Pooled,
    draws: Draws,
    scores: Floats,
    groups: tuple[Group, Group],
    regressions: tuple[Regressions, Regressions],
    scratch: Scratch,
) -> None:
    for draw in range(len(scores)):
        sizes = draws.sizes[draw]
        small = 0 if sizes[0] <= sizes[1] else 1
        for index in (small, 1 - small):
            group = groups[index]
            if len(draws.products):
                from_covariance(draws.products[draw, index], group)
                continue
            start = index * sizes[0]
            gather(pooled, draws.orders[draw, start : start + sizes[index]], group)
            safe = standardize(pooled, draws.bases[draw % len(draws.bases), index], group)
            if pooled.equalize:
                equalize_samples(sizes[index], group, scratch)
            if safe and index != small and not pooled.equalize:
                subtract(pooled, groups[small], group, scratch)
            else:
                multiply_out(group, sizes[index], scratch)
        for index in range(2):
            group, fits, penalty = groups[index], regressions[index], draws.penalties[draw, index]
            if not nodewise_lasso(group.correlation, penalty, pooled.rounding, fits, scratch):
                scores[draw, 0] = np.nan
                break
            correct_residuals(group.values, fits, scratch.by_gene)
            effective = draws.effective_sizes[draw, index]
            add_group(pooled, index, sizes[index], effective, group, fits, scratch, scores[draw])
