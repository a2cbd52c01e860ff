"""Scoring every pair of genes in each detailed pathway."""

from functools import partial

from omegadiff._analysis.extracted import Extracted, Pathway
from omegadiff._analysis.processes import in_parallel
from omegadiff._analysis.records import Tested
from omegadiff._settings.config import SharedSettings
from omegadiff._stats.edge_tests.by_name import edge_scores
from omegadiff._stats.edge_tests.scores import EdgeScores


def score_edges(extracted: Extracted, chosen: list[Tested], threads: int) -> dict[int, EdgeScores]:
    pathways = extracted.pathways(record.index for record in chosen)
    scores = in_parallel(partial(score_pathway, extracted.settings), pathways, threads)
    return {pathway.index: found for pathway, found in zip(pathways, scores, strict=True)}


def score_pathway(settings: SharedSettings, pathway: Pathway, threads: int) -> EdgeScores:
    method, resamples = settings.edges.method, settings.test.resamples
    return edge_scores(pathway.groups(), method, resamples, settings.seed, threads)
