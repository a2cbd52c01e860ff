"""A stored result is read by its records' fields, so renaming one would lose users' results.

stored_fields.txt lists those of today's format. Run this file to add any new fields to it.
"""

import dataclasses
from pathlib import Path
from typing import get_args

from omegadiff._analysis.gather import Analysed
from omegadiff._results.joint import JointResult
from omegadiff._results.stored import FORMAT, hints_of, record_kinds

LIST = Path(__file__).with_name("stored_fields.txt")
HEADING = f"format {FORMAT}"


def stored_fields(hint=Analysed | JointResult, path="result", above=()):
    """Each field by its path, since the data name no class, and whether it must be in the data."""
    fields = {}
    for kind in record_kinds(hint):
        for name, inner in hints_of(kind).items() if kind not in above else ():
            fields[f"{path}.{name}"] = fields.get(f"{path}.{name}") or is_required(kind, name)
            fields |= stored_fields(inner, f"{path}.{name}", (*above, kind))
    for inner in get_args(hint):
        if not isinstance(inner, str | int | list):  # as the values of a Literal are
            fields = stored_fields(inner, path, above) | fields
    return fields


def is_required(kind, name):
    if dataclasses.is_dataclass(kind):
        field = kind.__dataclass_fields__[name]
        return field.default is field.default_factory is dataclasses.MISSING
    if hasattr(kind, "_field_defaults"):
        return name not in kind._field_defaults
    return kind.model_fields[name].is_required()


def faults(listed, fields):
    """The fields that stored results would lose, and those that they could not supply."""
    parents = {name.rpartition(".")[0] for name in listed}
    added = [name for name in fields.keys() - listed if name.rpartition(".")[0] in parents]
    return sorted(listed - fields.keys()), sorted(filter(fields.get, added))


def test_no_field_is_lost_and_each_new_one_has_a_default():
    heading, *listed = LIST.read_text().splitlines()
    assert heading == HEADING, "Bring the last format's data up to date, and then run this file."
    lost, required = faults(set(listed), stored_fields())
    assert not lost, "Renaming or removing a field needs a higher FORMAT in _results/stored.py."
    assert not required, "A new field needs a default, since stored results lack it."


def test_a_rename_is_noticed_and_a_field_with_a_default_is_not():
    def fields(*own):
        inner = dataclasses.make_dataclass("Inner", own)
        return stored_fields(dataclasses.make_dataclass("Outer", [("rows", list[inner] | None)]))

    listed = set(fields(("old", int)))
    assert faults(listed, fields(("new", int))) == (["result.rows.old"], ["result.rows.new"])
    assert faults(listed, fields(("old", int), ("new", int, 0))) == ([], [])


if __name__ == "__main__":
    if LIST.is_file() and LIST.read_text().splitlines()[0] == HEADING:
        test_no_field_is_lost_and_each_new_one_has_a_default()
    LIST.write_text("\n".join([HEADING, *sorted(stored_fields())]) + "\n")
