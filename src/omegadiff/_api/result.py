"""What `compare`, `combine` and `load` return."""

import os
import shutil
from collections.abc import Mapping
from copy import copy
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NoReturn

import pandas as pd

from omegadiff._analysis.evidence_order import ranked_edges, ranked_genes
from omegadiff._analysis.gather import Analysed, with_details, with_partners
from omegadiff._analysis.joint.gather import with_pairs
from omegadiff._analysis.modules.details import examine_leading, examine_module, module_detail
from omegadiff._analysis.pairs.genes import named_gene
from omegadiff._analysis.pairs.partners import describe_partners, partner_summary, run_partner_tests
from omegadiff._analysis.pairs.within import pair_table, pairs_of
from omegadiff._analysis.rows import gene_table
from omegadiff._api.session import stage, warning_the_caller
from omegadiff._api.steps import details_of
from omegadiff._errors import OmegadiffError, listing, suggestion, warn
from omegadiff._present.headline import headline
from omegadiff._present.joint.report import wording
from omegadiff._present.module_tables import module_gene_table, module_table, score_table
from omegadiff._present.notebook import notebook_html
from omegadiff._present.pair_sentences import cautions, partners_sentences
from omegadiff._results.columns import PAIRS, table_of
from omegadiff._results.joint import JointPairs, JointResult, edge_table
from omegadiff._results.modules import Module
from omegadiff._results.pairs import Partners
from omegadiff._results.types import AnalysisResult, PathwayDetail
from omegadiff._steps.graph import STEPS
from omegadiff._study.columns import sample_column
from omegadiff._version import __version__


@dataclass(frozen=True, eq=False, repr=False)
class Details:
    """Where one pathway differs. `Result.details` returns it.

    Attributes
    ----------
    pathway : str
        Its name.
    genes : pandas.DataFrame
        The rows of genes.tsv. For several groups or cohorts, those of each, named under `part`.
    edges : pandas.DataFrame
        The rows of edges.tsv.
    pairs : pandas.DataFrame
        The columns of pairs.tsv, for every pair. With several parts, those of each, as for `genes`.

    Examples
    --------
    >>> import numpy as np, pandas as pd, omegadiff as od
    >>> data = pd.DataFrame(np.random.default_rng(0).normal(8, 1, (60, 6)), columns=[*"ABCDEF"])
    >>> sheet = pd.DataFrame({"ill": ["no", "yes"] * 30})
    >>> groups = {"column": "ill", "reference": "no", "case": "yes"}
    >>> result = od.compare(data, {"simulated": data.columns}, samples=sheet, groups=groups)
    >>> len(result.details("simulated").genes)
    6
    """

    pathway: str
    genes: pd.DataFrame
    edges: pd.DataFrame
    pairs: pd.DataFrame = field(default_factory=pd.DataFrame)

    def __repr__(self) -> str:
        return f"Details({self.pathway!r}, {len(self.genes)} genes, {len(self.edges)} edges)"


class Result:
    """The answer of `compare`, `combine` or `load`. Print it to read the answer in words.

    Attributes
    ----------
    name : str
        The analysis's name.
    pathways : pandas.DataFrame
        The rows of pathways.tsv.
    warnings : list of str
        What a reader of the result should know.
    parts : mapping
        For several groups or cohorts, the result of each comparison or cohort. Otherwise empty.
    comparisons : pandas.DataFrame or None
        For several groups or cohorts, the rows of comparisons.tsv.
    confirmations : pandas.DataFrame or None
        For several cohorts, the rows of confirmations.tsv.
    """

    # `load` sets these two for a folder that it cannot read whole.
    _damaged: Path | None = None
    _notes: tuple[str, ...] = ()

    def __init__(
        self,
        held: Analysed | JointResult,
        parts: Mapping[str, "Result"] | None = None,
        threads: int = 1,
    ) -> None:
        self._held, self._threads, self.parts = held, threads, parts or {}
        # What was worked out on request. It is saved and combined, but not printed.
        self._more_details: dict[str, PathwayDetail] = {}
        self._more_partners: dict[str, Partners] = {}
        self._more_modules: dict[str, PathwayDetail] = {}
        self._more_pairs: dict[int, JointPairs] = {}
        summary = self._summary
        self.name, self._pathways = summary.name, summary.pathways
        # The user gets copies, so that sorting or editing one cannot change what is saved.
        self.pathways = summary.pathways.copy()
        self.comparisons = held.comparisons.copy() if isinstance(held, JointResult) else None
        self.confirmations = copy(held.confirmations) if isinstance(held, JointResult) else None
        self.warnings = list(summary.warnings)
        if others := sorted(self._versions() - {__version__}):
            self._note(
                f"These results were computed by omegadiff {' and '.join(others)}, and this is "
                f"{__version__}. A new run may give other numbers, and more tables."
            )

    @property
    def pathway_genes(self) -> pd.DataFrame:
        """The rows of pathway_genes.tsv. With several parts, those of each, named under `part`."""
        return self._table("pathway_genes")

    @property
    def modules(self) -> pd.DataFrame:
        """The rows of modules.tsv. With several parts, those of each, named under `part`."""
        table = self._table("modules")
        if self.comparisons is None or table.empty:
            return table
        return table.sort_values("p_value", kind="stable", ignore_index=True)

    @property
    def module_genes(self) -> pd.DataFrame:
        """The rows of module_genes.tsv. With several parts, those of each, named under `part`."""
        return self._table("module_genes")

    @property
    def scores(self) -> pd.DataFrame:
        """Samples by modules: scores.tsv, indexed by sample."""
        if self.confirmations is not None:
            self._comparison("scores")  # refuses, since each cohort has modules of its own
        if self.comparisons is not None and self._damaged:
            self._lacks("scores")
        parts = self.parts.values() or [self]
        return score_table(*(part._comparison("scores").result.modules for part in parts))

    def details(self, pathway: str) -> Details:
        """The genes and pairs of a pathway or a module, worked out now if need be."""
        with warning_the_caller():
            if isinstance(self._held, Analysed):
                detail = self._detail(pathway)
                detail = self._with_pairs(detail)
                every = pair_table(detail.pairs) if detail.pairs else table_of([], PAIRS)
                return Details(detail.name, ranked_genes(detail), ranked_edges(detail), every)
            if pathway in set(self.modules.get("module", [])) - set(self._pathways["pathway"]):
                self._comparison("A module")  # refuses, and names the parts
            row = self._row_of(pathway)
            name, pairs = self._pathways["pathway"][row], self._pairs(self._held, row)
            return self._details_in_parts(name, edge_table(self._held, pairs))

    def partners(self, gene: str) -> pd.DataFrame:
        """The rows of partners/<gene>.tsv, worked out now if need be.

        Its `attrs` hold the gene's row of partners.tsv, with its `p_value`, and the `answer` in
        words. With several parts it has the rows of each, and `attrs` has an entry for each.
        """
        if self.parts:
            tables = {name: part.partners(gene) for name, part in self.parts.items()}
            table = self._stacked(tables)
            table.attrs = {name: own.attrs for name, own in tables.items()}
            return table
        with warning_the_caller():
            result, found = self._analysed("Finding partners").result, self._partners(gene)
            for caution in cautions(found, result.labels):
                warn(caution)
        answer = " ".join(partners_sentences(found, result.labels, result.settings.test.alpha))
        table = found.table.copy()
        table.attrs = partner_summary([found]).to_dict("records")[0] | {"answer": answer}
        return table

    def save(self, folder: str | os.PathLike[str]) -> Path:
        """Write the tables, figures and report, as the workflow does. Returns the report's path."""
        path = Path(folder).expanduser()
        try:
            with stage("Write the results"):
                self._write(path)
        except OSError as error:
            raise OmegadiffError(
                f"The results cannot be saved in {path}: {error.strerror}. Choose another folder."
            ) from error
        return path / "report.html"

    def _write(self, path: Path, inside: str = "") -> None:
        if self._damaged:
            _copy(self._damaged, path)
            return
        # Imported here, since Matplotlib takes a second and many results are never saved.
        from omegadiff._present import folder

        for own in self.parts.values() or [self]:
            if isinstance(own._held, Analysed):
                folder.refuse_to_lose_inputs(own._held.result, path)
        with folder.saving(path, self.parts, inside) as staged:
            if isinstance(self._held, JointResult):
                for name, part in self.parts.items():
                    part._write(path / name, inside=name)
                joint = with_pairs(self._held, self._more_pairs)
                named = zip(joint.parts, self.parts, strict=True)
                within = [replace(part, folder=name) for part, name in named]
                results = [part._comparison("save").result for part in self.parts.values()]
                folder.write_joint(replace(joint, parts=within), results, staged)
            else:
                analysed = self._with_more(self._held)
                result = replace(
                    analysed.result,
                    details=list(map(self._with_pairs, analysed.result.details)),
                    module_details=self._module_details(self._held),
                )
                folder.write_folder(replace(analysed, result=result), staged, self._threads)

    def _table(self, name: str) -> pd.DataFrame:
        if self.comparisons is not None:
            return self._stacked({key: part._table(name) for key, part in self.parts.items()})
        held = self._comparison(name)
        if name == "pathway_genes":
            return gene_table(held.extracted, held.ranked.records)
        if name == "modules":
            return module_table(held.result)
        return module_gene_table(held.result.modules)

    def _with_more(self, analysed: Analysed) -> Analysed:
        """With what was worked out on request."""
        analysed = with_details(analysed, list(self._more_details.values()))
        return with_partners(analysed, list(self._more_partners.values()))

    @property
    def _summary(self) -> AnalysisResult | JointResult:
        return self._held.result if isinstance(self._held, Analysed) else self._held

    def _comparison(self, purpose: str) -> Analysed:
        if not isinstance(self._held, Analysed):
            raise OmegadiffError(
                f"{purpose} needs one comparison, and the result holds several. Take one of "
                f"result.parts: {listing(self.parts)}."
            )
        return self._held

    def _analysed(self, purpose: str) -> Analysed:
        """One comparison with its study's values, which `purpose` needs."""
        held = self._comparison(purpose)
        if self._damaged:
            self._lacks(purpose)
        return held

    def _with_modules(self) -> AnalysisResult:
        result = self._comparison("A module").result
        if not result.modules.found:
            why = result.modules.absent or "An earlier version saved it. Run the analysis again."
            raise OmegadiffError(f"{result.name!r} has no modules. {why}")
        return result

    def _module(self, name: str) -> Module:
        modules = self._with_modules().modules
        if found := modules.by_id(str(name)):
            return found
        ids = listing((module.id for module in modules.found), 3)
        raise OmegadiffError(f"The result has no module {name!r}. Its modules are {ids}.")

    def _module_detail(self, module: Module) -> PathwayDetail:
        for detail in [*self._with_modules().module_details, *self._more_modules.values()]:
            if detail.name == module.id:
                return detail
        extracted = self._analysed(f"Working out the details of {module.id}").extracted
        with stage(STEPS["network"].title):
            detail = module_detail(extracted, examine_module(extracted, module, self._threads))
        self._more_modules[module.id] = detail
        return detail

    def _module_details(self, held: Analysed) -> list[PathwayDetail]:
        """Those that are saved: of the leading modules, and of any that were asked for."""
        done = frozenset(each.name for each in held.result.module_details) | {*self._more_modules}
        for found in examine_leading(held.extracted, held.result.modules, self._threads, done):
            self._more_modules[found.genes.name] = module_detail(held.extracted, found)
        return [*held.result.module_details, *self._more_modules.values()]

    def _sample_column(self, column: "str | pd.Series") -> pd.Series:
        """For the samples of one comparison, from the sample sheet or from the user's own."""
        sheet = self._comparison("color").extracted.study.samples
        samples = sheet.index
        if isinstance(column, pd.Series):
            own = column.set_axis(column.index.astype(str))
            if own.index.has_duplicates or not samples.isin(own.index).any():
                raise OmegadiffError(
                    f"color must be indexed by the samples ({listing(samples, 3)}), each once."
                )
            return own.astype(object).reindex(samples)
        try:
            return sample_column(sheet, column, "color")
        except OmegadiffError as error:
            raise OmegadiffError(
                f"{error} A saved result keeps only the columns that it used, so pass any other "
                "as a Series."
            ) from None

    def _lacks(self, purpose: str) -> NoReturn:
        raise OmegadiffError(
            f"{purpose} needs the study's values, and they cannot be read from {self._damaged}. "
            "Run its config again, and load the new results."
        )

    def _detail(self, pathway: str) -> PathwayDetail:
        held = self._comparison("This figure")
        module = held.result.modules.by_id(str(pathway))
        if module and not self._pathways[["pathway", "id"]].eq(pathway).any(axis=None):
            return self._module_detail(module)
        name = self._pathways["pathway"][self._row_of(pathway)]
        for detail in [*held.result.details, *self._more_details.values()]:
            if detail.name == name:
                return detail
        extracted = self._analysed(f"Working out the details of {name!r}").extracted
        chosen = [each for each in held.ranked.records if extracted.listed[each.index].name == name]
        (detail,) = details_of(extracted, held.ranked, chosen, self._threads)
        self._more_details[name] = detail
        return detail

    def _with_pairs(self, detail: PathwayDetail) -> PathwayDetail:
        """Release 0.3.0 did not test them."""
        if detail.pairs or self._damaged:
            return detail
        extracted = self._analysed("Testing the pairs").extracted
        return replace(detail, pairs=pairs_of(extracted, detail.genes_used, self._threads))

    def _partners(self, gene: str) -> Partners:
        held = self._analysed("Finding partners")
        found = {each.gene: each for each in held.result.partners} | self._more_partners
        extracted = held.extracted
        name = named_gene(extracted.study, gene, "partners").name
        if name not in found:
            with stage(STEPS["partners"].title):
                (tested,) = run_partner_tests(extracted, [name])
                found[name] = describe_partners(extracted, tested, held.result.modules)
            self._more_partners[name] = found[name]
        return found[name]

    def _pairs(self, joint: JointResult, row: int) -> JointPairs:
        name = joint.pathways["pathway"][row]
        if row not in joint.pairs | self._more_pairs:
            from omegadiff._analysis.joint.pairs import joint_pairs  # loads Numba

            purpose = f"Working out the details of {name!r}"
            if self._damaged:
                self._lacks(purpose)
            parts = [part._analysed(purpose).extracted for part in self.parts.values()]
            with stage("Test the pairs"):
                self._more_pairs |= joint_pairs(
                    parts, joint, [{}] * len(parts), joint.settings, self._threads, [row]
                )
        if pairs := (joint.pairs | self._more_pairs).get(row):
            return pairs
        raise OmegadiffError(
            f"The parts share too few genes of {name!r} to compare its pairs. Each of "
            "result.parts has its own details."
        )

    def _versions(self) -> set[str]:
        """Those of omegadiff that computed it."""
        if isinstance(self._held, Analysed):
            return {self._held.result.versions["omegadiff"]}
        return {version for part in self.parts.values() for version in part._versions()}

    def _note(self, text: str) -> None:
        """Something to know about the stored result, which is printed below its answer."""
        self._notes += (text,)
        self.warnings.append(text)

    def _answer(self) -> str:
        summary = self._summary
        return (
            wording(summary).headline() if isinstance(summary, JointResult) else headline(summary)
        )

    def _row_of(self, pathway: str) -> int:
        """The row of a tested pathway. Capitals matter only where they tell two names apart."""
        table = self._pathways
        names = list(zip(table["pathway"], table["id"].fillna(""), strict=True))
        for fold in (str, str.casefold):
            for row, own in enumerate(names):
                if fold(str(pathway)) in map(fold, filter(None, own)):
                    if pd.isna(table["p_value"][row]):
                        raise OmegadiffError(f"{own[0]!r} was not tested. {table['note'][row]}")
                    return row
        near = suggestion(str(pathway), table["pathway"])
        if not near and len(modules := self.modules):
            near = f" Nor is it one of the modules, M1 to M{modules['module'].nunique()}."
        raise OmegadiffError(f"The result has no pathway {pathway!r}.{near}")

    def _details_in_parts(self, name: str, edges: pd.DataFrame) -> Details:
        found = {}
        for key, part in self.parts.items():
            own = part._pathways
            available = own["folder" if part._damaged else "p_value"].notna()
            if (own["pathway"].eq(name) & available).any():
                found[key] = part.details(name)
        genes = self._stacked({key: own.genes for key, own in found.items()})
        pairs = self._stacked({key: own.pairs for key, own in found.items()})
        return Details(name, genes, edges, pairs)

    @staticmethod
    def _stacked(tables: dict[str, pd.DataFrame]) -> pd.DataFrame:
        if not tables:
            return pd.DataFrame(columns=["part", "gene"])
        return pd.concat(tables, names=["part"]).reset_index("part").reset_index(drop=True)

    def __repr__(self) -> str:
        return "\n".join([self._answer(), *self._notes])

    def _repr_html_(self) -> str:
        if self.confirmations is None:
            findings = {"modules": self.modules}
        else:
            findings = {"confirmations": self.confirmations}
        return notebook_html(repr(self), findings | {"pathways": self._pathways})


def _copy(folder: Path, target: Path) -> None:
    if target.resolve().is_relative_to(folder) or (target.exists() and any(target.iterdir())):
        raise OmegadiffError(
            f"These results can only be copied as they are, and {target} is in use. Give a "
            f"new folder outside {folder}."
        )
    shutil.copytree(folder, target, dirs_exist_ok=True)
