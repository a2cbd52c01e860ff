"""What an analysis found, in plain words: for the top of the report and for the terminal."""

import math

from omegadiff._analysis.verdicts import Verdicts
from omegadiff._present.study_wide_sentences import board_verdict
from omegadiff._present.words import count, equals, percent
from omegadiff._results.types import AnalysisResult
from omegadiff._study.record import Record

CALIBRATIONS = {"permutation": "permutation", "multiplier": "bootstrap draw"}


def title(result: AnalysisResult, verdicts: Verdicts) -> str:
    """The whole answer in a sentence or two."""
    tested = verdicts.tested
    if verdicts.across_the_board and len(tested):
        return f"{board_verdict(result, verdicts)} {standing_verdict(result, verdicts)}"
    standing = f" {standing_verdict(result, verdicts)}" if tested["stands_out"].any() else ""
    return verdict(result, verdicts) + standing


def verdict(result: AnalysisResult, verdicts: Verdicts) -> str:
    """How many pathways differ."""
    tested = verdicts.tested
    reference, case = result.labels
    differently = f"wired differently in {case} than in {reference}"
    if result.trait:
        differently = f"wired differently as {result.trait.name} rises"
    found = int(tested["differs"].sum())
    if tested.empty:
        return "No pathway could be tested."
    if verdicts.too_small:
        return f"There are too few samples to tell whether any pathway is {differently}."
    if len(tested) == 1:
        claim = f"{_only_pathway(result, verdicts, opens=bool(found))} is {differently}."
        return claim if found else f"No clear evidence that {claim}"
    if not found:
        return f"No clear evidence that any of {_total(verdicts)} is {differently}."
    return f"{_share(found, verdicts)} {'is' if found == 1 else 'are'} {differently}."


def standing_verdict(result: AnalysisResult, verdicts: Verdicts) -> str:
    """How many pathways differ more than random gene sets do."""
    found, out = int(verdicts.tested["stands_out"].sum()), "out from random gene sets."
    if len(verdicts.tested) == 1:
        name = _only_pathway(result, verdicts, opens=True)
        return f"{name} {'stands' if found else 'does not clearly stand'} {out}"
    if not found:
        return f"None of {_total(verdicts)} clearly stands {out}"
    return f"{_share(found, verdicts)} {'stands' if found == 1 else 'stand'} {out}"


def standing_evidence(result: AnalysisResult, verdicts: Verdicts) -> list[str]:
    tested, alpha = verdicts.tested, verdicts.alpha
    if result.background is None or tested.empty:
        return []
    found = tested[tested["stands_out"]]
    sentences = [
        standing_verdict(result, verdicts),
        "A pathway stands out if it differs, and changes more than random sets of like size whose "
        f"genes are as closely correlated (specific q ≤ {alpha:g}).",
    ]
    if 0 < (distinct := int(found["listed"].sum())) < len(found):
        sentences.append(
            f"Many share genes, so they come down to {count(distinct, 'distinct change')}."
        )
    if found.empty and (leads := int((tested["p_specific"] <= alpha).sum())):
        sentences.append(_leads(leads, "pathway", round(alpha * len(tested)), "stand out"))
    if unknown := int(tested["p_specific"].isna().sum()):
        sentences.append(f"{count(unknown, 'pathway')} could not be compared with random sets.")
    return sentences


def certainty(result: AnalysisResult, verdicts: Verdicts) -> list[str]:
    """Sentences on how sure `verdict` is, and on what could have hidden a difference."""
    tested, alpha = verdicts.tested, verdicts.alpha
    found, rest = tested[tested["differs"]], tested[~tested["differs"]]
    sentences = []
    if len(tested) == 1 and result.settings.groups.is_several:
        p_value, q_value = tested[["p_value", "q_value"]].iloc[0]
        sentences.append(
            f"Its q-value {equals(q_value, alpha, 'is')}, {'within' if len(found) else 'above'} "
            f"the level of {alpha:g}. That is its p-value, which {equals(p_value, alpha, 'is')}, "
            "adjusted for making several comparisons."
        )
    elif len(tested) == 1:
        p_value = tested["p_value"].iloc[0]
        sentences.append(
            f"Its p-value {equals(p_value, alpha, 'is')}, {'within' if len(found) else 'above'} "
            f"the level of {alpha:g}. The p-value is how often chance alone would give this much "
            "evidence if the wiring were the same."
        )
    elif len(found) and not verdicts.across_the_board:
        sentences.append(
            f"{'It has' if len(found) == 1 else 'Each has'} q ≤ {alpha:g}, which allows for "
            f"testing many pathways: on average, at most {percent(alpha)} of such findings "
            "are false."
        )
    elif len(rest) and found.empty:
        sentences.append(
            f"None has q ≤ {alpha:g}, the level that allows for testing so many; the smallest "
            f"q-value {equals(rest['q_value'].min(), alpha, 'is')}."
        )
    leads = int((rest["p_value"] <= alpha).sum())
    if leads and not verdicts.across_the_board:
        noun = "more pathway" if len(found) else "pathway"
        sentences.append(_leads(leads, noun, round(alpha * len(rest)), "pass"))
    sentences += held_back(result, verdicts)
    if untested := len(result.pathways) - len(tested):
        sentences.append(f"{count(untested, 'pathway')} could not be tested; the table says why.")
    return sentences


def held_back(result: AnalysisResult, verdicts: Verdicts) -> list[str]:
    """Where the smallest p-value that can be had kept a pathway from passing."""
    rest = verdicts.tested[~verdicts.tested["differs"]]
    sentences = []
    limit = (
        "These samples can be relabelled in so few ways that no p-value can be under "
        f"{verdicts.least_p_value:.2g}"
    )
    needed = math.ceil(verdicts.least_p_value * len(verdicts.tested) / verdicts.alpha - 1e-9)
    if verdicts.too_small:
        sentences.append(f"{limit}. Only more independent samples can change that.")
    elif needed > 1 and len(rest) == len(verdicts.tested):
        sentences.append(
            f"{limit}, so a pathway can pass only if at least {needed:,} do. Test fewer pathways, "
            "or add samples."
        )
    if hidden := int(rest["needs_more_draws"].sum()):
        draw = CALIBRATIONS[result.settings.test.calibration]
        setting = "screen.max_resamples" if result.screened else "test.resamples"
        sentences.append(
            f"{count(hidden, 'pathway')} had the smallest p-value that this many {draw}s can give, "
            f"and still did not pass: raise {setting} and run again."
        )
    return sentences


def all_warnings(result: AnalysisResult) -> dict[str, list[str]]:
    """Each warning once, with the pathways it is about; none if it is about the whole study."""
    about: dict[str, list[str]] = {message: [] for message in result.warnings}
    for detail in result.details:
        for message in dict.fromkeys(detail.warnings):
            if message not in result.warnings:
                about.setdefault(message, []).append(detail.name)
    return about


def _leads(number: int, noun: str, by_chance: int, verb: str) -> str:
    expected = f" (chance alone gives about {by_chance:,})" if by_chance else ""
    return (
        f"Without the allowance for testing many, {count(number, noun)} would {verb}{expected}: "
        f"{'a lead' if number == 1 else 'leads'} at most."
    )


def _only_pathway(result: AnalysisResult, verdicts: Verdicts, opens: bool) -> str:
    if result.settings.pathways.genes:  # a list's name is that of its file, which reads badly
        return "The gene set" if opens else "the gene set"
    return str(verdicts.tested["pathway"].iloc[0])


def _total(verdicts: Verdicts) -> str:
    tested = len(verdicts.tested)
    return count(tested, "pathway" if tested == len(verdicts.table) else "tested pathway")


def _share(found: int, verdicts: Verdicts) -> str:
    return f"{'All' if found == len(verdicts.tested) else f'{found:,} of'} {_total(verdicts)}"


def level_sentence(record: Record) -> str:
    """What the report may truly say of how far a change of level bears on its answer."""
    if record.noisier:
        return (
            f"Faint genes are noisier in {record.noisier}, as they would be with fewer reads. That "
            "alone can pass for a difference in wiring."
        )
    if record.thinned:
        return (
            "It is not about higher or lower expression: reads were thinned until each gene had "
            "the same counting noise in both groups."
        )
    if record.scale == "counts":
        return (
            "Thinning is off, so lower expression or fewer reads in one group can pass for it: "
            "counting noise weakens correlations."
        )
    flagged = record.genes_at_floor
    found = (
        f"{flagged:,} of the study's {record.genes:,} genes are" if flagged else "none was found"
    )
    if flagged == 1:
        found = f"one of the study's {record.genes:,} genes is"
    return (
        "Higher or lower expression is not tested, but a gene that falls to the noise floor in one "
        f"group loses its correlations there; {found}{' flagged for this' * bool(flagged)}."
    )
