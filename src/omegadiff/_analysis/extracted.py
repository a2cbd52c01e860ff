"""What every step after `extract` starts from: a study, its pathways' genes and its settings."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

from omegadiff._analysis.trait import as_tested, trait_design
from omegadiff._errors import OmegadiffError, caught_warnings, suggestion
from omegadiff._settings.config import AnalysisSettings, SharedSettings
from omegadiff._settings.statistics import chosen_statistic
from omegadiff._stats.arrays import Floats, Integers
from omegadiff._stats.design.design import Design
from omegadiff._stats.design.groups import Groups, prepare_groups
from omegadiff._stats.pathway_tests import TESTS
from omegadiff._stats.pathway_tests.outcome import Outcome, Request
from omegadiff._stats.trait.test import AlongTrait
from omegadiff._study.gene_matching import PathwayGenes
from omegadiff._study.study import Contrast, Study


def design_of(contrast: Contrast) -> Design:
    covariates, units = contrast.covariates, contrast.units
    return Design(
        covariates=None if covariates is None else contrast.as_x_and_y(covariates),
        paired=contrast.paired,
        units=None if units is None else contrast.as_x_and_y(units),
    )


def request_for(settings: SharedSettings) -> Request:
    """What each pathway's tests are asked."""
    test = settings.test
    statistic = chosen_statistic(test.statistic, test.s0, test.p, test.kappa)
    return Request(test.kappa, test.s0, test.p, test.resamples, settings.seed, statistic=statistic)


@dataclass(frozen=True)
class Pathway:
    """One pathway's values, small enough to send to another process."""

    index: int  # its place in the analysis's list
    genes: PathwayGenes
    values: pd.DataFrame  # samples by its genes
    contrast: Contrast
    design: Design
    levels: pd.DataFrame  # its genes' rows of `Study.levels`

    @cached_property
    def adjusted(self) -> pd.DataFrame:
        """Along a trait, the values without its curves."""
        return as_tested(self.values, self.contrast)

    def groups(self) -> Groups:
        """Along a trait, its highest and its lowest third."""
        values = self.adjusted if self.contrast.trait else self.values
        with caught_warnings():  # `extract` has warned of the samples, and results list the genes
            return prepare_groups(*self.contrast.as_x_and_y(values), self.design)

    @property
    def tests(self) -> list[str]:
        """The published tests are for two groups."""
        return ["permutation"] if self.contrast.trait else list(TESTS)

    def test(self, name: str, groups: Groups, request: Request) -> Outcome:
        """`groups` are this pathway's own."""
        if self.contrast.trait:
            return self._along(groups).run(request)
        return TESTS[name].run(groups, request)

    def pvalues_of_draws(self, request: Request) -> Floats:
        """The p-value of the real labels, and then that of each draw as if it were real."""
        from omegadiff._stats.pathway_tests.permutation import labelling_pvalues  # loads Numba

        if self.contrast.trait:
            return self._along(self.groups()).shuffled_pvalues(request)
        return labelling_pvalues(self.groups(), request)

    def at(self, rows: Integers) -> "Pathway":
        """For some of the samples, by their numbers in rising order."""
        contrast = self.contrast.of_rows(rows)
        cut = design_of(contrast)
        design = replace(self.design, covariates=cut.covariates, units=cut.units)
        return replace(self, values=self.values.iloc[rows], contrast=contrast, design=design)

    def _along(self, groups: Groups) -> AlongTrait:
        values = self.adjusted[groups.genes].to_numpy()
        return AlongTrait(values, trait_design(self.contrast), self.design.normal_scores)


@dataclass(frozen=True)
class Extracted:
    study: Study
    listed: list[PathwayGenes]
    settings: AnalysisSettings

    @property
    def name(self) -> str:
        return self.settings.name

    @cached_property
    def design(self) -> Design:
        return replace(
            design_of(self.study.contrast),
            standardize=self.settings.standardize,
            normal_scores=self.settings.normal_scores,
        )

    @property
    def request(self) -> Request:
        return request_for(self.settings)

    @property
    def is_screen(self) -> bool:
        return len(self.testable()) > self.settings.screen.details

    def testable(self) -> list[int]:
        return [index for index, genes in enumerate(self.listed) if not genes.untestable]

    def pathways(self, indices: Iterable[int]) -> list[Pathway]:
        """The largest first, which keeps all the cores busy to the end."""
        study, listed = self.study, self.listed
        return [
            Pathway(
                index,
                listed[index],
                study.values[listed[index].used],
                study.contrast,
                self.design,
                study.levels.loc[listed[index].used],
            )
            for index in sorted(indices, key=lambda index: -len(listed[index].used))
        ]

    def index_of(self, wanted: str, asked_by: str) -> int:
        """The pathway with this name or id. Capitals matter only where they tell two apart."""
        for fold in (str, str.casefold):
            for index, genes in enumerate(self.listed):
                if fold(wanted) in (fold(genes.name), fold(genes.id)):
                    return index
        near = suggestion(wanted, [genes.name for genes in self.listed])
        raise OmegadiffError(f"{asked_by}: there is no pathway {wanted!r}.{near}")

    def always_detailed(self) -> list[int]:
        return [self.index_of(name, "screen.always") for name in self.settings.screen.always]

    def columns_by_member(self, index: int) -> dict[str, str]:
        """A pathway's columns of the study, by the name that its gene set gives each gene.

        Cohorts on different platforms name their columns differently, but share these names. A
        gene with several probes has no one column, so each of its probes keeps its own name.
        """
        pathway = self.listed[index]
        members = {column: pathway.member_of(column) for column in pathway.used}
        probes = Counter(members.values())
        return {(name if probes[name] == 1 else column): column for column, name in members.items()}
