"""The paragraphs of the Methods on cores, pairs and networks."""

from collections.abc import Iterator

from omegadiff._analysis.recurrence import KEPT
from omegadiff._present.words import count, percent, series, some
from omegadiff._results.types import AnalysisResult, PathwayDetail
from omegadiff._settings.statistics import NetworkSettings
from omegadiff._stats.core.damping import DAMPED
from omegadiff._stats.core.estimate import FOLDS
from omegadiff._stats.core.search import FEWEST_GENES, MOST_GENES

_EDGE_RULES = {
    "permutation": "against the permutation distribution of all pairs' |W|, after scaling down "
    "the observed W if their bulk was wider",
    "xia": "by the published rule for precision entries (Xia, Cai and Cai 2015)",
    "liu": "by the published rule for partial correlations (Liu 2017)",
}
_ESTIMATORS = {
    "dantzig": "by constrained L1 minimization (Zhao, Cai and Li 2014)",
    "dtrace": "with the lasso-penalized D-trace loss (Yuan et al. 2017)",
}
_SELECTIONS = {
    "permutation": "chosen by permuting the group labels",
    "bic": "chosen by BIC with the {loss} loss",
    "aic": "chosen by AIC with the {loss} loss",
    "cv": "chosen by cross-validation with the {loss} loss",
}
_LOSSES = {"l1": "element-wise L1", "frobenius": "Frobenius", "row_sum": "largest row sum"}
_MOST_COLUMNS_NAMED = 6


def core_sentences(result: AnalysisResult) -> Iterator[str]:
    details = result.details
    if not details:
        return
    if len(details) < result.pathways["p_value"].count():
        screen = result.settings.screen
        which = ["the best ranked"] * bool(screen.details) + ["named by us"] * bool(screen.always)
        yield f"We described the change in {count(len(details), 'pathway')} ({' or '.join(which)})."
    yield (
        f"A pathway's core was the block of {FEWEST_GENES} to {MOST_GENES} genes whose "
        "Fisher-transformed correlations changed most in one direction. It was found by a greedy "
        "search for a large average submatrix (Shabalin et al. 2009), in which a gene could take "
        "either sign."
    )
    if any(detail.core and detail.core.damped for detail in details):
        yield (
            f"For this search alone, the study's first {DAMPED} principal components were shrunk "
            "to the size of the next."
        )
    yield (
        "The core's mean correlation in each group was corrected for that selection by "
        f"{FOLDS}-fold cross-validation."
    )
    yield from _variants(details)
    if tried := [detail.recurrence.tried for detail in details if detail.recurrence]:
        whole = "pairs" if result.paired else "units" if result.units else "samples"
        standing = any(d.recurrence and d.recurrence.stands_out is not None for d in details)
        yield (
            f"We counted in how many of {tried[0]} random subsamples, each of {percent(KEPT)} of "
            f"the {whole}, a pathway had p ≤ {result.settings.test.alpha:g}."
        )
        if standing:
            yield (
                "To stand out again, it also had to beat random sets there, at the p-value that "
                "standing out took in the whole study."
            )


def _variants(details: list[PathwayDetail]) -> Iterator[str]:
    varied = [detail for detail in details if len(detail.variants) > 1]
    made = [variant for detail in varied for variant in detail.variants]
    kinds = {variant.kind for variant in made}
    ways = ["on normal scores"] * ("outliers" in kinds)
    ways += ["without the principal components that most genes follow"] * ("factors" in kinds)
    if columns := list(dict.fromkeys(variant.column for variant in made if variant.column)):
        ways.append(
            "with one more covariate at a time, where that went with the groups or the core "
            f"({some(columns, _MOST_COLUMNS_NAMED)})"
        )
    if ways:
        yield (
            f"For {count(len(varied), 'pathway')} with a sign of change, we repeated the test and "
            f"the core's measurement {series(ways)}."
        )


def network_sentences(result: AnalysisResult) -> Iterator[str]:
    details = result.details + result.module_details
    yield from _changed_pairs(result, details)
    if details:
        yield from _pairs(details)
        yield from _network(details, result.settings.network)


def _changed_pairs(result: AnalysisResult, details: list[PathwayDetail]) -> Iterator[str]:
    pairs = [detail.pairs for detail in details if detail.pairs]
    partners = [each for each in result.partners if not each.untested]
    tested = []
    if pairs:
        tested.append(f"each pair within a described set ({count(pairs[0].draws, 'relabelling')})")
    if partners:
        genes, draws = series(each.gene for each in partners), partners[0].draws
        tested.append(f"every other gene with {genes} ({count(draws, 'relabelling')})")
    if not tested:
        return
    yield (
        f"We compared the Pearson correlation of {' and of '.join(tested)} by the difference of "
        "Fisher's z, over a standard error that allowed for the pair's kurtosis in each group. "
        f"The false discovery rate was held at {percent(result.settings.edges.fdr)} against the "
        "pooled scores of the relabellings (Tusher, Tibshirani and Chu 2001)."
    )
    if partners:
        yield "A gene's overall p-value joined those of its squared scores' sum and maximum."
    if result.settings.interactions:
        yield "The share of known interactions among the changes was tested by shuffling the genes."


def _pairs(details: list[PathwayDetail]) -> Iterator[str]:
    tests = [detail.facts["edge_test"] for detail in details]
    method, kappas = tests[0]["method"], sorted({test["kappa"] for test in tests})
    kappa = " to ".join(f"{each:g}" for each in dict.fromkeys([kappas[0], kappas[-1]]))
    yield (
        "Each pair was also given a standardized difference W from bias-corrected nodewise "
        f"lasso regressions (Xia, Cai and Cai 2015), with penalty constant κ = {kappa}"
        f"{'' if method == 'permutation' else ', tuned to the data'}. Pairs were tested "
        f"{_EDGE_RULES[method]}, at a false discovery rate of {percent(tests[0]['fdr'])} within "
        "each set."
    )
    if any(detail.genes["q_value"].notna().any() for detail in details):
        yield (
            "Each gene was tested by permutation at the same rate, by the sum over its pairs of "
            "the squared, standardized differences of whitened correlations."
        )
    yield (
        "A pair was called direct if its correlation differed, by permutation and at the same "
        "rate, after the standardized genes were multiplied by (R + I)⁻¹, where R is the pooled "
        "correlation matrix."
    )


def _network(details: list[PathwayDetail], asked: NetworkSettings) -> Iterator[str]:
    networks = [detail.facts["network"] for detail in details]
    fixed = [each["penalty"] for each in networks if each["selection"] == "given"]
    chosen = [each["selection"] for each in networks if each["selection"] != "given"]
    ways = [f"fixed at {penalty:g}" for penalty in fixed[:1]]
    for selection in chosen[:1]:
        way = _SELECTIONS[selection].format(loss=_LOSSES.get(asked.loss, asked.loss))
        ways.append(f"{way}, among networks of up to {count(asked.max_edges, 'edge')}")
    yield (
        "The difference of the groups' precision matrices (case minus reference) was estimated "
        f"directly {_ESTIMATORS[networks[0]['method']]}, with the penalty {ways[0]}."
    )
    if fixed and chosen:
        yield f"In {count(len(chosen), 'set')} that gave no solution, so it was {ways[1]}."
    if any(detail.edges["stability"].notna().any() for detail in details):
        yield (
            f"An edge's stability is the share of {count(asked.subsamples, 'half-sample')} in "
            "which a network of the same size held it."
        )
