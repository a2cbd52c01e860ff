"""What the tables, figures and report are made from. Every difference is case minus reference."""

from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from omegadiff._results.modules import Modules
from omegadiff._results.pairs import Pairs, Partners
from omegadiff._settings.config import AnalysisSettings
from omegadiff._sources.download.manifest import Entry
from omegadiff._stats.core.estimate import Change
from omegadiff._study.record import HiddenFactor, Record

VariantKind = Literal["measured", "outliers", "factors", "column"]


@dataclass(frozen=True, kw_only=True)
class Core:
    """The few genes that carry a pathway's change. Pairs of values are (reference, case)."""

    genes: list[str]
    """The one that changes most comes first."""
    signs: tuple[list[int], list[int]]
    """-1 for a gene that runs against the rest. The groups differ only where `rearranged`."""
    change: Change
    coherence: tuple[float, float]
    """The mean signed correlation, less what choosing the genes for their change adds."""
    measured: tuple[float, float]
    """The same, with nothing taken off."""
    confirmed: bool
    """Whether samples that had no part in the choice bear the change out."""
    rearranged: bool
    """Whether the genes go together in both groups, but in different patterns."""
    spread: bool
    """Whether the pathway's other genes change too, and at least half as much as all do."""
    damped: bool = False
    """Whether the study's strongest patterns were turned down while it was sought."""
    switched_off: int | None
    """The group (0 or 1) in which the core is loose and mostly at the noise floor, if any."""

    def against(self, group: int) -> list[str]:
        """The genes that run against the rest in the reference (0) or the case group (1)."""
        return [gene for gene, sign in zip(self.genes, self.signs[group], strict=True) if sign < 0]


class Variant(NamedTuple):
    """A pathway's analysis with one thing changed, or as it was `measured`."""

    kind: VariantKind
    column: str  # of the sample sheet, where that was added as a covariate
    samples: int
    coherence: tuple[float, float]  # the core's plain mean r, in the reference and the case group
    p_value: float  # the whole pathway's
    at_floor: bool  # whether more draws might have lowered it
    kept: float = 1.0  # the share of the core's plain change that is left
    core_fades: bool = False  # whether most of the core's change is gone
    test_fails: bool = False  # whether the pathway passed its test as measured, and does not here

    @property
    def outcome(self) -> str:
        faults = {"core fades": self.core_fades, "no longer differs": self.test_fails}
        return ", ".join(fault for fault, is_seen in faults.items() if is_seen) or "holds"


class Recurrence(NamedTuple):
    """In how many subsamples of the patients the finding came back."""

    tried: int
    differs: int
    stands_out: int | None  # counted only for a pathway that stands out

    @property
    def counted(self) -> str:
        return "differs" if self.stands_out is None else "stands out"

    @property
    def passed(self) -> int:
        return self.differs if self.stands_out is None else self.stands_out


@dataclass(frozen=True, eq=False)
class Course:
    """How closely a core's genes go together along a trait."""

    trait: str
    slices: pd.DataFrame
    """pattern, trait (the median), lowest, highest, samples, coherence, and its interval: low and
    high. `pattern` is empty, unless the core has other signs at the two ends."""
    adjusted: bool
    """Whether the samples were sliced by what covariates leave of the trait."""


@dataclass(frozen=True, kw_only=True)
class TraitFacts:
    """What a report says of a trait. Its `labels` and sizes are those of the outer thirds."""

    name: str
    samples: int
    units: int | None
    within_units: bool
    """Whether the trait varies within any unit."""
    span: tuple[float, float]
    pieces: int | None
    """Of the spline; None where each of the trait's few values has a level of its own."""


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class PathwayDetail:
    """Where one pathway differs."""

    name: str
    id: str
    folder: str
    labels: tuple[str, str]
    """The names of the reference and the case group."""
    genes_used: list[str]
    genes_unmatched: list[str]
    genes_dropped: dict[str, str]
    """Gene to reason."""
    edges: pd.DataFrame
    """gene_a, gene_b, delta, w, q_value, partial_reference, partial_case, significant,
    in_network, stability, correlation_reference, correlation_case, change and direct: the
    estimated network's edges, the edge test's significant pairs, and the direct pairs."""
    genes: pd.DataFrame
    """gene, degree, significant_edges, rewiring, strength, q_value, significant,
    log2_fold_change, at_floor ("reference", "case" or empty), core and core_sign."""
    pvalues: pd.DataFrame
    """s0 by p."""
    band: pd.DataFrame
    """rank, observed, lower, median, upper: the rank-th largest |W| and its permutation band."""
    path: pd.DataFrame
    """penalty, edges, selected, and a column for each criterion."""
    penalty: float
    warnings: list[str] = field(default_factory=list)
    effect_interval: tuple[float, float] | None = None
    """The 95% interval of the pathway's effect."""
    correlations: tuple[NDArray[np.floating], NDArray[np.floating]] | None = None
    """The reference and the case group's correlation matrices, in the order of `genes_used`."""
    core: Core | None = None
    """None only in results that an earlier version wrote."""
    variants: list[Variant] = field(default_factory=list)
    """Empty where the pathway shows no sign of a change."""
    untried_columns: list[str] = field(default_factory=list)
    """Those that go with the groups or the core, and yet have no variant."""
    recurrence: Recurrence | None = None
    """None where the samples are too few to leave any out."""
    course: Course | None = None
    """Only along a trait."""
    pairs: Pairs | None = None
    """None only in results that an earlier version wrote."""
    facts: dict[str, Any] = field(default_factory=dict)
    """What test.json holds."""

    def __repr__(self) -> str:
        sizes = f"{len(self.genes_used)} genes, {len(self.edges)} edges"
        return f"PathwayDetail({self.name!r}, {sizes})"


@dataclass(frozen=True, kw_only=True, eq=False)
class Background:
    """What random sets of the study's own genes do."""

    genes: int
    """How many genes the random sets were drawn from."""
    sets: int
    """How many random sets the pathways were compared with."""
    sets_tested: int
    """How many more, of random genes alone, were given the pathways' own permutation test."""
    largest_tested: int
    draws: int
    """The relabellings in that test."""
    share_differing: float
    """The share of `sets_tested` whose p-value is at most `test.alpha`."""
    share_p_value: float
    """How often relabelled groups give so large a share."""
    band: pd.DataFrame
    """genes, lower, median, upper: random sets' `effect` by their size (2.5% to 97.5%)."""


class Asked(NamedTuple):
    """An analysis as the user gave it, which may stand for several comparisons."""

    settings: AnalysisSettings
    sheet_in_memory: bool = False  # whether `compare` was handed the sample sheet as a table


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class AnalysisResult:
    """One comparison of two groups, over all its pathways."""

    name: str
    labels: tuple[str, str]
    n_reference: int
    n_case: int
    paired: bool
    pathways: pd.DataFrame
    """The rows of pathways.tsv. An untestable pathway has no p-values, and a `note` saying why."""
    details: list[PathwayDetail]
    record: Record
    pca: pd.DataFrame
    """sample, group (one of `labels`), pc1, pc2, outlier."""
    pca_explained: tuple[float, float]
    """Shares of the variance, between 0 and 1."""
    outlier_rule: str
    warnings: list[str]
    settings: AnalysisSettings
    """The resolved config of this analysis."""
    asked: Asked
    screened: bool
    """Whether permutations stopped early for clearly null pathways."""
    versions: dict[str, str]
    inputs: list[Entry]
    genes_by_pathway: dict[str, list[str]] = field(default_factory=dict)
    """Each tested pathway's genes, under the study's names and under the gene set's."""
    modules: Modules = field(default_factory=Modules)
    module_details: list[PathwayDetail] = field(default_factory=list)
    """Of the leading ones and any that were asked for. Each is named by its module's id."""
    background: Background | None = None
    no_background: str = ""
    """Why there is no background, as a sentence."""
    partners: list[Partners] = field(default_factory=list)
    """For each gene of `settings.partners`."""
    factors: list[HiddenFactor] = field(default_factory=list)
    """The study's hidden factors. They are out of the tests only if `settings.hidden_factors`."""
    units: tuple[int, int] | None = None
    """How many units the reference and the case group have, where samples come in units."""
    trait: TraitFacts | None = None
    least_p_value: float = 0.0
    """The smallest permutation p-value that the design's distinct relabellings allow."""
    fingerprint: str = ""
    """Tells a joint result whether a part's folder still holds what it was made from."""

    @property
    def reported_columns(self) -> set[str]:
        """Those of the sample sheet that a finding names. They are stored with the result."""
        names = {name for factor in self.factors for name, _ in factor.goes_with}
        names |= {module.why.follows for module in self.modules.found}
        for detail in self.details:
            names |= {variant.column for variant in detail.variants} | {*detail.untried_columns}
        return names

    def __repr__(self) -> str:
        return f"AnalysisResult({self.name!r}, {len(self.pathways)} pathways)"
