"""Giving a config's values their types and defaults, and saying in words what is wrong with one."""

import copy
import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import jsonschema
import yaml

from omegadiff._errors import OmegadiffError, listing, suggestion

Schema = dict[str, Any]

_BOOLEANS = dict.fromkeys(["true", "yes", "on"], True) | dict.fromkeys(
    ["false", "no", "off"], False
)
_NULLS = ("", "null", "~")
_KINDS = {
    "string": "text",
    "integer": "a whole number",
    "number": "a number",
    "boolean": "true or false",
    "array": "a list",
    "object": "a block of settings",
    "null": "null",
}
_BOUNDS = {
    "minimum": "at least",
    "maximum": "at most",
    "exclusiveMinimum": "above",
    "exclusiveMaximum": "below",
    "multipleOf": "a multiple of",
}


def read_schema(path: Path, pointer: str = "") -> Schema:
    """The schema, or the part of it at `pointer`, with every reference written out."""

    def resolved(node: Any) -> Any:
        if not isinstance(node, dict):
            return node
        if "$ref" in node:
            name, _, inner = node["$ref"].partition("#")
            return read_schema(path.with_name(name or path.name), inner)
        return {key: resolved(value) for key, value in node.items()}

    node = yaml.load(
        path.read_text(encoding="utf-8"), getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    )
    for key in pointer.split("/")[1:]:
        node = node[key]
    return resolved(node)


def checked(config: dict[str, Any], schema: Schema) -> dict[str, Any]:
    """The config with its types and defaults, or an error that lists every fault."""
    config = _typed(config, schema)
    errors = list(jsonschema.Draft202012Validator(schema).iter_errors(config))
    # A misspelt key is also a missing one, and the first says more.
    misspelt = [error.path for error in errors if error.validator == "additionalProperties"]
    errors = [e for e in errors if not (e.validator == "required" and e.path in misspelt)]
    if errors:
        raise OmegadiffError("\n".join(dict.fromkeys(_in_words(e, schema) for e in errors)))
    return config


def _kinds(schema: Schema) -> list[str]:
    kinds = schema.get("type", [])
    return [kinds] if isinstance(kinds, str) else kinds


def _typed(value: Any, schema: Schema) -> Any:
    """What cannot be converted is left as it is, for the validator to name."""
    kinds = _kinds(schema)
    if isinstance(value, dict):
        return _typed_block(value, schema) if "object" in kinds else value
    if isinstance(value, list):
        return [_typed(item, schema.get("items", {})) for item in value]
    if kinds == ["array"]:
        return [_typed(value, schema["items"])]
    text = str(value).strip()
    if "integer" in kinds or "number" in kinds:
        return _number(text, whole="integer" in kinds)
    if "boolean" in kinds:
        return _BOOLEANS.get(text.lower(), text)
    return text.lower() if "enum" in schema else text


def _typed_block(block: dict[Any, Any], schema: Schema) -> dict[str, Any]:
    known, other = schema.get("properties", {}), schema.get("additionalProperties") or {}
    typed = {}
    for key, value in block.items():
        rule = known.get(key, other)
        # `null` can be a group's label, but is no path.
        nulls = ("",) if "array" in _kinds(rule) and "string" in _kinds(rule) else _NULLS
        if key not in known or not (value is None or value in nulls):
            typed[str(key)] = _typed(value, rule)
    for key, rule in known.items():
        if key not in typed and "default" in rule:
            default = copy.deepcopy(rule["default"])
            typed[key] = None if default is None else _typed(default, rule)
    return {key: typed[key] for key in known if key in typed} | typed


def _number(text: str, whole: bool) -> float | str:
    try:
        number = float(re.sub(r"^\.(?=inf)", "", text.lower()))
    except ValueError:
        return text
    if math.isnan(number):
        return text
    if whole and number.is_integer():
        return int(text) if text.isdecimal() else int(number)
    return number


def _homes(key: str, schema: Schema, where: str = "") -> Iterator[str]:
    """The blocks that have this key."""
    if "items" in schema:
        yield from _homes(key, schema["items"], f"{where}[…]")
    for name, rule in schema.get("properties", {}).items():
        if name == key:
            yield where.lstrip(".") or "the top level"
        yield from _homes(key, rule, f"{where}.{name}")


def _remedy(key: str, known: list[str], whole: Schema) -> str:
    homes = " or ".join(_homes(key, whole))
    hints = suggestion(key, known) + (f" That key belongs in {homes}." if homes else "")
    return hints or f" The keys there are {listing(known, 20)}."


def _in_words(error: jsonschema.ValidationError, whole: Schema) -> str:
    steps = (f"[{step + 1}]" if isinstance(step, int) else f".{step}" for step in error.path)
    where = "".join(steps).lstrip(".") or "the top level"
    schema: Any = error.schema
    given: Any = error.instance
    limit: Any = error.validator_value
    if error.validator == "additionalProperties":
        known = list(schema["properties"])
        return "\n".join(
            f"Unknown key {key!r} in {where}.{_remedy(key, known, whole)}"
            for key in given
            if key not in known
        )
    if error.validator == "required":
        return f"{where} needs {listing(key for key in limit if key not in given)}."
    if error.validator == "minItems":
        return f"{where} is empty, and needs at least one entry."
    shown = _KINDS["object"] if isinstance(given, dict) else repr(given)[:80]
    if error.validator == "enum":
        return f"{where} is {shown}, but must be one of {listing(limit)}."
    if error.validator == "type":
        wanted = " or ".join(_KINDS[kind] for kind in _kinds(schema))
        dash = " Start each entry with a dash." if limit == "array" else ""
        return f"{where} is {shown}, but must be {wanted}.{dash}"
    return f"{where} is {shown}, but must be {_BOUNDS[str(error.validator)]} {limit}."
