"""One gene's correlation with every other gene of the study."""

import math
from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from omegadiff._analysis.extracted import Extracted
from omegadiff._analysis.modules.naming import fits
from omegadiff._analysis.pairs.genes import NamedGene, named_gene
from omegadiff._analysis.pairs.known import known_among, known_share
from omegadiff._analysis.pairs.links import WAYS, link_table, strongest_first
from omegadiff._analysis.records import TestedGene
from omegadiff._results.columns import PARTNER_SUMMARY, PARTNERS, table_of
from omegadiff._results.modules import Modules
from omegadiff._results.pairs import Partners, PartnerSet
from omegadiff._stats.design.missing import MOST_MISSING
from omegadiff._stats.pairs.changes import Changes
from omegadiff._stats.pairs.partners import changed_partners

_MOST_SETS = 2  # of each kind, for each way of changing; further ones mostly repeat these
_GROUPS = ("reference", "case")
_NONE = np.empty(0)
_NO_CHANGES = Changes(_NONE, _NONE, _NONE, _NONE, _NONE, p_value=math.nan, draws=0)


def run_partner_tests(extracted: Extracted, wanted: list[str]) -> list[TestedGene]:
    """A gene that the study holds but cannot use is no error, as it may be off in one cell type."""
    genes = dict.fromkeys(named_gene(extracted.study, name, "partners") for name in wanted)
    groups, settings = extracted.all_genes()[0], extracted.settings

    def test(gene: NamedGene) -> TestedGene:
        if gene.name not in groups.genes:
            why = f"does not vary within a group, or is missing in over {MOST_MISSING:.0%} of one"
            return TestedGene(gene.name, [], _NO_CHANGES, gene.unusable or why)
        place = list(groups.genes).index(gene.name)
        changes = changed_partners(groups, place, settings.test.resamples, settings.seed)
        return TestedGene(gene.name, list(groups.genes.delete(place)), changes)

    return list(map(test, genes))


def describe_partners(extracted: Extracted, tested: TestedGene, modules: Modules) -> Partners:
    changes, others, settings = tested.changes, tested.others, extracted.settings
    flags, share = None, None
    if others and (pairs := known_among(extracted, [*others, tested.gene])) is not None:
        known = pairs[pairs.max(axis=1) == len(others)].min(axis=1)
        flags = np.isin(np.arange(len(others)), known)
        changed = changes.q_values <= settings.edges.fdr
        share = known_share(changed, known[:, None], len(others), settings)
    table = link_table((changes.r_y, changes.r_x), changes.scores, changes.q_values, flags)
    module_of = {gene: module.id for module in modules.found for gene in module.genes}
    table = table.assign(gene=others, module=[module_of.get(gene, "") for gene in others])
    in_modules = {f"{each.id} {each.name.text}": each.genes for each in modules.found}
    in_sets = extracted.named_by | {each.name: each.used for each in extracted.listed}
    at_floor = extracted.study.levels["at_floor"].get(tested.gene, "")
    return Partners(
        gene=tested.gene,
        table=strongest_first(table_of(table, PARTNERS)),
        untested=tested.untested,
        p_value=changes.p_value,
        fdr=settings.edges.fdr,
        draws=changes.draws,
        switched_off=_GROUPS.index(at_floor) if at_floor else None,
        modules=list(_sets_of(table, in_modules, settings.edges.fdr)),
        sets=list(_sets_of(table, in_sets, settings.edges.fdr)),
        known_share=share,
    )


def partner_summary(named: list[Partners]) -> pd.DataFrame:
    """partners.tsv."""
    rows = [
        (
            each.gene,
            each.p_value,
            len(each.table),
            len(each.changed),
            *(each.changed["change"].isin(words).sum() for words in WAYS.values()),
            *("; ".join(fit.name for fit in each.falling_in(way)) for way in WAYS),
            "" if each.switched_off is None else _GROUPS[each.switched_off],
            each.untested,
        )
        for each in named
    ]
    return table_of(rows, PARTNER_SUMMARY)


def _sets_of(
    table: pd.DataFrame, sets: Mapping[str, list[str]], fdr: float
) -> Iterator[PartnerSet]:
    """Among the genes that were tested, by the rule that names a module."""
    changed, tested = table[table["q_value"] <= fdr], pd.Index(table["gene"])
    if changed.empty or not sets:
        return
    lists = [changed["gene"][changed["change"].isin(words)] for words in WAYS.values()]
    for way, fitting in zip(WAYS, fits(lists, sets, tested), strict=True):
        for fit in fitting[:_MOST_SETS]:
            yield PartnerSet(way, fit.name, fit.genes, int(tested.isin(sets[fit.name]).sum()))
