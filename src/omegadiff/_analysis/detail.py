"""Putting one pathway's test, edge scores and network together."""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from omegadiff._analysis.core import with_core_columns
from omegadiff._analysis.evidence_order import link_change
from omegadiff._analysis.extracted import Extracted, Pathway
from omegadiff._analysis.pairs.within import describe_pairs
from omegadiff._analysis.processes import in_parallel
from omegadiff._analysis.records import Examined, Network, Tested
from omegadiff._analysis.rows import pathway_facts
from omegadiff._names import folder_name
from omegadiff._results.types import PathwayDetail
from omegadiff._settings.config import AnalysisSettings
from omegadiff._stats.arrays import square
from omegadiff._stats.design.missing import filled_notice
from omegadiff._stats.edge_tests.by_name import pair_tables

_BY_GROUP = {
    "partial_x": "partial_case",
    "partial_y": "partial_reference",
    "correlation_x": "correlation_case",
    "correlation_y": "correlation_reference",
}
_EDGE_COLUMNS = [
    *("gene_a", "gene_b", "delta", "w", "q_value", "partial_reference", "partial_case"),
    *("significant", "in_network", "stability"),
    *("correlation_reference", "correlation_case", "change", "direct"),
]


def describe(
    extracted: Extracted,
    chosen: list[Tested],
    examined: dict[int, Examined],
    networks: dict[int, Network],
    threads: int,
) -> list[PathwayDetail]:
    """In the order of `chosen`."""
    records = {record.index: record for record in chosen}
    tasks = [
        (pathway, records[pathway.index], examined[pathway.index], networks[pathway.index])
        for pathway in extracted.pathways(records)
    ]
    details = in_parallel(partial(_assemble, extracted.settings), tasks, threads)
    by_index = {
        pathway.index: _with_pairs(extracted, detail, pathway, own)
        for (pathway, _, own, _), detail in zip(tasks, details, strict=True)
    }
    return [by_index[index] for index in records]


def _with_pairs(
    extracted: Extracted, detail: PathwayDetail, pathway: Pathway, examined: Examined
) -> PathwayDetail:
    direct, edges = examined.scores.direct_q_values, detail.edges
    pairs = describe_pairs(extracted, pathway.groups(), examined.pairs, direct)
    if pairs.known is not None:
        a, b = (list(map(pairs.genes.index, edges[end])) for end in ("gene_a", "gene_b"))
        edges = edges.assign(known=square(pairs.known.astype(float), len(pairs.genes))[a, b] > 0)
    return replace(detail, edges=edges, pairs=pairs)


def _assemble(
    settings: AnalysisSettings, task: tuple[Pathway, Tested, Examined, Network], _threads: int
) -> PathwayDetail:
    pathway, tested, examined, network = task
    scores = examined.scores
    groups = pathway.groups()
    count = len(groups.genes)
    pairs, genes = pair_tables(groups, scores, settings.edges.method, settings.edges.fdr)
    pairs = pairs.rename(columns=_BY_GROUP)
    pairs = pairs.assign(
        delta=network.delta,
        in_network=network.delta != 0,
        stability=network.stability,
        change=link_change(pairs["correlation_reference"], pairs["correlation_case"]),
    )
    listed = pairs["significant"] | pairs["direct"] | pairs["in_network"]
    sizes = square(np.abs(network.delta), count)
    genes = genes.rename(columns={"degree": "significant_edges"})
    genes.insert(1, "degree", np.count_nonzero(sizes, axis=1))

    levels = pathway.levels.loc[groups.genes, ["log2_fold_change", "at_floor"]]
    genes = genes.join(levels.reset_index(drop=True))
    genes.insert(genes.columns.tolist().index("q_value"), "strength", sizes.sum(axis=1))

    filled = [filled_notice(groups.filled)] if len(groups.filled) else []
    band = pd.DataFrame(scores.band, columns=["rank", "observed", "lower", "median", "upper"])
    detail = PathwayDetail(
        name=pathway.genes.name,
        id=pathway.genes.id,
        folder=folder_name(pathway.genes.name, pathway.genes.id),
        labels=pathway.contrast.labels,
        genes_used=list(groups.genes),
        genes_unmatched=pathway.genes.unmatched,
        genes_dropped=pathway.genes.dropped | tested.dropped,
        edges=pairs.loc[listed, _EDGE_COLUMNS].reset_index(drop=True),
        genes=with_core_columns(genes, examined.core),
        core=examined.core,
        course=examined.course,
        variants=examined.variants,
        untried_columns=examined.untried_columns,
        recurrence=examined.recurrence,
        pvalues=examined.pvalues,
        band=band.astype({"rank": int}),
        path=network.path,
        penalty=network.facts["penalty"],
        warnings=filled + network.warnings,
        effect_interval=examined.effect_interval,
        correlations=(np.asarray(np.corrcoef(groups.y.T)), np.asarray(np.corrcoef(groups.x.T))),
    )
    facts = pathway_facts(detail, pathway.contrast, tested, scores.kappa, network, settings)
    return replace(detail, facts=facts)
