"""The one declaration of the steps: what each is made for, what it follows, and what it keeps.

The Snakefile reads this, so a step names its function and does not import it.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Literal

from omegadiff._settings.config import AnalysisSettings

# A step is made once for each of these. Analyses with the same files share a source. An analysis
# stands for one comparison or several. A joint is several comparisons, or several cohorts.
Scope = Literal["source", "analysis", "comparison", "joint", "cohorts"]


def _always(settings: AnalysisSettings) -> bool:
    return True


def _alone(settings: AnalysisSettings) -> bool:
    return not settings.groups.is_several


def _several(settings: AnalysisSettings) -> bool:
    return settings.groups.is_several


def _annotated(settings: AnalysisSettings) -> bool:
    return bool(settings.interactions)


def _has_partners(settings: AnalysisSettings) -> bool:
    return bool(settings.partners)


def _has_pathways(settings: AnalysisSettings) -> bool:
    return settings.pathways.given


def _has_modules(settings: AnalysisSettings) -> bool:
    return settings.modules.enabled


def _has_named_by(settings: AnalysisSettings) -> bool:
    return bool(settings.modules.sources())


@dataclass(frozen=True)
class Step:
    name: str  # of its rule, and of its function
    module: str  # under `_steps`, where that function is
    scope: Scope
    follows: tuple[str, ...]  # it may take only these steps' products
    product: str  # the file that holds it, in the workflow
    title: str  # for the terminal; steps with the same title share a line
    when: Callable[[AnalysisSettings], bool] = _always
    keeps_warnings: bool = True  # whether the result repeats them
    also_reads: tuple[str, ...] = ()  # the settings of these steps, which it does not follow

    @property
    def lists_files(self) -> bool:
        """Whether its product is a list of input files, with their checksums."""
        return self.name.startswith("download_")


# One of several comparisons gets its study from `split`, and its q-values from `join`.
EXTRACTED = ("extract", "extract_value")
RANKED = ("rank", "rank_comparison")

_FETCH = "Fetch the input files"
_READ = "Read the study"
_JOIN = "Join the comparisons or cohorts"
_PAIRS = "Test the genes and their pairs"
_REPORT = "Write the report"

_STEPS = [
    Step(
        "download_dataset",
        "fetching",
        "source",
        (),
        "dataset_files.json",
        _FETCH,
        also_reads=("read_dataset",),
    ),
    Step(
        "download_pathways",
        "fetching",
        "source",
        ("download_dataset",),  # which are fetched depends on the study's organism
        "gene_set_files.json",
        _FETCH,
        when=_has_pathways,
    ),
    Step(
        "download_named_by",
        "fetching",
        "source",
        ("download_dataset",),
        "named_by_files.json",
        _FETCH,
        when=_has_named_by,
    ),
    Step(
        "download_annotations",
        "fetching",
        "source",
        (),
        "annotation_files.json",
        _FETCH,
        when=_annotated,
    ),
    Step("read_dataset", "reading", "source", ("download_dataset",), "dataset.npz", _READ),
    Step(
        "extract",
        "reading",
        "comparison",
        ("read_dataset", "download_pathways"),
        "study.npz",
        _READ,
        when=_alone,
    ),
    Step(
        "split",
        "reading",
        "analysis",
        ("read_dataset", "download_pathways"),
        "comparisons.json",
        _READ,
        when=_several,
        also_reads=("extract",),
    ),
    Step("extract_value", "shares", "comparison", ("split",), "share.npz", _READ, when=_several),
    Step(
        "overlap",
        "joining",
        "cohorts",
        EXTRACTED,
        "overlap.json",
        "Check that the cohorts share no sample",
        also_reads=("test",),
    ),
    Step(
        "partners",
        "comparing",
        "comparison",
        EXTRACTED,
        "partners.npz",
        "Test each named gene's partners",
        when=_has_partners,
        also_reads=("test",),
    ),
    Step(
        "modules",
        "modules",
        "analysis",
        ("download_named_by", *EXTRACTED),
        "modules.npz",
        "Find and test the modules",
        when=_has_modules,
        also_reads=("test", "rank"),
    ),
    Step(
        "test",
        "comparing",
        "comparison",
        EXTRACTED,
        "tests/{batch}.npz",
        "Test the pathways",
        when=_has_pathways,
        keeps_warnings=False,  # `extract` has given them, once for all the pathways
    ),
    Step(
        "rank",
        "comparing",
        "comparison",
        (*EXTRACTED, "test"),
        "ranked.npz",
        "Rank the pathways against random gene sets",
    ),
    Step("join", "joining", "joint", (*EXTRACTED, "rank", "overlap"), "joined.npz", _JOIN),
    Step(
        "rank_comparison",
        "shares",
        "comparison",
        ("join",),
        "ranked_jointly.npz",
        _JOIN,
        when=_several,
    ),
    Step(
        "edges",
        "comparing",
        "comparison",
        (*EXTRACTED, *RANKED),
        "edges.npz",
        _PAIRS,
        when=_has_pathways,
    ),
    Step(
        "network",
        "comparing",
        "comparison",
        (*EXTRACTED, *RANKED),
        "networks.npz",
        "Estimate the networks",
        when=_has_pathways,
        keeps_warnings=False,  # each pathway keeps its network's own
    ),
    Step(
        "module_networks",
        "modules",
        "comparison",
        (*EXTRACTED, "modules"),
        "module_networks.npz",
        "Estimate the networks",
        when=_has_modules,
        keeps_warnings=False,
        also_reads=("edges", "network"),
    ),
    Step(
        "draw",
        "comparing",
        "comparison",
        (
            *("download_named_by", "download_annotations", *EXTRACTED),
            *("partners", "modules", "module_networks", *RANKED, "edges", "network"),
        ),
        "drawn",
        "Make the tables and figures",
    ),
    # Only the workflow has this one. It moves what `draw` wrote to where the user looks for it.
    Step("report", "", "comparison", ("draw",), "headline.txt", _REPORT),
    Step(
        "joint_pairs",
        "joining",
        "joint",
        (*EXTRACTED, "join", "edges"),
        "joint_pairs.npz",
        _PAIRS,
        keeps_warnings=False,  # the parts have given them
    ),
    Step(
        "joint_report",
        "joining",
        "joint",
        ("split", "join", "joint_pairs", "draw", "report"),
        "headline.txt",
        _REPORT,
    ),
    Step(
        "check",
        "",
        "analysis",
        EXTRACTED,
        "check_headline.txt",
        "Test random splits and subsamples",
        also_reads=("test", "rank"),
    ),
]
STEPS = {step.name: step for step in _STEPS}


@cache
def steps_up_to(name: str) -> tuple[Step, ...]:
    """The step and all that it follows, in the order of their declaration."""
    earlier = {step.name for other in STEPS[name].follows for step in steps_up_to(other)}
    return tuple(step for step in _STEPS if step.name == name or step.name in earlier)


def rules_read_by(name: str) -> set[str]:
    """A change to a setting that one of these is the first to read makes the step run again."""
    return {rule for step in steps_up_to(name) for rule in (step.name, *step.also_reads)}
