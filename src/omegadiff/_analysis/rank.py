"""From the pathways' own tests to their q-values, their comparison with random sets, and a rank."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain, repeat

import numpy as np

from omegadiff._analysis.background import describe_background, scored
from omegadiff._analysis.extracted import Extracted
from omegadiff._analysis.factors import leading_factors
from omegadiff._analysis.more_draws import Draws, draw_further
from omegadiff._analysis.records import Ranked, Records, Tested, figures, of_part, with_figures
from omegadiff._analysis.verdicts import decide
from omegadiff._errors import OmegadiffError, warn
from omegadiff._results.types import Background
from omegadiff._stats.arrays import Flags, Floats
from omegadiff._stats.background.near_copies import gene_weights, representatives
from omegadiff._stats.background.specific import upper_tail
from omegadiff._stats.resampling.stopping import adjusted, hidden_by_floor

# A screen's first further draws also go to discoveries whose q-value is within this many times of
# the level, since the floor blurs their q-values and their order.
_NARROW = 5


def rank(extracted: Extracted, tested: list[Tested], threads: int) -> Ranked:
    if not extracted.listed:
        return Ranked([], None, "", leading_factors(extracted))
    tested, random, why_not = scored(extracted, tested, threads)
    records = with_q_values(extracted, tested, threads)
    background = describe_background(extracted, records, random, threads) if random else None
    records = _with_representatives(extracted, records, background)
    return Ranked(records, background, why_not, leading_factors(extracted))


def with_q_values(extracted: Extracted, tested: list[Tested], threads: int) -> list[Tested]:
    """Every listed pathway with its verdicts, after more draws where too few would hide it."""
    if not any(record.outcomes for record in tested):
        name = extracted.listed[tested[0].index].name
        raise OmegadiffError(f"No pathway can be tested. {name!r}: {tested[0].note}")
    found, test = {record.index: record for record in tested}, extracted.settings.test
    records: Records = [
        [found.get(index) or Tested(index, {}, genes.untestable)]
        for index, genes in enumerate(extracted.listed)
    ]
    levels = chain([test.alpha / _NARROW], repeat(test.alpha))

    def wanted(pvalues: Floats, can_go_on: Flags) -> Flags:
        return can_go_on & (adjusted(pvalues) > next(levels))

    if extracted.is_screen:
        records = draw_further([extracted], records, wanted, extracted.settings, threads)
    records = with_specific([extracted], records, threads)
    draws = Draws.of(records, test.calibration)
    _warn_of_floors(extracted, draws)
    return decide(of_part(with_figures(records, q_value=adjusted(draws.pvalues)), 0), test)


def with_specific(parts: Sequence[Extracted], records: Records, threads: int) -> Records:
    """With `p_specific` and `q_specific`: it must differ, and differ more than random sets do.

    The larger of two p-values is valid for the claim that both hold (Berger 1982). The test's
    p-value is no finer than its draws, so a pathway that would stand out but for them is given
    more. All the `parts` are one family, and share their settings.
    """
    settings, test = parts[0].settings, parts[0].settings.test
    compared = upper_tail(figures(records, lambda record: record.specific_score))

    def reported(pvalues: Floats) -> list[Floats]:
        return [adjusted(np.maximum(compared, pvalues))]

    def held(
        pvalues: Floats, short: Flags, lowest: float = 1 / (settings.screen.max_resamples + 1)
    ) -> Flags:
        return hidden_by_floor(pvalues, short & (pvalues > compared), lowest, reported, test.alpha)

    records = draw_further(parts, records, held, settings, threads)
    draws = Draws.of(records, test.calibration)
    if still := held(draws.pvalues, draws.short, 0).sum():
        warn(
            f"{still:,} of the pathways might stand out with more draws: their p-values are "
            "the smallest that their draws can give. Raise screen.max_resamples."
        )
    pvalues = np.maximum(compared, draws.pvalues)
    return with_figures(records, p_specific=pvalues, q_specific=adjusted(pvalues))


def _warn_of_floors(extracted: Extracted, draws: Draws) -> None:
    alpha, q_values = extracted.settings.test.alpha, adjusted(draws.pvalues)
    if hidden := (draws.short & (q_values > alpha)).sum():
        key = "screen.max_resamples" if extracted.is_screen else "test.resamples"
        warn(
            f"{hidden} of the p-values are the smallest that their number of draws can give, "
            f"and yet not small enough for q <= {alpha:g}. Raise {key}."
        )
    least = extracted.kind.least_p_value()
    tested = np.isfinite(draws.pvalues).sum()
    permuted = extracted.settings.test.calibration == "permutation"
    if permuted and least <= alpha < least * tested and np.nanmin(q_values) > alpha:
        count, noun = extracted.independent
        warn(
            f"With {count} {noun}, no p-value can be under {least:.2g}, so among {tested:,} "
            f"pathways none can reach q <= {alpha:g} on its own. That takes more {noun}."
        )


def _with_representatives(
    extracted: Extracted, records: list[Tested], background: Background | None
) -> list[Tested]:
    """Each with the name of the better pathway that carries the same change, if there is one.

    A pathway with no sign of a change has none to share, and takes no part.
    """
    test = extracted.settings.test
    changed = [
        r for r in records if r.outcomes and r.outcome(test.calibration).pvalue <= test.alpha
    ]
    changed.sort(key=lambda record: record.priority)
    place = {gene: number for number, gene in enumerate(extracted.study.values.columns)}
    members, weights = [], []
    for record in changed:
        genes, effect = record.kept(extracted.listed[record.index].used), record.effect or 0.0
        band = None if background is None else background.band
        usual = 0.0 if band is None else np.interp(len(genes), band["genes"], band["median"])
        members.append(np.array([place[gene] for gene in genes]))
        by_gene = np.array(record.shares) * len(genes) * max(effect, 0)
        weights.append(gene_weights(by_gene, effect - float(usual)))
    names = {
        record.index: extracted.listed[changed[best].index].name
        for record, best in zip(changed, representatives(members, weights), strict=True)
        if best >= 0
    }
    return [replace(record, represented_by=names.get(record.index)) for record in records]
