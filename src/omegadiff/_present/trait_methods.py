"""What the Methods say of a trait."""

from collections.abc import Iterator

from omegadiff._present.study_sentences import covariate_names
from omegadiff._present.words import count, number, percent, series
from omegadiff._results.types import AnalysisResult, TraitFacts
from omegadiff._stats.design.missing import MOST_MISSING
from omegadiff._stats.trait.adjustment import GAP_RULE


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
    yield from _thirds(result)


def score_methods(result: AnalysisResult, trait: TraitFacts) -> Iterator[str]:
    allowing = ", allowing for the covariates" * bool(result.record.covariates)
    yield (
        "For each pathway we tested, on all the samples, whether its genes' correlations have a "
        f"trend in the rank of {trait.name}{allowing}."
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


def _thirds(result: AnalysisResult) -> Iterator[str]:
    low, high = result.labels
    yield (
        f"Whatever needs two groups (mean correlations, effects, cores, pairs and networks) "
        f"compared the adjusted values of {high} (case, n = {result.n_case:,}) with those of "
        f"{low} (reference, n = {result.n_reference:,})."
    )
    if names := covariate_names(result.record):
        yield f"These were cut by what a regression on {series(names)} leaves of the trait's rank."
