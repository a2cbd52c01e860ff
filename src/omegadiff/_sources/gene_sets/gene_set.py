"""A pathway as its source gives it, before it is matched to a study."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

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
