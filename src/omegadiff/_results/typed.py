"""From plain data to records, by their type hints. The data name no class.

A field that the data lack takes its default, and one that the record has lost is passed over.
"""

from functools import cache
from types import UnionType
from typing import Any, Union, get_args, get_origin, get_type_hints

from omegadiff._archive import field_names, record_of


def typed(data: Any, hint: Any) -> Any:
    """The inverse of `as_data`, for a value of the type `hint`."""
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
