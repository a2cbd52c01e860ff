"""One gene's correlation with every other gene of the study."""

import math
from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from omegadiff._analysis.extracted import Extracted
from omegadiff._analysis.pairs.genes import NamedGene, named_gene
from omegadiff._analysis.pairs.known import known_among, known_share
from omegadiff._analysis.pairs.links import WAYS, link_table, strongest_first
from omegadiff._analysis.records import TestedGene
from omegadiff._results.columns import PARTNER_SUMMARY, PARTNERS, table_of
from omegadiff._results.pairs import Partners, PartnerSet
from omegadiff._stats.design.missing import MOST_MISSING
from omegadiff._stats.overlap import overlaps
from omegadiff._stats.pairs.changes import Changes
from omegadiff._stats.pairs.partners import changed_partners
from omegadiff._stats.resampling.stopping import adjusted

_MOST_SETS = 3  # for each way of changing; further ones mostly repeat these
_FEWEST_IN_SET = 3  # two partners in a small set can pass, and say nothing
_GROUPS = ("reference", "case")
_NO_CHANGES = Changes(*np.empty((5, 0)), math.nan, 0)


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


def describe_partners(
    extracted: Extracted, tested: TestedGene, modules: Mapping[str, list[str]]
) -> Partners:
    """`modules` are each module's genes, by its label."""
    changes, others, settings = tested.changes, tested.others, extracted.settings
    flags, share = None, None
    if others and (pairs := known_among(extracted, [*others, tested.gene])) is not None:
        known = pairs[pairs.max(axis=1) == len(others)].min(axis=1)
        flags = np.isin(np.arange(len(others)), known)
        changed = changes.q_values <= settings.edges.fdr
        share = known_share(changed, known[:, None], len(others), settings)
    table = link_table((changes.r_y, changes.r_x), changes.scores, changes.q_values, flags)
    module_of = {gene: module for module, genes in modules.items() for gene in genes}
    table = table.assign(gene=others, module=[module_of.get(gene, "") for gene in others])
    sets = {**modules, **{each.name: each.used for each in extracted.listed}}
    at_floor = extracted.study.levels["at_floor"].get(tested.gene, "")
    return Partners(
        gene=tested.gene,
        table=strongest_first(table_of(table, PARTNERS)),
        untested=tested.untested,
        p_value=changes.p_value,
        fdr=settings.edges.fdr,
        draws=changes.draws,
        switched_off=_GROUPS.index(at_floor) if at_floor else None,
        sets=list(_sets_of(table, sets, settings.edges.fdr, settings.test.alpha)),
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
            *("; ".join(fit.name for fit in each.sets if fit.change == way) for way in WAYS),
            "" if each.switched_off is None else _GROUPS[each.switched_off],
            each.untested,
        )
        for each in named
    ]
    return table_of(rows, PARTNER_SUMMARY)


def _sets_of(
    table: pd.DataFrame, sets: Mapping[str, list[str]], fdr: float, alpha: float
) -> Iterator[PartnerSet]:
    """By the hypergeometric law, among the genes that were tested."""
    changed = table["q_value"] <= fdr
    if not changed.any() or not sets:
        return
    place = {gene: at for at, gene in enumerate(table["gene"])}
    members = [np.array([place[g] for g in genes if g in place], int) for genes in sets.values()]
    lists = [np.flatnonzero(changed & table["change"].isin(words)) for words in WAYS.values()]
    names = list(sets)
    for way, shared, p_values in zip(WAYS, *overlaps(lists, members, len(table)), strict=True):
        q_values = adjusted(p_values)
        fitting = np.flatnonzero((q_values <= alpha) & (shared >= _FEWEST_IN_SET))
        for at in sorted(fitting, key=lambda at: p_values[at])[:_MOST_SETS]:
            yield PartnerSet(way, names[at], int(shared[at]), len(members[at]), float(q_values[at]))
