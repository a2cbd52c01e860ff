"""What every step after `extract` starts from: a study, its pathways' genes and its settings."""

from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property

import pandas as pd

from omegadiff._analysis.contrasts import TwoGroups, design_of, kind_of
from omegadiff._errors import OmegadiffError, suggestion
from omegadiff._settings.config import AnalysisSettings, SharedSettings
from omegadiff._settings.statistics import chosen_statistic
from omegadiff._stats.arrays import Integers
from omegadiff._stats.design.design import Design
from omegadiff._stats.design.groups import Groups
from omegadiff._stats.design.samples import Samples
from omegadiff._stats.pathway_tests.outcome import Outcome, Request
from omegadiff._study.gene_matching import PathwayGenes
from omegadiff._study.study import Contrast, Study

# More pathways make a screen, in which draws stop early or go on. Up to here, the default 999 draws
# are enough for one pathway to reach q = 0.02 alone, and take only seconds.
MOST_IN_FULL = 20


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

    @property
    def kind(self) -> TwoGroups:
        return kind_of(self.contrast)

    @cached_property
    def adjusted(self) -> pd.DataFrame:
        return self.kind.adjusted(self.values)

    def groups(self) -> Groups:
        return self.kind.groups(self.adjusted, self.design)

    def test(self, name: str, groups: Groups, request: Request) -> Outcome:
        """`groups` are this pathway's own."""
        return self.kind.test(name, self.adjusted, groups, self.design, request)

    def at(self, rows: Integers) -> "Pathway":
        """For some of the samples, by their numbers in rising order."""
        return self.under(self.contrast.of_rows(rows), rows)

    def under(self, contrast: Contrast, rows: Integers) -> "Pathway":
        """Under another contrast, which is of these `rows` of the samples."""
        new = design_of(contrast)
        design = replace(self.design, covariates=new.covariates, units=new.units)
        return replace(self, values=self.values.iloc[rows], contrast=contrast, design=design)


@dataclass(frozen=True)
class Extracted:
    study: Study
    listed: list[PathwayGenes]
    settings: AnalysisSettings
    # These two only label the results. The last step sets them, so no test depends on their files.
    known: Integers | None = None  # [pair, 2]: the interactions, as places among the study's genes
    named_by: dict[str, list[str]] = field(default_factory=dict)  # the sets of `modules.named_by`

    @property
    def name(self) -> str:
        return self.settings.name

    @property
    def title(self) -> str:
        """As one of several comparisons. A cohort goes by its name."""
        groups, versus = self.settings.groups, " vs ".join(self.study.contrast.labels[::-1])
        if groups.value is None:
            return versus if groups.compare else self.name
        return f"{groups.value}: {versus}" if groups.compare else groups.value

    @cached_property
    def design(self) -> Design:
        return replace(
            design_of(self.study.contrast),
            standardize=self.settings.standardize,
            normal_scores=self.settings.normal_scores,
        )

    @property
    def kind(self) -> TwoGroups:
        return kind_of(self.study.contrast)

    def groups(self, genes: list[str]) -> Groups:
        """Any columns of the study, prepared as a pathway's are. The case is x."""
        return self.kind.groups(self.kind.adjusted(self.study.values[genes]), self.design)

    def all_genes(self, normal_scores: bool | None = None) -> tuple[Groups, Samples]:
        """The whole study, as `prepare_all_genes` gives it. By default, as the settings say."""
        design = self.design
        if normal_scores is not None:
            design = replace(design, normal_scores=normal_scores)
        return self.kind.all_genes(self.study.values, design)

    @property
    def request(self) -> Request:
        return request_for(self.settings)

    @property
    def is_screen(self) -> bool:
        return len(self.testable()) > MOST_IN_FULL

    @property
    def independent(self) -> tuple[int, str]:
        """How many things can be relabelled, and what they are. A donor's cells count once."""
        contrast = self.study.contrast
        if contrast.units is not None:
            return contrast.units.nunique(), "donors"
        if contrast.paired:
            return contrast.sizes[0], "donors" if self.settings.groups.merge else "pairs"
        noun = "donor" if self.settings.groups.merge else self.study.record.sample_noun
        return len(self.study.values), f"{noun}s"

    @cached_property
    def places(self) -> dict[str, int]:
        """Each pathway's index, by its name."""
        return {genes.name: index for index, genes in enumerate(self.listed)}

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
        """Those that `screen.always` names. It may also name another analysis's pathways."""
        found = []
        for name in self.settings.screen.always:
            with suppress(OmegadiffError):
                found.append(self.index_of(name, "screen.always"))
        return found

    def columns_by_member(self, index: int) -> dict[str, str]:
        """A pathway's columns of the study, by the name that its gene set gives each gene.

        Cohorts on different platforms name their columns differently, but share these names. A
        gene with several probes has no one column, so each of its probes keeps its own name.
        """
        pathway = self.listed[index]
        members = {column: pathway.member_of(column) for column in pathway.used}
        probes = Counter(members.values())
        return {(name if probes[name] == 1 else column): column for column, name in members.items()}
