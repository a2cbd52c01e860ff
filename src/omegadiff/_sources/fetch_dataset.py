"""Every download that a data set needs. Reading it afterwards uses no network."""

import re
from pathlib import Path

from omegadiff._errors import OmegadiffError, listing
from omegadiff._settings.dataset import DatasetSettings
from omegadiff._settings.locations import accession
from omegadiff._settings.mirrors import Mirrors
from omegadiff._sources.download.manifest import Entry, Manifest, as_manifest, local_entries
from omegadiff._sources.download.store import Downloads, names_listed
from omegadiff._sources.download.transfer import DownloadError
from omegadiff._sources.files.streams import kind_of
from omegadiff._sources.genes.organisms import HUMAN, ORGANISMS, species
from omegadiff._sources.geo.addresses import Ncbi
from omegadiff._sources.geo.header import Header, SeveralPlatformsError, read_header
from omegadiff._sources.geo.read import no_values


def fetch_dataset(dataset: DatasetSettings, mirrors: Mirrors, downloads: Path) -> Manifest:
    ncbi, store = Ncbi(mirrors.address("geo")), Downloads(Path(downloads))
    platform = accession(dataset.platform) if dataset.platform else None
    organism = dataset.organism
    if organism and not species(organism):
        raise OmegadiffError(
            f"dataset.organism is {organism!r}. Gene names can be fetched for "
            f"{listing(ORGANISMS, 20)}; for others, give them under dataset.annotation."
        )
    files = local_entries(dataset)
    if dataset.geo:
        files["file"] = _record(accession(dataset.geo), platform, ncbi, store)
    extra: dict[str, Entry | None] = {}
    path = Path(files["file"]["path"])
    if kind_of(path) in ("soft", "series_matrix"):
        header, online = read_header(path, platform), dataset.geo is not None
        if header.kind == "series" and not header.has_values:
            extra["counts"] = _counts(header, ncbi, store)
        elif "annotation" not in files:
            extra["annotation"] = _annotation(header, ncbi, store, online)
        if not organism and (online or "counts" in extra):
            remotes = ncbi.gene_names(header.organism, counts="counts" in extra)
            extra["gene_names"] = store.optional(
                remotes, "Genes are matched by the study's own ids."
            )
    if organism:
        extra["gene_names"] = store.get(*ncbi.gene_names(organism))
    return as_manifest({**files, **extra})


def _record(name: str, platform: str | None, ncbi: Ncbi, store: Downloads) -> Entry:
    try:
        if name.startswith("GDS"):
            return store.get(ncbi.dataset(name))
        return _series(name, platform, ncbi, store)
    except DownloadError as error:
        if error.failure != "absent":
            raise
        raise OmegadiffError(
            f"GEO has no public record {name}: it is mistyped, or still private. {error}"
        ) from None


def _series(name: str, platform: str | None, ncbi: Ncbi, store: Downloads) -> Entry:
    matrices = [ncbi.matrix(name, platform)] * bool(platform) + [ncbi.matrix(name)]
    if kept := next(filter(None, map(store.kept, [*matrices, ncbi.family(name)])), None):
        return kept
    try:
        return store.get(*matrices)
    except DownloadError as error:
        if error.failure != "absent":
            raise
    platforms = names_listed(f"{ncbi.folder(name)}/matrix/", rf"{name}-(GPL\d+)_series_matrix\.txt")
    if len(platforms) == 1 and not platform:
        return store.get(ncbi.matrix(name, platforms[0]))
    if platforms and platform not in platforms:
        raise SeveralPlatformsError(name, dict.fromkeys(platforms, ""), platform)
    return store.get(ncbi.family(name))


def _annotation(header: Header, ncbi: Ncbi, store: Downloads, online: bool) -> Entry | None:
    platform = header.platform
    if header.has_genes or header.kind == "platform" or not re.fullmatch(r"GPL\d+", platform):
        return None
    if header.kind == "dataset":
        otherwise = "Genes are named by the data set's own IDENTIFIER column."
        return store.optional([ncbi.annotation(platform)], otherwise) if online else None
    remotes = [ncbi.annotation(platform), ncbi.platform_record(platform)]
    if re.fullmatch(r"GSE\d+", header.name):
        remotes.append(ncbi.family(header.name))  # holds the platform's table, and meets no CAPTCHA
    otherwise = "The probes have no genes until dataset.annotation is set."
    return store.optional(remotes, None if online else otherwise)


def _counts(header: Header, ncbi: Ncbi, store: Downloads) -> Entry:
    name = header.name
    if not re.fullmatch(r"GSE\d+", name):
        raise OmegadiffError(no_values(header))
    try:
        if header.organism == HUMAN:
            files = [f"{name}_raw_counts_GRCh38.p13_NCBI.tsv.gz"]
        else:  # the file's name holds the genome's, which only the series' download page gives
            files = [path.name for path in store.folder.glob(f"{name}_raw_counts_*_NCBI.tsv.gz")]
            pattern = rf"{name}_raw_counts_[\w.]+_NCBI\.tsv\.gz"
            files = files or names_listed(f"{ncbi.site}/download/?acc={name}", pattern)
        if files:
            return store.get(ncbi.counts(name, files[0]))
        cause = "NCBI lists no counts for it."
    except DownloadError as error:
        cause = str(error)
    raise OmegadiffError(f"{no_values(header)} {cause}")
