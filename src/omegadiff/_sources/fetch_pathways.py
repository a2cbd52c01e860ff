"""Every download that a choice of pathways needs. Reading them afterwards uses no network."""

import hashlib
from functools import partial
from pathlib import Path

from omegadiff._errors import OmegadiffError, suggestion
from omegadiff._settings.locations import is_address
from omegadiff._settings.mirrors import Mirrors
from omegadiff._settings.pathways import PathwaySettings
from omegadiff._sources.download.manifest import Entry, Manifest, as_manifest, local_entries
from omegadiff._sources.download.store import Downloads, Remote, names_listed
from omegadiff._sources.download.transfer import DownloadError
from omegadiff._sources.files.streams import CutShortError, kind_of, read_lines
from omegadiff._sources.gene_sets.gmt import read_gmt
from omegadiff._sources.gene_sets.kegg import by_organism, read_links, read_pathway_names

KEGG_PAUSE = 0.34  # KEGG allows three requests a second
HALLMARK_RELEASE = "2025.1.Hs"


def fetch_pathways(pathways: PathwaySettings, mirrors: Mirrors, downloads: Path) -> Manifest:
    store = Downloads(Path(downloads))
    files: dict[str, Entry | None] = {**local_entries(pathways)}
    if pathways.kegg:
        files |= _kegg(pathways.kegg_entries(), mirrors.address("kegg"), store)
    elif pathways.collection:
        files["gmt"] = store.get(_collection(pathways.collection, mirrors, store))
    elif is_address(url := pathways.gmt or ""):
        name = f"pathways-{hashlib.sha256(url.encode()).hexdigest()[:12]}.gmt"
        files["gmt"] = store.get(Remote(url, name, read_gmt))
    return as_manifest(files)


def _collection(name: str, mirrors: Mirrors, store: Downloads) -> Remote:
    if name == "reactome":
        file = "ReactomePathways.gmt.zip"
        return Remote(f"{mirrors.address('reactome')}/{file}", file, read_gmt)
    if name == "hallmark":
        file = f"h.all.v{HALLMARK_RELEASE}.symbols.gmt"
        return Remote(f"{mirrors.address('msigdb')}/{HALLMARK_RELEASE}/{file}", file, read_gmt)
    # The file's name holds the date of a monthly release. A kept one is never replaced unasked.
    folder, pattern = mirrors.address("wikipathways"), "wikipathways-*-gmt-Homo_sapiens.gmt"
    by_hand = f"Download {pattern} from {folder}/ and save it in {store.folder.absolute()}"
    try:
        files = [path.name for path in store.folder.glob(pattern)]
        files = files or names_listed(f"{folder}/", pattern.replace("*", r"\d{8}"))
    except DownloadError as error:
        raise OmegadiffError(f"{error} {by_hand}") from None
    if not files:
        raise OmegadiffError(f"WikiPathways lists no file of human pathways. {by_hand}")
    return Remote(f"{folder}/{max(files)}", max(files), read_gmt)


def _kegg(entries: list[str], base: str, store: Downloads) -> dict[str, Entry | None]:
    def remote(request: str) -> Remote:
        name = f"kegg-{request.replace('/', '-')}.tsv"
        return Remote(f"{base}/{request}", name, partial(_check_kegg, request), KEGG_PAUSE)

    files: dict[str, Entry | None] = {}
    for organism, its_entries in by_organism(entries).items():
        names = store.optional([remote(f"list/pathway/{organism}")], "Pathways go by their ids.")
        genes: list[str] = []
        for entry in its_entries:
            request = f"link/{organism}/{'pathway' if entry == organism else entry}"
            try:
                files[f"kegg {entry}"] = links = store.get(remote(request))
            except DownloadError as error:
                raise _no_such_pathway(entry, names, error) from None
            genes += [g for members in read_links(Path(links["path"])).values() for g in members]
        files[f"kegg names {organism}"] = names
        otherwise = "KEGG's genes are matched by id alone."
        files[f"kegg genes {organism}"] = store.optional([remote(f"list/{organism}")], otherwise)
        if not all(gene.isdecimal() for gene in genes):  # KEGG uses locus tags for this organism
            conversion = remote(f"conv/ncbi-geneid/{organism}")
            files[f"kegg entrez {organism}"] = store.optional([conversion], otherwise)
    return files


def _no_such_pathway(entry: str, names: Entry | None, error: DownloadError) -> OmegadiffError:
    if error.failure != "absent":
        return error
    known = read_pathway_names(Path(names["path"]))[0] if names else {}
    near = suggestion(entry, known)
    for pathway, name in known.items():
        near = near.replace(repr(pathway), f"{pathway} ({name})")
    return OmegadiffError(f"KEGG has no genes for {entry!r}.{near} {error}")


def _check_kegg(request: str, path: Path) -> None:
    if not any(map(str.strip, read_lines(path, quiet=True))):  # its answer to an unknown id
        raise DownloadError("the reply was empty", "absent")
    kind_of(path)
    if "\t" not in next(filter(None, read_lines(path, quiet=True))):
        raise OmegadiffError(f"{path} is not KEGG's reply to {request}.")
    if not all("\t" in line for line in read_lines(path, quiet=True) if line.strip()):
        raise CutShortError(f"{path} is cut short.")
