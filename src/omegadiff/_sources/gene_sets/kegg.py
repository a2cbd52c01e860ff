"""KEGG's replies as gene sets."""

import re
from collections.abc import Iterator
from pathlib import Path

from omegadiff._sources.files.streams import read_lines
from omegadiff._sources.gene_sets.gene_set import GeneSet, Member
from omegadiff._sources.genes.identifiers import sole_owners


def by_organism(entries: list[str]) -> dict[str, list[str]]:
    grouped: dict[str, list[str]] = {}
    for entry in entries:
        grouped.setdefault(entry.rstrip("0123456789"), []).append(entry)
    return grouped


def read_kegg(organism: str, entries: list[str], files: dict[str, Path]) -> list[GeneSet]:
    names, species = read_pathway_names(files.get(f"kegg names {organism}"))
    symbols = {_bare(r[0]): _symbols(r[-1]) for r in _rows(files.get(f"kegg genes {organism}"))}
    entrez = {_bare(r[0]): _bare(r[1]) for r in _rows(files.get(f"kegg entrez {organism}"))}
    unshared = sole_owners(symbols)

    def member(gene: str) -> Member:
        name, *former = symbols.get(gene) or [gene]
        ids = tuple(dict.fromkeys([entrez.get(gene, gene), re.sub(r"^(Dmel|CELE)_", "", gene)]))
        return Member(name, ids, tuple(alias for alias in former if alias in unshared))

    return [
        GeneSet(names.get(pathway, pathway), pathway, tuple(map(member, genes)), species)
        for entry in entries
        for pathway, genes in read_links(files[f"kegg {entry}"]).items()
    ]


def read_links(path: Path) -> dict[str, list[str]]:
    links: dict[str, list[str]] = {}
    for pathway, gene, *_ in _rows(path):
        links.setdefault(_bare(pathway), []).append(_bare(gene))
    return links


def read_pathway_names(path: Path | None) -> tuple[dict[str, str], str]:
    """Names by id, and the organism that KEGG adds to each: `Wnt ... - Homo sapiens (human)`."""
    names, organism = {}, ""
    for pathway, text, *_ in _rows(path):
        name, _dash, suffix = text.rpartition(" - ")
        names[_bare(pathway)], organism = name or text, suffix.partition(" (")[0] if name else ""
    return names, organism


def _rows(path: Path | None) -> Iterator[list[str]]:
    lines = read_lines(path, quiet=True) if path else iter(())
    return (line.split("\t") for line in lines if "\t" in line)


def _bare(entry: str) -> str:
    return entry.strip().split(":", 1)[-1]


def _symbols(text: str) -> list[str]:
    """From `WNT1, INT1; Wnt family member 1`. A gene without a symbol has only the description."""
    names = [name.strip() for name in re.split(r";(?!\d)", text)[0].split(",")]
    return [] if " " in names[0] else [name for name in names if name]
