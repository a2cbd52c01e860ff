"""The paragraph of the Methods on the samples, their values and the pathways."""

from collections import Counter
from collections.abc import Iterator
from pathlib import PurePath

from omegadiff._present import trait_methods
from omegadiff._present.words import count, percent, sentence, series, span
from omegadiff._results.types import AnalysisResult
from omegadiff._settings.dataset import DatasetSettings
from omegadiff._settings.locations import DATA_IN_MEMORY, SETS_IN_MEMORY
from omegadiff._settings.pathways import PathwaySettings
from omegadiff._stats.design.missing import MOST_MISSING, RULE
from omegadiff._stats.hidden_factors.search import SEARCHED
from omegadiff._study.gene_values import LEAST_SEEN, OFF_IN_A_GROUP
from omegadiff._study.record import Record

_COLLECTIONS = {
    "reactome": "Reactome (Milacic et al. 2024)",
    "wikipathways": "WikiPathways (Agrawal et al. 2024)",
    "hallmark": "the MSigDB Hallmark collection (Liberzon et al. 2015)",
}
_MOST_REASONS = 5  # each exact copy of a sample has a reason of its own


def study_methods(result: AnalysisResult) -> Iterator[str]:
    if result.trait:
        source = _source(result.settings.dataset)
        yield from trait_methods.samples_methods(result, result.trait, source)
    else:
        yield from _groups(result)
    yield from _selection(result.record)
    yield from _values(result)
    yield from _pathways(result)


def _groups(result: AnalysisResult) -> Iterator[str]:
    (reference, case), record = result.labels, result.record
    yield (
        f"We compared {count(result.n_case, record.sample_noun)} of {case} (case) with "
        f"{result.n_reference:,} of {reference} (reference), from "
        f"{_source(result.settings.dataset)}."
    )
    if result.paired:
        yield f"The samples were paired by {record.unit_column}."
    if result.units:
        yield (
            f"They came from {result.units[1]:,} and {result.units[0]:,} independent units "
            f"({record.unit_column})."
        )


def _source(dataset: DatasetSettings) -> str:
    if dataset.geo:
        return f"{dataset.geo} of the Gene Expression Omnibus (Barrett et al. 2013)"
    if dataset.file == DATA_IN_MEMORY:
        return "our expression table"
    return f"the file {PurePath(str(dataset.file)).name}"


def _selection(record: Record) -> Iterator[str]:
    if record.label_pattern:
        yield (
            f"A sample's group was the part of its {record.label_column} that matches the regular "
            f"expression “{record.label_pattern}”."
        )
    if record.where:
        kept = (f"{name} = {' or '.join(labels)}" for name, labels in record.where.items())
        yield f"Only {record.sample_noun}s with {' and '.join(kept)} were used."
    lost = Counter[tuple[str, str]]()
    for entry in record.samples_left_out:
        if entry.lost:
            lost[entry.lost, entry.reason] += entry.number
    if lost:
        most = lost.most_common(_MOST_REASONS)
        told = [f"{count(number, noun)} ({reason})" for (noun, reason), number in most]
        if rest := lost.total() - sum(number for _, number in most):
            told.append(f"{rest:,} more for other reasons")
        yield f"This is after leaving out {series(told)}."


def _values(result: AnalysisResult) -> Iterator[str]:
    record, settings = result.record, result.settings
    said = (record.scale_description, record.probe_rule, *record.steps)
    yield from map(sentence, filter(None, said))
    if not record.cells and (off := record.features_left_out.get(OFF_IN_A_GROUP)):
        yield (
            f"We left out {count(off, 'gene')} with reads in under {percent(LEAST_SEEN)} of a "
            f"{'slice' if result.trait else 'group'}'s samples."
        )
    yield from _hidden_factors(result)
    if result.trait:
        yield from trait_methods.adjustment_methods(result, result.trait)
        return
    faults = ["did not vary", "duplicated another"]
    faults += [f"lacked over {percent(MOST_MISSING)} of its values"] * record.missing_values
    yield f"A gene was dropped if, within a group, it {', '.join(faults[:-1])} or {faults[-1]}."
    if record.missing_values:
        yield f"Any other missing value was {RULE}."
    steps = ["centred"]
    if record.covariates:
        steps.append(f"adjusted for {series(record.covariates)} by linear regression")
    if settings.normal_scores:
        steps.append("replaced by its normal scores")
    if settings.standardize:
        steps.append("scaled to unit variance")
    yield f"Within each group, each gene was {series(steps)}."


def _hidden_factors(result: AnalysisResult) -> list[str]:
    asked, found = result.settings.hidden_factors, len(result.factors)
    if not asked:
        return []
    along_trait = bool(result.settings.groups.trait)
    pooled = "the trait's two outer thirds" if along_trait else "the pooled groups"
    sought = f"Hidden factors were the leading principal components of {pooled}"
    if asked == "auto":
        sought = (
            f"Hidden factors were sought among the first principal components of {pooled} (at most "
            f"{SEARCHED}), as those that the median gene followed more closely than noise allows"
        )
    if not found:
        return [f"{sought}; none was found."]
    fate = "shrunk to the variance of the median component, before all tests and estimates"
    taken = count(found, "factor was", "factors were")
    return [f"{sought}; {taken} {'added to the covariates' if along_trait else fate}."]


def _pathways(result: AnalysisResult) -> Iterator[str]:
    table, limits = result.pathways, result.settings.pathways
    tested = table["p_value"].notna()
    sizes, untested = table.loc[tested, "genes"], table.loc[~tested, "genes"]
    if tested.any():
        pathways, origin = count(len(sizes), "pathway"), _pathway_source(limits)
        yield f"We tested {pathways} of {span(sizes)} usable genes, from {origin}."
    small, large = (untested < limits.min_genes).sum(), (untested > limits.max_genes).sum()
    kinds = {
        f"with under {limits.min_genes} usable genes": small,
        f"with over {limits.max_genes:,} genes": large,
        "in which the test could not be computed": len(untested) - small - large,
    }
    if told := [f"{count(number, 'pathway')} {why}" for why, number in kinds.items() if number]:
        yield f"We did not test {series(told)}."


def _pathway_source(pathways: PathwaySettings) -> str:
    if pathways.genes:
        return "all genes of the study" if pathways.genes == ["all"] else "a list of genes"
    if pathways.kegg:
        source = "KEGG (Kanehisa and Goto 2000)"
    elif pathways.collection:
        source = _COLLECTIONS[pathways.collection]
    elif pathways.gmt == SETS_IN_MEMORY:
        source = "our own gene sets"
    else:
        source = f"the file {PurePath(str(pathways.gmt)).name}"
    return f"a selection of {source}" if pathways.select else source
