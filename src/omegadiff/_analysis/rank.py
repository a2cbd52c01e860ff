"""From the pathways' own tests to their q-values, their comparison with random sets, and a rank."""

from dataclasses import replace
from itertools import chain, repeat

from omegadiff._analysis.background import describe_background, scored
from omegadiff._analysis.extracted import Extracted
from omegadiff._analysis.factors import leading_factors
from omegadiff._analysis.more_draws import ByIndex, draw_further
from omegadiff._analysis.near_copies import with_representatives
from omegadiff._analysis.records import Ranked, Tested, by_evidence
from omegadiff._analysis.standing_out import settle
from omegadiff._analysis.verdicts import prioritize
from omegadiff._errors import OmegadiffError, warn
from omegadiff._stats.pathway_tests.outcome import Outcome
from omegadiff._stats.resampling.stopping import further_draws, held_by_floor, q_values


def rank(extracted: Extracted, tested: list[Tested], threads: int) -> Ranked:
    tested, random, why_not = scored(extracted, tested, threads)
    records = prioritize(with_q_values(extracted, tested, threads), extracted.settings.test.alpha)
    background = describe_background(extracted, records, random, threads) if random else None
    records = with_representatives(extracted, records, background)
    return Ranked(records, background, why_not, leading_factors(extracted))


def with_q_values(extracted: Extracted, tested: list[Tested], threads: int) -> list[Tested]:
    """Every listed pathway, after more draws where too few would hide it."""
    found = {record.index: record for record in tested}
    records = {
        index: found.get(index) or Tested(index, {}, genes.untestable)
        for index, genes in enumerate(extracted.listed)
    }
    passed = {index: record for index, record in records.items() if record.outcomes}
    if not passed:
        name = extracted.listed[tested[0].index].name
        raise OmegadiffError(f"No pathway can be tested. {name!r}: {tested[0].note}")
    if extracted.is_screen:
        passed = _drawn_further(extracted, passed, threads)
    (passed,) = settle([extracted], [passed], threads)

    test = extracted.settings.test
    outcomes = [record.outcome(test.calibration) for record in passed.values()]
    if hidden := held_by_floor(outcomes, test.alpha):
        key = "screen.max_resamples" if extracted.is_screen else "test.resamples"
        warn(
            f"{len(hidden)} of the p-values are the smallest that their number of draws can give, "
            f"and yet not small enough for q <= {test.alpha:g}. Raise {key}."
        )
    found_q = q_values([outcome.pvalue for outcome in outcomes])
    _warn_if_design_is_too_small(outcomes, found_q, test.alpha)
    for (index, record), q in zip(passed.items(), found_q, strict=True):
        records[index] = replace(record, q_value=q)
    return by_evidence(list(records.values()), test.calibration)


def _drawn_further(extracted: Extracted, tested: ByIndex, threads: int) -> ByIndex:
    test, indices = extracted.settings.test, list(tested)
    # The first round also takes in narrow discoveries, whose q-values and order the floor blurs.
    levels = chain([test.alpha / 5], repeat(test.alpha))

    def choose(latest: list[ByIndex]) -> list[dict[int, int]]:
        outcomes = [record.outcome(test.calibration) for record in latest[0].values()]
        wanted = further_draws(outcomes, next(levels), extracted.settings.screen.max_resamples)
        return [{indices[position]: count for position, count in wanted.items()}]

    return draw_further([extracted], [tested], choose, threads)[0]


def _warn_if_design_is_too_small(
    outcomes: list[Outcome], found_q: list[float], alpha: float
) -> None:
    least = next((1 / (v.resamples + 1) for v in outcomes if v.exhausted), 0.0)
    if least <= alpha < least * len(outcomes) and min(found_q) > alpha:
        warn(
            f"With so few samples no p-value can be under {least:.2g}, so among {len(outcomes):,} "
            f"pathways none can reach q <= {alpha:g} on its own. Test fewer pathways, or add "
            "samples."
        )
