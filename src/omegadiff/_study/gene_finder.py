"""Finding one member of a pathway among a study's genes, and saying how it was found."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from omegadiff._errors import listing
from omegadiff._sources.gene_sets.gene_set import Member
from omegadiff._sources.genes.gene_info import FLY, RENAMED, species
from omegadiff._sources.genes.identifiers import (
    LOCUS_TAG,
    folded,
    ids_in_name,
    kind_of_id,
    mitochondrial_genes,
)
from omegadiff._study.study import Study

SYMBOL, ORTHOLOGUE = "symbol", "orthologue"
OTHER_SPELLING, FORMER_SYMBOL = "other spelling", "former symbol"  # the two guesses
NOT_IN_STUDY = "not in the study"

_EXACT = {"symbol": SYMBOL, "entrez": "Entrez id", "ensembl": "Ensembl id", "feature": "row name"}
_DATABASES = {"FB": "FlyBase id", "WB": "WormBase id"}
_NEVER = {"pathogen": "a pathogen's gene", "no orthologue": "has no published orthologue"}


class Match(NamedTuple):
    columns: list[str]
    how: str = ""  # empty if the study does not have the gene
    reason: str = ""  # why there are no columns


class GeneFinder:
    """Ids are tried first, then names as they stand, and guesses last."""

    def __init__(self, study: Study, members: Iterable[Member], typed: bool) -> None:
        """`typed` says that the members are the user's own list, and not a collection's."""
        self._lookup, self._typed = study.lookup, typed
        # In a fly, dl and Dl are different genes.
        self._case_matters = species(study.record.source.get("organism", "")) == FLY
        self._spellings: dict[str, dict[str, list[str]]] = {}
        for kind in ("symbol", "feature", "alias"):
            self._spellings[kind] = defaultdict(list)
            for name in study.lookup[kind]:
                self._spellings[kind][folded(name)].append(name)
        self._mitochondrial_members = mitochondrial_genes(member.name for member in members)
        own = mitochondrial_genes(study.lookup["symbol"])
        self._mitochondrial_symbols = {official: name for name, official in own.items()}

    def find(self, member: Member) -> Match:
        if member.rule in _NEVER:
            return Match([], reason=_NEVER[member.rule])
        for kind, names, how in self._candidates(member):
            if len(names) > 1:
                return Match([], how, f"fits {listing(names)} equally well")
            if names and (found := self._lookup[kind].get(names[0])):
                if isinstance(found, str):
                    return Match([], how, found)
                return Match(found, self._allowing_for_renaming(how, names[0], found[0]))
        return Match([], reason=NOT_IN_STUDY)

    def former_name(self, column: str) -> str:
        """The study's own name for a column that was given a newer symbol, or nothing."""
        return str(self._lookup.get(RENAMED, {}).get(column, ""))

    def _candidates(self, member: Member) -> Iterator[tuple[str, list[str], str]]:
        """In order: a kind of id, the study's names that may be the member, and the way there."""
        ids = [kind_of_id(name) for name in member.ids]
        if member.rule == "orthologue":
            yield from ((kind, [name], ORTHOLOGUE) for kind, name in ids)
            return
        ids += dict.fromkeys([kind_of_id(member.name), *ids_in_name(member.name)])
        for kind, name in ids:
            database = _DATABASES.get(name[:2]) if kind == "ensembl" else None
            yield kind, [name], database or _EXACT[kind]
        if official := self._mitochondrial_members.get(member.name):
            yield "symbol", [self._mitochondrial_symbols.get(official, "")], "mitochondrial name"
        # A number is an Entrez id, and must not match a numbered probe, unless the user typed it
        # for a study that has no Entrez ids.
        numbers_too = self._typed and not self._lookup["entrez"]
        words = [name for kind, name in ids if kind != "entrez" or numbers_too]
        for word in words:
            yield "feature", [word], _EXACT["feature"]
            if LOCUS_TAG.fullmatch(word):
                yield from ((k, self._spelt_like(k, word), "locus tag") for k in self._spellings)
        if member.rule == "any":
            yield from self._guesses(words, member.aliases)

    def _guesses(
        self, words: list[str], aliases: tuple[str, ...]
    ) -> Iterator[tuple[str, list[str], str]]:
        if not self._case_matters:
            for kind in ("symbol", "feature"):
                yield from ((kind, self._spelt_like(kind, word), OTHER_SPELLING) for word in words)
        for word in words:
            # A former symbol in another case is two guesses at once: too many, unless it was typed.
            loosely = self._typed and not self._case_matters
            yield "alias", self._spelt_like("alias", word) if loosely else [word], FORMER_SYMBOL
        yield from (("symbol", [alias], FORMER_SYMBOL) for alias in aliases)

    def _spelt_like(self, kind: str, word: str) -> list[str]:
        return [word] if word in self._lookup[kind] else self._spellings[kind].get(folded(word), [])

    def _allowing_for_renaming(self, how: str, name: str, column: str) -> str:
        """A column that owes its symbol and ids to a former symbol is itself a guess."""
        return FORMER_SYMBOL if self.former_name(column) not in ("", name) else how
