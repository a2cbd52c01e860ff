"""Gathering everything about an analysis for its tables and its report."""

import platform
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from omegadiff._files import read_json
from omegadiff._pipeline.extraction import Extracted
from omegadiff._pipeline.records import Tested, detailed, scores_file
from omegadiff._pipeline.summary import pathway_table
from omegadiff._pipeline.testing import is_screen
from omegadiff._present.findings import outlier_warnings
from omegadiff._present.model import AnalysisResult, PathwayDetail
from omegadiff._stats.edge_rules import EDGE_KAPPA
from omegadiff._stats.ordination import OUTLIER_RULE, ordinate
from omegadiff._version import __version__

_PACKAGES = ("snakemake", "numpy", "scipy", "pandas", "numba", "networkx", "matplotlib")
_PAIRING_IGNORED = "p_multiplier and p_max ignore the pairing. Only p_permutation respects it."


def gather(
    extracted: Extracted,
    ranked: list[Tested],
    details_folder: Path,
    manifests: list[str],
    warning_files: list[str],
    settings: dict[str, Any],
) -> AnalysisResult:
    study, most = extracted.study, settings["screen"]["details"]
    details = {
        tested.index: PathwayDetail.load(scores_file(details_folder, tested.index))
        for tested in detailed(ranked, most)
    }
    ordination = ordinate(study.reference.to_numpy(), study.case.to_numpy())
    pca = pd.DataFrame(
        {
            "sample": [*study.reference.index, *study.case.index],
            "group": np.repeat(study.labels, [len(study.reference), len(study.case)]),
            "pc1": ordination.scores[:, 0],
            "pc2": ordination.scores[:, 1],
            "outlier": ordination.outlier,
        }
    )
    raised = outlier_warnings(pca) + [text for path in warning_files for text in read_json(path)]
    kappa = EDGE_KAPPA if settings["edges"]["method"] == "permutation" else None
    return AnalysisResult(
        name=settings["name"],
        labels=study.labels,
        n_reference=len(study.reference),
        n_case=len(study.case),
        paired=study.paired,
        pathways=pathway_table(extracted, ranked, details, settings["test"]["calibration"]),
        details=list(details.values()),
        checks=study.checks,
        pca=pca,
        pca_explained=(float(ordination.explained[0]), float(ordination.explained[1])),
        outlier_rule=OUTLIER_RULE,
        warnings=list(dict.fromkeys(raised + [_PAIRING_IGNORED] * study.paired)),
        settings=settings | {"edges": settings["edges"] | {"kappa": kappa}},
        screened=is_screen(extracted, most),
        versions=_versions(),
        inputs=[entry for path in manifests for entry in read_json(path)["files"]],
    )


def _versions() -> dict[str, str]:
    versions = {"omegadiff": __version__, "python": platform.python_version()}
    for package in _PACKAGES:
        try:
            versions[package] = version(package)
        except PackageNotFoundError:
            continue
    return versions
