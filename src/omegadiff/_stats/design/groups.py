"""Two groups of samples, checked and made ready for comparison."""

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from omegadiff._errors import OmegadiffError, listing, warn
from omegadiff._stats.arrays import Floats, Integers, Table, normal_scores, unit_columns
from omegadiff._stats.design.adjustment import adjust, effective_size, group_bases
from omegadiff._stats.design.alignment import aligned
from omegadiff._stats.design.cleaning import faults, matched_tables, unusable_genes
from omegadiff._stats.design.design import INDEPENDENT_SAMPLES, Design
from omegadiff._stats.design.missing import fill_missing, filled_notice, mirror_gaps
from omegadiff._stats.design.relabelling import Relabelling
from omegadiff._stats.design.samples import Samples, sample_design
from omegadiff._stats.design.units import widened
from omegadiff._stats.threads import chunks

_MOST_HELD = 2**22  # values in one working array
_CACHED = 2**17  # values that stay in the processor's cache from one step to the next


@dataclass(frozen=True, eq=False)
class Groups:
    """Samples by genes, with each group's own mean and covariate effects taken out."""

    x: Floats
    y: Floats
    genes: pd.Index
    dropped: Mapping[Hashable, str]
    filled: pd.Index  # genes in which a missing value was replaced
    standardize: bool
    relabelling: Relabelling
    covariates: Floats  # as numbers, for the rows of x and then of y
    bases: tuple[Floats, Floats]  # what was taken out: orthonormal columns, the constant first

    @property
    def sizes(self) -> tuple[int, int]:
        return len(self.x), len(self.y)

    @property
    def effective_sizes(self) -> tuple[int, int]:
        first, second = map(effective_size, self.bases)
        return first, second

    @property
    def paired(self) -> bool:
        return self.relabelling.paired

    @property
    def units(self) -> Integers | None:
        """The unit of each row of x and then of y, unless they are single samples or pairs."""
        return None if self.relabelling.units is None else self.relabelling.unit_of_row

    def warn_if_dependent(self, method: str) -> None:
        """For a method that takes every sample as independent of the others."""
        if self.paired:
            warn(f"{method} ignores the pairing. Only permutation respects it.")
        elif self.units is not None:
            warn(f"{method} ignores the units. Only permutation respects them.")

    def covariance(self, rows: Floats) -> Floats:
        """Of centred rows, or of a stack of them; their correlation if they are standardized."""
        scaled = unit_columns(rows) if self.standardize else rows / np.sqrt(rows.shape[-2])
        return scaled.mT @ scaled

    @cached_property
    def pooled(self) -> Floats:
        """The rows of x and then of y."""
        return np.vstack([self.x, self.y])

    @cached_property
    def order(self) -> Integers:
        """Of the genes by their values alone, so that the caller's order cannot affect rounding."""
        keys = self.pooled.round(8)
        # Unless it has ties the last sample decides, and sorting by the others too is slow.
        return np.lexsort(keys[-1:] if len(np.unique(keys[-1])) == len(self.genes) else keys)

    @cached_property
    def dealt(self) -> Floats:
        """The pooled rows, as a relabelling deals them out."""
        return self._widened(self.pooled)

    @cached_property
    def dealt_aligned(self) -> Floats:
        """As `dealt`, for a statistic that gives all samples the same weight."""
        return self._widened(aligned(self.x, self.y, self.paired, self.standardize))

    def _widened(self, pooled: Floats) -> Floats:
        return widened(pooled, self.relabelling, self.bases, self.standardize)

    def bases_after(self, order: Integers, first: int) -> tuple[Floats, Floats]:
        """What to regress out of each relabelled group.

        A group is adjusted like the real one whose place it takes. Units change the groups' sizes,
        so there the covariates move with their samples.
        """
        if self.units is None:
            return self.bases
        return group_bases(self.covariates[order], first, paired=False)

    def shuffles(self, seed: int, count: int) -> Iterator[tuple[Floats, Floats]]:
        """The two groups after random relabellings, adjusted again as the real ones were.

        They come a few at a time, as [draw, sample, gene].
        """
        samples, genes = self.dealt.shape
        at_once = _CACHED // (genes * (genes + samples)) if self.units is None else 1
        for draws in chunks(range(count), at_once):
            orders, (first, *_), _ = self.relabelling.draw(seed, draws)
            rows = (self.dealt[members] for members in np.split(orders, [first], axis=1))
            x, y = map(adjust, rows, self.bases_after(orders[0], first))
            yield x, y

    def standardized(self) -> "Groups":
        """Or a gene's greater spread in one group would make outliers in every relabelled one."""
        if self.standardize:
            return self
        x, y = (rows / rows.std(axis=0) for rows in (self.x, self.y))
        return replace(self, x=x, y=y, standardize=True)

    def swapped(self) -> "Groups":
        """The same groups, with y as x."""
        rows = np.roll(np.arange(sum(self.sizes)), len(self.y))
        units = None if self.units is None else tuple(pd.factorize(self.units[rows])[0].tolist())
        return replace(
            self,
            x=self.y,
            y=self.x,
            relabelling=Relabelling(self.sizes[::-1], self.paired, units),
            covariates=self.covariates[rows],
            bases=self.bases[::-1],
        )


def prepare_groups(x: Table, y: Table, design: Design = INDEPENDENT_SAMPLES) -> Groups:
    """Apply the rules for samples and genes, and warn of everything that they leave out."""
    first, second = matched_tables(x, y)
    samples = sample_design(first.index, second.index, design)
    return groups_of(first.to_numpy(), second.to_numpy(), first.columns, samples, design)


def groups_of(x: Floats, y: Floats, genes: pd.Index, samples: Samples, design: Design) -> Groups:
    """The rules for genes alone, for values that are checked and `samples` that are settled."""
    kept, covariates, bases, relabelling = samples
    stored, parts = _adjusted([x[kept[0]], y[kept[1]]], bases, design)

    dropped = unusable_genes(genes, stored, parts)
    used = ~genes.isin(dropped) if dropped else np.ones(len(genes), bool)
    why = listing(f"{gene} ({reason})" for gene, reason in dropped.items())
    if used.sum() < 2:
        detail = f" Left out: {why}." if dropped else ""
        raise OmegadiffError(f"A network needs 2 genes, and {used.sum()} can be used.{detail}")
    if dropped:
        warn(f"Genes left out: {why}.")
    filled = genes[used & np.isnan(np.vstack(stored)).any(axis=0)]
    if len(filled):
        warn(filled_notice(filled))

    parts = [np.ascontiguousarray(rows[:, used]) for rows in parts]
    if design.standardize:
        parts = [rows / rows.std(axis=0) for rows in parts]
    return Groups(
        x=parts[0],
        y=parts[1],
        genes=genes[used],
        dropped=dropped,
        filled=filled,
        standardize=design.standardize,
        relabelling=relabelling,
        covariates=covariates,
        bases=bases,
    )


def prepare_all_genes(x: pd.DataFrame, y: pd.DataFrame, samples: Samples, design: Design) -> Groups:
    """All of a study's genes, adjusted as `prepare_groups` adjusts a pathway's, in little memory.

    They are in single precision and not standardized, without the genes that no test could use.
    `x` and `y` have the same columns. Duplicates stay, since finding them takes every pair.
    """
    kept: list[list[np.ndarray]] = [[], []]
    usable = np.ones(x.shape[1], bool)
    for genes in chunks(range(x.shape[1]), _MOST_HELD // (len(x) + len(y))):
        span = slice(genes.start, genes.stop)
        stored = [
            table.iloc[:, span].to_numpy(np.float64)[rows]
            for table, rows in zip((x, y), samples.rows, strict=True)
        ]
        stored, parts = _adjusted(stored, samples.bases, design)
        usable[[genes[gene] for gene, _ in faults(stored, parts)]] = False
        for side, part in zip(kept, parts, strict=True):
            side.append(part[:, usable[span]].astype(np.float32))
    return Groups(
        x=np.hstack(kept[0]),
        y=np.hstack(kept[1]),
        genes=x.columns[usable],
        dropped={},
        filled=x.columns[:0],
        standardize=False,
        relabelling=samples.relabelling,
        covariates=samples.covariates,
        bases=samples.bases,
    )


def _adjusted(
    stored: list[Floats], bases: tuple[Floats, Floats], design: Design
) -> tuple[list[Floats], list[Floats]]:
    """Each group's values as they are compared, before and after filling and adjusting them."""
    if design.normal_scores:
        stored = list(map(_normal_scores, stored, bases))
    filled = stored
    if any(np.isnan(values).any() for values in stored):
        filled = list(map(fill_missing, mirror_gaps(*stored), bases))
    return stored, list(map(adjust, filled, bases))


def _normal_scores(rows: Floats, basis: Floats) -> Floats:
    """Of what any covariates leave."""
    if basis.shape[1] > 1:
        unit = np.maximum(np.abs(np.nan_to_num(rows)).max(axis=0), 1e-300)
        adjusted = adjust(fill_missing(rows, basis), basis) / unit
        rows = np.where(np.isnan(rows), np.nan, adjusted.round(12))  # so that ties stay ties
    return normal_scores(rows)
