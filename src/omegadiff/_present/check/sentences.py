"""What the check found, in words."""

import math
from typing import Any

from omegadiff._analysis.check.results import CheckResult, PathwayPower
from omegadiff._names import printable
from omegadiff._present.words import series
from omegadiff._stats.checking.forecast import REACH, WANTED_POWER

_TOO_WIDE = 3  # an interval that reaches so many times the level cannot clear the test


def headline(result: CheckResult) -> str:
    lines = [f"{result.name}: {verdict(result)}", f"  {alarms(result)}"]
    return "\n".join(map(printable, lines + [f"  {line}" for line in power(result)]))


def verdict(result: CheckResult) -> str:
    table, alpha = result.false_alarms, result.settings.test.alpha
    if table["too_high"].any():
        return "The test raises too many false alarms on these samples."
    if not table["splits"].any():
        return "False alarms could not be measured."
    if not (table["rate_high"].dropna() < _TOO_WIDE * alpha).all():
        return f"Too few {deal(result)}s were tested to judge the false alarms. Raise check.splits."
    return "There is no sign of too many false alarms on these samples."


def alarms(result: CheckResult) -> str:
    table, alpha = result.false_alarms, result.settings.test.alpha
    level = table.loc[table["too_high"], "level"].max() if table["too_high"].any() else alpha
    rates = table.loc[table["level"] == level, "rate"].dropna()
    if rates.empty:
        return f"No random {deal(result)} could be tested. Use fewer covariates or categories."
    span = " to ".join(dict.fromkeys(share(rate) for rate in (rates.min(), rates.max())))
    return (
        f"Where nothing differs, {span} of random {deal(result)}s gave p <= {level:g}; "
        f"{100 * level:g}% is expected."
    )


def power(result: CheckResult) -> list[str]:
    pathways, noun = result.pathways, units(result)
    if not result.settings.check.subsamples:
        return ["Power was not measured, as check.subsamples is 0."]
    if not pathways:
        return [f"Power was not measured: there are too few {noun} to draw smaller ones."]
    goal = f"a power of {WANTED_POWER:g}"
    if len(pathways) == 1:
        label = "Estimate" if pathways[0].basis == "subsamples" else "Forecast"
        span = f" (likely {needed_range(pathways[0])})" if needed_range(pathways[0]) else ""
        return [f"{label}: {goal} takes {needed(pathways[0])} {sized_in(result)}{span}."]
    kind = "pathways" if result.comparisons == 1 else "pathway comparisons"
    enough = sum(each.needed.high <= each.forecast.size for each in pathways)
    more = [each.needed.best for each in pathways if each.needed.best > each.forecast.size]
    reached = sorted(size for size in more if math.isfinite(size))
    lines = [
        f"By the whole of its likely range, the study is large enough for {goal} in {enough} of "
        f"{len(pathways)} {kind}."
    ]
    clauses = []
    if unsure := len(pathways) - enough - len(more):
        clauses.append(f"it may or may not be for {unsure}")
    if reached:
        span = " to ".join(dict.fromkeys(f"{size:,}" for size in (reached[0], reached[-1])))
        clauses.append(f"{len(reached)} would need about {span} {sized_in(result)}")
    if beyond := len(more) - len(reached):
        clauses.append(f"{beyond} would need over {REACH} times the {noun}, or may not differ")
    return lines + [f"Forecast: {'; '.join(clauses)}."] * bool(clauses)


def needed(pathway: PathwayPower) -> str:
    best = pathway.needed.best
    if math.isinf(best):
        return f"over {REACH * pathway.forecast.size:,}"
    return f"{best:,} or fewer" if best == pathway.measured["size"].min() else f"about {best:,}"


def needed_range(pathway: PathwayPower) -> str:
    """Empty where it would add nothing."""
    _, low, high = pathway.needed
    if low == high:
        return ""
    if low == pathway.measured["size"].min():
        return "any number" if math.isinf(high) else f"up to {high:,}"
    return f"{low:,} or more" if math.isinf(high) else f"{low:,} to {high:,}"


def units(result: CheckResult) -> str:
    groups = result.settings.groups
    return "pairs" if groups.pairs else "units" if groups.units else "samples"


def sized_in(result: CheckResult) -> str:
    """What a study's size is counted in."""
    return f"{units(result)} {'in all' if result.settings.groups.trait else 'a group'}"


def deal(result: CheckResult) -> str:
    return "shuffle" if result.settings.groups.trait else "split"


def design(result: CheckResult) -> str:
    """What every split and subsample keeps of the analysis."""
    settings, kept = result.settings, []
    if column := settings.groups.pairs or settings.groups.units:
        kept.append(f"keeps the samples of each {column} together")
    if settings.covariates:
        kept.append(f"is adjusted for {series(settings.covariates)}")
    said = [f"Each {deal(result)} and subsample {series(kept)}."] if kept else []
    if settings.hidden_factors:
        said.append(
            "The hidden factors were taken out once, from the whole study, so the step that finds "
            "them is not checked."
        )
    return " ".join(said)


def split_name(row: dict[Any, Any], result: CheckResult) -> str:
    sizes = f"{series(row['parts'].split(', '))} {units(result)}"
    if row["kind"] == "shuffled":
        return f"{row['group']}, shuffled among {sizes}"
    if row["kind"] == "joint":
        return f"Joint test: {row['group']}, split into {sizes}"
    if row["kind"] == "split":
        return f"{row['group']}, split into {sizes}"
    if result.settings.groups.pairs:
        return f"{row['group']}, swapped at random within {row['parts'].split(', ')[0]} pairs"
    return f"{row['group']}, dealt out again into {sizes}"


def share(rate: float) -> str:
    return f"{100 * rate:.1f}%"
