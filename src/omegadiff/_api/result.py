"""What `compare`, `combine` and `load` return."""

import html
import os
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from omegadiff._analysis.joint.results import JointResult
from omegadiff._errors import OmegadiffError, listing, suggestion
from omegadiff._results.types import AnalysisResult, PathwayDetail

_SHOWN_ROWS = 10
_SHOWN_COLUMNS = (
    *("pathway", "genes", "q_value", "q_specific", "q_agreement", "odd_group", "effect"),
    *("change", "core", "recurs"),
)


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

    def __repr__(self) -> str:
        return f"Details({self.pathway!r}, {len(self.genes)} genes, {len(self.edges)} edges)"


class Result(ABC):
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
    """

    def __init__(
        self,
        name: str,
        pathways: pd.DataFrame,
        warnings: list[str],
        parts: Mapping[str, "Result"] | None = None,
        comparisons: pd.DataFrame | None = None,
    ) -> None:
        # The user gets copies, so that sorting or editing one cannot change what is saved.
        self._pathways = pathways
        self.name, self.pathways, self.warnings = name, pathways.copy(), list(warnings)
        self.parts = parts or {}
        self.comparisons = None if comparisons is None else comparisons.copy()

    @property
    def pathway_genes(self) -> pd.DataFrame:
        """The rows of pathway_genes.tsv. With several parts, those of each, named under `part`."""
        return self._stacked({name: part.pathway_genes for name, part in self.parts.items()})

    @abstractmethod
    def details(self, pathway: str) -> Details:
        """The genes and pairs of the pathway with this name or id, worked out now if need be."""

    @abstractmethod
    def save(self, folder: str | os.PathLike[str]) -> Path:
        """Write the tables, figures and report, as the workflow does. Returns the report's path."""

    @property
    @abstractmethod
    def _summary(self) -> AnalysisResult | JointResult: ...

    def _detail(self, pathway: str) -> PathwayDetail:
        raise OmegadiffError(
            "This figure shows one comparison, and the result holds several. Draw one of "
            f"result.parts: {listing(self.parts)}."
        )

    @abstractmethod
    def _headline(self) -> str: ...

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
        raise OmegadiffError(f"The result has no pathway {pathway!r}.{near}")

    def _genes_in_parts(self, name: str) -> pd.DataFrame:
        tables = {}
        for key, part in self.parts.items():
            own = part._pathways
            if (own["pathway"].eq(name) & own["p_value"].notna()).any():
                tables[key] = part.details(name).genes
        return self._stacked(tables)

    @staticmethod
    def _stacked(tables: dict[str, pd.DataFrame]) -> pd.DataFrame:
        if not tables:
            return pd.DataFrame(columns=["part", "gene"])
        return pd.concat(tables, names=["part"]).reset_index("part").reset_index(drop=True)

    def __repr__(self) -> str:
        return self._headline()

    def _repr_html_(self) -> str:
        table = self._pathways
        shown = table[[name for name in _SHOWN_COLUMNS if name in table]].head(_SHOWN_ROWS)
        cells = shown.dropna(axis=1, how="all").astype(object)
        rows = cells.where(cells.notna(), "").to_html(
            index=False, float_format="{:.2g}".format, classes="tex2jax_ignore mathjax_ignore"
        )
        words = f'<pre style="white-space: pre-wrap">{html.escape(self._headline())}</pre>'
        rest = f"<p>{len(shown)} of the {len(table):,} rows of <code>.pathways</code></p>"
        return words + rows + rest * (len(table) > len(shown))
