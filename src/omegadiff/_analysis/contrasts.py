"""The two kinds of contrast, as the statistics take them: two groups, and a trait.

Whatever is done differently along a trait is a method here, so that no step need ask which it has.
"""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np
import pandas as pd

from omegadiff._errors import OmegadiffError, caught_warnings, listing, warn
from omegadiff._results.types import TraitFacts
from omegadiff._stats.arrays import Floats, normal_scores
from omegadiff._stats.background.quick_effects import QuickEffects
from omegadiff._stats.design.adjustment import adjust, numeric_columns
from omegadiff._stats.design.design import Design
from omegadiff._stats.design.groups import Groups, groups_of, prepare_all_genes
from omegadiff._stats.design.missing import RULE, fill_missing
from omegadiff._stats.design.samples import FEW_SAMPLES, Samples, sample_design
from omegadiff._stats.design.units import FEWEST_UNITS, warn_if_uneven
from omegadiff._stats.hidden_factors.removal import without_factors
from omegadiff._stats.hidden_factors.search import Factors
from omegadiff._stats.hidden_factors.traits import gene_correlations
from omegadiff._stats.pathway_tests import TESTS
from omegadiff._stats.pathway_tests.outcome import Outcome, Request
from omegadiff._stats.threads import serial_blas
from omegadiff._stats.trait.adjustment import GAP_RULE, residuals_along, with_curves_cut_down
from omegadiff._stats.trait.design import TraitDesign
from omegadiff._stats.trait.quick_slopes import QuickSlopes
from omegadiff._stats.trait.test import AlongTrait
from omegadiff._study.study import Contrast, Study, Trait


def design_of(contrast: Contrast) -> Design:
    covariates, units = contrast.covariates, contrast.units
    return Design(
        covariates=None if covariates is None else contrast.as_x_and_y(covariates),
        paired=contrast.paired,
        units=None if units is None else contrast.as_x_and_y(units),
    )


@lru_cache(maxsize=4)  # so that a study's pathways share one design
def kind_of(contrast: Contrast) -> "TwoGroups":
    return Along(contrast, contrast.trait) if contrast.trait else TwoGroups(contrast)


@dataclass(frozen=True, eq=False)
class TwoGroups:
    """`values` are always samples by genes, with a row for each of the contrast's samples."""

    contrast: Contrast

    tests = tuple(TESTS)
    gap_rule = f"of a group is left out; other gaps are {RULE}"

    def judge(self, values: pd.DataFrame) -> None:
        """Refuse a study that cannot be tested, and warn of one that is small."""
        x, y = self.contrast.as_x_and_y(values)
        sample_design(x.index, y.index, design_of(self.contrast))

    def adjusted(self, values: pd.DataFrame) -> pd.DataFrame:
        """What `groups` and the tests start from."""
        return values

    @cached_property
    def samples(self) -> Samples:
        """The rows of the case and the reference that are used, and how they may be relabelled."""
        reference, case = map(pd.RangeIndex, self.contrast.sizes)
        with caught_warnings():  # `judge` has warned of the samples
            return sample_design(case, reference, design_of(self.contrast))

    def groups(self, adjusted: pd.DataFrame, design: Design) -> Groups:
        y, x, _ = np.split(adjusted.to_numpy(float), np.cumsum(self.contrast.sizes))
        with caught_warnings():  # results list the genes that are left out
            return groups_of(x, y, adjusted.columns, self.samples, design)

    def all_genes(self, values: pd.DataFrame, design: Design) -> tuple[Groups, Samples]:
        """As `groups`, for a whole study."""
        x, y = self.contrast.as_x_and_y(self.adjusted(values))
        with serial_blas():
            return prepare_all_genes(x, y, self.samples, design), self.samples

    def with_own_spreads(self, values: pd.DataFrame) -> Groups:
        """As `all_genes`, with only the genes' levels taken out."""
        return self.all_genes(values, design_of(self.contrast))[0]

    def test(
        self, name: str, adjusted: pd.DataFrame, groups: Groups, design: Design, request: Request
    ) -> Outcome:
        return TESTS[name].run(groups, request)

    def pvalues_of_draws(self, adjusted: pd.DataFrame, design: Design, request: Request) -> Floats:
        """The p-value of the real labels, and then that of each draw as if it were real."""
        from omegadiff._stats.pathway_tests.permutation import labelling_pvalues  # loads Numba

        return labelling_pvalues(self.groups(adjusted, design), request)

    def samples_tested(self, groups: Groups) -> int:
        return sum(groups.sizes)

    def least_p_value(self) -> float:
        """The smallest that the design's distinct relabellings allow."""
        return self.samples.relabelling.floor

    def warn_if_uneven(self, statistic: str) -> None:
        warn_if_uneven(self.samples.relabelling, statistic)

    def changes(self, values: pd.DataFrame, seed: int) -> tuple[QuickEffects, pd.Index]:
        """How any set of the genes changes, and which genes those are.

        It is by normal scores, or a set that is extreme in a few samples would stand out by where
        those fell.
        """
        groups, _ = self.all_genes(values, replace(design_of(self.contrast), normal_scores=True))
        return QuickEffects(groups, seed), groups.genes

    def without(self, factors: Factors, study: Study, groups: Groups, samples: Samples) -> Study:
        """`groups` and `samples` are those of `all_genes`, in which the factors were found."""
        tables = self.contrast.as_x_and_y(study.values)
        values = pd.concat(without_factors(tables, groups, samples, factors))
        return study.with_values(values.loc[study.values.index])

    def with_covariate(self, column: pd.Series) -> tuple[Contrast, np.ndarray]:
        """With one more covariate; and the rows of the samples that this contrast has."""
        table = pd.concat([self.contrast.covariates, self._within_groups(column)], axis=1)
        return replace(self.contrast, covariates=table), np.arange(len(column))

    def trait_facts(self) -> TraitFacts | None:
        return None

    def _within_groups(self, column: pd.Series) -> pd.Series:
        """Categories that each lie within one group, such as its subtypes, are numbered within it.

        Each group is adjusted on its own, so this changes no fit. As they stand they would be
        refused for giving the group away.
        """
        reference, case = self.contrast.split(column)
        if column.dtype == float or set(reference.dropna()) & set(case.dropna()):
            return column
        number = {
            value: f"category {place}"
            for part in (reference, case)
            for place, value in enumerate(part.value_counts().index)
        }
        return column.map(number)


@dataclass(frozen=True, eq=False)
class Along(TwoGroups):
    """Pathways are tested on all the samples. The two groups are the trait's outer thirds."""

    trait: Trait

    tests = ("permutation",)  # the published tests are for two groups
    gap_rule = f"of a slice of the trait is left out; other gaps are {GAP_RULE}"

    @cached_property
    def design(self) -> TraitDesign:
        trait, donors = self.trait, self.contrast.units
        columns = [numeric_columns(str(name), values) for name, values in trait.covariates.items()]
        covariates = np.hstack([np.empty((len(trait.values), 0)), *columns])
        units = None if donors is None else pd.factorize(donors)[0]
        design = TraitDesign(trait.values.to_numpy(float), covariates, units)
        if not design.is_testable:
            raise OmegadiffError(
                f"{len(trait.values)} samples are too few to fit a curve along {trait.name} and to "
                f"adjust for {listing(trait.covariates.columns)}, or those tell {trait.name} "
                "exactly. Use fewer covariates, or fewer categories."
            )
        return design

    def judge(self, values: pd.DataFrame) -> None:
        name, design = self.trait.name, self.design
        low, high = self.contrast.unit_counts or self.contrast.sizes
        if min(low, high) < FEWEST_UNITS:
            raise OmegadiffError(
                f"The lowest and highest thirds of {name} have {low} and {high} units, and each "
                f"needs at least {FEWEST_UNITS}. More samples of the same units cannot make up "
                "for that."
            )
        if design.unit_count < 2 * FEW_SAMPLES and design.between_units:
            noun = "samples" if design.units is None else "units"
            warn(
                f"A small study: with {design.unit_count} {noun}, only very large changes along "
                f"{name} can be found, and a sharp bend in the genes' levels is not wholly taken "
                "out."
            )
        if len(np.unique(design.values)) == 2:
            warn(
                f"{name} has only two values, so its thirds are those two groups. To name them in "
                "the report, write column, reference and case in place of trait."
            )

    def adjusted(self, values: pd.DataFrame) -> pd.DataFrame:
        """Without the trait's curves and the covariates' effects, and with no gaps."""
        measured = values.to_numpy(float)
        adjusted = with_curves_cut_down(measured, self.design)
        # A gene that does not vary stays so, and is then left out as it is from two groups.
        adjusted *= np.fmax.reduce(measured) > np.fmin.reduce(measured)
        return pd.DataFrame(adjusted, values.index, values.columns, copy=False)

    def with_own_spreads(self, values: pd.DataFrame) -> Groups:
        curves = self.design.levels
        residuals = adjust(fill_missing(values.to_numpy(float), curves), curves)
        table = pd.DataFrame(residuals, values.index, values.columns)
        return TwoGroups(self.contrast).with_own_spreads(table)

    def test(
        self, name: str, adjusted: pd.DataFrame, groups: Groups, design: Design, request: Request
    ) -> Outcome:
        return self._along(adjusted[groups.genes], design).run(request)

    def pvalues_of_draws(self, adjusted: pd.DataFrame, design: Design, request: Request) -> Floats:
        usable = adjusted[self.groups(adjusted, design).genes]
        return self._along(usable, design).shuffled_pvalues(request)

    def samples_tested(self, groups: Groups) -> int:
        return len(self.trait.values)

    def least_p_value(self) -> float:
        return self.design.shuffling.floor

    def warn_if_uneven(self, statistic: str) -> None:
        """No units are dealt out to groups here."""

    def changes(self, values: pd.DataFrame, seed: int) -> tuple[QuickEffects, pd.Index]:
        values = values.loc[:, values.max() > values.min()]
        residuals = residuals_along(values.to_numpy(float), self.design)
        return QuickSlopes(normal_scores(residuals), self.design, seed), values.columns

    def without(self, factors: Factors, study: Study, groups: Groups, samples: Samples) -> Study:
        """The factors were found in the outer thirds, and become covariates of all the samples."""
        loadings = gene_correlations(groups, factors.scores)
        residuals = residuals_along(study.values[groups.genes].to_numpy(float), self.design)
        with serial_blas():
            scores = residuals @ np.linalg.pinv(loadings)
        names = [f"hidden factor {number + 1}" for number in range(len(loadings))]
        contrast = _with_covariates(self.contrast, pd.DataFrame(scores, study.values.index, names))
        _ = along(contrast).design  # refuses more factors than the samples allow
        return replace(study, contrast=contrast)

    def with_covariate(self, column: pd.Series) -> tuple[Contrast, np.ndarray]:
        rows = np.flatnonzero(column.notna())
        return _with_covariates(self.contrast.of_rows(rows), column.dropna().to_frame()), rows

    def trait_facts(self) -> TraitFacts:
        values, design = self.trait.values, self.design
        return TraitFacts(
            name=self.trait.name,
            samples=len(values),
            units=None if design.units is None else design.unit_count,
            within_units=design.shuffling.reverses,
            span=(float(values.min()), float(values.max())),
            pieces=design.pieces if design.has_spline else None,
        )

    def _along(self, adjusted: pd.DataFrame, design: Design) -> AlongTrait:
        return AlongTrait(adjusted.to_numpy(), self.design, design.normal_scores)


def along(contrast: Contrast) -> Along:
    """For what only a trait has."""
    kind = kind_of(contrast)
    if not isinstance(kind, Along):
        raise LookupError("The contrast is one of two groups.")
    return kind


def _with_covariates(contrast: Contrast, columns: pd.DataFrame) -> Contrast:
    """The trait's thirds stay as they were. `columns` have no gaps."""
    trait = along(contrast).trait
    covariates = pd.concat([trait.covariates, columns], axis=1)
    return replace(contrast, trait=replace(trait, covariates=covariates))
