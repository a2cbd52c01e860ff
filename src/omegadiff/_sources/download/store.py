"""The folder of kept downloads, shared by every analysis."""

import re
import tempfile
import time
import uuid
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from omegadiff._checksums import sha256
from omegadiff._errors import OmegadiffError, warn
from omegadiff._files import in_turn, read_json, write_json
from omegadiff._settings.locations import Mirrors
from omegadiff._sources.download.manifest import (
    Check,
    DownloadError,
    Entry,
    Missing,
    date_of,
    describe_file,
    mirrors_key,
    without_password,
)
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
    mirrors: Mirrors
    missing: list[Missing] = field(default_factory=list)  # what this job went on without

    def kept(self, remote: Remote) -> Entry | None:
        """The file if it is here, downloaded earlier or put here by hand. Uses no network."""
        path = self.folder / remote.name
        if not path.is_file():
            return None
        entry, record = describe_file(path), self._record(remote)
        if record.get("sha256") == entry["sha256"]:
            return {**entry, "url": record["url"], "date": record["date"]}
        try:
            remote.check(path)
        except OmegadiffError as error:
            if not record.get("sha256"):
                raise OmegadiffError(
                    f"{error} Replace it with {without_password(remote.url)}, or delete it."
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

    def optional(
        self, remotes: Sequence[Remote], otherwise: str, *, needed: bool = False
    ) -> Entry | None:
        """Go on without a file that cannot be had, with the warning `otherwise`.

        A passing fault, such as a 503, is raised, so that it cannot change the results. If the
        file is `needed`, so is every fault but the server's word that there is no such file.
        """
        if not remotes:
            return None
        try:
            self._recall_absence(remotes)
            return self.get(*remotes)
        except DownloadError as error:
            if error.failure == "broken" or (error.failure == "blocked" and needed):
                raise
            warn(f"{otherwise} {error}")
        for remote in remotes:
            self.note_missing(remote.url, remote.name)
        return None

    def note_missing(self, url: str, name: str, listed: str = "") -> None:
        """`name` may hold `*`. With `listed`, `url` is a page on which that text should stand."""
        url, folder, key = without_password(url), str(self.folder), mirrors_key(self.mirrors)
        self.missing.append(Missing(url=url, folder=folder, name=name, listed=listed, mirrors=key))

    def _recall_absence(self, remotes: Sequence[Remote]) -> None:
        """Release 0.1.0 recorded a 404. It is believed once more, so its folders rerun offline."""
        if any((self.folder / remote.name).is_file() for remote in remotes):
            return
        if all("absent" in self._record(remote) for remote in remotes):
            for remote in remotes:
                self._record_path(remote).unlink(missing_ok=True)
            url = without_password(remotes[0].url)
            raise DownloadError(f"An earlier run found nothing at {url}.", "absent")

    def _download(self, remote: Remote) -> Entry:
        # Here, so that a job whose files are all on disk loads no HTTP library.
        from omegadiff._sources.download.transfer import transfer

        path, url = self.folder / remote.name, without_password(remote.url)
        # Files of a rate-limited service share a lock, so that jobs keep the rate between them.
        lock = ".records/rate.lock" if remote.pause else f".records/{remote.name}.lock"
        with in_turn(self.folder / lock) as is_alone:
            if entry := self.kept(remote):
                return entry
            part = path.with_name(f".{path.name}.part")
            if not is_alone:  # another job may be fetching the same file
                part = part.with_suffix(f".part{uuid.uuid4().hex}")
            try:
                transfer(remote.url, part, remote.check)
            except DownloadError as error:
                message = f"Could not download {url}: {error}."
                if error.failure != "absent":
                    message += " Run again later, or download it elsewhere and save it as "
                    message += str(path.absolute())
                raise DownloadError(message, error.failure) from None
            finally:
                time.sleep(remote.pause)
            record = {"url": url, "date": date_of(part), "sha256": sha256(part)}
            write_json(self._record_path(remote), record)
            part.replace(path)
            return {**describe_file(path), "url": url}  # the renaming has changed its stamp

    def _record_path(self, remote: Remote) -> Path:
        return self.folder / ".records" / f"{remote.name}.json"

    def _record(self, remote: Remote) -> dict[str, str]:
        path = self._record_path(remote)
        return read_json(path) if path.exists() else {}


def names_listed(url: str, pattern: str, subject: str) -> list[str]:
    """What matches `pattern` in a page that lists files; nothing if there is no such page.

    The true page mentions `subject`, even if it lists no such file.
    """
    from omegadiff._sources.download.transfer import transfer

    with tempfile.TemporaryDirectory() as folder:
        page = Path(folder, "listing")
        try:
            transfer(url, page, partial(_check_listing, pattern, subject))
        except DownloadError as error:
            if error.failure == "absent":
                return []
            raise DownloadError(
                f"Could not list {without_password(url)}: {error}.", error.failure
            ) from None
        return sorted(set(re.findall(pattern, "\n".join(read_lines(page, quiet=True)))))


def _check_listing(pattern: str, subject: str, page: Path) -> None:
    text = "\n".join(read_lines(page, quiet=True))
    is_other = subject not in text or re.search("captcha|checking your browser", text, re.I)
    if is_other and not re.search(pattern, text):
        page.unlink()
        cause = "another page came in place of the list (a CAPTCHA, a login or an error page)"
        raise DownloadError(cause, "blocked", 2)
