"""Unpacking to a scratch folder, for archives and for readers that need a plain file."""

import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from lzma import LZMAError
from pathlib import Path, PurePosixPath
from shutil import copyfileobj
from tempfile import TemporaryDirectory
from typing import Any

from omegadiff._checksums import files_in
from omegadiff._errors import OmegadiffError, caught_warnings, warn
from omegadiff._sources.files.streams import CutShortError, check_size, is_packed, read_chunks

_Member = tuple[int, Callable[[], Any]]  # its size, and how to open it


@contextmanager
def plain_file(path: Path) -> Iterator[Path]:
    if not is_packed(path) and path.suffix not in (".gz", ".bz2"):  # SciPy believes such a name
        yield path
        return
    with TemporaryDirectory(prefix="omegadiff-") as scratch:
        with (plain := Path(scratch, "unpacked")).open("wb") as stream:
            stream.writelines(read_chunks(path))
        yield plain


@contextmanager
def chosen_files(path: Path, choose: Callable[[list[str]], list[str]]) -> Iterator[dict[str, Path]]:
    """Those of a folder's, a tar's or a zip's files that `choose` picks from all their names."""
    if path.is_dir():
        names = [file.relative_to(path).as_posix() for file in files_in(path)]
        files = {name: path / name for name in choose(names)}
        _check_together(path, files.values(), sum(file.stat().st_size for file in files.values()))
        yield files
        return
    with TemporaryDirectory(prefix="omegadiff-") as scratch:
        files = {}
        with _members(path) as members:
            chosen = choose(sorted(name for name in members if _is_ordinary(name)))
            for name in sorted(chosen, key=list(members).index):  # a packed tar is slow to go back
                files[name] = Path(scratch, name)
                files[name].parent.mkdir(parents=True, exist_ok=True)
                with members[name][1]() as source, files[name].open("wb") as target:
                    copyfileobj(source, target)
        with _renaming(scratch, str(path)):
            _check_together(path, files.values(), path.stat().st_size)
            yield {name: files[name] for name in chosen}


def _check_together(path: Path, files: Iterable[Path], packed: int) -> None:
    """Packed files may each keep within the limits, and yet pass them between them."""
    total = 0
    for file in files:
        for size in map(len, read_chunks(file)) if is_packed(file) else [file.stat().st_size]:
            total += size
            check_size(path, total, packed)


def companion_names(matrix: str, names: Iterable[str], source: Path) -> dict[str, str]:
    """The other two of 10x's files, by role. GEO puts one prefix before the names of all three."""
    prefix, found = re.sub(r"(?i)(matrix)?\.mtx(\.\w+)?$", "", matrix), {}
    for role, stems in (("barcodes", "barcodes"), ("features", "features|genes")):
        pattern = re.compile(rf"{re.escape(prefix)}[._-]?({stems})\.(tsv|txt)(\.\w+)?", re.I)
        found[role] = next(filter(pattern.fullmatch, sorted(names)), "")
        if not found[role]:
            raise OmegadiffError(
                f"{source} holds a matrix in Matrix Market form, which names no genes or cells. "
                f"Put 10x's {prefix}{role}.tsv beside it, or convert it to .h5ad."
            )
    return found


@contextmanager
def _members(path: Path) -> Iterator[dict[str, _Member]]:
    members: dict[str, _Member] = {}
    try:
        with path.open("rb") as stream:
            if stream.peek(2).startswith(b"PK"):
                with zipfile.ZipFile(stream) as zipped:
                    if any(item.flag_bits & 1 for item in zipped.infolist()):
                        raise OmegadiffError(f"{path} has a password. Unpack it first.")
                    for item in zipped.infolist():
                        if not item.is_dir():
                            members[item.filename] = item.file_size, partial(zipped.open, item)
                    check_size(path, sum(size for size, _ in members.values()), path.stat().st_size)
                    yield members
                return
            with tarfile.open(fileobj=stream) as tar:
                total = 0
                for entry in filter(tarfile.TarInfo.isfile, tar):
                    check_size(path, total := total + entry.size, path.stat().st_size)
                    name = entry.name.removeprefix("./").lstrip("/")
                    members[name] = entry.size, partial(tar.extractfile, entry)
                yield members
    except (EOFError, tarfile.TarError, zipfile.BadZipFile, zlib.error, LZMAError) as error:
        raise CutShortError(f"{path} is cut short or damaged ({error}). Get it again.") from None
    except OSError as error:
        raise OmegadiffError(f"{path} could not be unpacked ({error}). Unpack it first.") from None


def _is_ordinary(name: str) -> bool:
    """Not hidden, and with a name that cannot lead out of the scratch folder."""
    parts = PurePosixPath(name.replace("\\", "/")).parts
    return not any(part.startswith((".", "/", "__MACOSX")) or part[1:] == ":" for part in parts)


@contextmanager
def _renaming(scratch: str, archive: str) -> Iterator[None]:
    """Messages name the file within its archive, and not its passing copy."""
    try:
        with caught_warnings() as raised:
            yield
    except OmegadiffError as error:
        raise OmegadiffError(str(error).replace(scratch, archive)) from None
    for message in raised:
        warn(message.replace(scratch, archive))
