"""The project's records as JSON and arrays, and the file in which jobs pass them on.

A record is a dataclass, a named tuple or a block of settings, and may hold tables and arrays.
Unlike a pickle, opening one cannot run anything, which matters as results are passed around.
Folders of results use the same encoding, so whatever it has once written must stay readable.
"""

import dataclasses
import json
import math
import os
import zipfile
from collections import Counter, defaultdict
from collections.abc import Mapping
from functools import cache
from importlib import import_module
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from omegadiff._errors import OmegadiffError
from omegadiff._files import whole_file
from omegadiff._settings.block import Block
from omegadiff._version import __version__

Stored = TypeVar("Stored")
Arrays = Mapping[str, Any]  # of NumPy's arrays, which its own hints for `savez` do not allow

# A field with this metadata passes from job to job, but is no part of a folder of results.
NOT_KEPT = {"kept": False}
UNREADABLE = (EOFError, LookupError, TypeError, ValueError, zipfile.BadZipFile)
_KIND = "$kind"  # the key that marks an object as more than plain JSON
_LARGE = 100_000  # values. Smaller arrays are laid end to end, as each member of a zip takes time


def save(path: str | os.PathLike[str], content: object) -> None:
    """For `load` of the same version: the file names each record's class."""
    text, arrays = encode([__version__, as_data(content, classes=True)])
    with whole_file(path) as scratch, scratch.open("wb") as stream:
        np.savez(stream, json=np.frombuffer(text.encode(), np.uint8), **arrays)


def load(path: str | os.PathLike[str], kind: type[Stored]) -> Stored:
    try:
        arrays = read_arrays(path)
        version, content = decode(arrays["json"].tobytes(), arrays)
        if version == __version__ and isinstance(content, kind):
            return content
    except (ImportError, *UNREADABLE):
        pass
    raise OmegadiffError(f"{path} was not saved by this version. Delete it and run again.")


def read_arrays(path: str | os.PathLike[str]) -> Arrays:
    with open(path, "rb") as stream, np.load(stream, allow_pickle=False) as archive:  # noqa: PTH123
        return dict(archive)


@cache
def field_names(kind: Any, only_kept: bool = True) -> list[str]:
    """Empty unless `kind` is a class of records."""
    if not isinstance(kind, type):
        return []
    if dataclasses.is_dataclass(kind):
        fields = dataclasses.fields(kind)
        return [each.name for each in fields if not (only_kept and each.metadata == NOT_KEPT)]
    return list(kind.model_fields if issubclass(kind, Block) else getattr(kind, "_fields", ()))


def record_of(kind: Any, fields: dict[str, Any]) -> Any:
    """Settings were checked once, and are not read again."""
    return kind.model_construct(**fields) if issubclass(kind, Block) else kind(**fields)


def as_data(value: Any, classes: bool = False) -> Any:
    """Records as dicts and tuples as lists, unless `classes` marks them. Arrays and tables stay."""
    kind: Any = type(value)
    if kind is str or kind is int:  # by far the most common
        return value
    if isinstance(value, float | np.floating):
        return float(value) if math.isfinite(value) else {_KIND: "number", "text": str(value)}
    if isinstance(value, np.generic):
        return value.item()
    if names := field_names(kind, only_kept=not classes):
        fields = {name: as_data(getattr(value, name), classes) for name in names}
        origin = [kind.__module__, kind.__name__]
        return {_KIND: "record", "class": origin, "fields": fields} if classes else fields
    if isinstance(value, list | tuple):
        items = [as_data(item, classes) for item in value]
        return {_KIND: "tuple", "items": items} if classes and isinstance(value, tuple) else items
    if isinstance(value, dict):
        if _KIND not in value and all(isinstance(key, str) for key in value):
            return {key: as_data(item, classes) for key, item in value.items()}
        return {_KIND: "dict", "items": as_data([list(pair) for pair in value.items()], classes)}
    return value


def encode(data: Any) -> tuple[str, Arrays]:
    """The result of `as_data` as strict JSON, and the arrays that it refers to."""
    pieces, ends = defaultdict[str, list[np.ndarray]](list), Counter[str]()

    def described(value: Any) -> dict[str, Any]:
        if not isinstance(value, np.ndarray) or value.dtype == object:
            return _described(value)
        name = value.dtype.name if value.size < _LARGE else f"large_{len(pieces)}"
        order: Any = "F" if np.isfortran(value) else "C"  # the last digits of a sum depend on it
        place = {"name": name, "start": ends[name], "shape": value.shape, "order": order}
        pieces[name].append(value.ravel(order))
        ends[name] += value.size
        return {_KIND: "array", **place}

    text = json.dumps(data, default=described, allow_nan=False)
    return text, {key: np.concatenate(own) if own[1:] else own[0] for key, own in pieces.items()}


def decode(text: bytes, arrays: Arrays) -> Any:
    def hook(part: dict[str, Any]) -> Any:
        kind = part.pop(_KIND, None)
        if kind != "array":
            return revived(kind, part)
        piece = arrays[part["name"]][part["start"] :][: math.prod(part["shape"])]
        return piece.reshape(part["shape"], order=part["order"])

    return json.loads(text, object_hook=hook)


def _described(value: Any) -> dict[str, Any]:
    if isinstance(value, pd.Index):
        return {_KIND: "index", **_column(value)}
    if isinstance(value, pd.Series):
        return {_KIND: "series", **_column(value), "index": value.index}
    if not isinstance(value, pd.DataFrame):
        raise TypeError(f"An archive cannot hold a {type(value).__name__}.")
    axes = {"index": value.index, "columns": value.columns}
    if set(value.dtypes) in ({np.dtype("float64")}, {np.dtype("float32")}):
        return {_KIND: "matrix", "data": value.to_numpy(), **axes}
    columns = [{_KIND: "series", **_column(column)} for _, column in value.items()]
    return {_KIND: "table", "data": columns, **axes}


def _column(values: "pd.Index | pd.Series") -> dict[str, Any]:
    data: Any
    if isinstance(values.dtype, np.dtype) and values.dtype.kind in "biuf":
        data = values.to_numpy()
    else:
        data = [None if each is pd.NA else as_data(each) for each in values.tolist()]
    return {"name": as_data(values.name), "dtype": str(values.dtype), "data": data}


def revived(kind: str | None, part: dict[str, Any]) -> Any:
    """What an object of the JSON stands for, if it is marked with a `kind`."""
    match kind:
        case "number":
            return float(part["text"])
        case "tuple":
            return tuple(part["items"])
        case "dict":
            return {tuple(key) if type(key) is list else key: item for key, item in part["items"]}
        case "index":
            return pd.Index(**part)
        case "series":
            return pd.Series(**part)
        case "matrix":
            return pd.DataFrame(**part, copy=False)
        case "table":
            table = pd.DataFrame(dict(enumerate(part["data"])), range(len(part["index"])))
            return table.set_axis(part["index"]).set_axis(part["columns"], axis=1)
        case "record":
            return record_of(_own_class(*part["class"]), part["fields"])
    return part


def _own_class(module: str, name: str) -> Any:
    kind = getattr(import_module(module), name, None) if module.startswith("omegadiff.") else None
    if not field_names(kind):
        raise TypeError(f"{module}.{name} is not a record of omegadiff's.")
    return kind
