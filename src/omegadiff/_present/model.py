"""What the tables, figures and report are made from. Every difference is case minus reference."""

import json
import os
from dataclasses import dataclass, field, fields
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from omegadiff._errors import OmegadiffError
from omegadiff._files import whole_file

FORMAT_VERSION = 1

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

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write one NumPy archive: a JSON header, and the residuals of each group."""
        values = {entry.name: getattr(self, entry.name) for entry in fields(self)}
        residuals = values.pop("residuals")
        frames = {name: value for name, value in values.items() if isinstance(value, pd.DataFrame)}
        header = {
            "format": FORMAT_VERSION,
            "plain": {name: value for name, value in values.items() if name not in frames},
            "frames": {name: _frame_to_json(frame) for name, frame in frames.items()},
            "pairs": list(residuals),
        }
        text = json.dumps(header, default=lambda value: value.tolist())
        with whole_file(path) as scratch, scratch.open("wb") as stream:
            np.savez(
                stream,
                header=np.frombuffer(text.encode("ascii"), dtype=np.uint8),
                reference=np.array([pair[0] for pair in residuals.values()]),
                case=np.array([pair[1] for pair in residuals.values()]),
            )

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        with np.load(path, allow_pickle=False) as archive:
            header = json.loads(archive["header"].tobytes())
            if header["format"] != FORMAT_VERSION:
                raise OmegadiffError(
                    f"{path} was written by another version of omegadiff. Delete it and run again."
                )
            groups = zip(archive["reference"], archive["case"], strict=True)
            residuals = dict(zip(map(tuple, header["pairs"]), groups, strict=True))
        frames = {name: _frame_from_json(stored) for name, stored in header["frames"].items()}
        values = header["plain"] | frames | {"labels": tuple(header["plain"]["labels"])}
        return cls(**values, residuals=residuals)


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
    settings: dict[str, Any]
    """The resolved config of this analysis."""
    screened: bool
    """Whether permutations stopped early for clearly null pathways."""
    versions: dict[str, str]
    inputs: list[dict[str, Any]]
    """role, path, url, date, sha256."""

    def __repr__(self) -> str:
        return f"AnalysisResult({self.name!r}, {len(self.pathways)} pathways)"


def _frame_to_json(frame: pd.DataFrame) -> dict[str, Any]:
    # Not DataFrame.to_json, which rounds, and loses infinity and the types of empty columns.
    return {
        "axes": [
            {"data": axis.tolist(), "name": axis.name, "dtype": str(axis.dtype)}
            for axis in frame.axes
        ],
        "columns": [
            {"data": column.tolist(), "dtype": str(column.dtype)} for _, column in frame.items()
        ],
    }


def _frame_from_json(stored: dict[str, Any]) -> pd.DataFrame:
    frame = pd.DataFrame({i: pd.Series(**column) for i, column in enumerate(stored["columns"])})
    frame.index, frame.columns = (pd.Index(**axis) for axis in stored["axes"])
    return frame
