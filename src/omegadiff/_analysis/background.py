"""Comparing a study's pathways with random sets of its own genes."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from omegadiff._analysis.contrasts import kind_of
from omegadiff._analysis.extracted import Extracted, Pathway
from omegadiff._analysis.processes import in_parallel
from omegadiff._analysis.records import Tested
from omegadiff._errors import OmegadiffError, listing, warn
from omegadiff._results.types import Background
from omegadiff._stats.arrays import Floats, Integers
from omegadiff._stats.background.quick_effects import QuickEffects
from omegadiff._stats.background.random_sets import (
    FEWEST_OTHER_GENES,
    draws_for,
    has_background,
    other_genes,
    random_sets,
    share_differing,
)
from omegadiff._stats.background.specific import (
    Measured,
    effect_band,
    measure,
    specific_scores,
    upper_tail,
)
from omegadiff._stats.pathway_tests.outcome import Request

_NEEDED = (
    f"Random sets need at least {FEWEST_OTHER_GENES} genes outside the pathway, and twice as many "
    "as it has"
)
ONE_IN = 20  # of the background's sets are tested, as a test costs that many times more
FEWEST_TESTED = 50  # which tell the share that differs to within about 0.07
MOST_GENES = 100  # of a tested set; a test's cost grows with their square
_SETS_A_TASK = 64  # enough to outweigh the cost of handing a task to a process
_SETS_IN_THE_BAND = 1000  # more would not change the figure
_SETS_IN_A_SUBSAMPLE = 200  # the fewest that background.sets allows


def scored(
    extracted: Extracted, records: list[Tested], threads: int
) -> tuple[list[Tested], list[pd.Index], str]:
    """The records with their scores against random sets; those sets; or why there are none."""
    settings = extracted.settings
    if not settings.background.enabled:
        off = "The comparison with random gene sets is turned off (background.enabled)."
        return records, [], off
    changes, genes = extracted.kind.changes(extracted.study.values, settings.seed)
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
    own = _measured(changes, pathways, threads)
    scores = specific_scores(own, _measured(changes, random, threads))
    by_index = {record.index: record for record in records}
    for index, effect, score in zip(compared, own.effect.tolist(), scores.tolist(), strict=True):
        by_index[index] = replace(by_index[index], specific_effect=effect, specific_score=score)
    return list(by_index.values()), [genes[each] for each in random], ""


def describe_background(
    extracted: Extracted, records: list[Tested], random: list[pd.Index], threads: int
) -> Background:
    """What the `random` sets do on the very values that the pathways are tested on."""
    settings = extracted.settings
    groups = extracted.all_genes()[0]  # along a trait, its outer thirds
    changes, genes = QuickEffects(groups, settings.seed, damped=False), groups.genes
    in_band = _places(random[:_SETS_IN_THE_BAND], genes)
    band = effect_band(_measured(changes, in_band, threads))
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
    changes, genes = extracted.kind.changes(study.values, seed)
    pathways = _places([extracted.listed[index].used for index in indices], genes)
    random = random_sets(changes.values, pathways, _SETS_IN_A_SUBSAMPLE, seed)
    names = [genes[each] for each in (*pathways, *random)]
    needed = study.values[genes[np.unique(np.hstack([*pathways, *random]))]]
    found = []
    for rows in subsamples:
        changes, genes = kind_of(study.contrast.of_rows(rows)).changes(needed.iloc[rows], seed)
        sets = _places(names, genes)
        own, others = sets[: len(pathways)], [s for s in sets[len(pathways) :] if len(s) > 1]
        usable = np.array([len(each) > 1 for each in own])  # genes can be constant in a subsample
        pvalues = np.ones(len(own))
        if usable.any():
            measured = measure(changes, [each for each in own if len(each) > 1])
            pvalues[usable] = upper_tail(specific_scores(measured, measure(changes, others)))
        found.append(pvalues)
    return np.array(found)


def random_set_pvalues(
    extracted: Extracted, genes: pd.Index, pathways: list[Integers], threads: int
) -> list[Floats]:
    """Random sets in the pathways' own test: the p-value of the real labels, and of each draw."""
    study, settings = extracted.study, extracted.settings
    count = max(settings.background.count(len(pathways)) // ONE_IN, FEWEST_TESTED)
    generator = np.random.default_rng([settings.seed, 13])
    by_size = sorted(pathways, key=len, reverse=True)
    models = [by_size[int((step + 0.5) * len(by_size) / count)] for step in range(count)]
    sets = [other_genes(own, len(genes), min(len(own), MOST_GENES), generator) for own in models]
    model = extracted.pathways(extracted.testable()[:1])[0]  # lends its contrast and design
    random = [replace(model, values=study.values[genes[members]]) for members in sets]
    draws = draws_for(settings.test.alpha, settings.test.resamples)
    work = partial(_test, replace(extracted.request, resamples=draws))
    return [found for found in in_parallel(work, random, threads) if found is not None]


def _test(request: Request, random: Pathway, threads: int) -> Floats | None:
    request = replace(request, threads=threads)
    try:
        return random.kind.pvalues_of_draws(random.adjusted, random.design, request)
    except OmegadiffError:
        return None


def _measured(changes: QuickEffects, sets: list[Integers], threads: int) -> Measured:
    tasks = [sets[at : at + _SETS_A_TASK] for at in range(0, len(sets), _SETS_A_TASK)]
    return Measured(*np.hstack(list(in_parallel(partial(_measure, changes), tasks, threads))))


def _measure(changes: QuickEffects, sets: list[Integers], _threads: int) -> Measured:
    return measure(changes, sets)


def _places(sets: Sequence[Sequence[str] | pd.Index], genes: pd.Index) -> list[Integers]:
    place = {gene: number for number, gene in enumerate(genes)}
    return [np.array([place[gene] for gene in own if gene in place], int) for own in sets]


def _members(extracted: Extracted, records: list[Tested], genes: pd.Index) -> dict[int, Integers]:
    """Each tested pathway's places among the `genes`. In the list's order, whatever the ranking."""
    tested = sorted((r for r in records if r.note is None), key=lambda record: record.index)
    places = _places([r.kept(extracted.listed[r.index].used) for r in tested], genes)
    return {record.index: own for record, own in zip(tested, places, strict=True)}
