"""What an analysis found, in plain words: for the top of the report and for the terminal."""

import pandas as pd

from omegadiff._present.model import AnalysisResult
from omegadiff._present.words import count, equals, percent, series
from omegadiff._stats.pathway_tests import TESTS
from omegadiff._stats.pathway_tests.verdict import at_floor

CALIBRATIONS = {"permutation": "permutation", "multiplier": "bootstrap draw"}
_MANY_OUTLIERS = 0.05


def level(result: AnalysisResult) -> float:
    return float(result.settings.test.alpha)


def ranked_pathways(result: AnalysisResult) -> pd.DataFrame:
    """The pathways, best first, with `tested`, `differs` and `at_floor`."""
    numbers = ["p_value", "q_value", *(test.column for test in TESTS.values()), "resamples"]
    numbers += ["genes", "edges", "significant_edges"]
    table = result.pathways.astype(dict.fromkeys(numbers, float))
    table = table.fillna({"note": "", "id": "", "folder": ""})
    table["tested"] = table["p_value"].notna()
    table["differs"] = table["q_value"] <= level(result)
    table["at_floor"] = at_floor(table["p_value"], table["resamples"])
    return table.sort_values("p_value", kind="stable", ignore_index=True)


def verdict(result: AnalysisResult) -> str:
    tested = _tested(result)
    reference, case = result.labels
    differently = f"wired differently in {case} than in {reference}"
    found = int(tested["differs"].sum())
    if tested.empty:
        return "No pathway could be tested."
    if len(tested) == 1:
        name = tested["pathway"].iloc[0]
        if result.settings.pathways.genes:  # a list has no name that reads as a subject
            name = "The gene set" if found else "the gene set"
        claim = f"{name} is {differently}."
        return claim if found else f"No clear evidence that {claim}"
    total = count(
        len(tested), "pathway" if len(tested) == len(result.pathways) else "tested pathway"
    )
    if not found:
        return f"No clear evidence that any of {total} is {differently}."
    share = "All" if found == len(tested) else f"{found:,} of"
    return f"{share} {total} {'is' if found == 1 else 'are'} {differently}."


def certainty(result: AnalysisResult) -> list[str]:
    """Sentences on how sure the verdict is, and on what could have hidden a difference."""
    tested, alpha = _tested(result), level(result)
    found, rest = tested[tested["differs"]], tested[~tested["differs"]]
    sentences = []
    if len(tested) == 1:
        p_value = tested["p_value"].iloc[0]
        sentences.append(
            f"Its p-value {equals(p_value, alpha, 'is')}, {'within' if len(found) else 'above'} "
            f"the level of {alpha:g}. The p-value is how often chance alone would give this much "
            "evidence if the wiring were the same."
        )
    elif len(found):
        sentences.append(
            f"{'It has' if len(found) == 1 else 'Each has'} q ≤ {alpha:g}, which allows for "
            f"testing many pathways: on average, at most {percent(alpha)} of such findings "
            "are false."
        )
    elif len(rest):
        sentences.append(
            f"None has q ≤ {alpha:g}, the level that allows for testing so many; the smallest "
            f"q-value {equals(rest['q_value'].min(), alpha, 'is')}."
        )
    if leads := int((rest["p_value"] <= alpha).sum()):
        expected = round(alpha * len(rest))
        by_chance = f" (chance alone gives about {expected:,})" if expected else ""
        sentences.append(
            f"Without that allowance, {count(leads, 'more pathway' if len(found) else 'pathway')} "
            f"would pass{by_chance}: {'a lead' if leads == 1 else 'leads'} at most."
        )
    draw = CALIBRATIONS[result.settings.test.calibration]
    if floored := int(found["at_floor"].sum()):
        which = "" if len(tested) == 1 else f" for {count(floored, 'pathway')}"
        sentences.append(
            f"The p-value{which} is the smallest that this many {draw}s can give, "
            "so the evidence may be stronger than it shows."
        )
    if hidden := int(rest["at_floor"].sum()):
        setting = "screen.max_resamples" if result.screened else "test.resamples"
        sentences.append(
            f"{count(hidden, 'pathway')} had the smallest p-value that this many {draw}s can give, "
            f"and still did not pass: raise {setting} and run again."
        )
    if untested := len(result.pathways) - len(tested):
        sentences.append(f"{count(untested, 'pathway')} could not be tested; the table says why.")
    return sentences


def which_p_value(result: AnalysisResult) -> list[str]:
    """Where the three p-values disagree, which to trust and why."""
    tested, alpha = _tested(result), level(result)
    if result.settings.test.calibration == "permutation":
        sentences = ["Trust the permutation p-value, on which the answer above rests."]
    else:
        sentences = [
            "The answer above rests on the multiplier bootstrap, as the config asks. "
            "Where the permutation p-value disagrees with it, trust the permutation."
        ]
    sentences.append(
        "It shuffles your own samples between the groups and refits everything, so it learns "
        "from your data what chance looks like."
    )
    small, large = tested["p_permutation"] <= alpha, tested["p_permutation"] > alpha
    disagreements = [
        (
            small & (tested["p_multiplier"] > alpha),
            "The bootstrap misses {} that the permutation finds: on real data it is often too "
            "cautious.",
        ),
        (
            large & (tested["p_multiplier"] <= alpha),
            "The bootstrap flags {} that the permutation does not: it is an approximation that "
            "needs many samples.",
        ),
        (
            large & (tested["p_max"] <= alpha),
            "The max test flags {} that the permutation does not: on real data it often raises "
            "false alarms.",
        ),
        (
            small & (tested["p_max"] > alpha),
            "The max test misses {} that the permutation finds: it sees only the strongest pair.",
        ),
    ]
    found = [why.format(count(rows.sum(), "pathway")) for rows, why in disagreements if rows.any()]
    if found:
        return [*sentences, f"At p ≤ {alpha:g} the three tests disagree here.", *found]
    if len(tested) and tested[["p_permutation", "p_multiplier", "p_max"]].notna().all(axis=None):
        sentences.append(f"At p ≤ {alpha:g} the bootstrap and the max test agree with it here.")
    return sentences


def outlier_warnings(pca: pd.DataFrame) -> list[str]:
    """A stray sample is only ringed in the PCA, but a share of a group can set the answer."""
    shares = [
        f"{flags.sum():,} of the {len(flags):,} samples of {group}"
        for group, flags in pca.groupby("group", sort=False)["outlier"]
        if flags.mean() >= _MANY_OUTLIERS
    ]
    advice = (
        "A batch or a few extreme samples can pass for a change in wiring. Name a batch under "
        "covariates, if it is not there yet; otherwise see whether the answer holds with "
        "normal_scores: true."
    )
    return [f"The PCA flags {series(shares)} as far from the rest. {advice}"] if shares else []


def all_warnings(result: AnalysisResult) -> dict[str, list[str]]:
    """Each warning once, with the pathways it is about; none if it is about the whole study."""
    about: dict[str, list[str]] = {message: [] for message in result.warnings}
    for detail in result.details:
        for message in dict.fromkeys(detail.warnings):
            if message not in result.warnings:
                about.setdefault(message, []).append(detail.name)
    return about


def _tested(result: AnalysisResult) -> pd.DataFrame:
    return ranked_pathways(result).query("tested")
