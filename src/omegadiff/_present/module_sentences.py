"""What is said of the modules of one comparison."""

from collections.abc import Iterator

from omegadiff._names import shortened
from omegadiff._present.words import correlation, count, equals, percent, series, some, span
from omegadiff._results.modules import Module, Retest
from omegadiff._results.types import AnalysisResult
from omegadiff._stats.core.damping import DAMPED, FEWEST_DAMPED
from omegadiff._stats.modules.search import LARGEST, LEAST_SHARED, NEIGHBOURS, SMALLEST

_SAME_LEVEL = 1.2  # a smaller fold change is told as none


def title(module: Module, longest: int = 200) -> str:
    return f"{module.id} {shortened(module.name.text, longest)}"


def figures(module: Module, result: AnalysisResult) -> str:
    reference, case = map(correlation, module.r)
    return f"mean r {reference} to {case}, q {equals(module.q_value, result.settings.test.alpha)}"


def why(module: Module, result: AnalysisResult) -> str:
    """One sentence on whether this is more than a change of level."""
    facts, loose = module.why, module.looser_group
    here, there = result.labels[loose], result.labels[1 - loose]
    if facts.reason == "floor":
        return f"Most of its genes are near the floor in {here}, where noise hides how they move."
    if facts.reason in ("ceiling", "low"):
        samples, sign = (result.n_reference, result.n_case)[loose], 1 if loose else -1
        many = f"All {samples:,}" if facts.beyond == samples else f"{facts.beyond:,} of {samples:,}"
        level = f"low (below the median of {there})"
        if facts.reason == "ceiling":
            level = f"high (above the median of {there}), as at a ceiling"
        return (
            f"{many} {result.record.sample_noun}s of {here} are {level}: its genes are "
            f"{_level(sign * facts.level_change)}, and the swing that they share "
            f"is {_width(facts.shared_ratio**sign)}."
        )
    shared, own = _width(facts.shared_ratio), _width(facts.own_ratio)
    spreads = f"the swing that its genes share is {shared}, their own scatter is {own}"
    if facts.reason == "own":
        spreads = f"its genes' own scatter is {own}, the swing that they share is {shared}"
    reference, case = result.labels
    level = _level(facts.level_change)
    return f"In {case}, against {reference}, {spreads}, and their level is {level}."


def would_it_hold(module: Module, alpha: float) -> str:
    """The answer first, and then what it rests on. Empty where nothing was tried."""
    clauses = [
        f"with {_condition(each)}, mean r goes from {' to '.join(map(correlation, each.r))} "
        f"(p {equals(each.p_value, alpha)})"
        for each in module.retests
        if not each.holds
    ]
    answer = "In doubt" if module.in_doubt else "Yes, as far as was tried"
    if held := [f"with {_condition(each)}" for each in module.retests if each.holds]:
        clauses.append(f"it holds {series(held)}")
    return f"{answer}: {'; '.join(clauses)}." if clauses else ""


def _condition(retest: Retest) -> str:
    return f"{retest.covariate} as a covariate" if retest.covariate else "outliers limited"


def follows(module: Module) -> str:
    facts = module.why
    if not facts.follows:
        return ""
    share = percent(round(facts.follows_share, 2))
    return f"Its score follows {facts.follows}, which explains {share} of it within the groups."


def _level(log2_fold_change: float) -> str:
    fold = 2 ** abs(log2_fold_change)
    if fold < _SAME_LEVEL:
        return "about the same"
    return f"{float(f'{fold:.2g}'):g}-fold {'higher' if log2_fold_change > 0 else 'lower'}"


def _width(ratio: float) -> str:
    rounded = float(f"{ratio:.2g}")
    return "as wide" if rounded == 1 else f"{rounded:g} times as wide"


def methods(result: AnalysisResult) -> Iterator[str]:
    modules = result.modules
    if not modules.found:
        return
    steps = [
        "each gene was replaced by its normal scores within its group",
        "the groups were pooled",
    ]
    if modules.genes_searched >= FEWEST_DAMPED:
        steps.append(f"up to {DAMPED} leading principal components were shrunk to the next")
    genes = count(modules.genes_searched, "gene")
    yield f"We sought modules among {genes}, blind to the labels: {series(steps)}."
    sizes = span([len(module.genes) for module in modules.found])
    yield (
        f"Two genes were joined if each was among the other's {NEIGHBOURS} nearest and they shared "
        f"{LEAST_SHARED} of those (Jarvis and Patrick 1973). Connected groups of {SMALLEST} to "
        f"{LARGEST} genes were the modules, and larger ones were split by requiring more shared "
        f"neighbours. This gave {count(len(modules.found), 'module')} of {sizes} genes."
    )
    between = "the groups"
    if result.trait:
        between = f"the lowest and highest thirds of {result.trait.name}"
    family = "modules and comparisons" if result.settings.groups.is_several else "modules"
    yield (
        f"For each, the difference between {between} in Fisher's z of its genes' mean correlation "
        f"was compared with {span([module.draws for module in modules.found])} relabellings that "
        f"followed the design. P-values were adjusted across the {family} (Benjamini and Hochberg "
        f"1995), and a module was said to change at q ≤ {result.settings.test.alpha:g}."
    )
    if retests := [retest for module in modules.changed for retest in module.retests]:
        ways = ["on normal scores"] if any(not each.covariate for each in retests) else []
        if columns := list(dict.fromkeys(each.covariate for each in retests if each.covariate)):
            ways.append(f"with one more covariate at a time ({some(columns, 6)})")
        yield f"Modules that changed were tested again {series(ways)}."
    if sources := {module.name.source for module in modules.found} - {"hubs"}:
        kinds = {"gene set": "gene set", "chromosome": "stretch of chromosome"}
        yield (
            f"A module was named by the {' or '.join(kinds[each] for each in sorted(sources))} in "
            "which its genes were most over-represented (hypergeometric test, with Bonferroni's "
            "correction) if that held a quarter of them, and otherwise by its most central genes."
        )
