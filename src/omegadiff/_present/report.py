"""report.html: one file that opens offline. Text comes from templates, charts from scripts."""

import os
from pathlib import Path
from typing import Any

import numpy as np
from markupsafe import Markup

from omegadiff._analysis.evidence_order import ranked_genes
from omegadiff._analysis.pairs.within import shown_pairs
from omegadiff._analysis.recurrence import KEPT
from omegadiff._analysis.verdicts import Row, Verdicts, judge
from omegadiff._present import (
    analysis_sentences,
    charts,
    core_sentences,
    evidence_sentences,
    gene_marks,
    pathway_rows,
    pathway_sentences,
    study_wide_sentences,
    style,
    trait_sentences,
    words,
)
from omegadiff._present.drawing.course import course_svg
from omegadiff._present.drawing.effects import effects_svg
from omegadiff._present.matrices import shown_matrices
from omegadiff._present.methods import methods_paragraphs
from omegadiff._present.pages import records, write_page
from omegadiff._present.pair_sentences import pairs_sentences
from omegadiff._present.references import cited_in
from omegadiff._present.repeat import how_to_repeat
from omegadiff._results.types import AnalysisResult, PathwayDetail
from omegadiff._stats.pathway_tests import TESTS

_MOST_GENES_SHOWN = 50
_MOST_FINDINGS_SHOWN = 5
_MOST_EVIDENCE_ROWS = 500


def write_report(result: AnalysisResult, path: str | os.PathLike[str]) -> None:
    write_page(Path(__file__).with_name("page") / "report.html", _context(result), path)


def _context(result: AnalysisResult) -> dict[str, Any]:
    verdicts = judge(result)
    rows = verdicts.table.to_dict("records")
    details = {detail.folder: detail for detail in result.details}
    detailed = [row for row in rows if row["folder"] in details]
    views = {row["folder"]: _view(details[row["folder"]], row, verdicts) for row in detailed}
    table = [pathway_rows.table_row(row, verdicts, result.background is not None) for row in rows]
    in_html = pathway_rows.rows_in_html(rows, set(views))
    methods = methods_paragraphs(result)
    # Cutting two long labels short could make them the same.
    short_labels = result.labels if max(map(len, result.labels)) <= 18 else ("reference", "case")
    short_labels = ("low", "high") if result.trait else short_labels
    return {
        "result": result,
        "reference": result.labels[0],
        "case": result.labels[1],
        "short_labels": short_labels,
        "most_points": charts.MOST_POINTS,
        "gene_marks": gene_marks,
        "core_sentences": core_sentences,
        "trait_sentences": trait_sentences,
        "subsample_share": KEPT,
        # A comparison's folder lies within that of its joint report, as its name says.
        "joint_name": result.name.rpartition("/")[0],
        "alpha": verdicts.alpha,
        "fdr": result.settings.edges.fdr,
        "verdicts": verdicts,
        "rows": rows,
        "table_rows": table[:in_html],
        "badge_style": pathway_rows.badge,
        "detailed": detailed,
        "views": views,
        "answer": _answer(result, verdicts),
        "tests": [TESTS["permutation"]] if result.trait else list(TESTS.values()),
        "evidence_rows": [row for row in rows[:_MOST_EVIDENCE_ROWS] if row["tested"]],
        "which_p_value": evidence_sentences.which_p_value(result, verdicts),
        "floors": evidence_sentences.floors(result, verdicts),
        "warnings": analysis_sentences.all_warnings(result),
        "outliers": result.pca.loc[result.pca["outlier"], "sample"].tolist(),
        "methods": methods,
        "references": cited_in(" ".join(methods)),
        "repeat": how_to_repeat([result.asked]),
        "data": {
            "labels": result.labels,
            "shortLabels": short_labels,
            "laterRows": table[in_html:],
            "rowsByGene": pathway_rows.rows_by_gene(rows, result.genes_by_pathway),
            "pca": records(result.pca, 4),
            "explained": [words.percent(share) for share in result.pca_explained],
            "colors": style.diverging_names(np.linspace(-1, 1, 201)),
            "pathways": [
                charts.pathway_charts(view["detail"], view["matrices"]) for view in views.values()
            ],
        },
    }


def _answer(result: AnalysisResult, verdicts: Verdicts) -> dict[str, Any]:
    found = verdicts.short_list()
    differing = [row for row in verdicts.runners_up() if row["differs"]]
    level = analysis_sentences.level_sentence(result.record)
    if result.trait:
        level = trait_sentences.level_sentence(result, result.trait)
    figure = None
    if result.background is not None or verdicts.tested["effect"].count() > 1:
        figure = Markup(effects_svg(result))  # in which the users' text is escaped
    return {
        "level": level,
        "title": analysis_sentences.title(result, verdicts),
        "board": study_wide_sentences.board_evidence(result, verdicts),
        "factor_notes": study_wide_sentences.factor_notes(result, verdicts),
        "standing": analysis_sentences.standing_evidence(result, verdicts),
        "verdict": analysis_sentences.verdict(result, verdicts),
        "certainty": analysis_sentences.certainty(result, verdicts),
        "figure": figure,
        "findings": found[:_MOST_FINDINGS_SHOWN] or differing,
        "more_findings": found[_MOST_FINDINGS_SHOWN:],
        "only_differing": not found,
    }


def _view(detail: PathwayDetail, row: Row, verdicts: Verdicts) -> dict[str, Any]:
    found = row["found"]
    return {
        "detail": detail,
        "how_much": pathway_sentences.how_much(row, detail.effect_interval),
        "paragraph": core_sentences.paragraph(detail, row, verdicts.alpha),
        "summary": core_sentences.paragraph(detail, row, verdicts.alpha, whole=False),
        "what_passes": pathway_sentences.what_passes(detail),
        "spread": pathway_sentences.sparse_or_dense(detail, found, verdicts.alpha),
        "course": detail.course and Markup(course_svg(detail.course)),
        "matrices": shown_matrices(detail),
        "pairs": shown_pairs(detail.pairs).to_dict("records") if detail.pairs else [],
        "pairs_told": pairs_sentences(detail.pairs) if detail.pairs else [],
        "genes": ranked_genes(detail).head(_MOST_GENES_SHOWN).to_dict("records"),
    }
