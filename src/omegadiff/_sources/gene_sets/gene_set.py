"""A pathway as its source gives it, and choosing pathways by name or id."""

import re
from collections import defaultdict
from dataclasses import dataclass
from typing import Literal, NamedTuple

from omegadiff._errors import OmegadiffError, listing, suggestion
from omegadiff._sources.files.text import squashed, tidy

# How a member may be matched:
#   any            by its ids and its name, and failing that by a guess
#   no guess       only by its ids and its name as it stands
#   orthologue     only by its `ids`, which are those of its orthologue in the study's organism
#   no orthologue  not at all
#   pathogen       not at all: the gene is a virus's or a microbe's
Rule = Literal["any", "no guess", "orthologue", "no orthologue", "pathogen"]


class Member(NamedTuple):
    name: str  # as shown in the results
    ids: tuple[str, ...] = ()  # other names of the same gene, tried before `name`
    aliases: tuple[str, ...] = ()  # former symbols, tried last
    rule: Rule = "any"


@dataclass(frozen=True)
class GeneSet:
    name: str
    id: str
    members: tuple[Member, ...] | None  # None stands for every gene of the study
    organism: str = ""


def distinct_members(sets: list[GeneSet]) -> set[Member]:
    return set().union(*(gene_set.members or () for gene_set in sets))


def has_human_spelling(sets: list[GeneSet]) -> bool:
    """Whether most members are human Ensembl ids or symbols in capitals."""
    names = [member.name for member in distinct_members(sets)]
    human = sum(n.isupper() and (n.startswith("ENSG0") or not n.startswith("ENS")) for n in names)
    return 2 * human > len(names)


def select_sets(wanted: list[str], sets: list[GeneSet], source: str) -> list[GeneSet]:
    found = _found(wanted, sets)
    if lacking := [name for name in wanted if not found[name]]:
        raise _no_such_pathway(lacking[0], sets, source)
    return [gene_set for name in wanted for gene_set in found[name]]


def not_among(wanted: list[str], sets: list[GeneSet]) -> list[str]:
    return [name for name, found in _found(wanted, sets).items() if not found]


def _found(wanted: list[str], sets: list[GeneSet]) -> dict[str, list[GeneSet]]:
    exact, loose = defaultdict(list), defaultdict(list)
    for gene_set in sets:
        for name in {gene_set.name, gene_set.id} - {""}:
            exact[name].append(gene_set)
        for key in {_key(gene_set.name), _key(gene_set.id)} - {""}:
            loose[key].append(gene_set)
    return {name: exact[tidy(name)] or loose[_key(name)] for name in wanted}


def _no_such_pathway(wanted: str, sets: list[GeneSet], source: str) -> OmegadiffError:
    key = _key(wanted)
    holding = sorted((s.name for s in sets if key and key in _key(s.name)), key=len)
    near = suggestion(wanted, (name for s in sets for name in (s.name, s.id) if name))
    if holding:
        near += f" These have it in their names: {listing(holding, 5)}."
    near = near or f" It has {listing((s.name for s in sets), 5)}."
    return OmegadiffError(f"pathways.select: {source} has no pathway {wanted!r}.{near}")


def _key(name: str) -> str:
    """A Reactome pathway has one number in every species: R-HSA-195721 is R-MMU-195721."""
    name = re.sub(r"^R-[A-Z]{3}-(?=\d+$)", "R-", name, flags=re.IGNORECASE)
    return squashed(re.sub(r"^HALLMARK[_ ]|%WikiPathways.*", "", name, flags=re.IGNORECASE))
