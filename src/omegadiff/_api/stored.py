"""A folder of which only the tables can be read, such as one that another version wrote."""

import os
import re
import shutil
from pathlib import Path
from typing import NoReturn

import pandas as pd

from omegadiff._api.result import Details, Result
from omegadiff._errors import OmegadiffError
from omegadiff._files import read_json
from omegadiff._names import printable
from omegadiff._results.tsv import read_table
from omegadiff._results.types import PathwayDetail


class TablesOnly(Result):
    def __init__(self, folder: Path) -> None:
        self._folder = folder.resolve()
        table, comparisons, parts = read_table(folder / "pathways.tsv"), None, {}
        if not {"pathway", "p_value", "q_value", "id", "folder", "note"} <= set(table):
            raise OmegadiffError(f"{folder / 'pathways.tsv'} was not written by omegadiff.")
        if (folder / "comparisons.tsv").is_file():
            comparisons = read_table(folder / "comparisons.tsv")
            parts = {own.name: TablesOnly(own) for own in _part_folders(self._folder, comparisons)}
        super().__init__(self._folder.name, table, [], parts, comparisons)

    @property
    def pathway_genes(self) -> pd.DataFrame:
        if self.comparisons is not None:
            return super().pathway_genes
        return read_table(self._folder / "pathway_genes.tsv")

    def details(self, pathway: str) -> Details:
        name, folder = self._own_folder(pathway)
        edges = read_table(folder / "edges.tsv")
        if self.comparisons is None:
            return Details(name, read_table(folder / "genes.tsv"), edges)
        written = {
            key: part.details(name).genes
            for key, part in self.parts.items()
            if part._pathways.query("pathway == @name")["folder"].notna().any()
        }
        return Details(name, self._stacked(written), edges)

    def save(self, folder: str | os.PathLike[str]) -> Path:
        target = Path(folder).expanduser()
        if target.resolve().is_relative_to(self._folder) or (
            target.exists() and any(target.iterdir())
        ):
            raise OmegadiffError(
                f"These results can only be copied as they are, and {target} is in use. Give a "
                f"new folder outside {self._folder}."
            )
        return shutil.copytree(self._folder, target, dirs_exist_ok=True) / "report.html"

    @property
    def _summary(self) -> NoReturn:
        self._lacks("This figure")

    def _detail(self, pathway: str) -> PathwayDetail:
        if self.comparisons is not None:
            return super()._detail(pathway)
        details, folder = self.details(pathway), self._own_folder(pathway)[1]
        facts = read_json(folder / "test.json")
        return PathwayDetail(
            name=details.pathway,
            id=facts["id"],
            folder=folder.name,
            labels=(facts["reference"], facts["case"]),
            genes_used=facts["genes_used"],
            genes_unmatched=facts["genes_unmatched"],
            genes_dropped=facts["genes_dropped"],
            edges=details.edges,
            genes=details.genes.drop(columns="edges", errors="ignore"),
            pvalues=pd.DataFrame(facts["pvalues"], facts["s0"], list(map(float, facts["p"]))),
            band=pd.DataFrame(),
            path=read_table(folder / "path.tsv"),
            penalty=facts["network"]["penalty"],
            path_end=facts["network"]["path_end"],
            residuals={},
            facts=facts,
        )

    def _headline(self) -> str:
        shown = [name for name in ("pathway", "q_value", "q_specific") if name in self._pathways]
        rows = self._pathways[shown].head().to_string(index=False, float_format="{:.2g}".format)
        return f"{printable(self.name)}: the tables of {len(self._pathways):,} pathways.\n{rows}"

    def _own_folder(self, pathway: str) -> tuple[str, Path]:
        row = self._row_of(pathway)
        name, folder = self._pathways["pathway"][row], self._pathways["folder"][row]
        if pd.isna(folder):
            self._lacks(f"Working out the details of {name!r}")
        return name, self._folder / "pathways" / Path(folder).name

    def _lacks(self, what: str) -> NoReturn:
        raise OmegadiffError(
            f"{what} needs the study's values, and {self._folder} holds none that this version "
            "can read. Run its config again, and load the new results."
        )


def _part_folders(folder: Path, comparisons: pd.DataFrame) -> list[Path]:
    """Comparisons lie within their joint folder. Cohorts lie within it, or beside it."""
    found = [table.parent for table in sorted(folder.glob("*/pathways.tsv"))]
    if not found and "analysis" in comparisons:
        names = (
            name for name in comparisons["analysis"].unique() if not re.search("[/\\\\]", name)
        )
        found = [folder.with_name(name) for name in names]
    return [own for own in found if (own / "pathways.tsv").is_file()]
