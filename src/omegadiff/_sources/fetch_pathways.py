"""Every download that a choice of pathways needs. Reading them afterwards uses no network."""

import hashlib
from pathlib import Path

from omegadiff._settings.locations import is_address
from omegadiff._settings.mirrors import Mirrors
from omegadiff._settings.pathways import PathwaySettings
from omegadiff._sources.download.manifest import (
    Entry,
    Manifest,
    as_manifest,
    local_entries,
)
from omegadiff._sources.download.store import Downloads, Remote
from omegadiff._sources.gene_sets.fetch_collection import fetch_collection
from omegadiff._sources.gene_sets.gene_set import GeneSet, distinct_members, has_human_spelling
from omegadiff._sources.gene_sets.gmt import read_gmt
from omegadiff._sources.gene_sets.kegg import fetch_kegg
from omegadiff._sources.gene_sets.reactome import is_human_reactome
from omegadiff._sources.genes.gene_info import GeneTable
from omegadiff._sources.genes.organisms import HUMAN, MOUSE, ORGANISMS, named_species, species
from omegadiff._sources.geo.addresses import Ncbi
from omegadiff._sources.read_gene_sets import published_sets

# Their symbols have small letters, so a file of symbols in capitals is not of their genes.
_SMALL_LETTERS = (MOUSE, "Rattus norvegicus", "Danio rerio")


def fetch_pathways(
    pathways: PathwaySettings,
    mirrors: Mirrors,
    downloads: Path,
    study_organism: str = "",
    given: list[GeneSet] | None = None,
) -> Manifest:
    """`study_organism` is one of `ORGANISMS`, or empty if the study is of another or unknown.

    `given` sets take the place of the file `pathways.gmt`, which is then only a name for them.
    """
    ncbi, store = Ncbi(mirrors.address("geo")), Downloads(Path(downloads), mirrors)
    files: dict[str, Entry | None] = {**local_entries(pathways)}
    organism = ""
    if pathways.organism:
        organism = named_species(pathways.organism, "pathways.organism", "leave it out")
    if pathways.kegg:
        files |= fetch_kegg(pathways.kegg_entries(), store)
    elif pathways.collection:
        wanted = organism or study_organism or HUMAN
        collection, organism = fetch_collection(pathways, wanted, store)
        files |= collection
    elif is_address(url := pathways.gmt or ""):
        name = f"pathways-{hashlib.sha256(url.encode()).hexdigest()[:12]}.gmt"
        files["gmt"] = store.get(Remote(url, name, read_gmt))
    may_differ = pathways.kegg or (pathways.gmt and study_organism != HUMAN)
    if study_organism and not organism and may_differ:
        paths = {role: Path(entry["path"]) for role, entry in files.items() if entry}
        sets = published_sets(pathways, paths, "", given)
        organism = _organism_of(sets, study_organism, ncbi, store)
    if _are_paired(organism, study_organism):
        files |= _orthologues(organism, study_organism, ncbi, store)
    elif organism != HUMAN and pathways.collection in ("reactome", "wikipathways"):
        otherwise = "The pathways' genes are matched by Entrez id alone."
        files["gene_set_names"] = store.optional(ncbi.gene_names(organism), otherwise)
    return {**as_manifest(files, store.missing, organism), "study_organism": study_organism}


def _organism_of(sets: list[GeneSet], study_organism: str, ncbi: Ncbi, store: Downloads) -> str:
    """What the sets say or show that they are of; empty if they may be of the study's organism."""
    if named := {gene_set.organism for gene_set in sets} - {""}:
        return (species(named.pop()) or "") if len(named) == 1 else ""
    if study_organism not in _SMALL_LETTERS:
        return HUMAN if is_human_reactome(sets) and has_human_spelling(sets) else ""
    names = [member.name for member in distinct_members(sets)]
    if 2 * sum(map(str.isdecimal, names)) <= len(names):
        return HUMAN if has_human_spelling(sets) else ""
    otherwise = "The gene sets' Entrez ids are taken to be of the study's organism."
    if not (entry := store.optional(ncbi.gene_names(study_organism), otherwise)):
        return ""
    own = GeneTable(Path(entry["path"])).by_entrez
    return "" if 2 * sum(name in own for name in names) > len(names) else HUMAN


def _are_paired(first: str, second: str) -> bool:
    """Whether NCBI publishes orthologues between the two."""
    others = {first, second} - {HUMAN}
    if HUMAN not in (first, second) or not others or "" in others:
        return False
    return ORGANISMS[others.pop()].has_orthologues


def _orthologues(source: str, target: str, ncbi: Ncbi, store: Downloads) -> dict[str, Entry | None]:
    """All three files, or none."""
    wanted = {
        "orthologues": [ncbi.orthologues()],
        "gene_set_names": ncbi.gene_names(source),
        "orthologue_names": ncbi.gene_names(target),
    }
    files: dict[str, Entry | None] = {}
    for role, remotes in wanted.items():
        files[role] = store.optional(remotes, "NCBI's orthologues could not be used.")
        if not files[role]:
            return {}
    return files
