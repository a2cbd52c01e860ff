"""What the tables, figures and report are made from. Every difference is case minus reference."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from omegadiff._settings.config import AnalysisSettings

Residuals = tuple[NDArray[np.floating], NDArray[np.floating]]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class PathwayDetail:
    """Where one pathway differs."""

    name: str
    id: str
    folder: str
    labels: tuple[str, str]
    """The names of the reference and the case group."""
    genes_used: list[str]
    genes_unmatched: list[str]
    genes_dropped: dict[str, str]
    """Gene to reason."""
    edges: pd.DataFrame
    """gene_a, gene_b, delta, w, q_value, partial_reference, partial_case, significant,
    in_network, stability: the estimated network's edges and the edge test's significant pairs."""
    genes: pd.DataFrame
    """gene, degree, significant_edges, rewiring, strength."""
    pvalues: pd.DataFrame
    """s0 by p."""
    band: pd.DataFrame
    """rank, observed, lower, median, upper: the rank-th largest |W| and its permutation band."""
    path: pd.DataFrame
    """penalty, edges, selected, and a column for each criterion."""
    penalty: float
    path_end: str
    """A sentence on why the path ends where it does."""
    residuals: dict[tuple[str, str], Residuals]
    """An edge's partial residuals in the reference and the case group, each samples by 2."""
    warnings: list[str] = field(default_factory=list)

    def __repr__(self) -> str:
        sizes = f"{len(self.genes_used)} genes, {len(self.edges)} edges"
        return f"PathwayDetail({self.name!r}, {sizes})"


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class AnalysisResult:
    """One comparison of two groups, over all its pathways."""

    name: str
    labels: tuple[str, str]
    n_reference: int
    n_case: int
    paired: bool
    pathways: pd.DataFrame
    """The rows of pathways.tsv. An untestable pathway has no p-values, and a `note` saying why."""
    details: list[PathwayDetail]
    checks: dict[str, Any]
    """source, scale, probe_rule, covariates, missing_values, samples_left_out and
    features_left_out."""
    pca: pd.DataFrame
    """sample, group (one of `labels`), pc1, pc2, outlier."""
    pca_explained: tuple[float, float]
    """Shares of the variance, between 0 and 1."""
    outlier_rule: str
    warnings: list[str]
    settings: AnalysisSettings
    """The resolved config of this analysis."""
    screened: bool
    """Whether permutations stopped early for clearly null pathways."""
    versions: dict[str, str]
    inputs: list[dict[str, Any]]
    """role, path, url, date, sha256."""

    def __repr__(self) -> str:
        return f"AnalysisResult({self.name!r}, {len(self.pathways)} pathways)"
