"""Comparing a study's pathways with random sets of its own genes."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from omegadiff._analysis.extracted import Extracted, design_of
from omegadiff._analysis.factors import all_genes
from omegadiff._analysis.random_set_tests import MOST_GENES, random_set_pvalues
from omegadiff._analysis.records import Tested
from omegadiff._analysis.trait import slopes_of
from omegadiff._errors import listing, warn
from omegadiff._results.types import Background
from omegadiff._stats.arrays import Floats, Integers
from omegadiff._stats.background.quick_effects import QuickEffects
from omegadiff._stats.background.random_sets import FEWEST_OTHER_GENES, has_background, random_sets
from omegadiff._stats.background.share import share_differing
from omegadiff._stats.background.specific import (
    Changes,
    effect_band,
    measure,
    specific_scores,
    upper_tail,
)
from omegadiff._stats.design.design import Design
from omegadiff._study.study import Study

_NEEDED = (
    f"Random sets need at least {FEWEST_OTHER_GENES} genes outside the pathway, and twice as many "
    "as it has"
)
_SETS_IN_THE_BAND = 1000  # more would not change the figure
_SETS_IN_A_SUBSAMPLE = 200  # the fewest that background.sets allows


def changes_of(study: Study, design: Design, seed: int) -> tuple[Changes, pd.Index]:
    """How any set of the study's genes changes, and which genes those are."""
    if study.contrast.trait:
        return slopes_of(study, seed)
    groups = all_genes(study, design)[0]
    return QuickEffects(groups, seed), groups.genes


def scored(
    extracted: Extracted, records: list[Tested], threads: int
) -> tuple[list[Tested], list[pd.Index], str]:
    """The records with their scores against random sets; those sets; or why there are none."""
    settings = extracted.settings
    if not settings.background.enabled:
        off = "The comparison with random gene sets is turned off (background.enabled)."
        return records, [], off
    changes, genes = changes_of(extracted.study, _by_rank(extracted.design), settings.seed)
    members = _members(extracted, records, genes)
    compared = {i: own for i, own in members.items() if has_background(len(own), len(genes))}
    too_few = f"{_NEEDED}, but the table has {len(genes):,} usable genes in all."
    if not compared:
        return records, [], f"{too_few} For p_specific, give the study's whole table."
    if left := [extracted.listed[index].name for index in members if index not in compared]:
        warn(f"No p_specific for {listing(left)}. {too_few}")

    pathways = list(compared.values())
    count = settings.background.count(len(pathways))
    random = random_sets(changes.values, pathways, count, settings.seed)
    own = measure(changes, pathways, threads)
    scores = specific_scores(own, measure(changes, random, threads))
    by_index = {record.index: record for record in records}
    for index, effect, score in zip(compared, own.effect.tolist(), scores.tolist(), strict=True):
        by_index[index] = replace(by_index[index], specific_effect=effect, specific_score=score)
    return list(by_index.values()), [genes[each] for each in random], ""


def describe_background(
    extracted: Extracted, records: list[Tested], random: list[pd.Index], threads: int
) -> Background:
    """What the `random` sets do on the very values that the pathways are tested on."""
    settings = extracted.settings
    groups = all_genes(extracted.study, extracted.design)[0]  # along a trait, its outer thirds
    changes, genes = QuickEffects(groups, settings.seed, damped=False), groups.genes
    in_band = _places(random[:_SETS_IN_THE_BAND], genes)
    band = effect_band(measure(changes, in_band, threads))
    del changes, groups
    compared = [record for record in records if record.specific_score is not None]
    pathways = list(_members(extracted, compared, genes).values())
    tests = random_set_pvalues(extracted, genes, pathways, threads)
    share, share_p_value = share_differing(tests, settings.test.alpha)
    return Background(
        genes=len(genes),
        sets=len(random),
        sets_tested=len(tests),
        largest_tested=min(max(map(len, pathways)), MOST_GENES),
        draws=len(tests[0]) - 1,
        share_differing=share,
        share_p_value=share_p_value,
        band=pd.DataFrame(band, columns=["genes", "lower", "median", "upper"]).astype(
            {"genes": int}
        ),
    )


def compare_in_subsamples(
    extracted: Extracted, indices: Sequence[int], subsamples: Sequence[Integers]
) -> Floats:
    """[subsample, pathway]: the p-value against random sets, with no test of the pathway under it.

    A subsample is some row numbers of the study, in whole pairs or units.
    """
    study, seed = extracted.study, extracted.settings.seed
    changes, genes = changes_of(study, _by_rank(extracted.design), seed)
    pathways = _places([extracted.listed[index].used for index in indices], genes)
    random = random_sets(changes.values, pathways, _SETS_IN_A_SUBSAMPLE, seed)
    names = [genes[each] for each in (*pathways, *random)]
    needed = study.values[genes[np.unique(np.hstack([*pathways, *random]))]]
    found = []
    for rows in subsamples:
        part = Study(needed.iloc[rows], study.contrast.of_rows(rows))
        changes, genes = changes_of(part, _by_rank(design_of(part.contrast)), seed)
        sets = _places(names, genes)
        own, others = sets[: len(pathways)], [s for s in sets[len(pathways) :] if len(s) > 1]
        usable = np.array([len(each) > 1 for each in own])  # genes can be constant in a subsample
        pvalues = np.ones(len(own))
        if usable.any():
            measured = measure(changes, [each for each in own if len(each) > 1])
            pvalues[usable] = upper_tail(specific_scores(measured, measure(changes, others)))
        found.append(pvalues)
    return np.array(found)


def _by_rank(design: Design) -> Design:
    """A pathway that is extreme in a few samples would otherwise stand out by where those fell."""
    return replace(design, normal_scores=True)


def _places(sets: Sequence[Sequence[str] | pd.Index], genes: pd.Index) -> list[Integers]:
    place = {gene: number for number, gene in enumerate(genes)}
    return [np.array([place[gene] for gene in own if gene in place], int) for own in sets]


def _members(extracted: Extracted, records: list[Tested], genes: pd.Index) -> dict[int, Integers]:
    """Each tested pathway's places among the `genes`. In the list's order, whatever the ranking."""
    tested = sorted((r for r in records if r.note is None), key=lambda record: record.index)
    places = _places([r.kept(extracted.listed[r.index].used) for r in tested], genes)
    return {record.index: own for record, own in zip(tested, places, strict=True)}
