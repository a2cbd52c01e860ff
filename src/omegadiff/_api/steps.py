"""The steps of the analysis in a row. The workflow's rules call the same ones, a job for each."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from omegadiff._analysis.detail import describe
from omegadiff._analysis.edges import score_edges
from omegadiff._analysis.extract import extract
from omegadiff._analysis.extracted import Extracted
from omegadiff._analysis.gather import Analysed, gather
from omegadiff._analysis.joint.by_value import extract_by_value
from omegadiff._analysis.joint.gather import gather_joint
from omegadiff._analysis.joint.join import common_settings, join_cohorts, join_groups
from omegadiff._analysis.joint.overlap import refuse_shared_samples
from omegadiff._analysis.joint.pairs import joint_pairs
from omegadiff._analysis.joint.results import JointResult
from omegadiff._analysis.network import estimate_networks
from omegadiff._analysis.rank import rank
from omegadiff._analysis.records import Ranked, Tested
from omegadiff._analysis.test import run_tests
from omegadiff._analysis.verdicts import detailed
from omegadiff._api.session import stage
from omegadiff._results.types import Asked, PathwayDetail
from omegadiff._settings.comparisons import comparisons_of
from omegadiff._settings.config import AnalysisSettings, Config
from omegadiff._settings.locations import DATA_IN_MEMORY, SETS_IN_MEMORY
from omegadiff._sources.dataset import Dataset
from omegadiff._sources.fetch_dataset import fetch_dataset
from omegadiff._sources.fetch_pathways import fetch_pathways
from omegadiff._sources.gene_sets.gene_set import GeneSet
from omegadiff._sources.in_memory import (
    dataset_from_memory,
    fetch_for_memory,
    gene_sets_from_memory,
)
from omegadiff._sources.read_gene_sets import read_gene_sets
from omegadiff._stats.edge_tests.scores import EdgeScores

Parts = dict[str, Analysed]  # by their folders


@dataclass(frozen=True)
class Inputs:
    data: Dataset
    gene_sets: list[GeneSet]
    asked: Asked
    files: list[dict[str, Any]]
    warnings: list[str]


def read(config: Config, data: Any, gene_sets: Any, samples: pd.DataFrame | None) -> Inputs:
    """`data` and `gene_sets` are used where the config's one analysis says they are in memory."""
    dataset, pathways = config.analyses[0].dataset, config.analyses[0].pathways
    downloads = Path(config.downloads or f"{config.outdir}/_downloads").expanduser()
    held, warnings = dataset.file == DATA_IN_MEMORY, list[str]()
    with stage("Read the study", warnings):
        own = (fetch_for_memory if held else fetch_dataset)(dataset, config.mirrors, downloads)
        found = dataset_from_memory(data if held else None, samples, dataset, own)
        given = gene_sets_from_memory(gene_sets) if pathways.gmt == SETS_IN_MEMORY else None
        listed = fetch_pathways(pathways, config.mirrors, downloads, own["organism"], given=given)
        sets = read_gene_sets(pathways, listed, given=given)
    asked = Asked(config.settings_of(config.analyses[0]), samples is not None)
    return Inputs(found, sets, asked, own["files"] + listed["files"], warnings)


def one_comparison(inputs: Inputs, settings: AnalysisSettings, threads: int) -> Analysed:
    warnings = list(inputs.warnings)
    extracted = _extracted(inputs, settings, warnings)
    return _finished(inputs, extracted, _ranked(extracted, warnings, threads), warnings, threads)[0]


def several_groups(
    inputs: Inputs, settings: AnalysisSettings, threads: int
) -> tuple[JointResult, Parts]:
    warnings, passed_over = list[str](), dict[str, str]()
    if settings.groups.by:
        with stage("Prepare the study", warnings):
            found = extract_by_value(inputs.data, inputs.gene_sets, settings)
        parts, passed_over = [part for part, _ in found.parts], found.passed_over
        raised = {part.name: inputs.warnings + said for part, said in found.parts}
    else:
        comparisons = comparisons_of(settings)
        raised = {name: list(inputs.warnings) for name in comparisons}
        parts = [_extracted(inputs, own, raised[name]) for name, own in comparisons.items()]
    ranked = [_ranked(part, raised[part.name], threads) for part in parts]
    with stage("Join the comparisons", warnings):
        joined, ranked = join_groups(parts, ranked, threads)
    finished, edges = {}, []
    for part, own in zip(parts, ranked, strict=True):
        analysed, scores = _finished(inputs, part, own, raised[part.name], threads)
        finished[Path(part.name).name] = analysed
        edges.append(scores)
    shared = settings.shared()
    with stage("Test the pairs over all groups"):
        pairs = joint_pairs("groups", parts, joined, edges, shared, threads)
    result = gather_joint(
        settings.name, "groups", finished, joined, pairs, warnings, shared, passed_over
    )
    return result, finished


def several_cohorts(name: str, cohorts: Parts, threads: int) -> JointResult:
    parts = [cohort.extracted for cohort in cohorts.values()]
    ranked = [cohort.ranked for cohort in cohorts.values()]
    shared, warnings = common_settings([part.settings for part in parts]), list[str]()
    with stage("Join the cohorts", warnings):
        refuse_shared_samples(name, parts)
        joined = join_cohorts(name, parts, ranked, shared, threads)
    with stage("Test the pairs over all cohorts"):
        pairs = joint_pairs("cohorts", parts, joined, [{}] * len(parts), shared, threads)
    return gather_joint(name, "cohorts", cohorts, joined, pairs, warnings, shared)


def details_of(
    extracted: Extracted, ranked: Ranked, chosen: list[Tested], warnings: list[str], threads: int
) -> tuple[list[PathwayDetail], dict[int, EdgeScores]]:
    with stage("Test the genes and their pairs", warnings):
        scores = score_edges(extracted, chosen, threads)
    with stage("Estimate the networks"):  # each pathway keeps its network's warnings
        networks = estimate_networks(extracted, chosen, threads)
    with stage("Describe the changes", warnings):
        return describe(extracted, ranked, chosen, scores, networks, threads), scores


def _extracted(inputs: Inputs, settings: AnalysisSettings, warnings: list[str]) -> Extracted:
    with stage("Prepare the study", warnings):
        return extract(inputs.data, inputs.gene_sets, settings)


def _ranked(extracted: Extracted, warnings: list[str], threads: int) -> Ranked:
    with stage("Test the pathways"):
        tested = run_tests(extracted, threads)
    with stage("Rank the pathways against random gene sets", warnings):
        return rank(extracted, tested, threads)


def _finished(
    inputs: Inputs, extracted: Extracted, ranked: Ranked, warnings: list[str], threads: int
) -> tuple[Analysed, dict[int, EdgeScores]]:
    chosen = detailed(extracted, ranked.records)
    details, scores = details_of(extracted, ranked, chosen, warnings, threads)
    return gather(extracted, ranked, details, inputs.asked, inputs.files, warnings), scores
