"""The pathways that a config asks for, from the files of a manifest."""

import re
from collections import Counter
from dataclasses import replace

from omegadiff._errors import OmegadiffError, listing, suggestion
from omegadiff._settings.pathways import PathwaySettings
from omegadiff._sources.download.manifest import Manifest, paths_by_role
from omegadiff._sources.files.text import squashed, tidy
from omegadiff._sources.gene_sets.gene_set import GeneSet, Member
from omegadiff._sources.gene_sets.gmt import read_gene_list, read_gmt
from omegadiff._sources.gene_sets.kegg import by_organism, read_kegg
from omegadiff._sources.genes.identifiers import split_ids, undo_dates


def read_gene_sets(pathways: PathwaySettings, manifest: Manifest) -> list[GeneSet]:
    """No two of the sets have the same name."""
    files = paths_by_role(manifest)
    if "genes" in files:
        return [_listed(files["genes"].stem, read_gene_list(files["genes"]), str(files["genes"]))]
    if genes := pathways.genes:
        if [gene.casefold() for gene in genes] == ["all"]:
            return [GeneSet("all genes", "", None)]
        return [_listed("gene list", genes, "pathways.genes")]
    if pathways.kegg:
        grouped = by_organism(pathways.kegg_entries()).items()
        sets = [s for organism, entries in grouped for s in read_kegg(organism, entries, files)]
    else:
        sets = read_gmt(files["gmt"])
    if pathways.collection:
        sets = [replace(gene_set, organism="Homo sapiens") for gene_set in sets]
    if pathways.select:
        source = pathways.gmt or pathways.collection or "KEGG"
        sets = [s for name in pathways.select for s in _select(name, sets, source)]
    return _named_apart(list(dict.fromkeys(sets)))


def _listed(name: str, cells: list[str], source: str) -> GeneSet:
    mended = undo_dates([tidy(cell) for cell in cells], source)
    # Spaces divide genes only where they are all there is; otherwise they mark a title or a note.
    if len(mended) == 1:
        mended = mended[0].split()
    genes = dict.fromkeys(gene for cell in mended for gene in split_ids(cell))
    if not genes:
        raise OmegadiffError(f"{source} lists no genes.")
    return GeneSet(name, "", tuple(map(Member, genes)))


def _select(wanted: str, sets: list[GeneSet], source: str) -> list[GeneSet]:
    exact = [s for s in sets if tidy(wanted) in (s.name, s.id)]
    key = _key(wanted)
    if found := exact or [s for s in sets if key and key in (_key(s.name), _key(s.id))]:
        return found
    holding = sorted((s.name for s in sets if key and key in _key(s.name)), key=len)
    near = suggestion(wanted, (name for s in sets for name in (s.name, s.id) if name))
    if holding:
        near += f" These have it in their names: {listing(holding, 5)}."
    near = near or f" It has {listing((s.name for s in sets), 5)}."
    raise OmegadiffError(f"pathways.select: {source} has no pathway {wanted!r}.{near}")


def _key(name: str) -> str:
    return squashed(re.sub(r"^HALLMARK[_ ]|%WikiPathways.*", "", name, flags=re.IGNORECASE))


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
