"""The list of an analysis's input files, with where each came from and which could not be had.

The Snakefile asks about those before it plans the jobs, so nothing heavy is imported here.
"""

import hashlib
import re
from collections.abc import Callable, Mapping
from datetime import UTC, datetime
from functools import cache
from pathlib import Path
from typing import Literal, NotRequired, TypedDict

from omegadiff._checksums import identify
from omegadiff._errors import OmegadiffError
from omegadiff._files import read_json
from omegadiff._settings.config import Analysis
from omegadiff._settings.dataset import DatasetSettings
from omegadiff._settings.locations import Mirrors
from omegadiff._settings.pathways import PathwaySettings
from omegadiff._sources.files.streams import check_packing, kind_of

_WAIT_SECONDS = 3.0  # every run waits this long for a server that is down, before it plans its jobs

Check = Callable[[Path], object]
# absent: there is no such file; blocked: it cannot be had from here; broken: it may come next time.
Failure = Literal["absent", "blocked", "broken"]


class DownloadError(OmegadiffError):
    def __init__(self, message: str, failure: Failure, attempts: int = 1, wait: float = 0) -> None:
        super().__init__(message)
        self.failure, self.attempts, self.wait = failure, attempts, wait


class Entry(TypedDict):
    path: str
    url: str | None
    date: str
    sha256: str
    stamp: str
    role: NotRequired[str]  # given when it enters a manifest


class Missing(TypedDict):
    url: str
    folder: str  # where the file would be kept
    name: str
    listed: str  # if `url` is a list of files, text that the true list has
    mirrors: str  # a digest of the addresses that were in use


class Manifest(TypedDict):
    files: list[Entry]
    missing: list[Missing]  # optional downloads that could not be had
    organism: str  # of the study or the gene sets; empty if unknown
    study_organism: NotRequired[str]  # in the manifest of gene sets
    parts: NotRequired[list["Manifest"]]  # where it joins those of several sources of gene sets


def date_of(path: Path) -> str:
    """A download's date is when it arrived, and a local file's when it was last changed."""
    return datetime.fromtimestamp(path.stat().st_mtime, UTC).date().isoformat()


def describe_file(path: Path) -> Entry:
    checksum, stamp = identify(path)
    return Entry(path=str(path), url=None, date=date_of(path), sha256=checksum, stamp=stamp)


def local_entries(settings: DatasetSettings | PathwaySettings | Analysis) -> dict[str, Entry]:
    paths = {role: Path(path) for role, path in settings.local_files().items()}
    for path in paths.values():
        if kind_of(path) != "files":  # it refuses a file that is missing, empty or unreadable
            check_packing(path)
    return {role: describe_file(path) for role, path in paths.items()}


def as_manifest(
    entries: Mapping[str, Entry | None], missing: list[Missing], organism: str
) -> Manifest:
    files: list[Entry] = [{**entry, "role": role} for role, entry in entries.items() if entry]
    return Manifest(files=files, missing=missing, organism=organism)


def paths_by_role(manifest: Manifest) -> dict[str, Path]:
    return {entry["role"]: Path(entry["path"]) for entry in manifest["files"]}


def without_password(url: str) -> str:
    """An address as it may stand in messages, in the report and on disk."""
    return re.sub(r"//[^/@]*@", "//", url, count=1)


def can_be_completed(manifest: str, mirrors: Mirrors) -> bool:
    """Whether a file that was missing is now at its address, or was saved here by hand."""
    try:
        missing = read_json(manifest)["missing"]
    except (OSError, KeyError, ValueError):  # never run, or left by another version
        return False
    for each in missing:
        if each["mirrors"] != mirrors_key(mirrors) or any(Path(each["folder"]).glob(each["name"])):
            return True
        if _is_served(_with_password(each["url"], mirrors), each["listed"]):
            return True
    return False


def mirrors_key(mirrors: Mirrors) -> str:
    addresses = " ".join(without_password(mirrors.address(name)) for name in Mirrors.model_fields)
    return hashlib.sha256(addresses.encode()).hexdigest()[:12]


def _with_password(url: str, mirrors: Mirrors) -> str:
    for service in Mirrors.model_fields:
        host = re.match(r"\w+://[^/]*", mirrors.address(service))
        if host and url.startswith(plain := f"{without_password(host[0])}/"):
            return f"{host[0]}/{url.removeprefix(plain)}"
    return url


@cache
def _is_served(url: str, listed: str) -> bool:
    """One short request, with no retry: every run that follows will ask again."""
    import requests

    try:
        with requests.get(url, stream=True, timeout=_WAIT_SECONDS) as reply:
            start = next(reply.iter_content(2**18 if listed else 2**9), b"").lstrip()
    except requests.RequestException:
        return False
    is_right = listed.encode() in start if listed else start[:1] not in (b"", b"<")
    return reply.status_code == 200 and is_right
