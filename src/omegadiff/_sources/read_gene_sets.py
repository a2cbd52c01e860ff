"""The pathways that a config asks for, from the files of a manifest.

Those of another organism are carried over to the study's, by the orthologues that NCBI publishes.
"""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from omegadiff._errors import OmegadiffError
from omegadiff._settings.pathways import PathwaySettings
from omegadiff._sources.download.manifest import Manifest, paths_by_role
from omegadiff._sources.files.streams import read_blocks
from omegadiff._sources.files.text import tidy
from omegadiff._sources.gene_sets.gene_set import GeneSet, Member, distinct_members, select_sets
from omegadiff._sources.gene_sets.gmt import holds_sets, read_gene_list, read_gmt
from omegadiff._sources.gene_sets.kegg import by_organism, read_kegg
from omegadiff._sources.gene_sets.reactome import (
    is_human_reactome,
    mark_pathogens,
    read_species_table,
)
from omegadiff._sources.genes.gene_info import HUMAN, ORGANISMS, Gene, GeneTable
from omegadiff._sources.genes.identifiers import (
    kind_of_id,
    mitochondrial_genes,
    split_ids,
    undo_dates,
)


def read_gene_sets(
    pathways: PathwaySettings, manifest: Manifest, given: list[GeneSet] | None = None
) -> list[GeneSet]:
    """No two of the sets have the same name. `given` sets take the place of `pathways.gmt`."""
    files = paths_by_role(manifest)
    if "genes" in files and holds_sets(files["genes"]):
        return _named_apart(read_gmt(files["genes"]))
    if "genes" in files:
        return [_listed(files["genes"].stem, read_gene_list(files["genes"]), str(files["genes"]))]
    if genes := pathways.genes:
        if [gene.casefold() for gene in genes] == ["all"]:
            return [GeneSet("all genes", "", None)]
        return [_listed("gene list", genes, "pathways.genes")]
    sets = published_sets(pathways, files, manifest.get("organism", ""), given)
    if pathways.select:
        sets = select_sets(pathways.select, sets, pathways.gmt or pathways.collection or "KEGG")
    sets = _named_apart(list(dict.fromkeys(sets)))
    if "orthologues" in files:
        source, target = manifest["organism"], manifest["study_organism"]
        pairs = read_orthologues(files["orthologues"], source, target)
        tables = GeneTable(files["gene_set_names"]), GeneTable(files["orthologue_names"])
        return carried_over(sets, tables[0], pairs, tables[1], target)
    if "gene_set_names" in files:
        return with_names(sets, GeneTable(files["gene_set_names"]))
    return sets


def published_sets(
    pathways: PathwaySettings,
    files: dict[str, Path],
    organism: str,
    given: list[GeneSet] | None = None,
) -> list[GeneSet]:
    """Every set of a collection, a GMT file or KEGG. `organism` is for those that name none."""
    if pathways.kegg:
        grouped = by_organism(pathways.kegg_entries()).items()
        return [s for code, entries in grouped for s in read_kegg(code, entries, files)]
    if "reactome_table" in files:
        return read_species_table(files["reactome_table"], organism)
    sets = given or read_gmt(files["gmt"])
    if pathways.collection == "reactome" or is_human_reactome(sets):
        sets = mark_pathogens(sets)
    return [replace(s, organism=s.organism or organism) for s in sets] if organism else sets


def _listed(name: str, cells: list[str], source: str) -> GeneSet:
    mended = undo_dates([tidy(cell) for cell in cells], source)
    # A single line of genes may have spaces between them. In a longer list, spaces mark a title.
    if len(mended) == 1:
        mended = re.split(r"\s+(?!\(\d+\))", mended[0])
    genes = dict.fromkeys(gene for cell in mended for gene in split_ids(cell))
    if not genes:
        raise OmegadiffError(f"{source} lists no genes.")
    return GeneSet(name, "", tuple(map(Member, genes)))


def _named_apart(sets: list[GeneSet]) -> list[GeneSet]:
    times = Counter(gene_set.name for gene_set in sets)
    taken, named = set(times), []
    for gene_set in sets:
        name, number = gene_set.name, 0
        if times[name] > 1:
            name = f"{name} ({gene_set.id})" if gene_set.id else name
            while name in taken:
                name = f"{gene_set.name} ({(number := number + 1)})"
            taken.add(name)
        named.append(replace(gene_set, name=name))
    return named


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
