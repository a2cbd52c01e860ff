"""Write the JSON schema and the manual's tables from the declarations of settings and columns."""

import re
from pathlib import Path
from typing import Any

import yaml

from omegadiff._results import columns
from omegadiff._settings.block import first_rule
from omegadiff._settings.config import Config

ROOT = Path(__file__).parents[1]
SCHEMA = ROOT / "workflow/schemas/config.schema.yaml"
MANUAL = ROOT / "docs/configuration.md"

_TABLE = re.compile(r"(<!-- settings: (.*?) -->\n).*?(<!-- end -->)", re.S)
_COLUMNS = re.compile(r"(<!-- columns: (\w+) -->\n).*?(<!-- end -->)", re.S)
_SCALARS = ["string", "number", "boolean"]  # YAML reads the labels `no` and `7` as other types


def schema_text() -> str:
    schema = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
    schema |= _as_typed(Config.model_json_schema())
    heading = "# For editors and other tools. `make settings` writes it from the typed models.\n"
    return heading + yaml.safe_dump(schema, sort_keys=False, width=100, default_flow_style=None)


def manual_text() -> str:
    """Each marker names the settings of its table by a regular expression."""
    text = MANUAL.read_text(encoding="utf-8")
    return _TABLE.sub(lambda found: found[1] + _table(found[2]) + found[3], text)


def with_columns(text: str) -> str:
    """Each marker names a table of `_results/columns.py`."""

    def table(found: re.Match[str]) -> str:
        rows = ["| Column | Meaning |", "|---|---|"]
        for names, (_, meaning) in getattr(columns, found[2]).items():
            rows.append(f"| `{'`, `'.join(names.split())}` | {meaning} |")
        return found[1] + "\n".join(rows) + "\n" + found[3]

    return _COLUMNS.sub(table, text)


def _table(pattern: str) -> str:
    rows = ["| Key | Default | Meaning | Reruns from |", "|---|---|---|---|"]
    for name, field in Config.all_settings():
        if re.fullmatch(pattern, name):
            default = "required" if field.is_required() else f"`{_as_yaml(field.default)}`"
            key = name.removeprefix("analyses.")
            rows.append(f"| `{key}` | {default} | {field.description} | {first_rule(field)} |")
    return "\n".join(rows) + "\n"


def _as_yaml(value: object) -> str:
    return yaml.safe_dump(value, default_flow_style=True).removesuffix("...\n").strip()


def _as_typed(node: Any) -> Any:
    """Allow what the loader allows: a label of any type, and a single item in place of a list."""
    if isinstance(node, list):
        return list(map(_as_typed, node))
    if not isinstance(node, dict):
        return node
    node = {key: _as_typed(value) for key, value in node.items() if key not in ("title", "rule")}
    if node.get("type") == "string" and "enum" not in node:
        node["type"] = list(_SCALARS)
    if node.get("type") == "array" and "$ref" not in node["items"]:
        listed = {key: node.pop(key) for key in ("type", "items", "minItems") if key in node}
        node["anyOf"] = [listed, _as_typed(listed["items"])]
    return node


if __name__ == "__main__":
    SCHEMA.write_text(schema_text(), encoding="utf-8")
    MANUAL.write_text(manual_text(), encoding="utf-8")
    for page in ROOT.glob("docs/*.md"):
        page.write_text(with_columns(page.read_text(encoding="utf-8")), encoding="utf-8")
