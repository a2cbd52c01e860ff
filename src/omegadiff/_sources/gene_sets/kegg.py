"""The requests that a choice of KEGG pathways needs, and KEGG's replies as gene sets."""

import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from omegadiff._errors import OmegadiffError, suggestion
from omegadiff._sources.download.manifest import DownloadError, Entry
from omegadiff._sources.download.store import Downloads, Remote
from omegadiff._sources.files.streams import CutShortError, kind_of, read_lines
from omegadiff._sources.gene_sets.gene_set import GeneSet, Member
from omegadiff._sources.genes.identifiers import sole_owners

KEGG_PAUSE = 0.34  # KEGG allows three requests a second


def fetch_kegg(entries: list[str], store: Downloads) -> dict[str, Entry | None]:
    def remote(request: str) -> Remote:
        name = f"kegg-{request.replace('/', '-')}.tsv"
        url = f"{store.mirrors.address('kegg')}/{request}"
        return Remote(url, name, partial(_check_kegg, request), KEGG_PAUSE)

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
