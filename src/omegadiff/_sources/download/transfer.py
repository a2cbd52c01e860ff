"""One address to one file: retries, resumption, a time-out on stalls and a content check."""

from dataclasses import dataclass
from pathlib import Path

import requests
import tenacity
import urllib3
from tqdm import tqdm

from omegadiff._errors import OmegadiffError
from omegadiff._progress import report_progress
from omegadiff._sources.download.manifest import Check, DownloadError
from omegadiff._sources.files.streams import MOST_BYTES, CutShortError, WebPageError, is_packed
from omegadiff._version import __version__

ATTEMPTS = 5  # give up after so many in a row that bring no new byte
MOST_ATTEMPTS = 50  # ends a transfer that gains a few bytes each time
FIRST_WAIT = 0.5  # seconds, doubled at each attempt
LONGEST_WAIT = 60.0  # whatever the server asks for, since a user is waiting
CONNECT_SECONDS = 10.0  # short, so that a machine with no connection soon hears so
STALL_SECONDS = 30.0  # long enough for a server to prepare a file on request


def transfer(url: str, part: Path, check: Check) -> None:
    """Leave a checked copy at `part`, or raise and leave nothing.

    After Ctrl-C, what has come so far stays there, and the next run resumes from it.
    """
    if part.exists() and not is_packed(part):
        part.unlink()  # if the file has changed since, no checksum would show a wrong join
    state = _Transfer(url, part, check)
    retrying = tenacity.Retrying(
        retry=tenacity.retry_if_exception_type(DownloadError),
        stop=state.gives_up,
        wait=state.pause,
        reraise=True,
    )
    try:
        retrying(state.attempt)
    except Exception:
        part.unlink(missing_ok=True)
        raise


@dataclass
class _Transfer:
    url: str
    part: Path
    check: Check
    validator: str = ""
    furthest: int = 0
    fruitless: int = 0
    error: DownloadError | None = None

    def attempt(self) -> None:
        try:
            self._attempt()
        except DownloadError as error:
            self.fruitless = 1 if self._size() > self.furthest else self.fruitless + 1
            self.error, self.furthest = error, max(self.furthest, self._size())
            raise

    def gives_up(self, call: tenacity.RetryCallState) -> bool:
        allowed = self.error.attempts if self.error else 0
        return self.fruitless >= allowed or call.attempt_number >= MOST_ATTEMPTS

    def pause(self, _: object) -> float:
        asked = self.error.wait if self.error else 0
        return min(max(FIRST_WAIT * 2 ** (self.fruitless - 1), asked), LONGEST_WAIT)

    def _attempt(self) -> None:
        try:
            resumed = self._receive()
        except urllib3.exceptions.HTTPError as error:
            if self._whole_anyway():  # the server stated too great a length
                return
            stalled = isinstance(error, urllib3.exceptions.TimeoutError)
            cause = f"stalled for {STALL_SECONDS:g} s" if stalled else "was cut short"
            raise DownloadError(f"the transfer {cause}", "broken", ATTEMPTS) from None
        except requests.RequestException as error:
            raise _connection_failure(error) from None
        try:
            self.check(self.part)
        except WebPageError:
            self.part.unlink()
            cause = "a web page came in place of the file (a CAPTCHA, a login or an error page)"
            raise DownloadError(cause, "blocked", 2) from None
        except CutShortError:
            # A first try may be short only because the server understated its length, so it is
            # kept and resumed. One that is still wrong after resuming is started afresh.
            if resumed:
                self.part.unlink()
            raise DownloadError("the file came cut short or damaged", "broken", ATTEMPTS) from None
        except DownloadError:
            raise
        except OmegadiffError as error:
            cause = str(error).replace(str(self.part), "what came").rstrip(".")
            raise DownloadError(cause, "blocked") from None

    def _receive(self) -> bool:
        """Write what the server sends, and say whether it was added to an earlier start."""
        have = self._size()
        headers = {"Accept-Encoding": "identity", "User-Agent": f"omegadiff/{__version__}"}
        if have:
            headers["Range"] = f"bytes={have}-"
            headers |= {"If-Range": self.validator} if self.validator else {}
        timeout = (CONNECT_SECONDS, STALL_SECONDS)
        with requests.get(self.url, headers=headers, stream=True, timeout=timeout) as reply:
            resumed = reply.status_code == 206
            continues = reply.headers.get("Content-Range", "").startswith(f"bytes {have}-")
            if reply.status_code == 416 or (resumed and not continues):
                self.part.unlink(missing_ok=True)
                raise DownloadError("the file came cut short or damaged", "broken", ATTEMPTS)
            if reply.status_code not in (200, 206):
                raise _status_failure(reply)
            self.validator = reply.headers.get("Last-Modified", "")
            self._write(reply, have if resumed else 0)
        return resumed

    def _write(self, reply: requests.Response, have: int) -> None:
        length = reply.headers.get("Content-Length", "")
        total = have + int(length) if length.isdecimal() else None
        name = self.part.stem.lstrip(".")
        bar = tqdm(
            desc=name, total=total, initial=have, unit="B", unit_scale=True, delay=2, mininterval=1
        )
        with self.part.open("ab" if have else "wb") as stream, bar:
            while chunk := reply.raw.read1(2**16, decode_content=False):
                if max(stream.tell(), total or 0) > MOST_BYTES:
                    raise DownloadError(f"it is over the limit of {MOST_BYTES:,} bytes", "blocked")
                stream.write(chunk)
                bar.update(len(chunk))
                report_progress(stream.tell() / total if total else None, name)

    def _whole_anyway(self) -> bool:
        try:
            if not self._size() or not is_packed(self.part):
                return False
            self.check(self.part)
        except OmegadiffError:
            return False
        return True

    def _size(self) -> int:
        return self.part.stat().st_size if self.part.exists() else 0


def _status_failure(reply: requests.Response) -> DownloadError:
    status = reply.status_code
    cause = f"the server answered {status} {reply.reason}".strip()
    if status in (400, 404, 410):
        return DownloadError(cause, "absent")
    asked = reply.headers.get("Retry-After", "")
    wait = float(asked) if asked.isdecimal() else 0
    if status in (408, 429) or status >= 500:
        return DownloadError(cause, "broken", ATTEMPTS, wait)
    # NCBI answers 403 for a moment when it is busy, and for good when a record is private.
    return DownloadError(cause, "blocked", ATTEMPTS - 1 if status == 403 else 1, wait)


def _connection_failure(error: requests.RequestException) -> DownloadError:
    errors = requests.exceptions
    if isinstance(error, errors.ReadTimeout):
        return DownloadError(f"the server stalled for {STALL_SECONDS:g} s", "broken", ATTEMPTS)
    if isinstance(error, errors.SSLError):
        cause = "its certificate was not trusted (behind a proxy, set REQUESTS_CA_BUNDLE)"
        return DownloadError(cause, "blocked")
    if isinstance(error, errors.ProxyError):
        return DownloadError("the proxy could not be reached, or refused", "blocked", 2)
    if not isinstance(error, errors.ConnectionError):
        return DownloadError("it is not an http or https address that leads to a file", "blocked")
    if "Connection aborted" in str(error):
        return DownloadError("the server dropped the connection", "broken", ATTEMPTS)
    return DownloadError("the server could not be reached (is this machine offline?)", "blocked", 2)
