"""What is said of the pathways: how many differ, and of one, what changes and whether it holds."""

import math

from omegadiff._analysis.evidence_order import pair_beside_the_core
from omegadiff._analysis.verdicts import Row, Verdicts, holds
from omegadiff._present.study_sentences import CALIBRATIONS, direction, in_each_group
from omegadiff._present.style import level_direction
from omegadiff._present.words import correlation, count, equals, percent, series, some
from omegadiff._results.types import AnalysisResult, Core, PathwayDetail, Variant


def verdict(result: AnalysisResult, verdicts: Verdicts) -> str:
    """How many pathways differ, and how they compare with random sets of genes."""
    tested, differently = verdicts.tested, f"wired differently {direction(result)}"
    found = int(tested["differs"].sum())
    if tested.empty:
        return "No pathway could be tested."
    if verdicts.too_small:
        return f"The study is too small to tell whether any pathway is {differently}."
    total = count(
        len(tested), "pathway" if len(tested) == len(verdicts.table) else "tested pathway"
    )
    if not found:
        which = (
            name_of(result, tested["pathway"].iloc[0]) if len(tested) == 1 else f"any of {total}"
        )
        return f"No clear evidence that {which} is {differently}."
    which = f"All {total}" if found == len(tested) > 2 else f"{found:,} of {total}"
    if len(tested) == 1:
        which = name_of(result, tested["pathway"].iloc[0], "The gene set")
    return (
        f"{which} {'is' if found == 1 else 'are'} {differently}.{_beside_random(result, verdicts)}"
    )


def name_of(result: AnalysisResult, pathway: str, of_a_list: str = "the gene set") -> str:
    """A list of genes has the name of its file, which reads badly."""
    return of_a_list if result.settings.pathways.genes else pathway


def _beside_random(result: AnalysisResult, verdicts: Verdicts) -> str:
    tested = verdicts.tested
    if result.background is None or tested["p_specific"].isna().all():
        return ""
    out = int(tested["stands_out"].sum())
    told = f"{out:,} {'stands' if out == 1 else 'stand'} out" if out else "none clearly stands out"
    if len(tested) == 1:
        told = "it stands out" if out else "it does not clearly stand out"
    if verdicts.across_the_board:
        share = f"{result.background.share_differing:.0%}"
        return f" So are {share} of random gene sets; {told} from those."
    return f" {told.capitalize()} from random gene sets."


def random_sets(result: AnalysisResult, alpha: float) -> str:
    if (background := result.background) is None:
        return f"Pathways were not compared with random gene sets. {result.no_background}"
    return (
        f"Of {count(background.sets_tested, 'random set')} of the study's genes, "
        f"{background.share_differing:.0%} had p ≤ {alpha:g}; chance gives "
        f"{percent(alpha)} on average."
    )


def needs_more_draws(result: AnalysisResult, verdicts: Verdicts) -> str:
    tested = verdicts.tested
    if not (hidden := int((tested["needs_more_draws"] & ~tested["differs"]).sum())):
        return ""
    draw = CALIBRATIONS[result.settings.test.calibration]
    setting = "screen.max_resamples" if result.screened else "test.resamples"
    return (
        f"{count(hidden, 'pathway')} had the smallest p-value that this many {draw}s can give, "
        f"and still did not pass: raise {setting} and run again."
    )


def figures(row: Row, alpha: float) -> str:
    """Its size, and the q-values that decide its verdict."""
    told = f"{count(row['genes'], 'gene')}, q {equals(row['q_value'], alpha)}"
    if row["differs"] and not math.isnan(row["q_specific"]):
        told += f", specific q {equals(row['q_specific'], alpha)}"
    return told


def what_changes(detail: PathwayDetail) -> list[str]:
    """Of a pathway that differs. Wherever a core is named, it is with all of this."""
    core, labels = detail.core, detail.labels
    if core is None:
        return []
    if not core.confirmed:
        told = ["No small group of its genes clearly carries the change."]
    else:
        how = "goes together in other patterns" if core.rearranged else f"is {core.change}"
        told = [
            f"Its core ({some(core.genes, 4)}) {how} in {labels[1]}: "
            f"{in_each_group(core.coherence, labels)}.",
            *_reversed_genes(core, labels),
        ]
        if core.switched_off is not None:
            told.append(
                f"At least half of the core is at the noise floor in {labels[core.switched_off]}, "
                "and may be switched off there."
            )
    if pair := pair_beside_the_core(detail):
        before, after = (correlation(pair[f"correlation_{side}"]) for side in ("reference", "case"))
        told.append(
            f"The pair {pair['gene_a']} and {pair['gene_b']} goes from r {before} to {after}."
        )
    return told


def _reversed_genes(core: Core, labels: tuple[str, str]) -> list[str]:
    told = []
    for group in (0, 1) if core.rearranged else (int(core.change == "tighter"),):
        if genes := core.against(group):
            verbs = ("runs", "counts") if len(genes) == 1 else ("run", "count")
            told.append(
                f"In {labels[group]}, {series(genes)} {verbs[0]} against the others, and "
                f"{verbs[1]} as reversed."
            )
    return told


def beyond_the_core(detail: PathwayDetail) -> list[str]:
    """Its genes' levels one by one, since their mean can be that of none of them; and the rest."""
    if (core := detail.core) is None:
        return []
    told = []
    if core.confirmed:
        genes = detail.genes[detail.genes["gene"].isin(core.genes)].to_dict("records")
        for way, word in (("up", "higher"), ("down", "lower")):
            if moved := [gene["gene"] for gene in genes if level_direction(gene) == way]:
                told.append(f"At least twofold {word} in {detail.labels[1]}: {series(moved)}.")
        told = told or ["No gene of the core changes its level as much as twofold."]
    if core.spread:
        told.append("The change is spread over the pathway.")
    return told


def would_it_hold(detail: PathwayDetail, alpha: float) -> str:
    """The answer first, and then what it rests on. Empty where nothing was tried."""
    varied = [each for each in detail.variants if each.kind != "measured"]
    clauses = [_failure(each, alpha) for each in varied if each.outcome != "holds"]
    if recurs := detail.recurrence:
        clauses.append(f"it {recurs.counted} in {recurs.passed} of {recurs.tried} subsamples")
    if held := [f"with {_condition(each)}" for each in varied if each.outcome == "holds"]:
        clauses.append(f"it holds {series(held)}")
    if not clauses:
        return ""
    return f"{'Yes, as far as was tried' if holds(detail) else 'In doubt'}: {'; '.join(clauses)}."


def _condition(variant: Variant) -> str:
    return {
        "outliers": "outliers limited",
        "factors": "hidden factors taken out",
        "column": f"{variant.column} as a covariate",
    }[variant.kind]


def _failure(variant: Variant, alpha: float) -> str:
    told = []
    if variant.core_fades:
        told.append("most of the change in r is gone")
    if variant.test_fails:
        told.append(f"it no longer clearly differs (p {equals(variant.p_value, alpha)})")
    return f"with {_condition(variant)}, {series(told)}"
