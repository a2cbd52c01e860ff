"""What a report and its Methods say of a trait."""

from collections.abc import Iterator

from omegadiff._present.words import count, percent, series
from omegadiff._results.types import AnalysisResult, Course, TraitFacts
from omegadiff._stats.design.missing import MOST_MISSING
from omegadiff._stats.trait.adjustment import GAP_RULE


def number(value: float) -> str:
    """A value of a trait, with about four digits."""
    text = f"{value:z,.0f}" if abs(value) >= 1000 else f"{value:z.4g}"
    return text.replace("-", "\N{MINUS SIGN}")


def extent(result: AnalysisResult, trait: TraitFacts) -> str:
    """As in "20 to 81, in 140 samples from 35 units"."""
    units = f" from {count(trait.units, 'unit')}" if trait.units else ""
    samples = count(trait.samples, result.record.sample_noun)
    return f"{number(trait.span[0])} to {number(trait.span[1])}, in {samples}{units}"


def level_sentence(result: AnalysisResult, trait: TraitFacts) -> str:
    record = result.record
    told = f"What {trait.name} does to the level and spread of each gene was taken out first"
    if record.noisier:
        return (
            f"{told}. But faint genes are noisier in {record.noisier}, as they would be with fewer "
            "reads, and that alone can pass for a change in wiring."
        )
    if record.thinned:
        return f"{told}, and reads were thinned until the counting noise did not follow it."
    if record.scale == "counts":
        return f"{told}. But thinning is off, so fewer reads at one end can pass for wiring."
    return f"{told}."


def thirds(result: AnalysisResult, trait: TraitFacts) -> str:
    (low, high), noun = result.labels, result.record.sample_noun
    allowing = _ranked_by(result)
    return (
        f"The tests of pathways use all the {noun}s. Effects, cores, genes, pairs and networks "
        f"need two groups, so they compare the adjusted values of {high} (case: "
        f"{count(result.n_case, noun)}, median {number(trait.medians[1])}) with those of {low} "
        f"(reference: {result.n_reference:,}, median {number(trait.medians[0])}).{allowing}"
    )


def course_caption(course: Course) -> str:
    sizes = sorted({course.slices["samples"].min(), course.slices["samples"].max()})
    allowing = ", with the covariates allowed for" * course.adjusted
    return (
        f"Each point is a slice of {' to '.join(f'{size:,}' for size in sizes)} samples in the "
        f"order of {course.trait}{allowing}, and the band is its 95% interval. The core was chosen "
        "for its change between the outer thirds, so the curve overstates the change."
    )


def which_p_value(trait: TraitFacts) -> list[str]:
    among = "units" if trait.units else "samples"
    return [
        f"The p-value comes from shuffling {trait.name} among your own {among}, so it learns from "
        "your data what chance looks like.",
        "The published tests compare two groups, and were not run.",
    ]


def samples_methods(result: AnalysisResult, trait: TraitFacts, source: str) -> Iterator[str]:
    yield (
        f"We asked whether co-expression changes along {trait.name} in "
        f"{count(trait.samples, result.record.sample_noun)} from {source}, in which it ran from "
        f"{number(trait.span[0])} to {number(trait.span[1])}."
    )
    if trait.units:
        yield f"They came from {trait.units:,} independent units ({result.record.unit_column})."


def adjustment_methods(result: AnalysisResult, trait: TraitFacts) -> Iterator[str]:
    yield f"Any gene that was duplicated, or constant over a slice of {trait.name}, was dropped."
    if result.record.missing_values:
        yield (
            f"So was any that lacked over {percent(MOST_MISSING)} of its values there. Any other "
            f"missing value was {GAP_RULE}."
        )
    terms = [f"each value of {trait.name} as a category"]
    if trait.pieces:
        spline = f"a cubic spline of {count(trait.pieces, 'piece')} in the rank of {trait.name}"
        terms = [spline, f"{trait.name} itself"]
    yield (
        f"Each gene was regressed on {series(terms + result.record.covariates)}, and scaled by a "
        "log-linear model of its spread in the rank, its square and the value, which was shrunk "
        "towards a constant."
    )
    if result.settings.normal_scores:
        yield "The adjusted values were replaced by their normal scores."


def score_methods(result: AnalysisResult, trait: TraitFacts) -> Iterator[str]:
    allowing = ", allowing for the covariates" * bool(result.record.covariates)
    yield (
        "For each pathway we tested whether its genes' correlations have a trend in the rank of "
        f"{trait.name}{allowing}."
    )
    yield (
        "The adjusted genes were partly whitened: each principal component was shrunk to at most "
        "the largest variance expected of unrelated genes (Marchenko and Pastur 1967). Each sample "
        "was then scaled to the same length over the genes."
    )
    yield "Each pair of genes was scored by the standardized slope of its correlation."


def shuffle_methods(trait: TraitFacts, draws: str) -> str:
    """`draws` is as in "999 permutations"."""
    how = " between whole units" * bool(trait.units)
    how += ", with its order within each unit reversed at random" * trait.within_units
    return (
        f"It was calibrated by {draws} of {trait.name}{how}. Each permutation fitted the "
        "regression and a trend in spread again, starting from values "
        "whose fitted curves had been cut down to the size that chance gives."
    )


def thirds_methods(result: AnalysisResult) -> str:
    low, high = result.labels
    return (
        f"The tests of pathways and the comparison with random sets used all the "
        f"{result.record.sample_noun}s. The effect, the core, the pairs and the network need two "
        f"groups, which were the adjusted values of {high} (case, n = {result.n_case:,}) and of "
        f"{low} (reference, n = {result.n_reference:,}).{_ranked_by(result)}"
    )


def _ranked_by(result: AnalysisResult) -> str:
    names = [described.rpartition(" (")[0] for described in result.record.covariates]
    if not names:
        return ""
    return f" These were cut by what a regression on {series(names)} leaves of the trait's rank."
