"""What was compared, and what the study could and could not have seen."""

from statistics import NormalDist, median

from omegadiff._analysis.verdicts import Verdicts
from omegadiff._present.words import correlation, count, number, series
from omegadiff._results.types import AnalysisResult
from omegadiff._study.record import Record

CALIBRATIONS = {"permutation": "permutation", "multiplier": "bootstrap draw"}
# A column whose name has one of these gives the noun for its units.
_UNIT_NOUNS = ("donor", "patient", "subject", "participant", "individual", "animal")
_LONGEST_HEAD = 18  # characters of a label that heads a column of numbers


def compared(result: AnalysisResult) -> str:
    """As in "current (34 samples) against never (23 samples), by smoker"."""
    record, (reference, case) = result.record, result.labels
    if trait := result.trait:
        low, high = map(number, trait.span)
        told = [
            f"along {trait.name}, {low} to {high}, in {_size(trait.samples, trait.units, record)}"
        ]
    else:
        told = [f"{case} ({group_size(result, 1)}) against {reference} ({group_size(result, 0)})"]
        if record.label_column.lower() not in ("", "group") and not record.label_pattern:
            told.append(f"by {record.label_column}")
    if result.paired:
        told.append(f"paired by {record.unit_column}")
    told += [f"where {name} is {' or '.join(labels)}" for name, labels in record.where.items()]
    if record.covariates:
        told.append(f"adjusted for {series(covariate_names(record))}")
    if result.settings.hidden_factors and result.factors:
        told.append(f"with {count(len(result.factors), 'hidden factor')} taken out")
    return ", ".join(told)


def direction(result: AnalysisResult) -> str:
    """To follow "tighter" or "wired differently"."""
    reference, case = result.labels
    return f"as {result.trait.name} rises" if result.trait else f"in {case} than in {reference}"


def in_each_group(r: tuple[float, float], labels: tuple[str, str]) -> str:
    return f"mean r {correlation(r[0])} in {labels[0]} and {correlation(r[1])} in {labels[1]}"


def short_labels(result: AnalysisResult) -> tuple[str, str]:
    reference, case = result.labels
    if result.trait:
        ending = f" of {result.trait.name}"
        reference, case = (
            label.removeprefix("the ").removesuffix(ending) for label in result.labels
        )
    # Cutting two long labels short could make them the same.
    return (
        (reference, case)
        if max(len(reference), len(case)) <= _LONGEST_HEAD
        else ("reference", "case")
    )


def group_size(result: AnalysisResult, group: int) -> str:
    samples = (result.n_reference, result.n_case)[group]
    return _size(samples, result.units[group] if result.units else None, result.record)


def covariate_names(record: Record) -> list[str]:
    """Without the kind that the record gives after each."""
    return [described.rpartition(" (")[0] or described for described in record.covariates]


def _size(samples: int, units: int | None, record: Record) -> str:
    told = count(samples, record.sample_noun)
    return f"{told} from {count(units, _unit_noun(record))}" if units else told


def _unit_noun(record: Record) -> str:
    named = (noun for noun in _UNIT_NOUNS if noun in record.unit_column.lower())
    return next(named, "independent unit")


def could_have_seen(result: AnalysisResult, verdicts: Verdicts) -> list[str]:
    """For a study with no finding."""
    told = ["A change may have been missed."]
    if too_few := _too_few_relabellings(result, verdicts):
        told += too_few
    elif found := result.modules.found:
        # From the 95% intervals to a standard error, and from that to the level for one of many.
        quantile = NormalDist().inv_cdf
        error = median(each.interval[1] - each.interval[0] for each in found) / 2 / quantile(0.975)
        needed = error * quantile(1 - verdicts.alpha / 2 / len(found))
        told.append(
            "To be seen on its own in a study of this size, a typical module's mean r would have "
            f"had to change by about {needed:.2f} or more."
        )
    else:
        told.append("To see what it would take, run `omegadiff run CONFIG check`.")
    return told


def _too_few_relabellings(result: AnalysisResult, verdicts: Verdicts) -> list[str]:
    sizes = {"module": len(result.modules.found), "pathway": len(verdicts.tested)}
    floors = {"module": result.modules.least_p_value, "pathway": verdicts.least_p_value}
    blocked = [kind for kind in sizes if sizes[kind] * floors[kind] > verdicts.alpha]
    if not blocked:
        return []
    noun = "pair" if result.paired else result.record.sample_noun
    if result.units or (result.trait and result.trait.units):
        noun = _unit_noun(result.record)
    least = min(floors[kind] for kind in blocked)
    is_lower_elsewhere = any(sizes[kind] and floors[kind] < least for kind in sizes)
    whose = f"{blocked[0]}'s " if is_lower_elsewhere else ""
    among = " or ".join(count(sizes[kind], kind) for kind in blocked)
    outcome = f"too high for a lone change to pass among {among}"
    if least > verdicts.alpha:
        outcome = f"which is above the level of {verdicts.alpha:g}"
    return [
        f"With so few {noun}s no {whose}p-value can be under {least:.2g}, {outcome}. "
        f"Only more {noun}s can change that."
    ]


def level_caution(record: Record) -> str:
    """How a difference of level or of depth could pass for a finding in this study, if it could."""
    if record.noisier:
        return (
            f"Faint genes are noisier in {record.noisier}, as they would be with fewer reads. That "
            "alone can pass for a change."
        )
    if record.scale == "counts" and not record.thinned:
        return "Reads were not thinned, so fewer reads in some samples can pass for a change."
    if record.genes_at_floor:
        return (
            f"{record.genes_at_floor:,} of {count(record.genes, 'gene')} may be switched off in "
            "one group. Such a gene loses its correlations there."
        )
    return ""
