"""From a data set and gene sets to an analysis's study and each pathway's genes."""

from dataclasses import replace

from omegadiff._analysis.contrasts import kind_of
from omegadiff._analysis.extracted import Extracted
from omegadiff._analysis.factors import take_out_factors
from omegadiff._analysis.rest import with_rest_pooled
from omegadiff._errors import warn
from omegadiff._settings.config import AnalysisSettings
from omegadiff._sources.dataset import Dataset
from omegadiff._sources.gene_sets.gene_set import GeneSet
from omegadiff._sources.genes.features import with_genes_of
from omegadiff._stats.design.missing import MOST_MISSING
from omegadiff._study.gene_matching import match_pathways, matching_sentences
from omegadiff._study.prepare import WholeStudy, cut_study, prepare_whole


def extract(data: Dataset, gene_sets: list[GeneSet], settings: AnalysisSettings) -> Extracted:
    whole = whole_study(data, gene_sets, settings)
    return comparison_of(whole, gene_sets, settings)


def whole_study(data: Dataset, gene_sets: list[GeneSet], settings: AnalysisSettings) -> WholeStudy:
    """`settings` are those of any one of its comparisons."""
    data, groups = with_genes_of(data, gene_sets), settings.groups
    return prepare_whole(data, settings.dataset, groups, settings.covariates, settings.seed)


def comparison_of(
    whole: WholeStudy, gene_sets: list[GeneSet], settings: AnalysisSettings
) -> Extracted:
    study = with_rest_pooled(cut_study(whole, settings.groups))
    # Faults of the design are raised once here, and not again for every pathway.
    kind = kind_of(study.contrast)
    kind.judge(study.values)
    if settings.hidden_factors:
        study = take_out_factors(study, settings.hidden_factors, settings.seed)

    listed = match_pathways(study, gene_sets, settings.pathways) if settings.pathways.given else []
    used = list({gene: None for each in listed if not each.untestable for gene in each.used})
    used = used or study.values.columns.tolist()
    if gaps := int(study.values.isna().any()[used].sum()):
        warn(
            f"{gaps:,} of the {len(used):,} genes have missing values. A gene missing in over "
            f"{MOST_MISSING:.0%} {kind.gap_rule}."
        )
    record = replace(study.record, steps=study.record.steps + matching_sentences(listed))
    return Extracted(replace(study, record=record), listed, settings)
