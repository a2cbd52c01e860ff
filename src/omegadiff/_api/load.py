"""Opening a folder of results, or as much of it as can be read."""

import os
import re
from pathlib import Path
from typing import NoReturn

import pandas as pd

from omegadiff._analysis.gather import Analysed
from omegadiff._api.result import Details, Result
from omegadiff._api.session import warning_the_caller
from omegadiff._errors import OmegadiffError, listing, warn
from omegadiff._files import read_json
from omegadiff._names import printable
from omegadiff._results.columns import MODULE_GENES, MODULES, PAIRS, TEXT, Columns, table_of
from omegadiff._results.joint import JointResult
from omegadiff._results.stored import RESULT_FILE, Stored, read_result
from omegadiff._results.tsv import read_table
from omegadiff._results.types import PathwayDetail

_KEPT_ONLY_TABLES = ("0.1.0", "0.2.0")


def load(folder: str | os.PathLike[str]) -> Result:
    """Open the results that the workflow or `Result.save` wrote.

    Results of 0.3.0 and later open whole, and earlier ones as their tables. If a file is damaged
    or missing, a warning names it, and the rest is opened.

    Parameters
    ----------
    folder : path
        An analysis's own folder, such as results/leukemia.

    Returns
    -------
    Result

    Examples
    --------
    >>> import tempfile
    >>> import numpy as np, pandas as pd, omegadiff as od
    >>> sheet = pd.DataFrame({"ill": ["no"] * 40 + ["yes"] * 40})
    >>> groups = {"column": "ill", "reference": "no", "case": "yes"}
    >>> data = pd.DataFrame(np.random.default_rng(0).normal(8, 1, (80, 6)), columns=[*"ABCDEF"])
    >>> result = od.compare(data, {"simulated": data.columns}, samples=sheet, groups=groups)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     report = result.save(folder)
    ...     od.load(folder).pathways.equals(result.pathways)
    True
    """
    path = Path(folder).expanduser()
    if not _holds_results(path):
        inner = [str(table.parent) for table in sorted(path.glob("*/pathways.tsv"))]
        remedy = f"Give one of {listing(inner)}." if inner else "Give an analysis's own folder."
        raise OmegadiffError(f"{path} holds no results: it has no pathways.tsv. {remedy}")
    with warning_the_caller():
        return _opened(path.resolve(), with_parts=True)


def _holds_results(folder: Path) -> bool:
    return (folder / "pathways.tsv").is_file() or (folder / RESULT_FILE).is_file()


def _opened(folder: Path, with_parts: bool = False) -> Result:
    stored = read_result(folder, Analysed | JointResult)
    held, faults = stored.result, list(stored.faults)
    if isinstance(held, Analysed):
        result, is_whole = Result(held), not held.extracted.study.values.empty
    elif isinstance(held, JointResult) and with_parts:
        parts, lacking = _parts(folder, held)
        result, is_whole = Result(held, parts), not lacking
        faults += lacking
    else:
        result, is_whole = TablesOnly(folder, stored, with_parts), False
        if result._versions() & {*_KEPT_ONLY_TABLES}:
            faults = []
    if not is_whole:
        result._damaged = folder
    if faults:
        if isinstance(result, TablesOnly):
            outcome = "Only the tables are open."
        elif is_whole:
            outcome = "The result is whole without that, and save writes it anew."
        else:
            outcome = "What was computed is open, but nothing more can be worked out from it."
        result._note(f"In {folder}, {'; '.join(faults)}. {outcome}")
        warn(result.warnings[-1])
    return result


def _parts(folder: Path, joint: JointResult) -> tuple[dict[str, Result], list[str]]:
    """Those that can be opened, and what is wrong with any."""
    parts, faults = {}, []
    for summary in joint.parts:
        own = (folder / summary.folder).resolve()
        if not _holds_results(own):
            faults.append(f"the part {summary.folder} is missing")
            continue
        part = _opened(own)
        held = None if isinstance(part, TablesOnly) else part._held
        if isinstance(held, Analysed) and held.result.fingerprint != summary.fingerprint:
            faults.append(f"the part {summary.folder} now holds other results")
            continue
        if part._damaged:
            faults.append(f"the part {summary.folder} is damaged")
        parts[Path(summary.folder).name] = part
    return parts, faults


class TablesOnly(Result):
    """A folder of a release before 0.3.0, or one whose typed result is lost."""

    def __init__(self, folder: Path, stored: Stored, with_parts: bool) -> None:
        self._folder, self.name, self.warnings = folder, folder.name, list(stored.warnings)
        self._pathways = read_table(folder / "pathways.tsv")
        if not {"pathway", "p_value", "q_value", "id", "folder", "note"} <= set(self._pathways):
            raise OmegadiffError(f"{folder / 'pathways.tsv'} was not written by omegadiff.")
        self.pathways, self.comparisons, self.parts = self._pathways.copy(), None, {}
        confirmations = folder / "confirmations.tsv"
        self.confirmations = read_table(confirmations) if confirmations.is_file() else None
        if with_parts and (folder / "comparisons.tsv").is_file():
            self.comparisons = read_table(folder / "comparisons.tsv")
            self.parts = {own.name: _opened(own) for own in _part_folders(folder, self.comparisons)}
        for version in self._versions() & {*_KEPT_ONLY_TABLES}:
            self._note(
                f"These results were computed by omegadiff {version}, which kept only its tables. "
                "Its warnings and its answer are in report.html."
            )

    @property
    def scores(self) -> pd.DataFrame:
        return self._read("scores.tsv", {"sample": (TEXT, "")}).set_index("sample")

    def details(self, pathway: str) -> Details:
        name, folder = self._own_folder(pathway)
        edges = read_table(folder / "edges.tsv")
        if self.comparisons is None:
            pairs = self._read(f"pathways/{folder.name}/pairs.tsv", PAIRS)  # only those that pass
            return Details(name, read_table(folder / "genes.tsv"), edges, pairs)
        return self._details_in_parts(name, edges)

    @property
    def _summary(self) -> NoReturn:
        self._lacks("This figure")

    def _detail(self, pathway: str) -> PathwayDetail:
        if self.comparisons is not None:
            raise OmegadiffError(f"Draw one of result.parts: {listing(self.parts)}.")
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
            facts=facts,
        )

    def _table(self, name: str) -> pd.DataFrame:
        if self.comparisons is not None:
            return super()._table(name)
        if name == "pathway_genes":
            return read_table(self._folder / "pathway_genes.tsv")
        return self._read(f"{name}.tsv", MODULES if name == "modules" else MODULE_GENES)

    def _read(self, name: str, columns: Columns) -> pd.DataFrame:
        """Empty if there is none: earlier releases wrote fewer, and a study may have no modules."""
        path = self._folder / name
        return read_table(path) if path.is_file() else table_of([], columns)

    def _comparison(self, purpose: str) -> NoReturn:
        self._lacks(purpose)

    def _versions(self) -> set[str]:
        page = self._folder / "report.html"
        named = page.is_file() and re.search(rb"omegadiff (\d+\.\d+\.\d+)", page.read_bytes())
        return {named[1].decode()} if named else set()

    def _answer(self) -> str:
        shown = [name for name in ("pathway", "q_value", "q_specific") if name in self._pathways]
        rows = self._pathways[shown].head().to_string(index=False, float_format="{:.2g}".format)
        return f"{printable(self.name)}: the tables of {len(self._pathways):,} pathways.\n{rows}"

    def _own_folder(self, pathway: str) -> tuple[str, Path]:
        row = self._row_of(pathway)
        name, folder = self._pathways["pathway"][row], self._pathways["folder"][row]
        if pd.isna(folder):
            self._lacks(f"Working out the details of {name!r}")
        return name, self._folder / "pathways" / Path(folder).name


def _part_folders(folder: Path, comparisons: pd.DataFrame) -> list[Path]:
    """Comparisons lie within their joint folder. Cohorts lie within it, or beside it."""
    found = [table.parent for table in sorted(folder.glob("*/pathways.tsv"))]
    if not found and "analysis" in comparisons:
        names = (
            name for name in comparisons["analysis"].unique() if not re.search("[/\\\\]", name)
        )
        found = [folder.with_name(name) for name in names]
    return [own for own in found if (own / "pathways.tsv").is_file()]
