"""A public collection of pathways, for the study's own organism if its publisher has one."""

from pathlib import Path

from omegadiff._errors import OmegadiffError, listing, warn
from omegadiff._settings.pathways import PathwaySettings
from omegadiff._sources.download.manifest import DownloadError, Entry, without_password
from omegadiff._sources.download.store import Downloads, Remote, names_listed
from omegadiff._sources.gene_sets.gene_set import not_among
from omegadiff._sources.gene_sets.gmt import read_gmt
from omegadiff._sources.gene_sets.reactome import check_species_table, read_species_table
from omegadiff._sources.genes.organisms import HUMAN, MOUSE, ORGANISMS

HALLMARK_RELEASE = "2025.1"
_HALLMARK = {HUMAN: ("h", "Hs"), MOUSE: ("mh", "Mm")}
_FEWEST_OWN = 50  # the size of Hallmark, the smallest collection that covers the main pathways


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
