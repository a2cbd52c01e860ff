"""Which gene sets or stretches of chromosome a list of genes falls in."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from omegadiff._analysis.extracted import Extracted
from omegadiff._analysis.modules.find import Search
from omegadiff._errors import warn
from omegadiff._results.modules import HUBS, Name
from omegadiff._sources.gene_sets.gene_set import GeneSet, distinct_members
from omegadiff._sources.genes.gene_info import PLACE
from omegadiff._stats.arrays import Integers
from omegadiff._stats.overlap import overlaps
from omegadiff._study.gene_finder import GeneFinder

Genes = Collection[str]

_FEWEST_SHARED = 3  # two genes of one family are in many sets together
_CHANCE = 0.05  # that any list fits any set by chance
_LEAST_COVERED = 0.25  # of a module's genes; a set with fewer of them describes only a corner
_BAND = re.compile(r"(\w+[pq])(\d+)?")  # as in 17p13.1


class Fit(NamedTuple):
    name: str  # of the gene set
    genes: int  # that it shares with the list
    p_value: float


def fits(lists: Sequence[Genes], sets: Mapping[str, Genes], universe: pd.Index) -> list[list[Fit]]:
    """For each list, the sets that it is over-represented in, by Bonferroni's rule; best first."""
    place = {gene: number for number, gene in enumerate(universe)}

    def places(genes: Genes) -> Integers:
        return np.array(sorted({place[gene] for gene in genes if gene in place}), int)

    shared, pvalues = overlaps(
        list(map(places, lists)), list(map(places, sets.values())), len(place)
    )
    clear = (shared >= _FEWEST_SHARED) & (pvalues * pvalues.size <= _CHANCE)
    names = list(sets)
    found = [
        [
            Fit(names[at], int(shared[row, at]), float(pvalues[row, at]))
            for at in np.flatnonzero(own)
        ]
        for row, own in enumerate(clear)
    ]
    return [sorted(own, key=lambda fit: (fit.p_value, fit.name)) for own in found]


def known_sets(
    parts: Sequence[Extracted], named_by: Mapping[str, list[GeneSet]]
) -> dict[str, set[str]]:
    """The analysis's pathways and the sets of `modules.named_by`, as columns of the study."""
    # The comparisons within one value of `groups.by` have the same genes.
    distinct = {part.settings.groups.value: part for part in parts}.values()
    sets = defaultdict(set)
    for part in distinct:
        for pathway in part.listed:
            sets[pathway.name].update(pathway.used)
    for source, gene_sets in named_by.items():
        members = distinct_members(gene_sets)
        finders = [GeneFinder(part.study, members, typed=False) for part in distinct]
        columns = {m: [c for finder in finders for c in finder.find(m).columns] for m in members}
        if not any(columns.values()):
            warn(
                f"modules.named_by: no gene of {source} is in the study, so it names no module. "
                "Check that both are of one organism. If their kinds of gene id differ, set "
                "dataset.organism."
            )
        for gene_set in gene_sets:
            own = {column for member in gene_set.members or () for column in columns[member]}
            sets.setdefault(gene_set.name, own)
    return dict(sets)


def module_names(
    found: Search, parts: Sequence[Extracted], sets: Mapping[str, Genes]
) -> dict[str, Name]:
    stretches = defaultdict(set)
    for part in parts:
        for gene, place in part.study.lookup.get(PLACE, {}).items():
            for stretch in _stretches(str(place)):
                stretches[stretch].add(gene)
    names = {}
    fitting = fits(list(found.modules.values()), {**stretches, **sets}, found.genes)
    for (key, genes), own in zip(found.modules.items(), fitting, strict=True):
        if best := next((fit for fit in own if fit.genes >= _LEAST_COVERED * len(genes)), None):
            source: Literal["gene set", "chromosome"] = (
                "gene set" if best.name in sets else "chromosome"
            )
            names[key] = Name(text=best.name, source=source, genes=best.genes)
        else:
            names[key] = Name(text=", ".join(genes[:HUBS]), source="hubs")
    return names


def _stretches(place: str) -> list[str]:
    """Those that hold a gene. `place` is its band, or else its chromosome."""
    band = _BAND.match(place)
    chromosome = band[1][:-1] if band else place
    within = [f"chromosome {part}" for part in (band[1], band[0])] if band else []
    if chromosome == "MT":
        return ["mitochondrial genome"]
    if chromosome == "Y":  # its genes go together because of the samples' sex, whatever their band
        return ["sex chromosomes"]
    return ["sex chromosomes" if chromosome == "X" else f"chromosome {chromosome}", *within]
