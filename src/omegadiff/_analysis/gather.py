"""Gathering everything about an analysis for its tables and its report."""

import hashlib
import platform
from dataclasses import dataclass, replace
from importlib.metadata import PackageNotFoundError, version

import numpy as np
import pandas as pd

from omegadiff._analysis.extracted import Extracted
from omegadiff._analysis.records import Ranked
from omegadiff._analysis.rows import genes_by_pathway, pathway_table, with_detail_figures
from omegadiff._errors import caught_warnings
from omegadiff._results.modules import Modules
from omegadiff._results.pairs import Partners
from omegadiff._results.types import AnalysisResult, Asked, PathwayDetail
from omegadiff._sources.download.manifest import Entry
from omegadiff._sources.files.text import squashed
from omegadiff._stats.pathway_tests import TESTS
from omegadiff._stats.principal_components import OUTLIER_RULE, ordinate
from omegadiff._study.covariates import column_of_covariate
from omegadiff._version import __version__

_MANY_OUTLIERS = 0.05
_PACKAGES = ("snakemake", "numpy", "scipy", "pandas", "numba", "networkx", "matplotlib")


@dataclass(frozen=True)
class Analysed:
    """A finished analysis, with all that it takes to go on from it."""

    extracted: Extracted
    ranked: Ranked
    result: AnalysisResult


def gather(
    extracted: Extracted,
    ranked: Ranked,
    details: list[PathwayDetail],
    partners: list[Partners],
    modules: Modules,
    asked: Asked,
    inputs: list[Entry],
    warnings: list[str],
) -> Analysed:
    """`inputs` describe the files that were read, and `warnings` are those of the earlier steps."""
    study, contrast, settings = extracted.study, extracted.study.contrast, extracted.settings
    ordination = ordinate(study.reference.to_numpy(), study.case.to_numpy())
    pca = pd.DataFrame(
        {
            "sample": study.values.index[: sum(contrast.sizes)].tolist(),
            "group": np.repeat(contrast.labels, contrast.sizes),
            "pc1": ordination.scores[:, 0],
            "pc2": ordination.scores[:, 1],
            "outlier": ordination.outlier,
        }
    )
    raised = _outlier_warnings(pca) + warnings + _unsuited_to_design(extracted)
    raised += _named_but_untested(extracted, ranked)
    pathways = pathway_table(extracted, ranked.records, details, modules)
    result = AnalysisResult(
        name=settings.name,
        labels=contrast.labels,
        n_reference=contrast.sizes[0],
        n_case=contrast.sizes[1],
        paired=contrast.paired,
        pathways=pathways,
        details=details,
        partners=partners,
        modules=modules,
        genes_by_pathway=genes_by_pathway(extracted, ranked.records),
        record=study.record,
        pca=pca,
        pca_explained=(float(ordination.explained[0]), float(ordination.explained[1])),
        outlier_rule=OUTLIER_RULE,
        warnings=list(dict.fromkeys(raised)),
        settings=settings,
        asked=asked,
        screened=extracted.is_screen,
        versions=_versions(),
        inputs=inputs,
        background=ranked.background,
        no_background=ranked.no_background,
        factors=ranked.factors,
        units=contrast.unit_counts,
        trait=extracted.kind.trait_facts(),
        least_p_value=extracted.kind.least_p_value(),
        fingerprint=hashlib.sha256((pathways.to_csv() + pca.to_csv()).encode()).hexdigest(),
    )
    return Analysed(extracted, ranked, result)


def with_details(analysed: Analysed, more: list[PathwayDetail]) -> Analysed:
    """As if `screen.always` had named these pathways too."""
    if not more:
        return analysed
    result, screen = analysed.result, analysed.result.settings.screen
    always = [*screen.always, *(detail.name for detail in more)]
    screen = screen.model_copy(update={"always": always})
    order = result.pathways["pathway"].tolist()
    details = sorted(result.details + more, key=lambda detail: order.index(detail.name))
    result = replace(result, pathways=with_detail_figures(result.pathways, more), details=details)
    return _as_if_set(replace(analysed, result=result), screen=screen)


def with_partners(analysed: Analysed, more: list[Partners]) -> Analysed:
    """As if `partners` had named these genes too."""
    result = analysed.result
    named = [*result.settings.partners, *(each.gene for each in more)]
    result = replace(result, partners=result.partners + more)
    return _as_if_set(replace(analysed, result=result), partners=named)


def _as_if_set(analysed: Analysed, **change: object) -> Analysed:
    result = analysed.result
    settings = result.settings.model_copy(update=change)
    asked = result.asked._replace(settings=result.asked.settings.model_copy(update=change))
    extracted = replace(analysed.extracted, settings=settings)
    result = replace(result, settings=settings, asked=asked)
    return replace(analysed, extracted=extracted, result=result)


def without_unused_columns(analysed: Analysed) -> Analysed:
    """A sample sheet may hold names and diagnoses, and results are passed around."""
    study, settings = analysed.extracted.study, analysed.extracted.settings
    groups = settings.groups
    named = [study.record.label_column, groups.trait, groups.by, *groups.where]
    named += [groups.pairs, groups.units, groups.merge]
    named += map(column_of_covariate, settings.covariates)
    used, reported = {squashed(name) for name in named if name}, analysed.result.reported_columns
    kept = [name for name in study.samples if squashed(str(name)) in used or name in reported]
    study = replace(study, samples=study.samples[kept])
    return replace(analysed, extracted=replace(analysed.extracted, study=study))


def _unsuited_to_design(extracted: Extracted) -> list[str]:
    contrast, calibration = extracted.study.contrast, extracted.settings.test.calibration
    if not (contrast.paired or contrast.unit_counts):
        return []
    if not TESTS[calibration].respects_design:
        return [
            f"The {calibration} calibration ignores the "
            f"{'pairing' if contrast.paired else 'units'}. Only p_permutation allows for that."
        ]
    with caught_warnings() as raised:
        extracted.kind.warn_if_uneven(extracted.request.statistic)
    return raised


def _named_but_untested(extracted: Extracted, ranked: Ranked) -> list[str]:
    named = extracted.always_detailed()
    return [
        f"screen.always names {extracted.listed[record.index].name!r}, which has no details "
        f"because it could not be tested. {record.note}"
        for record in ranked.records
        if record.index in named and not record.outcomes
    ]


def _versions() -> dict[str, str]:
    versions = {"omegadiff": __version__, "python": platform.python_version()}
    for package in _PACKAGES:
        try:
            versions[package] = version(package)
        except PackageNotFoundError:
            continue
    return versions


def _outlier_warnings(pca: pd.DataFrame) -> list[str]:
    """One stray sample is only ringed in the PCA. Several in a group can set the answer."""
    shares = [
        f"{flags.sum():,} of the {len(flags):,} samples of {group}"
        for group, flags in pca.groupby("group", sort=False)["outlier"]
        if flags.mean() >= _MANY_OUTLIERS
    ]
    advice = (
        "A batch or a few extreme samples can pass for a change in wiring. For each leading "
        "finding, the report says whether the change holds with outliers limited."
    )
    return (
        [f"The PCA flags {' and '.join(shares)} as far from the rest. {advice}"] if shares else []
    )
