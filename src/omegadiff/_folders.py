"""Replacing the results in a folder that may also hold the user's own files.

The results come in sets, such as the report with its tables and figures, or the check. Each set is
listed in the hidden folder `.omegadiff`, with every file's checksum. A file is replaced only if it
is listed, and removed only if it also still has that checksum. The Snakefile reads the lists, so
nothing heavy is imported.
"""

import contextlib
import os
import re
import shutil
from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass, field
from pathlib import Path

from omegadiff._checksums import sha256
from omegadiff._errors import OmegadiffError, listing
from omegadiff._files import WORK, in_turn, read_json, write_json

_LISTS = ".omegadiff"
_ANY_CONTENT = ""

# Releases 0.1.0 and 0.2.0 kept no list. For each set: a file that shows it to be theirs, and the
# names that they wrote.
_UNLISTED = {
    "report": (
        "pathways/.snakemake_timestamp",
        r"report\.html|(pathways|pathway_genes|comparisons)\.tsv|effects\.(png|svg|pdf)"
        r"|pathways/\.snakemake_timestamp|pathways/[a-z0-9_]+-[0-9a-f]{12}/"
        r"((edges|genes|path)\.tsv|test\.json|network\.graphml"
        r"|(network|diagnostics|correlations)\.(png|svg|pdf))",
    ),
    "check": ("check_false_alarms.tsv", r"check\.html|check_(false_alarms|power|forecast)\.tsv"),
}


@dataclass(frozen=True)
class _Listing:
    files: list[list[str]] = field(default_factory=list)  # each is a relative path and a checksum
    made_from: str = ""
    inside: str = ""


@contextlib.contextmanager
def replacing(
    folder: Path, kind: str = "report", *, made_from: str = "", inside: str = ""
) -> Iterator[Path]:
    """Yield an empty folder, whose files replace the set `kind` if the block succeeds.

    `made_from` identifies the settings and inputs. `inside` is for a part of a joint result, and is
    the way from that result's folder to this one.
    """
    staged = folder / _LISTS / f"{kind}.new"
    with in_turn(folder / _LISTS / "lock"):
        shutil.rmtree(staged, ignore_errors=True)  # left by a process that was killed
        try:
            staged.mkdir()
            yield staged
            _move_in(staged, folder, kind, _Listing(_files_under(staged), made_from, inside))
        except OSError as error:
            if error.errno:
                error.filename = str(error.filename or staged).replace(str(staged), str(folder))
            raise
        finally:
            shutil.rmtree(staged, ignore_errors=True)


def refuse_users_files(folder: Path, kind: str, names: Iterable[str]) -> None:
    """Raise an error if writing these files of the set would replace a file that is not its own."""
    in_the_way = set()
    for name in set(names) - listed_files(folder, kind):
        if os.path.lexists(folder / name):
            in_the_way.add(name)
        in_the_way |= {str(each) for each in Path(name).parents[:-1] if (folder / each).is_file()}
    if in_the_way:
        raise OmegadiffError(
            f"The results would replace {listing(sorted(in_the_way))} in {folder.resolve()}, which "
            "omegadiff has no record of writing. Choose another folder, or move that away."
        )


def listed_files(folder: Path, kind: str) -> set[str]:
    return {name for name, _ in _listing(folder, kind).files}


def withdraw(folder: Path, kind: str, unless_made_from: str | None = None) -> None:
    """Remove a set, and the folder too if nothing else is in it."""
    if not is_outdated(folder, kind, unless_made_from):
        return
    with in_turn(folder / _LISTS / "lock"):
        if is_outdated(folder, kind, unless_made_from):  # it may have been replaced meanwhile
            _remove(folder, _listing(folder, kind).files)
            _list_file(folder, kind).unlink(missing_ok=True)
    # Only a part that has no successor, since a job may be about to write any other folder.
    if unless_made_from is None and not any((folder / _LISTS).glob("*.list")):
        shutil.rmtree(folder / _LISTS)
        _remove_if_empty(folder)


def is_whole(folder: Path, kind: str, made_from: str) -> bool:
    listed = _listing(folder, kind)
    present = ((folder / name).is_file() for name, _ in listed.files)
    return listed.made_from == made_from and all(present)


def is_outdated(folder: Path, kind: str, made_from: str | None) -> bool:
    """Whether the folder holds such a set, made from anything else."""
    listed = _listing(folder, kind)
    return bool(listed.files) and listed.made_from != made_from


def parts_inside(folder: Path) -> list[str]:
    """The folders that were written as parts of this one. A user's copy of one is not a part."""
    parts = []
    for inner in sorted([*folder.glob("*/"), *folder.glob("*/*/")]):
        way = inner.relative_to(folder).as_posix()
        if os.path.isfile(_list_file(inner, "report")):  # noqa: PTH113  (a folder may be private)
            is_part = _listing(inner, "report").inside == way
        else:
            was_worked_on = (folder.parent / WORK / folder.name / way / "receipts").is_dir()
            is_part = was_worked_on and bool(_listing(inner, "report").files)
        if is_part:
            parts.append(way)
    return parts


def _move_in(staged: Path, folder: Path, kind: str, new: _Listing) -> None:
    refuse_users_files(folder, kind, [name for name, _ in new.files])
    old = _listing(folder, kind).files
    # If the process is killed from here on, the set is not whole and every file of it is listed.
    write_json(_list_file(folder, kind), asdict(_Listing(old + new.files, inside=new.inside)))
    names = sorted((name for name, _ in new.files), key=_is_page)
    # The page goes first and comes last, so that it never stands beside another run's tables.
    for page in filter(_is_page, names):
        (folder / page).unlink(missing_ok=True)
    kept = set(names)
    _remove(folder, [entry for entry in old if entry[0] not in kept])
    for name in names:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (staged / name).replace(folder / name)
    write_json(_list_file(folder, kind), asdict(new))


def _is_page(name: str) -> bool:
    return name.endswith(".html")


def _remove(folder: Path, files: list[list[str]]) -> None:
    for name, checksum in files:
        path = folder / name
        if path.is_file() and checksum in (_ANY_CONTENT, sha256(path)):
            path.unlink()
        for parent in Path(name).parents[:-1]:
            _remove_if_empty(folder / parent)


def _remove_if_empty(folder: Path) -> None:
    with contextlib.suppress(OSError):
        folder.rmdir()


def _files_under(folder: Path) -> list[list[str]]:
    paths = sorted(path for path in folder.rglob("*") if path.is_file())
    return [[path.relative_to(folder).as_posix(), sha256(path)] for path in paths]


def _list_file(folder: Path, kind: str) -> Path:
    return folder / _LISTS / f"{kind}.list"


def _listing(folder: Path, kind: str) -> _Listing:
    try:
        listed = _Listing(**read_json(_list_file(folder, kind)))
    except (OSError, TypeError, ValueError):
        return _Listing(_unlisted_files(folder, kind))
    # A folder may come from someone else, and its list must not reach outside it.
    paths = [Path(name) for name, _ in listed.files]
    return _Listing() if any(path.anchor or ".." in path.parts for path in paths) else listed


def _unlisted_files(folder: Path, kind: str) -> list[list[str]]:
    if kind not in _UNLISTED:
        return []
    sign, pattern = _UNLISTED[kind]
    if not os.path.isfile(folder / sign):  # noqa: PTH113  (a folder may be private)
        return []
    paths = [path for depth in ("*", "pathways/*", "pathways/*/*") for path in folder.glob(depth)]
    names = [path.relative_to(folder).as_posix() for path in paths]
    return [[name, _ANY_CONTENT] for name in names if re.fullmatch(pattern, name)]
