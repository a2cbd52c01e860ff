"""report.html: one file that opens offline. Text comes from templates, charts from scripts."""

import os
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from markupsafe import Markup
from matplotlib.figure import Figure

from omegadiff._analysis.pairs.within import MOST_PAIRS_SHOWN, shown_pairs
from omegadiff._analysis.verdicts import judge
from omegadiff._names import file_stem
from omegadiff._present import (
    charts,
    module_sentences,
    pair_sentences,
    paper,
    pathway_sentences,
    study_sentences,
    style,
    words,
)
from omegadiff._present.answer import FEW, all_warnings, answer_of
from omegadiff._present.drawing.course import course_figure
from omegadiff._present.drawing.module import draw_module
from omegadiff._present.drawing.modules import modules_page
from omegadiff._present.drawing.pairs import partners_figure
from omegadiff._present.drawing.saving import house_style, inline_svg
from omegadiff._present.drawing.sheet import Page
from omegadiff._present.figures import drawn_modules
from omegadiff._present.matrices import Matrices, shown_matrices
from omegadiff._present.methods import methods_paragraphs
from omegadiff._present.pages import records, write_page
from omegadiff._present.references import cited_in
from omegadiff._present.repeat import how_to_repeat
from omegadiff._results.modules import Module
from omegadiff._results.pairs import Pairs
from omegadiff._results.types import AnalysisResult, PathwayDetail

_MODULE_WIDTH = 380.0  # in points, at which its genes' names can be read in half of the page


class _Finding(NamedTuple):
    """What a module or a pathway opens to."""

    detail: PathwayDetail | None
    pairs: Pairs | None
    shown_pairs: pd.DataFrame | None
    picture: Markup | None
    matrices: Matrices | None = None

    def charts(self) -> dict[str, Any]:
        found: dict[str, Any] = {"matrices": self.matrices and charts.matrix_chart(self.matrices)}
        if self.pairs and self.shown_pairs is not None:
            found["pairs"] = charts.pair_charts(self.pairs, self.shown_pairs, self.detail)
        return found


def write_report(result: AnalysisResult, path: str | os.PathLike[str]) -> None:
    with house_style():
        context = _context(result)
    write_page(Path(__file__).with_name("page") / "report.html", context, path)


def _context(result: AnalysisResult) -> dict[str, Any]:
    verdicts, modules = judge(result), result.modules
    answer, rows = answer_of(result, verdicts), verdicts.table.to_dict("records")
    findings = _findings(result, {row["folder"] for row in rows if row["found"]})
    methods = methods_paragraphs(result)
    partners = [each for each in result.partners if not each.untested][:FEW]
    needs_overview = modules.found and (modules.common_change or not modules.changed)
    return {
        "result": result,
        "labels": study_sentences.short_labels(result),
        # A comparison's folder lies within that of its joint report, as its name says.
        "joint_name": result.name.rpartition("/")[0],
        "alpha": verdicts.alpha,
        "verdicts": verdicts,
        "answer": answer,
        "rows": rows,
        "findings": findings,
        "overview": _svg(modules_page(result, heading=False)) if needs_overview else None,
        "partner_pictures": {
            each.gene: _svg(partners_figure(each, result.labels)) for each in partners
        },
        "of_study": study_sentences,
        "of_modules": module_sentences,
        "of_pathways": pathway_sentences,
        "of_pairs": pair_sentences,
        "file_stem": file_stem,
        "most_pairs": MOST_PAIRS_SHOWN,
        "most_points": charts.MOST_POINTS,
        "warnings": all_warnings(result),
        "paragraph": paper.results_paragraph(result, verdicts, answer),
        "legends": paper.legends(result, answer),
        "methods": methods,
        "references": cited_in(" ".join(methods)),
        "repeat": how_to_repeat([result.asked]),
        "data": {
            "labels": result.labels,
            "shortLabels": study_sentences.short_labels(result),
            "rowsByGene": {
                "modules": charts.rows_by_gene(module.genes for module in modules.found),
                "pathways": charts.rows_by_gene(
                    result.genes_by_pathway.get(row["pathway"], []) for row in rows
                ),
            },
            "pca": records(result.pca, 4),
            "explained": [words.percent(share) for share in result.pca_explained],
            "colors": style.diverging_names(np.linspace(-1, 1, 201)),
            "findings": {anchor: finding.charts() for anchor, finding in findings.items()},
        },
    }


def _findings(result: AnalysisResult, differing: set[str]) -> dict[str, _Finding]:
    """By their anchors. `differing` are the folders of the pathways that differ."""
    findings = {}
    details, drawn = {each.name: each for each in result.module_details}, drawn_modules(result)
    for module in result.modules.found:
        if (detail := details.get(module.id)) or module in drawn:
            pairs = detail.pairs if detail else None
            picture = _module_picture(result, module)
            findings[f"m-{module.id}"] = _Finding(detail, pairs, _shown(pairs), picture)
    for detail in result.details:
        clear = detail.folder in differing and detail.core and detail.core.confirmed
        course = _svg(course_figure(detail, detail.course)) if clear and detail.course else None
        findings[f"p-{detail.folder}"] = _Finding(
            detail, detail.pairs, _shown(detail.pairs), course, shown_matrices(detail)
        )
    return findings


def _shown(pairs: Pairs | None) -> pd.DataFrame | None:
    return shown_pairs(pairs) if pairs else None


def _module_picture(result: AnalysisResult, module: Module) -> Markup:
    page = Page(width=_MODULE_WIDTH)
    draw_module(page, result, module)
    return _svg(page.figure())


def _svg(figure: Figure) -> Markup:
    return Markup(inline_svg(figure))  # in which Matplotlib has escaped the users' text
