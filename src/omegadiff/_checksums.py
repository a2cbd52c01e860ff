"""Telling whether a file has changed, without reading a large one through at every start."""

import hashlib
import os
import re
import time
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

_CLOCK_TICK_NS = 2 * 10**9  # the coarsest that file systems keep their times
_SMALL = 2**20  # bytes, which are read in a moment, so no stamp need be trusted
# These lie beside the counts in a folder. They are huge, and are never read.
_READS = re.compile(r"\.(bam|sam|cram|fastq|fq|bw|bigwig)(\.gz)?$", re.IGNORECASE)
# These programs write several tables for each sample. The first ending that is found is read.
PROGRAMS_TABLES = (
    *("genes.results", "quant.genes.sf", "quant.sf", "abundance.tsv", "readspergene.out.tab"),
    *("isoforms.results", "star_gene_counts.tsv"),
)


def sha256(path: str | os.PathLike[str]) -> str:
    """A folder's checksum covers the names and the content of its files."""
    if (path := Path(path)).is_dir():
        listed = [(file.relative_to(path).as_posix(), _part(file)) for file in files_in(path)]
        return hashlib.sha256(ascii(listed).encode()).hexdigest()
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def files_in(folder: Path) -> list[Path]:
    """The files that count as a folder's content: its own and its subfolders', unless hidden."""
    found = [*folder.glob("[!.]*"), *folder.glob("[!.]*/[!.]*")]
    for path in folder.glob("[!.]*/[!.]*/[!.]*"):  # as in sample/salmon/quant.sf
        if path.name.casefold().removesuffix(".gz").endswith(PROGRAMS_TABLES):
            found.append(path)
    return sorted(path for path in found if path.is_file())


def size_of(path: Path) -> int:
    """In bytes, of a file or of the files in a folder that could be read."""
    files = files_in(path) if path.is_dir() else [path]
    return sum(file.stat().st_size for file in files if not _READS.search(file.name))


def identify(path: Path) -> tuple[str, str]:
    """A file's checksum, and a stamp from the file system that changes whenever the file does."""
    if _is_large(statuses := _statuses(path)):
        # A second change within the same tick would leave the stamp as it is, so let that pass.
        age = time.time_ns() - max(status.st_ctime_ns for status in statuses)
        time.sleep(min(max(_CLOCK_TICK_NS - age, 0), _CLOCK_TICK_NS) / 1e9)
    stamp = stamp_of(path)
    return sha256(path), stamp


def is_unchanged(identified: Mapping[str, Any]) -> bool:
    """For a manifest's entry. Touching or copying is no change."""
    path = Path(identified["path"])
    stamp = stamp_of(path)
    if _is_large(_statuses(path)) and stamp == identified.get("stamp"):
        return True
    return bool(_checksum_of(path, stamp) == identified["sha256"])


def _part(file: Path) -> str:
    return "" if _READS.search(file.name) else sha256(file)


def _statuses(path: Path) -> list[os.stat_result]:
    return [each.stat() for each in (files_in(path) if path.is_dir() else [path])]


def _is_large(statuses: list[os.stat_result]) -> bool:
    return sum(status.st_size for status in statuses) > _SMALL


def stamp_of(path: Path) -> str:
    """Unlike the time of modification, that of the last change of status cannot be set by hand."""
    parts = (f"{s.st_size} {s.st_mtime_ns} {s.st_ctime_ns} {s.st_ino}" for s in _statuses(path))
    return ", ".join(parts)


@cache
def _checksum_of(path: Path, stamp: str) -> str:
    return sha256(path)
