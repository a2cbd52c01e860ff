"""A Methods text for a paper.

It is written from what was done: the study's record, the tables and the details. A setting is
quoted only where nothing can make the analysis depart from it, as with the level.
"""

from collections.abc import Iterator

from omegadiff._present import module_sentences, trait_methods
from omegadiff._present.detail_methods import core_sentences, network_sentences
from omegadiff._present.study_methods import study_methods
from omegadiff._present.study_sentences import CALIBRATIONS
from omegadiff._present.words import count, norm_order, percent, series, span
from omegadiff._results.types import AnalysisResult, Background
from omegadiff._settings.statistics import chosen_statistic
from omegadiff._stats.background.specific import ALLOWANCE
from omegadiff._stats.design.units import by_unit_sums
from omegadiff._stats.pathway_tests import TESTS
from omegadiff._stats.scores.combined import LARGEST, LEAST_CAP, WEIGHTS


def methods_paragraphs(result: AnalysisResult) -> list[str]:
    parts = [study_methods, module_sentences.methods]
    if len(result.pathways):
        parts += [_test, _size_of_change, core_sentences]
    parts.append(network_sentences)
    paragraphs = [text for part in parts if (text := " ".join(part(result)))]
    version, seed = result.versions["omegadiff"], result.settings.seed
    paragraphs[-1] += f" The analysis used omegadiff {version} with seed {seed}."
    return paragraphs


def _test(result: AnalysisResult) -> Iterator[str]:
    test = result.settings.test
    if result.trait:
        yield from trait_methods.score_methods(result, result.trait)
    else:
        yield from _scores(result)
    yield _statistic(result)
    yield from _calibration(result)
    yield _level(result)
    made = [each for each in TESTS.values() if result.pathways[each.column].notna().any()]
    if others := [each.methods for each in made if each.name != test.calibration]:
        yield f"For comparison we also report {series(others)}."


def _level(result: AnalysisResult) -> str:
    alpha = result.settings.test.alpha
    family = ["pathways"] * bool(result.pathways["p_value"].count() > 1)
    family += ["comparisons"] * result.settings.groups.is_several
    if not family:
        return f"The significance level was {alpha:g}."
    return (
        f"P-values were adjusted across the {series(family)} (Benjamini and Hochberg 1995), and a "
        f"pathway was said to differ at q ≤ {alpha:g}."
    )


def _chosen(result: AnalysisResult) -> str:
    test = result.settings.test
    if test.calibration != "permutation":
        return "published"
    return chosen_statistic(test.statistic, test.s0, test.p, test.kappa)


def _scores(result: AnalysisResult) -> Iterator[str]:
    matrix = "correlation" if result.settings.standardize else "covariance"
    yield (
        f"For each pathway we tested whether the groups have the same {matrix} matrix, and so the "
        "same precision matrix."
    )
    by_units = by_unit_sums(result.n_case + result.n_reference, sum(result.units or ()))
    if _chosen(result) == "whitened":
        yield from _whitened_scores(by_units, result.settings.standardize)
    else:
        yield from _lasso_scores(_chosen(result), by_units, result.settings.test.kappa)


def _statistic(result: AnalysisResult) -> str:
    test = result.settings.test
    if _chosen(result) in ("whitened", "combined"):
        return (
            "The statistic was the smaller of two weighted p-values: that of the sum of all "
            f"squared scores, divided by {WEIGHTS[0]:g}, and that of the sum of the {LARGEST} "
            f"largest, divided by {WEIGHTS[1]:g}."
        )
    return (
        "The statistic was the smallest p-value among the p-norms of the s₀ largest absolute "
        f"scores (Zhang et al. 2018), for p = {series(norm_order(float(p)) for p in test.p)} "
        f"and s₀ = {series(test.s0)}, capped at the number of pairs."
    )


def _whitened_scores(by_units: bool, standardize: bool) -> Iterator[str]:
    yield (
        "The standardized genes were partly whitened by the correlation matrix of both groups "
        "together: each principal component was shrunk to at most the largest variance expected "
        f"of unrelated genes (Marchenko and Pastur 1967), or to {LEAST_CAP:g} if that was more."
    )
    if by_units:
        yield "Where memory allowed, correlations were computed from each unit's sums of products."
    else:
        yield "Before and after that, each sample was scaled to the same length over the genes."
    yield "Each pair of genes was scored by the standardized difference of its two correlations."
    if not standardize:
        yield "The standardized difference of each gene's log variance was one more score."


def _lasso_scores(statistic: str, by_units: bool, kappa: float) -> Iterator[str]:
    yield (
        "Each pair of genes was scored by its standardized difference in bias-corrected nodewise "
        f"lasso regressions (Xia, Cai and Cai 2015), with penalty constant κ = {kappa:g}."
    )
    if statistic != "published" and by_units:
        yield (
            "Both groups had the same penalty. Where memory allowed, correlations were computed "
            "from each unit's sums of products, with the variance of normal theory."
        )
    elif statistic == "combined":
        yield (
            "Both groups had the same penalty, and each sample was first scaled to the same length "
            "over the pathway's genes."
        )
    elif statistic == "adaptive":
        yield "Both groups had the same penalty, and the variance was mostly empirical."


def _calibration(result: AnalysisResult) -> Iterator[str]:
    test, table = result.settings.test, result.pathways
    made = table.loc[table["p_value"].notna(), "resamples"]
    if made.empty:
        return
    draws = f"{span(made)} {CALIBRATIONS[test.calibration]}{'s' * bool(made.max() > 1)}"
    usual = test.resamples
    if result.trait:
        yield trait_methods.shuffle_methods(result.trait, draws)
    elif test.calibration == "permutation":
        distinct = round(1 / result.least_p_value) if result.least_p_value > 1e-9 else 10**9
        usual = min(usual, distinct - 1)  # the real labels are one of them
        if made.min() == distinct - 1:
            draws = f"all {distinct:,} distinct permutations"
        within = " within pairs" * result.paired + " by whole units" * bool(result.units)
        yield f"It was calibrated by {draws} of the group labels{within}."
    else:
        ignored = ", ignoring the pairing" * result.paired
        ignored += ", ignoring the units" * bool(result.units)
        yield f"It was calibrated by the multiplier bootstrap, with {draws}{ignored}."
    changes = []
    if made.min() < usual:
        changes.append("stopped early where a p-value was clearly large")
    if made.max() > usual:
        changes.append(f"went past {usual:,} where a p-value was the smallest that they allowed")
    if changes:
        yield f"The draws {series(changes)}."


def _size_of_change(result: AnalysisResult) -> Iterator[str]:
    yield (
        "A pathway's effect is the mean squared difference between the groups' correlations, less "
        "its mean under permutation."
    )
    if any(detail.effect_interval for detail in result.details):
        yield "Its 95% interval is from a jackknife."
    if result.background:
        yield from _standing_out(result, result.background)
    if result.pathways["represented_by"].notna().any():
        yield "Pathways whose changes lay in much the same genes were reported as one finding."


def _standing_out(result: AnalysisResult, background: Background) -> Iterator[str]:
    yield (
        f"To see which pathways stand out, we drew {background.sets:,} random sets of the "
        f"pathways' sizes from the study's {background.genes:,} genes. To make them as coherent as "
        "pathways, a random share of each was one gene and those most correlated with it."
    )
    yield (
        f"A set's change was its mean squared {'slope' if result.trait else 'difference'} of "
        "correlation, as a multiple of the geometric mean under permutation. It was computed on "
        "normal scores, with the set's leading components shrunk to the level of noise."
    )
    yield (
        "The change expected of a pathway came from a quadratic regression of the random sets' log "
        "changes on their log size and log mean squared correlation. The cube root of observed "
        "over expected change was referred to a normal distribution (Wilson and Hilferty 1931). "
        f"Its spread combined that under permutation with {percent(ALLOWANCE)} of the expected log "
        "change."
    )
    yield (
        "The specific p-value is the larger of this p-value and that of the pathway's own test. It "
        "was adjusted as the latter was, and a pathway was said to stand out at a specific "
        f"q ≤ {result.settings.test.alpha:g}."
    )
    yield (
        f"To see how often any set of genes differs, {background.sets_tested} sets of up "
        f"to {background.largest_tested} random genes were given the permutation test, with "
        f"{count(background.draws, 'permutation')}. The share that passed was compared with the "
        "shares under those permutations."
    )
