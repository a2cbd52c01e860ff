"""What all blocks of settings share: how one is declared, and how typed text becomes a value."""

import math
import re
from collections.abc import Iterator, Mapping
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Self, Union, get_args, get_origin

from pydantic import BaseModel, ConfigDict, Field, model_validator
from pydantic.fields import FieldInfo

REQUIRED: Any = ...
Labels = Annotated[list[str], Field(min_length=1)]  # a single label may be written without brackets

_BOOLEANS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
_NULLS = ("", "null", "~")


def setting(default: Any, help: str, *, rule: str, **limits: Any) -> Any:
    """Declare a setting. `limits` are pydantic's, such as `ge=1`.

    `rule` is the first step that reads it, or the first on each branch, with commas between them. A
    change reruns those and the steps that follow them, so no other step may read the setting.
    """
    return Field(default, description=help, json_schema_extra={"rule": rule}, **limits)


def first_rule(field: FieldInfo) -> str | None:
    """None for a field that holds a block of further settings."""
    extra = field.json_schema_extra
    return str(extra["rule"]) if isinstance(extra, dict) else None


def inner_block(annotation: Any) -> "type[Block] | None":
    """The block that a field holds, alone or in a list."""
    if isinstance(annotation, type) and get_origin(annotation) is None:
        return annotation if issubclass(annotation, Block) else None
    return next(filter(None, map(inner_block, get_args(annotation))), None)


class Block(BaseModel):
    """A block of the config. Unknown keys are errors, and an empty value means the default."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _from_text(cls, given: Any) -> Any:
        if not isinstance(given, Mapping):
            return given
        typed = {}
        for key, value in given.items():
            field = cls.model_fields.get(key)
            if field is None:
                typed[str(key)] = value
            elif not _is_empty(value, field.annotation):
                typed[key] = _converted(value, field.annotation)
        return typed

    @classmethod
    def all_settings(cls, prefix: str = "") -> Iterator[tuple[str, FieldInfo]]:
        """Each setting under its dotted name, such as `test.alpha`."""
        for name, field in cls.model_fields.items():
            if block := inner_block(field.annotation):
                yield from block.all_settings(f"{prefix}{name}.")
            else:
                yield f"{prefix}{name}", field

    def read_by(self, rules: set[str]) -> dict[str, Any]:
        """As plain data, the settings that are first read by one of `rules`."""
        chosen = {}
        for name, field in type(self).model_fields.items():
            value = getattr(self, name)
            if isinstance(value, Block):
                if inner := value.read_by(rules):
                    chosen[name] = inner
            elif rules.intersection(str(first_rule(field)).split(", ")):
                chosen[name] = value
        return chosen

    @classmethod
    def restored(cls, dumped: Mapping[str, Any]) -> Self:
        """The inverse of `model_dump`. The settings were checked once, and are not read again."""
        values = dict(dumped)
        for name, value in dumped.items():
            if block := inner_block(cls.model_fields[name].annotation):
                many = isinstance(value, list)
                values[name] = list(map(block.restored, value)) if many else block.restored(value)
        return cls.model_construct(**values)


def _kinds(annotation: Any) -> list[Any]:
    """The alternatives of a type, without None and without their limits."""
    if get_origin(annotation) is Annotated:
        return _kinds(get_args(annotation)[0])
    if get_origin(annotation) in (Union, UnionType):
        return [kind for part in get_args(annotation) for kind in _kinds(part)]
    return [] if annotation is NoneType else [annotation]


def _is_empty(value: Any, annotation: Any) -> bool:
    # `null` can be a group's label, but not a path or a number.
    nulls = ("",) if list[str] in _kinds(annotation) else _NULLS
    return value is None or value in nulls


def _converted(value: Any, annotation: Any) -> Any:
    """What cannot be converted is left as it is, for pydantic to refuse by name."""
    kinds = _kinds(annotation)
    containers = {get_origin(kind): get_args(kind) for kind in kinds}
    if isinstance(value, BaseModel):
        return value
    if isinstance(value, Mapping):
        if dict not in containers:
            return value
        return {str(key): _converted(item, containers[dict][1]) for key, item in value.items()}
    if list in containers:
        items = value if isinstance(value, list | tuple) else [value]
        return [_converted(item, containers[list][0]) for item in items]
    if isinstance(value, list | tuple):
        return value
    text = str(value).strip()
    if bool in kinds:
        return _BOOLEANS.get(text.lower(), text)
    if (int in kinds or float in kinds) and (number := _number(text, int in kinds)) is not None:
        return number
    return text.lower() if Literal in containers else text


def _number(text: str, whole: bool) -> float | None:
    try:
        number = float(re.sub(r"^\.(?=inf)", "", text.lower()))
    except ValueError:
        return None
    if whole and number.is_integer():
        return int(text) if text.isdecimal() else int(number)
    return None if math.isnan(number) else number
