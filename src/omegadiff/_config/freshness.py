"""Two reasons to rerun that Snakemake cannot see.

It keeps the settings of past jobs in the working directory, so results that were made from another
one, or copied without it, would pass for up to date. And it does not watch the files that a
manifest lists. In either case a marker file is rewritten, which the first rules have as an input.
"""

import uuid
from pathlib import Path

from omegadiff._config.plan import Plan
from omegadiff._files import read_json, sha256, whole_file

_IDENTITY = Path(".snakemake", "omegadiff.id")


def markers(work: str, source: str | None = None) -> list[str]:
    """Before the first real run there are none."""
    paths = [_owner_marker(work), *([_files_marker(work, source)] if source else [])]
    return [str(path) for path in paths if path.is_file()]


def renew_markers(plan: Plan, dry_run: bool) -> None:
    if dry_run and not Path(plan.work).is_dir():
        return
    if not _IDENTITY.is_file():
        _write(_IDENTITY, uuid.uuid4().hex)
    # Snakemake's records go by a path as it is spelled.
    owner, marker = f"{_IDENTITY.read_text()} {plan.work!a}", _owner_marker(plan.work)
    if not marker.is_file() or marker.read_text() != owner:
        _write(marker, owner)
    for source in plan.sources:
        marker = _files_marker(plan.work, source)
        if not marker.is_file() or any(map(_outdated, marker.parent.glob("*_files.json"))):
            _write(marker, uuid.uuid4().hex)


def _owner_marker(work: str) -> Path:
    return Path(work, "_owner")


def _files_marker(work: str, source: str) -> Path:
    return Path(work, "_sources", source, "renewed")


def _outdated(manifest: Path) -> bool:
    return not all(
        Path(entry["path"]).is_file() and sha256(entry["path"]) == entry["sha256"]
        for entry in read_json(manifest)["files"]
    )


def _write(path: Path, text: str) -> None:
    with whole_file(path) as scratch:
        scratch.write_text(text)
