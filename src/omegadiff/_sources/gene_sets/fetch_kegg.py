"""The requests that a choice of KEGG pathways needs."""

from functools import partial
from pathlib import Path

from omegadiff._errors import OmegadiffError, suggestion
from omegadiff._sources.download.manifest import Entry
from omegadiff._sources.download.store import Downloads, Remote
from omegadiff._sources.download.transfer import DownloadError
from omegadiff._sources.files.streams import CutShortError, kind_of, read_lines
from omegadiff._sources.gene_sets.kegg import by_organism, read_links, read_pathway_names

KEGG_PAUSE = 0.34  # KEGG allows three requests a second


def fetch_kegg(entries: list[str], base: str, store: Downloads) -> dict[str, Entry | None]:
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
    if not any(map(str.strip, read_lines(path, quiet=True))):  # KEGG's reply to an unknown id
        raise DownloadError("the reply was empty", "absent")
    kind_of(path)
    if "\t" not in next(filter(None, read_lines(path, quiet=True))):
        raise OmegadiffError(f"{path} is not KEGG's reply to {request}.")
    if not all("\t" in line for line in read_lines(path, quiet=True) if line.strip()):
        raise CutShortError(f"{path} is cut short.")
