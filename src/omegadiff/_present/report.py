"""report.html: one file that opens offline. Text comes from templates, charts from scripts."""

import os
from pathlib import Path
from typing import Any

import yaml

from omegadiff._present import analysis_sentences, charts, pathway_sentences, words
from omegadiff._present.display_order import ranked_genes, shown_edges
from omegadiff._present.methods import methods_paragraphs
from omegadiff._present.model import AnalysisResult, PathwayDetail
from omegadiff._present.pages import records, write_page
from omegadiff._present.references import cited_in
from omegadiff._stats.pathway_tests import TESTS

_MOST_GENES_SHOWN = 100


def write_report(result: AnalysisResult, path: str | os.PathLike[str]) -> None:
    write_page(Path(__file__).with_name("page") / "report.html", _context(result), path)


def _context(result: AnalysisResult) -> dict[str, Any]:
    alpha, fdr = analysis_sentences.level(result), result.settings.edges.fdr
    rows = analysis_sentences.ranked_pathways(result).to_dict("records")
    details = {detail.folder: detail for detail in result.details}
    for row in rows:
        detail = details.get(row["folder"])
        row["view"] = detail and _view(detail, row, alpha)
    detailed = [row for row in rows if row["view"]]
    methods = methods_paragraphs(result)
    # Cutting two long labels short could make them the same.
    short_labels = result.labels if max(map(len, result.labels)) <= 18 else ("reference", "case")
    return {
        "result": result,
        "reference": result.labels[0],
        "case": result.labels[1],
        "short_labels": short_labels,
        "most_points": charts.MOST_POINTS,
        "alpha": alpha,
        "fdr": fdr,
        "rows": rows,
        "tests": list(TESTS.values()),
        "detailed": detailed,
        "verdict": analysis_sentences.verdict(result),
        "certainty": analysis_sentences.certainty(result),
        "which_p_value": analysis_sentences.which_p_value(result),
        "warnings": analysis_sentences.all_warnings(result),
        "outliers": [row["sample"] for row in result.pca.to_dict("records") if row["outlier"]],
        "methods": methods,
        "references": cited_in(" ".join(methods)),
        "config": _resolved_config(result),
        "data": {
            "labels": result.labels,
            "shortLabels": short_labels,
            "pca": records(result.pca, 4),
            "explained": [words.percent(share) for share in result.pca_explained],
            "pathways": [charts.pathway_charts(row["view"]["detail"]) for row in detailed],
        },
    }


def _resolved_config(result: AnalysisResult) -> str:
    settings = result.settings.model_dump(exclude_none=True, exclude={"check"})
    settings["groups"] = {key: value for key, value in settings["groups"].items() if value != []}
    return yaml.safe_dump(settings, sort_keys=False, allow_unicode=True)


def _view(detail: PathwayDetail, row: dict[Any, Any], alpha: float) -> dict[str, Any]:
    return {
        "detail": detail,
        "where": pathway_sentences.where_it_changes(detail, row["differs"], alpha),
        "pairs": pathway_sentences.best_pairs(detail),
        "spread": pathway_sentences.sparse_or_dense(detail, row["differs"], alpha),
        "edges": shown_edges(detail).to_dict("records"),
        "genes": ranked_genes(detail).head(_MOST_GENES_SHOWN).to_dict("records"),
    }
