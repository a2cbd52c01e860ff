"""Results that hold their study's values, and so can work out more on request."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import pandas as pd

from omegadiff._analysis.evidence_order import ranked_edges, ranked_genes
from omegadiff._analysis.gather import Analysed
from omegadiff._analysis.joint.pairs import joint_pairs
from omegadiff._analysis.joint.results import Joined, JointResult
from omegadiff._analysis.rows import gene_table
from omegadiff._api.result import Details, Result
from omegadiff._api.session import stage, warning_the_caller
from omegadiff._api.steps import Parts, details_of
from omegadiff._errors import OmegadiffError
from omegadiff._present.headline import headline
from omegadiff._present.joint import sentences
from omegadiff._present.joint.edge_tables import edge_table
from omegadiff._results.types import AnalysisResult, PathwayDetail


class OneComparison(Result):
    def __init__(self, analysed: Analysed, threads: int = 1) -> None:
        result = analysed.result
        super().__init__(result.name, result.pathways, result.warnings)
        self._analysed, self._threads = analysed, threads
        self._details = {detail.name: detail for detail in result.details}

    @property
    def pathway_genes(self) -> pd.DataFrame:
        return gene_table(self._analysed.extracted, self._analysed.ranked.records)

    def details(self, pathway: str) -> Details:
        with warning_the_caller():
            detail = self._detail(pathway)
        return Details(detail.name, ranked_genes(detail), ranked_edges(detail))

    def save(self, folder: str | os.PathLike[str]) -> Path:
        with _saving(folder) as path:
            self._write(path)
        return path / "report.html"

    def _write(self, path: Path, inside: str = "") -> None:
        # Imported here, since Matplotlib takes a second and many results are never saved.
        from omegadiff._present.folder import saving, write_pathways, write_summary

        result = self._analysed.result
        with saving(path, inside=inside) as staged:
            formats = result.settings.figures.formats
            details = write_pathways(result.details, staged, formats, self._threads)
            write_summary(replace(self._analysed, result=replace(result, details=details)), staged)

    @property
    def _summary(self) -> AnalysisResult:
        return self._analysed.result

    def _detail(self, pathway: str) -> PathwayDetail:
        name = self._pathways["pathway"][self._row_of(pathway)]
        if name not in self._details:
            extracted, ranked = self._analysed.extracted, self._analysed.ranked
            chosen = [each for each in ranked.records if extracted.listed[each.index].name == name]
            (self._details[name],), _ = details_of(extracted, ranked, chosen, [], self._threads)
        return self._details[name]

    def _headline(self) -> str:
        return headline(self._analysed.result)


class SeveralParts(Result):
    """Several groups or cohorts. Each part is saved in a folder within the joint one."""

    def __init__(self, joint: JointResult, parts: Parts, threads: int = 1) -> None:
        results = {folder: OneComparison(part, threads) for folder, part in parts.items()}
        super().__init__(joint.name, joint.pathways, joint.warnings, results, joint.comparisons)
        inside = [replace(own, folder=key) for own, key in zip(joint.parts, parts, strict=True)]
        self._joint, self._threads = replace(joint, parts=inside), threads
        self._extracted = [part.extracted for part in parts.values()]
        self._held_parts, self._pairs = results, dict(joint.pairs)

    def details(self, pathway: str) -> Details:
        joint, parts, row = self._joint, self._extracted, self._row_of(pathway)
        name = joint.pathways["pathway"][row]
        if row not in self._pairs:
            joined = Joined(joint.pathways, joint.comparisons, joint.indices, joint.draws)
            with warning_the_caller(), stage("Test the pairs"):
                self._pairs |= joint_pairs(
                    joint.kind,
                    parts,
                    joined,
                    [{}] * len(parts),
                    joint.settings,
                    self._threads,
                    [row],
                )
        if row not in self._pairs:
            raise OmegadiffError(
                f"The parts share too few genes of {name!r} to compare its pairs. Each of "
                "result.parts has its own details."
            )
        return Details(name, self._genes_in_parts(name), edge_table(joint, self._pairs[row]))

    def save(self, folder: str | os.PathLike[str]) -> Path:
        from omegadiff._present.folder import saving, write_joint

        with _saving(folder) as path, saving(path, self._held_parts) as staged:
            for name, part in self._held_parts.items():
                part._write(path / name, inside=name)
            write_joint(self._joint, staged)
        return path / "report.html"

    @property
    def _summary(self) -> JointResult:
        return self._joint

    def _headline(self) -> str:
        return sentences.headline(self._joint)


@contextmanager
def _saving(folder: str | os.PathLike[str]) -> Iterator[Path]:
    path = Path(folder).expanduser()
    try:
        with stage("Write the results"):
            yield path
    except OSError as error:
        raise OmegadiffError(
            f"The results cannot be saved in {path}: {error.strerror}. Choose another folder."
        ) from error
