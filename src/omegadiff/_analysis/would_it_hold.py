"""Whether a pathway's change holds when the analysis is varied. It changes no p-value."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from omegadiff._analysis.extracted import Extracted, Pathway
from omegadiff._analysis.factors import take_out_factors
from omegadiff._analysis.recorded_columns import going_with, recorded_columns
from omegadiff._analysis.records import Tested
from omegadiff._errors import OmegadiffError, caught_warnings
from omegadiff._results.types import Core, Variant, VariantKind
from omegadiff._settings.statistics import PathwayTestSettings
from omegadiff._stats.core.estimate import coherence
from omegadiff._stats.design.groups import Groups
from omegadiff._stats.hidden_factors.search import FEWEST_GENES
from omegadiff._stats.pathway_tests.outcome import Outcome, Request, is_least_possible
from omegadiff._study.study import Study

MOST_COLUMNS = 5  # each costs a test, and a sheet can have a hundred columns
LEAST_KEPT = 0.5  # of the core's change; with less, the variant explains most of it
_FIRST_LOOK = 5  # the first draws can give a p-value this many times under the level


@dataclass(frozen=True)
class Alternatives:
    """What the study offers to vary a pathway's analysis with."""

    columns: pd.DataFrame  # as `recorded_columns` gives them
    without_factors: Study | None  # at the genes in question, if any hidden factor was found


def alternatives(extracted: Extracted, chosen: list[Tested]) -> Alternatives:
    settings = extracted.settings
    changed = [record for record in chosen if _shows_change(record, settings.test)]
    if not changed:
        return Alternatives(pd.DataFrame(), None)
    cleaned = None
    if not settings.hidden_factors and extracted.study.values.shape[1] >= FEWEST_GENES:
        study = extracted.study
        with caught_warnings(), suppress(OmegadiffError):  # a trait can leave too few samples
            study = take_out_factors(study, "auto", settings.seed)
        genes = {gene: None for record in changed for gene in extracted.listed[record.index].used}
        if study.record.hidden_factors:
            cleaned = Study(study.values[list(genes)], study.contrast)
    return Alternatives(recorded_columns(extracted), cleaned)


def variants(
    pathway: Pathway,
    core: Core,
    tested: Tested,
    offered: Alternatives,
    test: PathwayTestSettings,
    request: Request,
) -> tuple[list[Variant], list[str]]:
    """The analysis as it was run and then its variants, and the columns that were not tried."""
    if not _shows_change(tested, test):
        return [], []
    groups, design, own = pathway.groups(), pathway.design, tested.outcome(test.calibration)
    changed: list[tuple[VariantKind, str, Pathway]] = []
    if not design.normal_scores:
        changed += [("outliers", "", replace(pathway, design=replace(design, normal_scores=True)))]
    if offered.without_factors is not None:
        values, contrast = offered.without_factors.values, offered.without_factors.contrast
        cleaned = replace(pathway, values=values[pathway.values.columns], contrast=contrast)
        changed += [("factors", "", cleaned)]
    signs = pd.Series(core.signs[core.change != "looser"], core.genes)
    names = going_with(offered.columns, pathway, groups, signs)
    for name in names[:MOST_COLUMNS]:
        adjusted = pathway.under(*pathway.kind.with_covariate(offered.columns[name]))
        changed.append(("column", name, adjusted))

    samples, at_floor = (
        pathway.kind.samples_tested(groups),
        is_least_possible(own.pvalue, own.resamples),
    )
    found = [Variant("measured", "", samples, core.measured, own.pvalue, at_floor)]
    untried, whole = names[MOST_COLUMNS:], _core_change(groups, core)
    for kind, name, varied in changed:
        try:
            groups = varied.groups()
            outcome = _quick_outcome(varied, groups, test, request)
        except OmegadiffError:  # too few samples for one more covariate
            if kind == "column":
                untried.append(name)
            continue
        kept = _core_change(groups, core) / whole if whole else math.nan
        found.append(
            Variant(
                kind,
                name,
                varied.kind.samples_tested(groups),
                _coherences(groups, core.genes, core.signs),
                outcome.pvalue,
                is_least_possible(outcome.pvalue, outcome.resamples),
                kept=kept,
                core_fades=core.confirmed and kept < LEAST_KEPT,
                test_fails=own.pvalue <= test.alpha < outcome.pvalue,
            )
        )
    return found, untried


def _shows_change(tested: Tested, test: PathwayTestSettings) -> bool:
    """The bar is lower than a finding's, as a pathway may be the one that the user came for."""
    return min(tested.outcome(test.calibration).pvalue, tested.q_specific or 1) <= test.alpha


def _quick_outcome(
    pathway: Pathway, groups: Groups, test: PathwayTestSettings, request: Request
) -> Outcome:
    """A few draws settle a clear case. One near the level gets all that the pathway's test had."""
    run, few = partial(pathway.test, test.calibration), math.ceil(_FIRST_LOOK / test.alpha) - 1
    outcome = run(groups, replace(request, resamples=min(few, request.resamples)))
    if outcome.pvalue < test.alpha / 2 or few >= request.resamples:
        return outcome
    return run(groups, replace(request, lowest_stop=test.lowest_stop))


def _core_change(groups: Groups, core: Core) -> float:
    """The difference of coherence, under one set of signs for both groups."""
    differences = [np.subtract(*_coherences(groups, core.genes, (own, own))) for own in core.signs]
    # Where each group has its own signs, the two differences point opposite ways.
    return float(differences[0] - differences[1] if core.rearranged else differences[0])


def _coherences(
    groups: Groups, genes: list[str], signs: tuple[list[int], ...]
) -> tuple[float, float]:
    """In the reference and the case group. A variant may have had to leave a gene out."""
    places = groups.genes.get_indexer(pd.Index(genes))
    if (used := places >= 0).sum() < 2:
        return math.nan, math.nan
    reference, case = (
        coherence(rows[:, places[used]], np.array(own, float)[used])
        for rows, own in zip((groups.y, groups.x), signs, strict=True)
    )
    return reference, case
