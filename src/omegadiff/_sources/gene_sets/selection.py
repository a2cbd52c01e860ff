"""Choosing pathways by name or id."""

import re
from collections import defaultdict

from omegadiff._errors import OmegadiffError, listing, suggestion
from omegadiff._sources.files.text import squashed, tidy
from omegadiff._sources.gene_sets.gene_set import GeneSet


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
