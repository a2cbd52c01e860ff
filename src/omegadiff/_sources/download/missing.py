"""Downloads that a job went on without, and whether a later run could have them.

The Snakefile asks this before it plans the jobs, so nothing heavy is imported here.
"""

import hashlib
import re
from functools import cache
from pathlib import Path
from typing import Any, TypedDict

from omegadiff._files import read_json
from omegadiff._settings.mirrors import Mirrors

_WAIT_SECONDS = 3.0


class Missing(TypedDict):
    url: str
    folder: str  # where the file would be kept
    name: str
    listed: str  # if `url` is a list of files, text that the true list has


def without_password(url: str) -> str:
    """An address as it may stand in messages, in the report and on disk."""
    return re.sub(r"//[^/@]*@", "//", url, count=1)


def recorded(missing: list[Missing], mirrors: Mirrors) -> list[dict[str, Any]]:
    """As a manifest holds them."""
    return [
        {**each, "url": without_password(each["url"]), "mirrors": _key(mirrors)} for each in missing
    ]


def can_be_completed(manifest: str, mirrors: Mirrors) -> bool:
    """Whether a file that was missing is now at its address, or was saved here by hand."""
    try:
        missing = read_json(manifest)["missing"]
    except (OSError, KeyError, ValueError):  # never run, or left by another version
        return False
    for each in missing:
        if each["mirrors"] != _key(mirrors) or any(Path(each["folder"]).glob(each["name"])):
            return True
        if _is_served(_with_password(each["url"], mirrors), each["listed"]):
            return True
    return False


def _key(mirrors: Mirrors) -> str:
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
