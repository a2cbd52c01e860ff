"""The same genes in several comparisons or cohorts, whatever each one calls them."""

from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

from omegadiff._analysis.extracted import Extracted, Pathway
from omegadiff._sources.gene_sets.gene_set import Member
from omegadiff._study.gene_finder import GeneFinder

_FEWEST_GENES = 3  # two have one correlation, which makes no pattern


class SharedGenes(NamedTuple):
    names: list[str]  # as the part whose name comes first calls them, whatever the parts' order
    pathways: list[Pathway]  # each part's, with its genes in that order
    whole: list[bool]  # whether the part's own pathway is just that


def on_shared_genes(name: str, parts: list[Extracted]) -> SharedGenes | None:
    """All the `parts` have the pathway of this name. None if they share too few of its genes."""
    pathways, usable = [], []
    for part in parts:
        index = part.places[name]
        (pathway,) = part.pathways([index])
        kept = set(pathway.groups().genes)
        columns = part.columns_by_member(index).items()
        pathways.append(pathway)
        usable.append({member.upper(): column for member, column in columns if column in kept})
    lead = min(range(len(parts)), key=lambda place: parts[place].name)
    shared = [member for member in usable[lead] if all(member in own for own in usable)]
    if len(shared) < _FEWEST_GENES:
        return None
    names = [[own[member] for member in shared] for own in usable]
    return SharedGenes(
        names[lead],
        [replace(p, values=p.values[own]) for p, own in zip(pathways, names, strict=True)],
        [own == list(p.values.columns) for p, own in zip(pathways, names, strict=True)],
    )


def translation(source: Extracted, target: Extracted) -> dict[str, str]:
    """For each of the source's columns whose gene the target has, the target's column."""
    ids = defaultdict[str, list[str]](list)
    for kind in ("entrez", "ensembl", "symbol"):
        for name, columns in source.study.lookup[kind].items():
            for column in [] if isinstance(columns, str) else columns:
                ids[column].append(name)
    finder = GeneFinder(target.study, map(Member, source.study.lookup["symbol"]), typed=False)
    # Gene sets can link two kinds of id where neither study knows the other's.
    members = {column: member for member, column in _members(source)}
    by_member, own = dict(_members(target)), set(target.study.values.columns)

    def translated(column: str) -> str | None:
        if column in own:
            return column
        found = finder.find(Member(column, tuple(ids[column]))).columns
        return found[0] if found else by_member.get(members.get(column, ""))

    return {
        column: found for column in source.study.values.columns if (found := translated(column))
    }


def _members(part: Extracted) -> list[tuple[str, str]]:
    return [pair for index in part.testable() for pair in part.columns_by_member(index).items()]
