"""A folder of results, as both the workflow and the library write it.

The functions write in the empty folder that `saving` or the workflow's `publishing` gives them.
Those then move the files into place, and remove the files of earlier results.
"""

from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from omegadiff._analysis.evidence_order import ranked_edges, ranked_genes
from omegadiff._analysis.gather import Analysed, without_unused_columns
from omegadiff._analysis.pairs.partners import partner_summary
from omegadiff._analysis.pairs.within import changed_table
from omegadiff._analysis.processes import in_parallel
from omegadiff._analysis.rows import gene_table, variant_table
from omegadiff._errors import OmegadiffError
from omegadiff._files import keeping_runs_out, write_json
from omegadiff._folders import listed_files, parts_inside, refuse_users_files, replacing, withdraw
from omegadiff._names import file_stem
from omegadiff._present.figures import (
    write_effects_figure,
    write_figures,
    write_joint_figures,
    write_module_figures,
    write_network_figure,
    write_partners_figure,
)
from omegadiff._present.graphml import write_graphml
from omegadiff._present.joint.report import write_joint_report
from omegadiff._present.module_tables import (
    joint_module_table,
    module_gene_table,
    module_table,
    score_table,
)
from omegadiff._present.report import write_report
from omegadiff._results.joint import JointResult, edge_table
from omegadiff._results.pairs import Partners
from omegadiff._results.stored import write_result
from omegadiff._results.tsv import write_table
from omegadiff._results.types import AnalysisResult, PathwayDetail


@contextmanager
def saving(folder: Path, parts: Collection[str] = (), inside: str = "") -> Iterator[Path]:
    """Yield an empty folder, whose files replace the results in `folder` if the block succeeds.

    `parts` are the result's own folders within `folder`. A part gives its name there as `inside`.
    """
    table = folder / "pathways.tsv"
    for own in (folder, *(folder / part for part in parts)):  # now, and not after all the drawing
        refuse_users_files(own, "report", ["report.html", "pathways.tsv"])
    with keeping_runs_out(folder):
        earlier = table.read_bytes() if table.is_file() else None
        with replacing(folder, inside=inside) as staged:
            yield staged
        for part in set(parts_inside(folder)) - set(parts):
            withdraw(folder / part, "report")
        if table.read_bytes() != earlier:  # then a check in this folder was of another analysis
            withdraw(folder, "check")


def refuse_to_lose_inputs(result: AnalysisResult, folder: Path) -> None:
    """An input may have the name of an earlier result, or be one."""
    replaced = {(folder / name).resolve() for name in listed_files(folder, "report")}
    for entry in result.inputs:
        if Path(entry["path"]).resolve() in replaced:
            raise OmegadiffError(
                f"The results would replace their own input, {entry['path']}. Save them elsewhere."
            )


def write_folder(analysed: Analysed, folder: Path, threads: int) -> None:
    """All of one comparison."""
    result, pathways = analysed.result, folder / "pathways"
    formats = result.settings.figures.formats
    pathways.mkdir(parents=True, exist_ok=True)
    # Drawing takes most of the time, so all of it is shared out among the processes.
    tasks: list[Callable[[], Any]] = [
        partial(write_report, result, folder / "report.html"),
        partial(write_module_figures, result, folder),
    ]
    if len(result.pathways):
        tasks.append(partial(write_effects_figure, result, folder))
    tasks += [partial(_write_pathway, detail, pathways, formats) for detail in result.details]
    tasks += [
        partial(_write_module, each, folder / "modules", formats) for each in result.module_details
    ]
    tasks += [
        partial(_write_partners, result, each, folder / "partners") for each in result.partners
    ]
    list(in_parallel(_call, tasks, threads))

    if result.modules.found:
        write_table(module_table(result), folder / "modules.tsv")
        write_table(module_gene_table(result.modules), folder / "module_genes.tsv")
        write_table(score_table(result.modules).reset_index(), folder / "scores.tsv")
    write_table(result.pathways, folder / "pathways.tsv")
    genes = gene_table(analysed.extracted, analysed.ranked.records)
    write_table(genes, folder / "pathway_genes.tsv")
    if result.partners:
        write_table(partner_summary(result.partners), folder / "partners.tsv")
    write_result(folder, without_unused_columns(analysed), result.warnings)


def _call(task: Callable[[], Any], _threads: int) -> Any:
    return task()


def _write_links(detail: PathwayDetail, folder: Path) -> None:
    write_table(ranked_edges(detail), folder / "edges.tsv")
    write_table(ranked_genes(detail), folder / "genes.tsv")
    if detail.pairs:
        write_table(changed_table(detail.pairs), folder / "pairs.tsv")
    write_graphml(detail, folder / "network.graphml")


def _write_module(detail: PathwayDetail, modules: Path, formats: Sequence[str]) -> None:
    _write_links(detail, modules / detail.name)
    write_network_figure(detail, modules / detail.name, formats)


def _write_pathway(detail: PathwayDetail, pathways: Path, formats: Sequence[str]) -> None:
    folder = pathways / detail.folder
    _write_links(detail, folder)
    write_table(variant_table(detail), folder / "would_it_hold.tsv")
    write_table(detail.path, folder / "path.tsv")
    if detail.course:
        write_table(detail.course.slices, folder / "along_trait.tsv")
    write_figures(detail, folder, formats)
    write_json(folder / "test.json", detail.facts)


def _write_partners(result: AnalysisResult, partners: Partners, folder: Path) -> None:
    write_table(partners.table, folder / f"{file_stem(partners.gene)}.tsv")
    if not partners.untested:
        write_partners_figure(result, partners, folder)


def write_joint(result: JointResult, parts: Sequence[AnalysisResult], folder: Path) -> None:
    """All but the parts' own folders."""
    write_table(result.pathways, folder / "pathways.tsv")
    write_table(result.comparisons, folder / "comparisons.tsv")
    if (confirmations := result.confirmations) is not None:
        write_table(confirmations, folder / "confirmations.tsv")
    elif any(part.modules.found for part in parts):  # comparisons share their modules
        named = {own.folder: part for own, part in zip(result.parts, parts, strict=True)}
        write_table(joint_module_table(named), folder / "modules.tsv")
        scores = score_table(*(part.modules for part in parts))
        write_table(scores.reset_index(), folder / "scores.tsv")
    for row, pairs in result.pairs.items():
        own = folder / "pathways" / result.pathways["folder"][row]
        write_table(edge_table(result, pairs), own / "edges.tsv")
    write_joint_figures(result, folder)
    write_result(folder, result, result.warnings)
    write_joint_report(result, parts, folder / "report.html")
