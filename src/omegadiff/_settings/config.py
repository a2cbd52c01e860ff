"""The whole config, and the part of it that bears on one analysis or one of its comparisons."""

import hashlib
import math
import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from omegadiff._errors import OmegadiffError
from omegadiff._settings.block import REQUIRED, Block, setting
from omegadiff._settings.dataset import DatasetSettings
from omegadiff._settings.groups import Combination, GroupSettings, check_cohorts
from omegadiff._settings.locations import INTERACTIONS_IN_MEMORY, Mirrors, is_address, on_disk
from omegadiff._settings.pathways import ModuleSettings, PathwaySettings
from omegadiff._settings.statistics import (
    BackgroundSettings,
    CheckSettings,
    EdgeSettings,
    NetworkSettings,
    PathwayTestSettings,
    ScreenSettings,
    SimulationSettings,
)

FORMATS = ("png", "svg", "pdf")

_FOLDER_NAME = re.compile(r"[^\W_]([\w.+ -]{0,98}[\w+-])?")

_FEWEST_DETAILS = 5  # however many comparisons there are, each can show its leading findings
_LONGEST_LABEL = 24  # leaves room under Windows' 260 characters for a whole path


class FigureSettings(Block):
    formats: list[Literal["png", "svg", "pdf"]] = setting(
        list(FORMATS),
        "The formats in which each figure is saved. `[]` saves no figure files, which is quicker; "
        "the report keeps its own charts",
        rule="draw",
    )

    @field_validator("formats")
    @classmethod
    def _once_each(cls, formats: list[str]) -> list[str]:
        """In one order, so that reordering the list reruns nothing."""
        return [name for name in FORMATS if name in formats]


class Analysis(Block):
    """One entry of `analyses`."""

    name: str = setting(REQUIRED, "Names the folder of results", rule="extract")
    dataset: DatasetSettings
    groups: GroupSettings
    pathways: PathwaySettings = Field(default_factory=PathwaySettings)
    covariates: list[str] = setting(
        [], "Sample columns to regress out within each group", rule="extract"
    )
    hidden_factors: Annotated[int, Field(ge=0, le=100)] | Literal["auto"] = setting(
        0,
        "How many study-wide factors, such as unrecorded batches, to take out of the tests, edges "
        "and networks; or `auto`",
        rule="extract",
    )
    standardize: bool = setting(
        True,
        "Compare inverse correlation matrices. With `false`, a gene's variance is a difference too",
        rule="test",
    )
    normal_scores: bool = setting(
        False,
        "Replace each gene's values by the normal quantiles of their ranks in the group. For "
        "skewed values and outliers; see [its limit](calibration.md#normal-scores)",
        rule="test",
    )
    partners: list[str] = setting(
        [], "Genes whose correlation with every other gene is [compared](pairs.md)", rule="partners"
    )
    interactions: str | None = setting(
        None,
        "A file of [known pairs](pairs.md#known-interactions) of genes, to mark",
        rule="download_annotations",
    )

    def local_files(self) -> dict[str, str]:
        """Those of its own settings, beside the blocks' files."""
        in_memory = self.interactions == INTERACTIONS_IN_MEMORY
        return {} if in_memory else on_disk({"interactions": self.interactions})

    @field_validator("interactions")
    @classmethod
    def _check_interactions(cls, path: str | None) -> str | None:
        if path and is_address(path):
            raise OmegadiffError("interactions must be a file on disk. Download it first.")
        return path


class SharedSettings(Block):
    """What is set once for all the analyses of a config."""

    seed: int = setting(1, "Fixes every random draw", rule="extract", ge=0)
    modules: ModuleSettings = Field(default_factory=ModuleSettings)
    test: PathwayTestSettings = Field(default_factory=PathwayTestSettings)
    edges: EdgeSettings = Field(default_factory=EdgeSettings)
    network: NetworkSettings = Field(default_factory=NetworkSettings)
    screen: ScreenSettings = Field(default_factory=ScreenSettings)
    background: BackgroundSettings = Field(default_factory=BackgroundSettings)
    figures: FigureSettings = Field(default_factory=FigureSettings)
    check: CheckSettings = Field(default_factory=CheckSettings)

    def shared(self) -> "SharedSettings":
        values = {name: getattr(self, name) for name in SharedSettings.model_fields}
        return SharedSettings.model_construct(**values)


class AnalysisSettings(SharedSettings, Analysis):
    """Everything that bears on the results of one analysis."""


class Config(SharedSettings):
    outdir: str = setting(
        "results",
        "Holds a folder for each analysis, and `_work` for what the steps pass on",
        rule="",
    )
    downloads: str | None = setting(
        None,
        "Where downloads are kept; by default `<outdir>/_downloads`. Projects can share one",
        rule="",
    )
    analyses: list[Analysis] = Field(min_length=1)
    combine: list[Combination] = Field(default_factory=list)
    simulation: SimulationSettings = Field(default_factory=SimulationSettings)
    mirrors: Mirrors = Field(default_factory=Mirrors)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if re.search(r"[{}\n]", self.outdir):
            raise OmegadiffError(
                "outdir has a brace, which Snakemake takes for a wildcard. Rename it."
            )
        check_folder_names(
            [each.name for each in self.analyses] + [each.name for each in self.combine]
        )
        for analysis in self.analyses:
            if analysis.groups.compare and analysis.groups.case:
                raise OmegadiffError(
                    f"analysis {analysis.name!r}: groups has both case and compare. Keep case for "
                    "two groups, or move its label into compare."
                )
            if not (analysis.pathways.given or analysis.partners or self.modules.enabled):
                raise OmegadiffError(
                    f"analysis {analysis.name!r}: with modules.enabled false, there is nothing to "
                    "test. Give pathways or partners, or turn the modules on."
                )
            if analysis.groups.trait:
                _check_trait(analysis, self.test)
        for combination in self.combine:
            check_cohorts(combination, {each.name: each.groups for each in self.analyses})
        return self

    def settings_of(self, analysis: Analysis) -> AnalysisSettings:
        return AnalysisSettings.model_construct(**dict(analysis), **dict(self.shared()))


def _check_trait(analysis: Analysis, test: PathwayTestSettings) -> None:
    where = f"analysis {analysis.name!r} has a trait"
    if test.calibration != "permutation":
        raise OmegadiffError(
            f"{where}, and the {test.calibration} calibration is a test of two groups. Remove "
            "test.calibration, or give this analysis a config of its own."
        )
    if not analysis.standardize:
        raise OmegadiffError(
            f"{where}, whose effect on each gene's variance is always taken out. Remove "
            "standardize: false."
        )


def check_folder_names(names: list[str], reserved: tuple[str, ...] = ("simulation",)) -> None:
    taken = set(reserved)
    for name in names:
        if not _FOLDER_NAME.fullmatch(unicodedata.normalize("NFC", name)):  # a Mac splits é
            raise OmegadiffError(
                f"The analysis name {name!r} cannot name a folder. Start it with a letter or "
                "digit, and use up to 100 letters, digits, spaces and . + - _"
            )
        if name.casefold() in taken:
            raise OmegadiffError(f"The folder {name!r} is taken. Give the analysis another name.")
        taken.add(name.casefold())


def comparisons_of(
    analysis: AnalysisSettings, values: Sequence[str] = ()
) -> dict[str, AnalysisSettings]:
    """An ordinary analysis for each comparison, by a name that is also its folder.

    `values` are those of `groups.by`, which only the data can tell.
    """
    pairs = analysis.groups.comparisons() or [analysis.groups]
    if analysis.groups.by:
        pairs = [pair.within(value) for value in values for pair in pairs]
    # The comparisons share `screen.details`, or six of them would take six times as long.
    details = analysis.screen.details
    share = min(details, max(_FEWEST_DETAILS, math.ceil(details / (len(pairs) or 1))))
    screen = analysis.screen.model_copy(update={"details": share})
    folders = list(map(_folder, pairs))
    uses = Counter(folders)
    comparisons = {}
    for folder, pair in zip(folders, pairs, strict=True):
        labels = (pair.case, pair.reference, *filter(None, [pair.value]))
        digest = hashlib.sha256(ascii(labels).encode()).hexdigest()[:8]
        name = f"{analysis.name}/{folder}" + (f"-{digest}" if uses[folder] > 1 else "")
        update = {"name": name, "groups": pair, "screen": screen}
        comparisons[name] = analysis.model_copy(update=update)
    return comparisons


def _folder(pair: GroupSettings) -> str:
    within = [] if pair.value is None else ["in", _stem([pair.value])]
    reference = "rest" if pair.against else _stem(pair.reference)
    return "_".join(([_stem(pair.case), "vs", reference] if pair.compare else []) + within)


def _stem(labels: list[str]) -> str:
    letters = unicodedata.normalize("NFKD", " ".join(labels)).casefold()
    plain = letters.encode("ascii", "ignore").decode().replace("+", " plus ")
    return "_".join(re.findall("[a-z0-9]+", plain))[:_LONGEST_LABEL].rstrip("_") or "group"
