"""How to read the several p-values of a pathway, in plain words."""

from omegadiff._analysis.verdicts import Verdicts
from omegadiff._present import trait_sentences
from omegadiff._present.analysis_sentences import CALIBRATIONS
from omegadiff._present.words import count, sentence, series
from omegadiff._results.types import AnalysisResult
from omegadiff._stats.pathway_tests import TESTS


def which_p_value(result: AnalysisResult, verdicts: Verdicts) -> list[str]:
    """Where the p-values disagree, which to trust and why."""
    if result.trait:
        return trait_sentences.which_p_value(result.trait)
    tested, alpha = verdicts.tested, verdicts.alpha
    if result.settings.test.calibration == "permutation":
        sentences = ["Trust the permutation p-value, on which the answer rests."]
    else:
        sentences = [
            "The answer rests on the multiplier bootstrap, as the config asks. "
            "Where the permutation p-value disagrees with it, trust the permutation."
        ]
    sentences.append(
        "It shuffles your own samples between the groups, so it learns "
        "from your data what chance looks like."
    )
    others = [test for name, test in TESTS.items() if name != "permutation"]
    naive = [test.called for test in others if not test.respects_design]
    if naive and (result.paired or result.units):
        sentences.append(
            f"It respects the {'pairing' if result.paired else 'units'}, whereas every sample is "
            f"taken as independent by {series(naive)}."
        )
    small, large = tested["p_permutation"] <= alpha, tested["p_permutation"] > alpha
    found = []
    for test in others:
        own = tested[test.column]
        for rows, claim, why in (
            (small & (own > alpha), "misses {} that the permutation finds", test.why_it_misses),
            (large & (own <= alpha), "flags {} that the permutation does not", test.why_it_flags),
        ):
            if rows.any():
                told = f"{test.called} {claim.format(count(rows.sum(), 'pathway'))}"
                found.append(sentence(f"{told}: {why}" if why else told))
    if found:
        return [*sentences, f"At p ≤ {alpha:g} the tests disagree here.", *found]
    if len(tested) and tested[[test.column for test in TESTS.values()]].notna().all(axis=None):
        sentences.append(f"At p ≤ {alpha:g} the other tests agree with it here.")
    return sentences


def floors(result: AnalysisResult, verdicts: Verdicts) -> list[str]:
    """Where the p-value of a pathway that differs is as small as it can be."""
    found = verdicts.tested[verdicts.tested["differs"]]
    limits = {
        "needs_more_draws": f"this many {CALIBRATIONS[result.settings.test.calibration]}s",
        "at_design_floor": "so few samples",
    }
    return [
        f"The p-value for {count(found[column].sum(), 'pathway')} is the smallest that {limit} "
        "can give, so the evidence may be stronger than it shows."
        for column, limit in limits.items()
        if found[column].any()
    ]
