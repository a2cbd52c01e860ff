"""The samples of both groups together, from which any labelling is refitted."""

import math
import threading
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from omegadiff._errors import OmegadiffError
from omegadiff._stats.arrays import Floats, Integers
from omegadiff._stats.design.groups import Groups
from omegadiff._stats.jit import kernel
from omegadiff._stats.refit import workspace
from omegadiff._stats.refit.correlations import multiply_out, standardize, subtract
from omegadiff._stats.refit.entry_scores import add_group
from omegadiff._stats.refit.lasso import nodewise_lasso
from omegadiff._stats.refit.residuals import correct_residuals
from omegadiff._stats.refit.workspace import Group, Pooled, Regressions, Scratch

# How much of W's variance is that of independent normal residuals. With none, heavy tails in the
# larger group raise the size; with all, heavy tails in the smaller one do (benchmarks/choices.py).
NORMAL_SHARE = 0.25


class NodewiseFit(NamedTuple):
    """One real group's regressions, on the correlation scale."""

    coefficients: Floats  # [response, predictor]
    residuals: Floats  # [gene, sample]
    variance: Floats  # of the residuals
    corrected: Floats  # minus r-hat: off the diagonal it has the sign of the partial correlation
    scale: Floats  # each gene's standard deviation
    size: int  # effective


class Pool:
    def __init__(
        self,
        groups: Groups,
        genes: Integers | slice = slice(None),
        normal_share: float = NORMAL_SHARE,
    ) -> None:
        self._pooled = workspace.pooled_arrays(groups, genes)
        self._normal_share = normal_share
        self._held = threading.local()
        self.real_order = np.arange(sum(groups.sizes))[None]

    def scores(self, orders: Integers, kappas: Sequence[float]) -> Floats:
        """The default W as [kappa, order, pair]. The kappas share the correlation matrices."""
        if not hasattr(self._held, "arrays"):
            self._held.arrays = self._arrays((workspace.new_regressions(self._pooled),) * 2)
        penalties = np.array([self._penalties(kappa, shared=True) for kappa in kappas])
        return self._run(orders, penalties, self._held.arrays)

    def fits(self, kappa: float, shared_penalty: bool) -> list[NodewiseFit]:
        """The regressions under the real labels."""
        pooled, genes = self._pooled, len(self._pooled.values)
        arrays = self._arrays(
            (workspace.new_regressions(pooled), workspace.new_regressions(pooled))
        )
        self._run(self.real_order, np.array([self._penalties(kappa, shared_penalty)]), arrays)
        fits = []
        for index, (group, found) in enumerate(zip(*arrays[:2], strict=True)):
            used = np.arange(found.predictors.shape[1]) < found.sizes[:, None]
            coefficients = np.zeros((genes, genes))
            coefficients[np.nonzero(used)[0], found.predictors[used]] = found.coefficients[used]
            samples, effective = pooled.sizes[index], int(pooled.effective_sizes[index])
            residuals = found.residuals[:, :samples] * math.sqrt(samples)
            scale = group.length[:genes] / math.sqrt(samples)
            corrected = found.covariance[:, :genes]
            fits.append(
                NodewiseFit(coefficients, residuals, found.variance, corrected, scale, effective)
            )
        return fits

    def _penalties(self, kappa: float, shared: bool) -> Floats:
        """As published, each follows its group's size. Shared, the lasso's bias cancels in W."""
        inverse = 1 / self._pooled.effective_sizes
        inverse = np.full(2, inverse.mean()) if shared else inverse
        return kappa * np.sqrt(math.log(len(self._pooled.values)) * inverse)

    def _arrays(self, regressions: tuple[Regressions, Regressions]) -> tuple:
        groups = workspace.new_group(self._pooled, 0), workspace.new_group(self._pooled, 1)
        return groups, regressions, workspace.new_scratch(self._pooled)

    def _run(self, orders: Integers, penalties: Floats, arrays: tuple) -> Floats:
        genes = len(self._pooled.values)
        scores = np.empty((len(penalties), len(orders), genes * (genes - 1) // 2))
        members = orders.astype(np.uint64)
        if not _refit(self._pooled, members, penalties, self._normal_share, scores, *arrays):
            raise OmegadiffError("A lasso regression did not reach its optimum. Raise kappa.")
        return scores


@kernel
def _refit(
    pooled: Pooled,
    orders: np.ndarray,
    penalties: Floats,
    normal_share: float,
    scores: Floats,
    groups: tuple[Group, Group],
    regressions: tuple[Regressions, Regressions],
    scratch: Scratch,
) -> bool:
    small = 0 if pooled.sizes[0] <= pooled.sizes[1] else 1
    for draw in range(len(orders)):
        for index in (small, 1 - small):
            start = index * pooled.sizes[0]
            members = orders[draw, start : start + pooled.sizes[index]]
            if standardize(pooled, members, index, groups[index]) and index != small:
                subtract(pooled, groups[small], groups[index], scratch)
            else:
                multiply_out(groups[index], len(members), scratch)
        for k in range(len(penalties)):
            for index in range(2):
                group, fits = groups[index], regressions[index]
                if not nodewise_lasso(group.correlation, penalties[k, index], fits, scratch):
                    return False
                correct_residuals(group.values, fits, scratch.by_gene)
                add_group(pooled, index, group, fits, normal_share, scratch, scores[k, draw])
    return True
