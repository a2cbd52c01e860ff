"""Carrying gene sets over to the study's organism, by the orthologues that NCBI publishes."""

import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from omegadiff._sources.files.streams import read_blocks
from omegadiff._sources.gene_sets.gene_set import GeneSet, Member, distinct_members
from omegadiff._sources.genes.gene_info import Gene, GeneTable
from omegadiff._sources.genes.identifiers import kind_of_id, mitochondrial_genes
from omegadiff._sources.genes.organisms import HUMAN, ORGANISMS


def read_orthologues(path: Path, source: str, target: str) -> dict[str, str]:
    """Entrez ids of `source`, each with its orthologue's. One of the two organisms is human.

    The file gives each pair once, and for nearly all of them the human gene comes first.
    """
    human, other = ORGANISMS[HUMAN].taxon, ORGANISMS[target if source == HUMAN else source].taxon
    pairs = {}
    for block in read_blocks(path, quiet=True):
        # Each pattern starts with plain text, which is quick to find among millions of lines.
        for found in re.finditer(rf"\tOrtholog\t{other}\t(\d+)", block):
            start = block.rfind("\n", 0, found.start()) + 1
            taxon, gene = block[start : found.start()].split("\t")
            if taxon == str(human):
                pairs[gene] = found[1]
        swapped = re.findall(rf"\n{other}\t(\d+)\tOrtholog\t{human}\t(\d+)", f"\n{block}")
        pairs |= {gene: its for its, gene in swapped}
    return pairs if source == HUMAN else {its: gene for gene, its in pairs.items()}


def with_names(sets: list[GeneSet], table: GeneTable) -> list[GeneSet]:
    """Give each Entrez id its symbol and Ensembl id, since the study may have only those."""

    def named(member: Member) -> Member:
        gene = table.by_entrez.get(member.name)
        return (
            Member(gene.symbol, (gene.entrez, *gene.ensembl), rule="no guess") if gene else member
        )

    return _changed(sets, named)


def carried_over(
    sets: list[GeneSet], source: GeneTable, pairs: dict[str, str], target: GeneTable, organism: str
) -> list[GeneSet]:
    """Replace `source`'s genes by their orthologues in `organism`, whose table is `target`.

    Sets that turn out not to be of `source`'s genes are left as they are.
    """
    members = distinct_members(sets)
    genes = {member: _gene_of(member, source) for member in members}
    if 2 * sum(map(bool, genes.values())) <= len(members):
        return sets
    # These are the same genes in every vertebrate, whether or not the file pairs them.
    mitochondrial = mitochondrial_genes(member.name for member in members)

    def orthologue(member: Member) -> Member:
        gene = genes[member]
        if member.rule == "pathogen":
            return member
        if gene and (its := target.by_entrez.get(pairs.get(gene.entrez, ""))):
            name = gene.symbol if member.name.isdecimal() else member.name
            return Member(name, (its.entrez, *its.ensembl, its.symbol), rule="orthologue")
        if not gene or member.name in mitochondrial:
            return member
        return member._replace(rule="no orthologue")

    return [replace(gene_set, organism=organism) for gene_set in _changed(sets, orthologue)]


def _gene_of(member: Member, table: GeneTable) -> Gene | None:
    found = (table.find(*kind_of_id(name)) for name in (*member.ids, member.name))
    return next(filter(None, found), None)


def _changed(sets: list[GeneSet], change: Callable[[Member], Member]) -> list[GeneSet]:
    new = {member: change(member) for member in distinct_members(sets)}
    return [replace(s, members=tuple(new[member] for member in s.members or ())) for s in sets]
