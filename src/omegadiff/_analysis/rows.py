"""What pathways.tsv, pathway_genes.tsv, would_it_hold.tsv and test.json hold."""

import math
from statistics import fmean
from typing import Any

import pandas as pd

from omegadiff._analysis.extracted import Extracted
from omegadiff._analysis.records import Network, Tested
from omegadiff._results.columns import PATHWAY_GENES, PATHWAYS, WOULD_IT_HOLD, table_of
from omegadiff._results.modules import Modules
from omegadiff._results.types import PathwayDetail
from omegadiff._settings.config import AnalysisSettings
from omegadiff._stats.pathway_tests import TESTS
from omegadiff._study.study import Contrast

RESULTS_FORMAT = 1


def evidence(tested: Tested, calibration: str) -> dict[str, Any]:
    """The figures of a tested pathway that pathways.tsv and test.json share."""
    outcome, made = tested.outcome(calibration), tested.outcomes or {}
    return {
        "p_value": outcome.pvalue,
        "q_value": tested.q_value,
        **{
            test.column: made[name].pvalue if name in made else None for name, test in TESTS.items()
        },
        "resamples": outcome.resamples,
        "best_s0": outcome.best_s0,
        "best_p": outcome.best_p,
        "effect": tested.effect,
        "specific_effect": tested.specific_effect,
        "specific_score": tested.specific_score,
        "p_specific": tested.p_specific,
        "q_specific": tested.q_specific,
        "represented_by": tested.represented_by,
    }


def pathway_table(
    extracted: Extracted, ranked: list[Tested], details: list[PathwayDetail], modules: Modules
) -> pd.DataFrame:
    rows, calibration = [], extracted.settings.test.calibration
    fold_changes = extracted.study.levels["log2_fold_change"].to_dict()
    for tested in _in_reading_order(ranked):
        genes = extracted.listed[tested.index]
        used = [gene for gene in genes.used if gene not in tested.dropped]
        row = {
            "pathway": genes.name,
            "genes": len(used),
            "n_reference": extracted.study.contrast.sizes[0],
            "n_case": extracted.study.contrast.sizes[1],
            "id": genes.id,
            "note": tested.note,
            "modules": ", ".join(modules.in_pathways.get(genes.name, [])) or None,
            "differs": tested.differs,
            "stands_out": tested.stands_out,
        }
        if tested.outcomes:
            row |= evidence(tested, calibration)
            row["level_change"] = fmean(fold_changes[gene] for gene in used)
        rows.append(row)
    return with_detail_figures(table_of(rows, PATHWAYS), details)


def with_detail_figures(pathways: pd.DataFrame, details: list[PathwayDetail]) -> pd.DataFrame:
    """Fills the columns that only a detailed pathway has."""
    table = pathways.copy()
    for detail in details:
        figures = {
            "edges": detail.edges["in_network"].sum(),
            "significant_edges": detail.edges["significant"].sum(),
            "significant_genes": detail.genes["significant"].sum(),
            "folder": detail.folder,
            **_core_figures(detail),
        }
        for column, value in figures.items():
            table.loc[table["pathway"] == detail.name, column] = value
    return table


def _in_reading_order(ranked: list[Tested]) -> list[Tested]:
    return sorted(ranked, key=lambda record: record.priority)


def _core_figures(detail: PathwayDetail) -> dict[str, Any]:
    """What pathways.tsv and test.json say of the core."""
    if detail.core is None:
        return {}
    recurs = detail.recurrence
    return {
        "core": ", ".join(detail.core.genes),
        "change": detail.core.change,
        "core_reference": detail.core.coherence[0],
        "core_case": detail.core.coherence[1],
        "recurs": recurs and recurs.passed / recurs.tried,
        "recurs_counts": recurs and recurs.counted,
    }


def variant_table(detail: PathwayDetail) -> pd.DataFrame:
    """would_it_hold.tsv."""
    rows: list[tuple[Any, ...]] = [
        (each.kind, each.column, each.samples, *each.coherence, each.p_value, None, each.outcome)
        for each in detail.variants
    ]
    rows += [("column", name, *[None] * 5, "not tried") for name in detail.untried_columns]
    if recurs := detail.recurrence:
        outcome = f"{recurs.counted} in {recurs.passed} of {recurs.tried}"
        rows.append(("subsamples", "", *[None] * 4, recurs.passed / recurs.tried, outcome))
    return table_of(rows, WOULD_IT_HOLD)


def gene_table(extracted: Extracted, ranked: list[Tested]) -> pd.DataFrame:
    rows = []
    for tested in _in_reading_order(ranked):
        genes = extracted.listed[tested.index]
        used = [gene for gene in genes.used if gene not in tested.dropped]
        shares = dict(zip(used, tested.shares, strict=True)) if tested.shares else {}
        listed = [(gene, "used", "") for gene in used]
        listed += [(gene, "dropped", why) for gene, why in (genes.dropped | tested.dropped).items()]
        for gene, status, why in listed:
            matched = genes.member_of(gene), genes.matched_by(gene)
            rows.append((genes.name, gene, status, why, *matched, shares.get(gene, math.nan)))
        rows += [
            (genes.name, member, "unmatched", genes.why_unmatched(member), member, "", math.nan)
            for member in genes.unmatched
        ]
    return table_of(rows, PATHWAY_GENES)


def genes_by_pathway(extracted: Extracted, ranked: list[Tested]) -> dict[str, list[str]]:
    found = {}
    for tested in filter(lambda record: record.outcomes, ranked):
        genes = extracted.listed[tested.index]
        used = [gene for gene in genes.used if gene not in tested.dropped]
        found[genes.name] = list(dict.fromkeys([*used, *map(genes.member_of, used)]))
    return found


def pathway_facts(
    detail: PathwayDetail,
    contrast: Contrast,
    tested: Tested,
    edge_kappa: float,
    network: Network,
    settings: AnalysisSettings,
) -> dict[str, Any]:
    def order(p: float) -> float | str:
        return "inf" if math.isinf(p) else p  # JSON has no infinity

    figures = evidence(tested, settings.test.calibration)
    return {
        "format": RESULTS_FORMAT,
        "pathway": detail.name,
        "id": detail.id,
        "reference": contrast.labels[0],
        "case": contrast.labels[1],
        "n_reference": contrast.sizes[0],
        "n_case": contrast.sizes[1],
        "calibration": settings.test.calibration,
        **figures,
        **_core_figures(detail),
        "best_p": order(figures["best_p"]),
        "s0": detail.pvalues.index.tolist(),
        "p": [order(p) for p in detail.pvalues.columns.to_numpy(float).tolist()],
        "pvalues": detail.pvalues.to_numpy().tolist(),
        "genes_used": detail.genes_used,
        "genes_unmatched": detail.genes_unmatched,
        "genes_dropped": detail.genes_dropped,
        "edge_test": {
            **settings.edges.model_dump(),
            "kappa": edge_kappa,
            "significant": int(detail.edges["significant"].sum()),
        },
        "network": network.facts,
        "warnings": detail.warnings,
    }
