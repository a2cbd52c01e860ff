"""The folder of kept downloads, shared by every analysis."""

import re
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from filelock import FileLock

from omegadiff._checksums import sha256
from omegadiff._errors import OmegadiffError, warn
from omegadiff._files import read_json, write_json
from omegadiff._sources.download.manifest import Entry, date_of, describe_file
from omegadiff._sources.download.transfer import Check, DownloadError, transfer
from omegadiff._sources.files.streams import read_lines


@dataclass(frozen=True)
class Remote:
    url: str
    name: str  # in the folder of downloads
    check: Check
    pause: float = 0  # seconds after the request, for a service that limits its rate


@dataclass(frozen=True)
class Downloads:
    folder: Path

    def kept(self, remote: Remote) -> Entry | None:
        """The file if it is here, downloaded earlier or put here by hand. Uses no network."""
        path = self.folder / remote.name
        if not path.is_file():
            return None
        entry, record = describe_file(path), self._record(remote)
        if record.get("sha256") == entry["sha256"]:
            return entry | {"url": record["url"], "date": record["date"]}
        try:
            remote.check(path)
        except OmegadiffError as error:
            if not record.get("sha256"):
                raise OmegadiffError(
                    f"{error} Replace it with {_shown(remote.url)}, or delete it."
                ) from None
            return None  # our own copy was damaged, so it is fetched again
        return entry

    def get(self, *remotes: Remote) -> Entry:
        """The first of these that is kept, or else the first that can be downloaded."""
        if entry := next(filter(None, map(self.kept, remotes)), None):
            return entry
        errors = []
        for remote in remotes:
            try:
                return self._download(remote)
            except DownloadError as error:
                if error.failure == "broken":
                    raise
                errors.append(error)
        raise next((error for error in errors if error.failure != "absent"), errors[0])

    def optional(self, remotes: Sequence[Remote], otherwise: str | None) -> Entry | None:
        """Go on without a file that cannot be had, but let no passing fault alter the results.

        `otherwise` is the warning for a file that is out of reach; None makes that fatal.
        """
        if not remotes:
            return None
        if all(self._record(remote) == {"absent": _shown(remote.url)} for remote in remotes):
            return next(filter(None, map(self.kept, remotes)), None)
        try:
            return self.get(*remotes)
        except DownloadError as error:
            if error.failure == "broken" or (error.failure == "blocked" and not otherwise):
                raise
            if error.failure == "blocked":
                warn(f"{otherwise} {error}")
                return None
        for remote in remotes:
            write_json(self._record_path(remote), {"absent": _shown(remote.url)})
        return None

    def _download(self, remote: Remote) -> Entry:
        path = self.folder / remote.name
        self._record_path(remote).parent.mkdir(parents=True, exist_ok=True)
        # Files of a rate-limited service share a lock, so that jobs keep the rate between them.
        lock = ".records/rate.lock" if remote.pause else f".records/{remote.name}.lock"
        with FileLock(self.folder / lock):
            if entry := self.kept(remote):
                return entry
            part = path.with_name(f".{path.name}.part")
            try:
                transfer(remote.url, part, remote.check)
            except DownloadError as error:
                remedy = (
                    f"Run again later, or download it elsewhere and save it as {path.absolute()}"
                )
                remedy = "" if error.failure == "absent" else f" {remedy}"
                message = f"Could not download {_shown(remote.url)}: {error}.{remedy}"
                raise DownloadError(message, error.failure) from None
            finally:
                time.sleep(remote.pause)
            record = {"url": _shown(remote.url), "date": date_of(part), "sha256": sha256(part)}
            write_json(self._record_path(remote), record)
            part.replace(path)
            return describe_file(path) | record  # after the renaming, which changes its stamp

    def _record_path(self, remote: Remote) -> Path:
        return self.folder / ".records" / f"{remote.name}.json"

    def _record(self, remote: Remote) -> Entry:
        path = self._record_path(remote)
        return read_json(path) if path.exists() else {}


def names_listed(url: str, pattern: str) -> list[str]:
    """What matches `pattern` in a page that lists files; nothing if there is no such page."""
    with tempfile.TemporaryDirectory() as folder:
        page = Path(folder, "listing")
        try:
            transfer(url, page, lambda _: None)
        except DownloadError as error:
            if error.failure == "absent":
                return []
            raise DownloadError(f"Could not list {_shown(url)}: {error}.", error.failure) from None
        return sorted(set(re.findall(pattern, "\n".join(read_lines(page, quiet=True)))))


def _shown(url: str) -> str:
    """An address without its password, since it goes into messages and the report."""
    return re.sub(r"//[^/@]*@", "//", url, count=1)
