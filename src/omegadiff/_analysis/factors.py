"""Taking a study's hidden factors out of its values, and describing them for its report."""

from dataclasses import replace
from typing import Literal

import numpy as np

from omegadiff._analysis.contrasts import design_of, kind_of
from omegadiff._analysis.extracted import Extracted
from omegadiff._errors import warn
from omegadiff._stats.design.groups import Groups
from omegadiff._stats.design.samples import Samples
from omegadiff._stats.hidden_factors.search import FEWEST_GENES, Factors, find_factors
from omegadiff._stats.hidden_factors.traits import (
    column_shares,
    gene_correlations,
    group_share,
    uneven,
)
from omegadiff._stats.threads import serial_blas
from omegadiff._study.record import HiddenFactor
from omegadiff._study.study import Study

_TOP_GENES = 8  # this and the next are what a row of the report has room for
_TOP_COLUMNS = 3


def take_out_factors(study: Study, count: int | Literal["auto"], seed: int) -> Study:
    """The study without them. Its record describes them."""
    kind = kind_of(study.contrast)
    groups, samples = kind.all_genes(study.values, design_of(study.contrast))
    factors = find_factors(groups, count)
    if len(groups.genes) < FEWEST_GENES:
        warn(
            f"hidden_factors is on, but the table has only {len(groups.genes)} usable genes. Their "
            "factors may be the pathways' own, and a real change may be taken out with them. Give "
            "the study's whole table."
        )
    record = replace(study.record, hidden_factors=_described(factors, study, groups, samples, seed))
    if not record.hidden_factors:
        return study
    return kind.without(factors, replace(study, record=record), groups, samples)


def leading_factors(extracted: Extracted) -> list[HiddenFactor]:
    """For the report: those that were taken out, or else those that `auto` would take."""
    study = extracted.study
    if extracted.settings.hidden_factors:
        return study.record.hidden_factors
    groups, samples = extracted.all_genes()
    if len(groups.genes) < FEWEST_GENES:
        return []
    return _described(find_factors(groups, "auto"), study, groups, samples, extracted.settings.seed)


def _described(
    factors: Factors, study: Study, groups: Groups, samples: Samples, seed: int
) -> list[HiddenFactor]:
    """`groups` are all the study's genes as measured, with the case as x."""
    first = len(groups.x)
    rows = np.concatenate([len(study.reference) + samples.rows[0], samples.rows[1]])
    sheet = study.samples.iloc[rows] if len(study.samples) else study.samples
    difference = (study.case.mean() - study.reference.mean())[groups.genes].to_numpy()
    with serial_blas():
        correlations = gene_correlations(groups, factors.scores)
    described = []
    for index, is_uneven in enumerate(uneven(groups, factors.scores, seed)):
        score, by_gene = factors.scores[:, index], correlations[index]
        shares = [
            (str(name), column_shares(score[:, None], column, first).item())
            for name, column in sheet.items()
        ]
        shares.sort(key=lambda entry: -entry[1])
        stronger = study.contrast.labels[int(score[:first].var() > score[first:].var())]
        described.append(
            HiddenFactor(
                explained=float(np.mean(by_gene**2)),
                top_genes=list(map(str, groups.genes[np.argsort(-np.abs(by_gene))[:_TOP_GENES]])),
                goes_with=[entry for entry in shares[:_TOP_COLUMNS] if entry[1] > 0],
                group_share=group_share(groups, by_gene, difference),
                stronger_in=stronger if is_uneven else "",
            )
        )
    return sorted(described, key=lambda factor: -factor.explained)
