"""How often a pathway's finding comes back when some of the patients are left out."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from omegadiff._analysis.background import compare_in_subsamples
from omegadiff._analysis.extracted import Extracted, Pathway
from omegadiff._analysis.records import Ranked, Tested
from omegadiff._errors import OmegadiffError
from omegadiff._results.types import Recurrence
from omegadiff._settings.statistics import PathwayTestSettings
from omegadiff._stats.arrays import Integers
from omegadiff._stats.pathway_tests.outcome import Request
from omegadiff._study.study import Study

SUBSAMPLES = 10  # each costs a test, and tenths are as fine as the answer is told
KEPT = 0.8  # with half, a true finding would mostly be lost for want of samples
_ROOM = 2  # a subsample's draws can give a p-value this many times under the level


class Subsamples(NamedTuple):
    rows: list[Integers]  # of the study, in each
    # For the pathways whose standing out is counted, by index: whether they beat random sets there.
    beats_random_sets: dict[int, list[bool]]


def subsamples(extracted: Extracted, ranked: Ranked, chosen: list[Tested]) -> Subsamples:
    """For a pathway that stands out, that is counted. For any other, differing is."""
    alpha = extracted.settings.test.alpha
    rows = _drawn_rows(extracted.study, extracted.settings.seed)
    indices = [r.index for r in chosen if r.stands_out]
    if not indices:
        return Subsamples(rows, {})
    try:
        passed = compare_in_subsamples(extracted, indices, rows) <= _bar(ranked.records, alpha)
    except OmegadiffError:  # too few samples are left
        return Subsamples([], {})
    return Subsamples(rows, dict(zip(indices, passed.T.tolist(), strict=True)))


def recurrence(
    pathway: Pathway, drawn: Subsamples, test: PathwayTestSettings, request: Request
) -> Recurrence | None:
    """None where the samples are too few to leave any out and still reach the level."""
    request = replace(request, resamples=math.ceil(_ROOM / test.alpha) - 1)
    pvalues = []
    for part in map(pathway.at, drawn.rows):
        try:
            groups = part.groups()
            pvalues.append(part.test(test.calibration, groups, request).pvalue)
        except OmegadiffError:
            return None
        if groups.relabelling.floor > test.alpha:
            return None
    differs, beats = np.array(pvalues) <= test.alpha, drawn.beats_random_sets.get(pathway.index)
    standing = None if beats is None else int((differs & beats).sum())
    return Recurrence(len(pvalues), int(differs.sum()), standing) if pvalues else None


def _bar(records: list[Tested], alpha: float) -> float:
    """The p_specific that a pathway had to reach, with the number of pathways allowed for."""
    figures = [(r.p_specific, r.q_specific) for r in records if r.stands_out]
    return max(alpha * p / q for p, q in figures if p and q)


def _drawn_rows(study: Study, seed: int) -> list[Integers]:
    """A pair or a unit stays whole, and every group shrinks alike."""
    contrast, rows = study.contrast, np.arange(len(study.values))
    units = rows % contrast.sizes[0] if contrast.paired else rows
    if contrast.units is not None:
        units = contrast.units.factorize()[0]
    in_reference, in_case, _ = np.split(units, np.cumsum(contrast.sizes))
    kinds = np.isin(units, in_reference) + 2 * np.isin(units, in_case)
    strata = [np.unique(units[kinds == kind]) for kind in np.unique(kinds)]
    generator, drawn = np.random.default_rng([seed, 21]), []
    for _ in range(SUBSAMPLES):
        kept = [generator.permutation(own)[: round(KEPT * len(own))] for own in strata]
        drawn.append(rows[np.isin(units, np.concatenate(kept))])
    return drawn
