"""Writing the figures of a pathway, of an analysis and of a joint result."""

import os
from collections.abc import Sequence
from pathlib import Path

from omegadiff._names import file_stem
from omegadiff._present.drawing.correlations import correlations_figure
from omegadiff._present.drawing.course import course_figure
from omegadiff._present.drawing.diagnostics import diagnostics_figure
from omegadiff._present.drawing.effects import effects_figure
from omegadiff._present.drawing.findings import findings_figure
from omegadiff._present.drawing.module import module_page
from omegadiff._present.drawing.modules import modules_page
from omegadiff._present.drawing.network import network_figure
from omegadiff._present.drawing.pairs import partners_figure
from omegadiff._present.drawing.pathway_map import map_figure
from omegadiff._present.drawing.saving import house_style, save
from omegadiff._present.matrices import shown_matrices
from omegadiff._results.joint import JointResult
from omegadiff._results.modules import Module
from omegadiff._results.pairs import Partners
from omegadiff._results.types import AnalysisResult, PathwayDetail
from omegadiff._settings.config import FORMATS

Folder = str | os.PathLike[str]

_MOST_MODULES = 5  # as many as a first page tells of; `od.plot.module` draws any


def write_figures(detail: PathwayDetail, folder: Folder, formats: Sequence[str] = FORMATS) -> None:
    """Write network.*, correlations.*, diagnostics.* and any along_trait.* into `folder`."""
    if not formats:
        return
    write_network_figure(detail, Path(folder), formats)
    with house_style():
        save(diagnostics_figure(detail), Path(folder), "diagnostics", formats)
        if detail.course:
            save(course_figure(detail, detail.course), Path(folder), "along_trait", formats)
        if matrices := shown_matrices(detail):
            save(correlations_figure(detail, matrices), Path(folder), "correlations", formats)


def write_network_figure(detail: PathwayDetail, folder: Path, formats: Sequence[str]) -> None:
    if formats:
        with house_style():
            save(network_figure(detail), folder, "network", formats)


def write_module_figures(result: AnalysisResult, folder: Path) -> None:
    """Write modules.* into `folder`, and modules/<id>/module.* for each of `drawn_modules`."""
    formats = result.settings.figures.formats
    if not (formats and result.modules.found):
        return
    with house_style():
        save(modules_page(result), folder, "modules", formats)
        for module in drawn_modules(result):
            save(module_page(result, module), folder / "modules" / module.id, "module", formats)


def drawn_modules(result: AnalysisResult) -> list[Module]:
    return result.modules.changed[:_MOST_MODULES]


def write_effects_figure(result: AnalysisResult, folder: Folder) -> None:
    """Write effects.* into `folder`, in the formats that the result's settings name."""
    with house_style():
        save(effects_figure(result), Path(folder), "effects", result.settings.figures.formats)


def write_partners_figure(result: AnalysisResult, partners: Partners, folder: Path) -> None:
    if formats := result.settings.figures.formats:
        with house_style():
            save(
                partners_figure(partners, result.labels), folder, file_stem(partners.gene), formats
            )


def write_joint_figures(result: JointResult, folder: Path) -> None:
    """Write findings.*, and the map of the pathways as effects.*, where there are any."""
    formats = result.settings.figures.formats
    with house_style():
        if formats and result.findings:
            save(findings_figure(result), folder, "findings", formats)
        if formats and result.order:
            save(map_figure(result), folder, "effects", formats)
