"""A pathway on the genes that all its comparisons or cohorts can use."""

from dataclasses import replace
from typing import NamedTuple

from omegadiff._analysis.extracted import Extracted, Pathway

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
