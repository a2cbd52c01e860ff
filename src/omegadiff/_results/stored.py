"""The written format of a result. docs/outputs.md describes it.

result.json holds each field of the result under its name, result.npz the arrays of numbers that it
refers to, and analysis.npz the study's values. A field may be added if it has a default. Any other
change needs a higher `FORMAT`, and a step here that brings the data of the last one up to date.
"""

import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from types import UnionType
from typing import Any, TypeVar, Union, get_args, get_origin, get_type_hints

import numpy as np
import pandas as pd

from omegadiff._archive import (
    UNREADABLE,
    as_data,
    decode,
    encode,
    field_names,
    read_arrays,
    record_of,
)
from omegadiff._checksums import sha256
from omegadiff._errors import OmegadiffError
from omegadiff._files import write_text
from omegadiff._results.release_030 import read_030
from omegadiff._version import __version__

Kind = TypeVar("Kind")

FORMAT = 1
RESULT_FILE, ARRAYS_FILE, VALUES_FILE = "result.json", "result.npz", "analysis.npz"


@dataclass(frozen=True)
class Stored:
    """As much of a folder as could be read."""

    result: Any = None  # where the study's values are lost, its `Study.values` is empty
    faults: list[str] = field(default_factory=list)  # such as "result.npz is missing"
    warnings: list[str] = field(default_factory=list)  # the result's own, where the rest is lost


def write_result(folder: Path, result: object, warnings: list[str]) -> None:
    """Call it once the tables are in `folder`, since it notes their checksums."""
    data, values = as_data(result), {}
    if "extracted" in data:  # a joint result has no values but those of its parts
        study = data["extracted"]["study"]
        table = study["values"]
        study["values"] = {"axes": [table.index.name, table.columns.name]}
        names = {"samples": table.index.to_numpy(str), "genes": table.columns.to_numpy(str)}
        values = {"values": table.to_numpy(), **names}
    np.savez(folder / VALUES_FILE, **values)
    text, arrays = encode(data)
    np.savez(folder / ARRAYS_FILE, **arrays)
    parts = [path for path in sorted(folder.rglob("*")) if path.suffix in (".tsv", ".npz")]
    files = {path.relative_to(folder).as_posix(): sha256(path) for path in parts}
    head = {"format": FORMAT, "omegadiff": __version__, "warnings": warnings, "files": files}
    # The head is laid out for people to read, and the result, which is long, is one line.
    opening = json.dumps(head, indent=1).removesuffix("\n}")
    write_text(folder / RESULT_FILE, f'{opening},\n "result": {text}\n}}\n')


def read_result(folder: Path, kind: Any) -> Stored:
    """`kind` is the type of the result."""
    if not (folder / RESULT_FILE).is_file():
        return _without_result_file(folder, kind)
    found = Stored()
    try:
        text = (folder / RESULT_FILE).read_bytes()
        head = json.loads(text)
        if head["format"] > FORMAT:
            later = f"{RESULT_FILE} has the format of a later version, {head['omegadiff']}"
            return Stored(None, [later], list(head["warnings"]))
        faults = dict(_faults(folder, head["files"]))
        found = Stored(None, list(faults.values()), list(head["warnings"]))
        if ARRAYS_FILE in faults:
            return found
        data = decode(text, read_arrays(folder / ARRAYS_FILE))["result"]
        if "extracted" in data:
            study, lost = data["extracted"]["study"], VALUES_FILE in faults
            study["values"] = pd.DataFrame() if lost else _values(folder, *study["values"]["axes"])
        return Stored(typed(data, kind), found.faults)
    except (OSError, *UNREADABLE):
        return Stored(None, [f"{RESULT_FILE} is damaged", *found.faults], found.warnings)


def read_whole(folder: Path, kind: type[Kind]) -> Kind:
    stored = read_result(folder, kind)
    lacks_values = any(fault.startswith(VALUES_FILE) for fault in stored.faults)
    if lacks_values or not isinstance(stored.result, kind):
        faults = "; ".join(stored.faults)
        raise OmegadiffError(f"In {folder}, {faults}. Delete its report.html, and run again.")
    return stored.result


def _faults(folder: Path, checksums: dict[str, str]) -> Iterator[tuple[str, str]]:
    for name, checksum in dict(checksums).items():
        if not (folder / name).is_file():
            yield name, f"{name} is missing"
        elif sha256(folder / name) != checksum:
            yield name, f"{name} is damaged or was changed"


def _values(folder: Path, sample_axis: str | None, gene_axis: str | None) -> pd.DataFrame:
    arrays = read_arrays(folder / VALUES_FILE)
    samples = pd.Index(arrays["samples"].tolist(), name=sample_axis)
    genes = pd.Index(arrays["genes"].tolist(), name=gene_axis)
    return pd.DataFrame(arrays["values"], samples, genes, copy=False)


def _without_result_file(folder: Path, kind: Any) -> Stored:
    """Release 0.3.0 wrote analysis.npz alone, and earlier ones wrote neither."""
    if (folder / ARRAYS_FILE).is_file():
        return Stored(faults=[f"{RESULT_FILE} is missing"])
    if not (folder / VALUES_FILE).is_file():
        return Stored(faults=[f"{VALUES_FILE} is missing"])
    try:
        arrays = read_arrays(folder / VALUES_FILE)
        if "json" not in arrays:
            return Stored(faults=[f"{RESULT_FILE} is missing", f"{ARRAYS_FILE} is missing"])
        return Stored(typed(read_030(arrays), kind))
    except (OSError, *UNREADABLE):
        return Stored(faults=[f"{VALUES_FILE} is damaged"])


def typed(data: Any, hint: Any) -> Any:
    """The inverse of `as_data`, for a value of the type `hint`. The data name no class.

    A field that the data lack takes its default, and one that the record has lost is passed over.
    """
    if not isinstance(data, dict | list | tuple):
        return data
    if isinstance(data, dict) and (kinds := record_kinds(hint)):
        # Where the hint allows several kinds of record, their fields tell them apart.
        kind = min(kinds, key=lambda kind: len(data.keys() ^ hints_of(kind).keys()))
        hints = hints_of(kind)
        return record_of(kind, {key: typed(data[key], hints[key]) for key in hints if key in data})
    for option in _options(hint):
        container, inner = get_origin(option), get_args(option)
        if isinstance(data, dict):
            if container is dict:
                return {key: typed(item, inner[1]) for key, item in data.items()}
        elif container is tuple and inner[-1] is not ...:
            return tuple(typed(item, own) for item, own in zip(data, inner, strict=True))
        elif container in (list, tuple):
            return container(typed(item, inner[0]) for item in data)
    return data


@cache
def record_kinds(hint: Any) -> list[Any]:
    """The classes of records that `hint` allows, with those that derive from them."""
    kinds = [option for option in _options(hint) if field_names(option)]
    derived = [each for kind in kinds for each in kind.__subclasses__()]
    return kinds + [kind for each in derived for kind in record_kinds(each)]


@cache
def hints_of(kind: Any) -> dict[str, Any]:
    hints = get_type_hints(kind)
    return {name: hints[name] for name in field_names(kind)}


def _options(hint: Any) -> tuple[Any, ...]:
    return get_args(hint) if get_origin(hint) in (Union, UnionType) else (hint,)
