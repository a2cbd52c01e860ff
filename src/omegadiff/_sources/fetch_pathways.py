"""Every download that a choice of pathways needs. Reading them afterwards uses no network."""

import hashlib
from pathlib import Path

from omegadiff._errors import OmegadiffError, listing, warn
from omegadiff._settings.locations import Mirrors, is_address
from omegadiff._settings.pathways import PathwaySettings
from omegadiff._sources.download.manifest import (
    DownloadError,
    Entry,
    Manifest,
    as_manifest,
    local_entries,
    without_password,
)
from omegadiff._sources.download.store import Downloads, Remote, names_listed
from omegadiff._sources.gene_sets.gene_set import (
    GeneSet,
    distinct_members,
    has_human_spelling,
    not_among,
)
from omegadiff._sources.gene_sets.gmt import read_gmt
from omegadiff._sources.gene_sets.kegg import fetch_kegg
from omegadiff._sources.gene_sets.reactome import (
    check_species_table,
    is_human_reactome,
    read_species_table,
)
from omegadiff._sources.genes.gene_info import (
    HUMAN,
    MOUSE,
    ORGANISMS,
    GeneTable,
    named_species,
    species,
)
from omegadiff._sources.geo.addresses import Ncbi
from omegadiff._sources.read_gene_sets import published_sets

# Their symbols have small letters, so a file of symbols in capitals is not of their genes.
_SMALL_LETTERS = (MOUSE, "Rattus norvegicus", "Danio rerio")

HALLMARK_RELEASE = "2025.1"
_HALLMARK = {HUMAN: ("h", "Hs"), MOUSE: ("mh", "Mm")}
_FEWEST_OWN = 50  # the size of Hallmark, the smallest collection that covers the main pathways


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


def fetch_collection(
    pathways: PathwaySettings, organism: str, store: Downloads
) -> tuple[dict[str, Entry], str]:
    """The collection's file by its role, and its organism: `organism`, or failing that human."""
    name, failure = str(pathways.collection), None
    if organism != HUMAN:
        try:
            if own := _own_collection(pathways, organism, store):
                return own, organism
        except DownloadError as error:
            if error.failure == "broken" or pathways.organism:
                raise
            failure = error
        if pathways.organism:
            raise OmegadiffError(
                f"The collection {name} does not have these pathways for {organism}. "
                "Leave pathways.organism out to use the human ones."
            )
    try:
        if not (remote := _remote(name, HUMAN, store)):
            raise OmegadiffError(
                f"WikiPathways lists no file of human pathways. {_by_hand(HUMAN, store)}"
            )
        human = store.get(remote)
    except DownloadError as error:
        raise (failure or error) from None
    if failure:
        warn(f"Human pathways are used, as those of {organism} could not be had. {failure}")
    return {"gmt": human}, HUMAN


def _own_collection(
    pathways: PathwaySettings, organism: str, store: Downloads
) -> dict[str, Entry] | None:
    if not (remote := _remote(str(pathways.collection), organism, store)):
        return None
    try:
        entry = store.get(remote)
    except DownloadError:
        store.note_missing(remote.url, remote.name)
        raise
    path, is_table = Path(entry["path"]), pathways.collection == "reactome"
    sets = read_species_table(path, organism) if is_table else read_gmt(path)
    if not sets:
        return None
    if lacking := not_among(pathways.select or [], sets):
        warn(f"Human pathways are used, as those of {organism} do not include {listing(lacking)}.")
        return None
    is_chosen = pathways.select or pathways.organism
    if not is_chosen and not is_table and len(sets) < _FEWEST_OWN:
        few = f"The collection {pathways.collection} has only {len(sets)} pathways for {organism}"
        if _human_has_more(str(pathways.collection), len(sets), organism, store):
            warn(f"{few}, so the human ones are used. Set pathways.organism to use its own.")
            return None
        warn(f"{few}. Another collection may have more.")
    return {"reactome_table" if is_table else "gmt": entry}


def _human_has_more(name: str, count: int, organism: str, store: Downloads) -> bool:
    """And whether its pathways can be carried over to the organism."""
    if not ORGANISMS[organism].has_orthologues:
        return False
    try:
        remote = _remote(name, HUMAN, store)
        return remote is not None and len(read_gmt(Path(store.get(remote)["path"]))) > count
    except DownloadError:
        return False


def _remote(name: str, organism: str, store: Downloads) -> Remote | None:
    if name == "wikipathways":
        return _wikipathways(organism, store)
    if name == "reactome":
        is_human = organism == HUMAN
        file = "ReactomePathways.gmt.zip" if is_human else "NCBI2Reactome_All_Levels.txt"
        check = read_gmt if is_human else check_species_table
        return Remote(f"{store.mirrors.address('reactome')}/{file}", file, check)
    if organism not in _HALLMARK:
        return None
    collection, code = _HALLMARK[organism]
    release = f"{HALLMARK_RELEASE}.{code}"
    file = f"{collection}.all.v{release}.symbols.gmt"
    return Remote(f"{store.mirrors.address('msigdb')}/{release}/{file}", file, read_gmt)


def _wikipathways(organism: str, store: Downloads) -> Remote | None:
    """The file's name holds the date of a monthly release. Once one is kept, it is the one used."""
    folder, pattern = store.mirrors.address("wikipathways"), _wikipathways_file(organism)
    files = [path.name for path in store.folder.glob(pattern)]
    try:
        files = files or names_listed(f"{folder}/", pattern.replace("*", r"\d{8}"), "wikipathways-")
    except DownloadError as error:
        store.note_missing(f"{folder}/", pattern, listed="wikipathways-")
        raise DownloadError(f"{error} {_by_hand(organism, store)}", error.failure) from None
    return Remote(f"{folder}/{max(files)}", max(files), read_gmt) if files else None


def _wikipathways_file(organism: str) -> str:
    return f"wikipathways-*-gmt-{organism.replace(' ', '_')}.gmt"


def _by_hand(organism: str, store: Downloads) -> str:
    folder = without_password(store.mirrors.address("wikipathways"))
    file = _wikipathways_file(organism)
    return f"Download {file} from {folder}/ and save it in {store.folder.absolute()}"
