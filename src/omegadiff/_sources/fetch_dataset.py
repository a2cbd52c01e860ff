"""Every download that a data set needs. Reading it afterwards uses no network."""

import re
from contextlib import suppress
from pathlib import Path

from omegadiff._errors import OmegadiffError
from omegadiff._settings.dataset import DatasetSettings
from omegadiff._settings.locations import Mirrors, accession
from omegadiff._sources.download.manifest import (
    DownloadError,
    Entry,
    Manifest,
    as_manifest,
    describe_file,
    local_entries,
)
from omegadiff._sources.download.store import Downloads, Remote, names_listed
from omegadiff._sources.files.archives import companion_names
from omegadiff._sources.files.streams import is_geo, kind_of
from omegadiff._sources.genes.gene_info import HUMAN, MOUSE, named_species, species
from omegadiff._sources.geo.addresses import Ncbi
from omegadiff._sources.geo.header import Header, SeveralPlatformsError, no_values, read_header


def fetch_dataset(dataset: DatasetSettings, mirrors: Mirrors, downloads: Path) -> Manifest:
    ncbi, store = Ncbi(mirrors.address("geo")), Downloads(Path(downloads), mirrors)
    platform = accession(dataset.platform) if dataset.platform else None
    remedy = "give them under dataset.annotation"
    organism = dataset.organism and named_species(dataset.organism, "dataset.organism", remedy)
    files = local_entries(dataset)
    if dataset.geo:
        files["file"] = _record(accession(dataset.geo), platform, ncbi, store)
    extra: dict[str, Entry | None] = {}
    path = Path(files["file"]["path"]) if "file" in files else None
    if path and kind_of(path) == "mtx":
        beside = companion_names(path.name, [file.name for file in path.parent.iterdir()], path)
        extra |= {role: describe_file(path.parent / name) for role, name in beside.items()}
    if path and is_geo(path):
        header, online = read_header(path, platform), dataset.geo is not None
        if header.kind == "series" and not header.has_values:
            extra["counts"] = _counts(header, ncbi, store)
        elif "annotation" not in files:
            extra["annotation"] = _annotation(header, ncbi, store, online)
        if not organism and (online or "counts" in extra):
            remotes = ncbi.gene_names(header.organism, counts="counts" in extra)
            otherwise = "Genes are matched by the study's own ids, without NCBI's gene names."
            extra["gene_names"] = store.optional(remotes, otherwise)
        organism = organism or species(header.organism)
    if dataset.organism:
        extra["gene_names"] = store.get(*ncbi.gene_names(dataset.organism))
    return as_manifest({**files, **extra}, store.missing, organism or "")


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
    matrices = [ncbi.matrix(name)]
    if platform:
        matrices.insert(0, ncbi.matrix(name, platform))
    if kept := next(filter(None, map(store.kept, [*matrices, ncbi.family(name)])), None):
        return kept
    try:
        return _matrix(name, platform, matrices, ncbi, store)
    except DownloadError as error:
        if error.failure == "broken":
            raise
        try:
            return store.get(ncbi.family(name))  # larger, but it holds the same values
        except DownloadError as second:
            raise (second if error.failure == "absent" else error) from None


def _matrix(
    name: str, platform: str | None, usual: list[Remote], ncbi: Ncbi, store: Downloads
) -> Entry:
    """The series matrix under its `usual` names, or else under one that its folder lists."""
    try:
        return store.get(*usual)
    except DownloadError as error:
        if error.failure != "absent":
            raise
        pattern = rf"{name}-(GPL\d+)_series_matrix\.txt"
        try:
            platforms = names_listed(f"{ncbi.folder(name)}/matrix/", pattern, name)
        except DownloadError:
            raise error from None
        if len(platforms) == 1 and not platform:
            return store.get(ncbi.matrix(name, platforms[0]))
        if platforms and platform not in platforms:
            raise SeveralPlatformsError(name, dict.fromkeys(platforms, ""), platform) from None
        raise


def _annotation(header: Header, ncbi: Ncbi, store: Downloads, online: bool) -> Entry | None:
    platform = header.platform
    if header.has_genes or header.kind == "platform" or not re.fullmatch(r"GPL\d+", platform):
        return None
    if header.kind == "dataset":
        otherwise = "Genes are named by the data set's own IDENTIFIER column."
        return store.optional([ncbi.annotation(platform)], otherwise) if online else None
    remotes = [ncbi.annotation(platform), ncbi.platform_record(platform)]
    if re.fullmatch(r"GSE\d+", header.name):
        remotes.append(ncbi.family(header.name))  # it has the platform's table too
    otherwise = "The probes have no genes until dataset.annotation is set."
    return store.optional(remotes, otherwise, needed=online)


def _counts(header: Header, ncbi: Ncbi, store: Downloads) -> Entry:
    name = header.name
    if not re.fullmatch(r"GSE\d+", name):
        raise OmegadiffError(no_values(header))
    try:
        if entry := _ncbi_counts(name, header.organism, ncbi, store):
            return entry
        cause = "NCBI lists no counts for it."
    except DownloadError as error:
        if error.failure != "absent":
            raise OmegadiffError(
                f"NCBI may have counts for {name}, but they could not be fetched. {error} "
                f"{no_values(header)}"
            ) from None
        cause = str(error)
    raise OmegadiffError(f"{no_values(header)} {cause}")


def _ncbi_counts(name: str, organism: str, ncbi: Ncbi, store: Downloads) -> Entry | None:
    """The file's name holds the genome's, which for most organisms only the download page gives."""

    def of_genome(genome: str) -> Entry:
        return store.get(ncbi.counts(name, f"{name}_raw_counts_{genome}_NCBI.tsv.gz"))

    if organism == HUMAN:
        return of_genome("GRCh38.p13")
    pattern = rf"{name}_raw_counts_([\w.]+)_NCBI\.tsv\.gz"
    genomes = re.findall(pattern, " ".join(path.name for path in store.folder.glob(f"{name}_*")))
    try:
        genomes = genomes or names_listed(f"{ncbi.site}/download/?acc={name}", pattern, name)
    except DownloadError:
        if organism == MOUSE:  # NCBI lets scripts fetch a file even while the page has a CAPTCHA
            with suppress(DownloadError):
                return of_genome("GRCm39")
        raise
    return of_genome(genomes[0]) if genomes else None
