"""Single genes that the user names: their columns in the study, and their values."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from omegadiff._analysis.extracted import Extracted
from omegadiff._errors import OmegadiffError, listing, suggestion, warn
from omegadiff._sources.files.text import tidy
from omegadiff._sources.gene_sets.gene_set import Member
from omegadiff._stats.design.adjustment import adjust
from omegadiff._stats.design.missing import fill_missing
from omegadiff._study.gene_finder import FORMER_SYMBOL, GeneFinder
from omegadiff._study.study import Study


class NamedGene(NamedTuple):
    name: str  # its column, if it has one
    unusable: str = ""  # why it has none, though the data set holds the gene


def named_gene(study: Study, wanted: object, asked_by: str) -> NamedGene:
    """It is matched as the genes of a typed list are."""
    member = Member(tidy(str(wanted)))
    if member.name in study.values.columns:
        return NamedGene(member.name)
    columns, how, reason = GeneFinder(study, [member], typed=True).find(member)
    if not how:
        near = suggestion(member.name, study.values.columns)
        remedy = near or f" Its genes have names such as {listing(study.values.columns[:3])}."
        raise OmegadiffError(f"{asked_by}: the study has no gene {member.name!r}.{remedy}")
    if len(columns) > 1:
        raise OmegadiffError(
            f"{asked_by}: {member.name!r} has several probes: {listing(columns)}. Name one of them."
        )
    if columns and how == FORMER_SYMBOL:
        warn(f"{asked_by}: {member.name!r} was matched by a former symbol, as {columns[0]!r}.")
    return NamedGene(columns[0]) if columns else NamedGene(member.name, reason)


class PairValues(NamedTuple):
    groups: tuple[pd.DataFrame, pd.DataFrame]  # samples by the two genes: reference, then case
    labels: tuple[str, str]
    adjusted_for: list[str]


def pair_values(extracted: Extracted, first: object, second: object) -> PairValues:
    """What the tests allow for is taken out, but each gene keeps its scale and its group's mean."""
    study, kind, contrast = extracted.study, extracted.kind, extracted.study.contrast
    genes = [named_gene(study, wanted, "plot.pair") for wanted in (first, second)]
    for gene in genes:
        if gene.unusable:
            raise OmegadiffError(f"plot.pair: {gene.name!r} was left out ({gene.unusable}).")
    if genes[0] == genes[1]:
        raise OmegadiffError(f"plot.pair: both genes are {genes[0].name!r}. Name two genes.")
    own = study.values[[gene.name for gene in genes]]
    samples, groups = kind.samples, []
    sides = contrast.as_x_and_y(own), contrast.as_x_and_y(kind.adjusted(own))
    for measured, tested, rows, basis in zip(*sides, samples.rows, samples.bases, strict=True):
        left = adjust(fill_missing(tested.to_numpy(np.float64)[rows], basis), basis)
        measured = measured.iloc[rows]
        groups.append((measured * 0 + measured.mean() + left).dropna())  # gaps stay gaps
    adjusted_for = [contrast.trait.name] if contrast.trait else []
    adjusted_for += extracted.settings.covariates
    if study.record.hidden_factors:
        adjusted_for.append("hidden factors")
    return PairValues((groups[1], groups[0]), contrast.labels, adjusted_for)
