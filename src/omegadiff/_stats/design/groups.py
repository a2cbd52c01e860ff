"""Two groups of samples, checked and made ready for comparison."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from omegadiff._errors import OmegadiffError, listing, warn
from omegadiff._stats.arrays import Floats, Integers, Table
from omegadiff._stats.design.adjustment import adjust, covariate_table, group_bases
from omegadiff._stats.design.cleaning import matched_tables, unusable_genes
from omegadiff._stats.design.design import INDEPENDENT_SAMPLES, Design
from omegadiff._stats.design.missing import fill_missing, filled_notice, mirror_gaps
from omegadiff._stats.design.relabelling import relabellings

FEWEST_SAMPLES = 5
FEW_SAMPLES = 20
# The degrees of freedom that scaling takes from the differences within pairs. With 0, few and close
# pairs reject too often, and with 1 too seldom (the paired rows of benchmarks/calibration.py).
_SCALING_COST = 0.5


@dataclass(frozen=True)
class Groups:
    """Samples by genes, with each group's own mean and covariate effects taken out."""

    x: Floats
    y: Floats
    genes: pd.Index
    dropped: Mapping[Hashable, str]
    filled: pd.Index  # genes in which a missing value was replaced
    standardize: bool
    paired: bool
    bases: tuple[Floats, Floats]  # what was taken out: orthonormal columns, the constant first

    @property
    def sizes(self) -> tuple[int, int]:
        return len(self.x), len(self.y)

    @property
    def effective_sizes(self) -> tuple[int, int]:
        first, second = map(_effective_size, self.bases)
        return first, second

    def covariance(self, rows: Floats) -> Floats:
        """The covariance of centred rows; their correlation if the groups are standardized."""
        product = rows.T @ rows / len(rows)
        if not self.standardize:
            return product
        scale = np.sqrt(np.maximum(np.diag(product), 1e-300))
        return product / np.outer(scale, scale)

    def orders(self, seed: int, draws: range) -> Integers:
        """For each draw, the pooled rows that play x and then those that play y."""
        return relabellings(len(self.x) + len(self.y), self.paired, seed, draws)

    def to_relabel(self) -> "Groups":
        """The rows that a permutation deals out: for pairs, with their differences widened.

        A relabelled group is adjusted and scaled once more than the real one. That shrinks the
        differences within pairs, and with them every draw, so the real labels would stand out.
        """
        if not self.paired:
            return self
        pairs = len(self.x)
        lost = self.bases[0].shape[1] + _SCALING_COST * self.standardize
        middle, half = (self.x + self.y) / 2, (self.x - self.y) / 2
        half *= np.sqrt(pairs / (pairs - lost))
        return replace(self, x=middle + half, y=middle - half)

    def shuffled(self, seed: int, draw: int) -> tuple[Floats, Floats]:
        """The two groups after one random relabelling, adjusted again as the real ones were."""
        dealt = self.to_relabel()
        pooled = np.vstack([dealt.x, dealt.y])[self.orders(seed, range(draw, draw + 1))[0]]
        first, second = np.split(pooled, [len(self.x)])
        return adjust(first, self.bases[0]), adjust(second, self.bases[1])


def prepare_groups(x: Table, y: Table, design: Design = INDEPENDENT_SAMPLES) -> Groups:
    """Apply the rules for samples and genes, and warn of everything that they leave out."""
    first, second = matched_tables(x, y)
    kept, bases = sample_design(first.index, second.index, design)
    stored = [first.to_numpy()[kept[0]], second.to_numpy()[kept[1]]]
    if design.normal_scores:
        stored = list(map(_normal_scores, stored, bases))
    parts = list(map(adjust, map(fill_missing, mirror_gaps(*stored), bases), bases))

    dropped = unusable_genes(first.columns, stored, parts)
    used = np.array([gene not in dropped for gene in first.columns], bool)
    why = listing(f"{gene} ({reason})" for gene, reason in dropped.items())
    if used.sum() < 2:
        detail = f" Left out: {why}." if dropped else ""
        raise OmegadiffError(f"A network needs 2 genes, and {used.sum()} can be used.{detail}")
    if dropped:
        warn(f"Genes left out: {why}.")
    filled = first.columns[used & np.isnan(np.vstack(stored)).any(axis=0)]
    if len(filled):
        warn(filled_notice(filled))

    parts = [np.ascontiguousarray(rows[:, used]) for rows in parts]
    if design.standardize:
        parts = [rows / rows.std(axis=0) for rows in parts]
    genes = first.columns[used]
    return Groups(
        parts[0], parts[1], genes, dropped, filled, design.standardize, design.paired, bases
    )


def sample_design(
    first: pd.Index, second: pd.Index, design: Design
) -> tuple[list[np.ndarray], tuple[Floats, Floats]]:
    """Which samples of each group are used, and what is regressed out of them."""
    covariates, paired = design.covariates, design.paired
    if paired and len(first) != len(second):
        raise OmegadiffError(
            f"Paired groups need one row for each pair in both x and y, in the same order, "
            f"but they have {len(first)} and {len(second)} rows."
        )
    table = pd.DataFrame(index=range(len(first) + len(second)))
    if covariates is not None:
        table = covariate_table(covariates, (first, second))
    kept = np.split(table.notna().all(axis=1).to_numpy(), [len(first)])
    if paired:
        kept = [kept[0] & kept[1]] * 2
    if not all(mask.all() for mask in kept):
        lost = listing([*first[~kept[0]], *second[~kept[1]]])
        warn(f"Samples left out for a missing covariate: {lost}.")

    sizes = [int(mask.sum()) for mask in kept]
    counted = f"The groups have {sizes[0]} and {sizes[1]} samples"
    if min(sizes) < FEWEST_SAMPLES:
        raise OmegadiffError(f"{counted}, and each needs at least {FEWEST_SAMPLES}.")
    bases = group_bases(table[np.concatenate(kept)], sizes[0], paired)
    if min(map(_effective_size, bases)) < FEWEST_SAMPLES:
        raise OmegadiffError(
            f"{counted}: too few to adjust for {listing(table.columns)}, which would leave a group "
            f"under {FEWEST_SAMPLES}. Use fewer covariates, or fewer categories."
        )
    if min(sizes) < FEW_SAMPLES:
        warn(
            f"Small groups: {min(sizes)} and {max(sizes)} samples. With fewer than {FEW_SAMPLES} "
            "in a group, only very large differences can be found, and p-values are less exact."
        )
    return kept, bases


def _effective_size(basis: Floats) -> int:
    """The sample size, less one for each covariate column."""
    return int(len(basis) - basis.shape[1] + 1)


def _normal_scores(rows: Floats, basis: Floats) -> Floats:
    """The normal quantiles of each gene's ranks, after any covariates; ties share a rank."""
    from scipy.special import ndtri  # slow to import, and seldom needed

    if basis.shape[1] > 1:
        unit = np.maximum(np.abs(np.nan_to_num(rows)).max(axis=0), 1e-300)
        adjusted = adjust(fill_missing(rows, basis), basis) / unit
        rows = np.where(np.isnan(rows), np.nan, adjusted.round(12))  # so that ties stay ties
    ranks = pd.DataFrame(rows).rank()
    return ndtri((ranks / (ranks.count() + 1)).to_numpy())
