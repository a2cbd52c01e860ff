"""The paragraph on a pathway's core: what changes, and whether it would hold."""

import math

from omegadiff._analysis.core import CLEAR_FOLD
from omegadiff._analysis.evidence_order import pair_beside_the_core
from omegadiff._analysis.verdicts import Row
from omegadiff._names import shortened
from omegadiff._present.words import correlation, equals, probability, series
from omegadiff._results.types import Core, PathwayDetail, Recurrence, Variant

_MOST_NAMED = 5
_LONGEST_IN_BRIEF = 20  # characters of a name; a paragraph prints it whole


def paragraph(detail: PathwayDetail, row: Row, alpha: float, whole: bool = True) -> str:
    """Cut short, it keeps what changes and every reason for doubt."""
    core = detail.core
    if core is None:
        return ""
    if not row["found"]:
        told = [
            "There is no clear evidence that it differs, so the genes that change most "
            f"({_named(core.genes, 3)}) are leads at most."
        ]
    elif core.confirmed:
        told = [
            _what_changes(core, detail),
            _against_the_rest(core, detail.labels) * (whole or core.rearranged),
            _level(core, detail.labels) * (whole or core.switched_off is not None),
            _spread(core, detail.labels) * whole,
        ]
    else:
        told = [
            f"It has no clear core: the best candidates ({_named(core.genes, 3)}) change far less "
            "in samples that had no part in choosing them.",
            _spread(core, detail.labels),
        ]
    if row["found"]:
        told += [_pair(detail), *_would_it_hold(detail, row, alpha, whole)]
    return " ".join(filter(None, told))


def in_brief(detail: PathwayDetail) -> str:
    """The paragraph of a pathway that differs, cut down to part of a line."""
    core = detail.core
    if core is None:
        return ""
    reference, case = map(correlation, core.coherence)
    genes = [shortened(gene, _LONGEST_IN_BRIEF) for gene in core.genes]
    notes = [f"{core.change}: {_named(genes, 3)} (r {reference} to {case})"]
    if not core.confirmed:
        notes = ["no clear core"]
    elif core.switched_off is not None:
        notes.append(f"off in {shortened(detail.labels[core.switched_off], 16)}?")
    if pair := pair_beside_the_core(detail):
        ends = (shortened(pair[end], _LONGEST_IN_BRIEF) for end in ("gene_a", "gene_b"))
        notes.append(f"{pair['change']}: {' ~ '.join(ends)}")
    if recurs := detail.recurrence:
        notes.append(f"{recurs.counted} in {recurs.passed}/{recurs.tried} subsamples")
    if failed := [_condition(each) for each in detail.variants if each.test_fails]:
        notes.append(f"not with {series(failed)}")
    if faded := [_condition(v) for v in detail.variants if v.core_fades and not v.test_fails]:
        notes.append(f"the core fades with {series(faded)}")
    return "; ".join(notes)


def _would_it_hold(detail: PathwayDetail, row: Row, alpha: float, whole: bool) -> list[str]:
    """One sentence on what the finding survives, and one on each thing that it does not."""
    varied = [each for each in detail.variants if each.kind != "measured"]
    clauses = [_recurs(detail.recurrence, row, alpha)] if detail.recurrence else []
    if held := [each for each in varied if each.outcome == "holds" and whole]:
        clauses.append(f"{'its' if clauses else 'Its'} change holds {_conditions(held)}")
    told = [f"{'; '.join(clauses)}."] if clauses else []
    return told + [_failure(each, alpha) for each in varied if each.outcome != "holds"]


def variant_title(variant: Variant) -> str:
    """The first cell of its row in the table."""
    if variant.kind == "measured":
        return "As measured"
    return _condition(variant) if variant.kind == "column" else _condition(variant).capitalize()


def variant_p_value(variant: Variant, alpha: float) -> str:
    return "≤ " * variant.at_floor + probability(variant.p_value, alpha)


def _what_changes(core: Core, detail: PathwayDetail) -> str:
    total, size = len(detail.genes_used), len(core.genes)
    which = f"All its {size}" if size == total else f"Of its {total:,} genes, {size}"
    genes = f"{which}{' genes' * (size == total)} ({_named(core.genes, _MOST_NAMED)})"
    tight = int(core.change != "looser")
    here, there = detail.labels[tight], detail.labels[1 - tight]
    high, low = correlation(core.coherence[tight]), correlation(core.coherence[1 - tight])
    if core.rearranged:
        return (
            f"{genes} move together in both {here} (mean r = {high}) and {there} "
            f"({low}), but in different patterns."
        )
    return (
        f"{genes} move together more closely in {here} (cross-validated mean r = {high}) than in "
        f"{there} ({low})."
    )


def _against_the_rest(core: Core, labels: tuple[str, str]) -> str:
    """Which genes count with their sign reversed."""
    reference, case = (
        [gene for gene, sign in zip(core.genes, signs, strict=True) if sign < 0]
        for signs in core.signs
    )
    if core.rearranged:
        told = [
            f"in {label}, {_run_against(genes) if genes else 'all move the same way'}"
            for label, genes in ((labels[1], case), (labels[0], reference))
        ]
        return f"I{'; '.join(told)[1:]}."
    if not case:
        return ""
    counted = "counts with its sign" if len(case) == 1 else "count with their signs"
    return f"{_run_against(case)} in {labels[core.change != 'looser']}, and {counted} reversed."


def _run_against(genes: list[str]) -> str:
    return f"{_named(genes, 3)} {'runs' if len(genes) == 1 else 'run'} against the others"


def _level(core: Core, labels: tuple[str, str]) -> str:
    fold, case = 2 ** abs(core.level_change), labels[1]
    told = {
        "alike": f"Their levels differ by less than {CLEAR_FOLD:g}-fold on average",
        "both ways": f"Some of them are higher in {case}, and some lower",
    }.get(core.level, f"On average they are {fold:.{int(fold < 10)}f}-fold {core.level} in {case}")
    if core.switched_off is None:
        return f"{told}."
    return (
        f"{told}. At least half are at the noise floor in {labels[core.switched_off]}, so they may "
        "be switched off there and not rewired."
    )


def _spread(core: Core, labels: tuple[str, str]) -> str:
    if not core.spread:
        return ""
    told = "The change also spreads over the rest of the pathway"
    if not core.confirmed:
        told = "The change is spread over the pathway"
    reference, case = map(correlation, core.pathway_correlation)
    if not core.pathway_shifts:
        return f"{told}."
    return f"{told}: all its genes' mean r is {reference} in {labels[0]} and {case} in {labels[1]}."


def _pair(detail: PathwayDetail) -> str:
    pair = pair_beside_the_core(detail)
    if pair is None:
        return ""
    reference, case = (correlation(pair[f"correlation_{side}"]) for side in ("reference", "case"))
    return (
        f"The link between {pair['gene_a']} and {pair['gene_b']} changes with the other genes allowed for "
        f"(r = {reference} in {detail.labels[0]} and {case} in {detail.labels[1]})."
    )


def _recurs(recurs: Recurrence, row: Row, alpha: float) -> str:
    often = f"in {recurs.differs or 'none'} of {recurs.tried} subsamples"
    told = f"The pathway differs (p ≤ {alpha:g}) {often}"
    if recurs.stands_out is not None:
        return f"{told}, and stands out from random gene sets in {recurs.stands_out or 'none'}"
    if math.isnan(row["q_specific"]):
        return told
    return f"{told}, but does not clearly stand out from random gene sets"


def _condition(variant: Variant) -> str:
    return {
        "outliers": "outliers limited",
        "factors": "hidden factors taken out",
        "column": f"{variant.column} as a covariate",
    }[variant.kind]


def _conditions(variants: list[Variant]) -> str:
    told = [_condition(each) for each in variants if each.kind != "column"]
    if columns := [each.column for each in variants if each.kind == "column"]:
        told.append(f"{' or '.join(columns)} as a covariate")
    return series(f"with {each}" for each in told)


def _failure(variant: Variant, alpha: float) -> str:
    fails = f"the pathway no longer clearly differs (p {equals(variant.p_value, alpha)})"
    if not variant.core_fades:
        return f"With {_condition(variant)}, {fails}."
    reading = {
        "outliers": "The core may rest on a few samples",
        "factors": "The core follows a study-wide factor",
        "column": f"The core follows {variant.column}",
    }[variant.kind]
    left = f"only {variant.kept:.0%}" if variant.kept >= 0.01 else "none"
    also = f", and {fails}" * variant.test_fails
    return f"{reading}: with {_condition(variant)}, {left} of its change is left{also}."


def _named(genes: list[str], most: int) -> str:
    """One more name is shorter than "and 1 more"."""
    return series(genes if len(genes) <= most + 1 else [*genes[:most], f"{len(genes) - most} more"])
