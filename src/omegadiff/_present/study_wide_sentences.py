"""Whether two groups differ across the board, and what hidden factors may lie behind that."""

from omegadiff._analysis.verdicts import Verdicts
from omegadiff._present.words import count, percent, series
from omegadiff._results.types import AnalysisResult
from omegadiff._stats.hidden_factors.search import SEARCHED

_TELLING_SHARE = 0.25  # of a hidden factor's variance, that a sample column explains


def board_verdict(result: AnalysisResult, verdicts: Verdicts) -> str:
    reference, case = result.labels
    claim = f"wiring differs across the board between {case} and {reference}."
    if result.trait:
        claim = f"wiring changes across the board as {result.trait.name} rises."
    return f"The {claim}" if verdicts.across_the_board else f"No clear evidence that the {claim}"


def board_evidence(result: AnalysisResult, verdicts: Verdicts) -> list[str]:
    background = result.background
    if background is None:
        unknown = (
            "A pathway that differs may therefore be no different from any other set of genes."
        )
        return ["This is not known.", result.no_background, unknown]
    if verdicts.too_small:
        return ["This is not known.", "There are too few samples for any set of genes to pass."]
    share = (
        f"Of {count(background.sets_tested, 'random set')} of the study's own genes, "
        f"{background.share_differing:.0%} are wired differently (p ≤ {verdicts.alpha:g}). "
        f"Chance alone gives about {percent(verdicts.alpha)}"
    )
    if not verdicts.across_the_board:
        likely = ", and can give this many" * (background.share_differing > verdicts.alpha)
        return ["There is no clear evidence of that.", f"{share}{likely}."]
    return [
        "Yes.",
        f"{share}.",
        "So a small p-value says little about a pathway here. What counts is whether it stands out "
        "from the random sets.",
    ]


def factor_notes(result: AnalysisResult, verdicts: Verdicts) -> list[str]:
    """What was done about hidden factors, and what they go with."""
    notes = []
    if result.settings.hidden_factors and result.factors:
        taken = count(len(result.factors), "hidden factor was", "hidden factors were")
        notes.append(f"{taken} taken out of every test, edge and network.")
    elif result.settings.hidden_factors:
        notes.append("No hidden factor was found to take out.")
    links = [
        f"factor {number} goes with {factor.goes_with[0][0]}"
        for number, factor in enumerate(result.factors, 1)
        if factor.goes_with and factor.goes_with[0][1] >= _TELLING_SHARE
    ]
    if links and verdicts.across_the_board:
        notes.append(
            f"Of the sample sheet's columns, {series(links[:3])}. A column that is a nuisance, "
            "such as a batch, can be named under covariates."
        )
    return notes


def factor_methods(result: AnalysisResult) -> list[str]:
    """For the Methods, what `hidden_factors` did."""
    asked, found = result.settings.hidden_factors, len(result.factors)
    if not asked:
        return []
    along_trait = bool(result.settings.groups.trait)
    pooled = "the trait's two outer thirds" if along_trait else "the pooled groups"
    sought = f"Hidden factors were the leading principal components of {pooled}"
    if asked == "auto":
        sought = (
            f"Hidden factors were sought among the first principal components of {pooled} (at most "
            f"{SEARCHED}), as those that the median gene followed more closely than noise allows"
        )
    if not found:
        return [f"{sought}; none was found."]
    fate = "shrunk to the variance of the median component, before all tests and estimates"
    taken = count(found, "factor was", "factors were")
    return [f"{sought}; {taken} {'added to the covariates' if along_trait else fate}."]
