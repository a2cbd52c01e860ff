"""What GEO says of each sample, as one row of named columns."""

import re
from collections.abc import Iterator, Mapping

import pandas as pd

from omegadiff._sources.files.text import tidy
from omegadiff._sources.geo.soft import Attributes

SEVERAL = "; "  # between the values of a key that a sample repeats

_PLAIN = {
    "title": "title",
    "source_name_ch1": "source",
    "source_name_ch2": "source_ch2",
    "organism_ch1": "organism",
    "description": "description",
    "series_id": "series",
}
_KEYED = re.compile(r"([^:=]{1,80}?)\s*(?::(?!//)|=)\s*(.*)")
_PACKED = re.compile(r"\s*[;,]\s*(?=[A-Za-z][^:=;,]{0,40}(?::\s|=))")


def sample_table(samples: Mapping[str, Attributes]) -> pd.DataFrame:
    """Characteristics are read by key, sample by sample, since their order is not kept."""
    spelling: dict[str, str] = {}
    rows = {}
    for sample, attributes in samples.items():
        row: dict[str, list[str]] = {}
        for key, value in _fields(attributes):
            if value := tidy(value):
                row.setdefault(spelling.setdefault(key.casefold(), key), []).append(value)
        rows[sample] = row
    return as_table(rows)


def as_table(rows: Mapping[str, Mapping[str, list[str]]]) -> pd.DataFrame:
    cells = [{k: SEVERAL.join(dict.fromkeys(v)) for k, v in row.items()} for row in rows.values()]
    return pd.DataFrame(cells, index=pd.Index(list(rows), name="sample"), dtype=object)


def _fields(attributes: Attributes) -> Iterator[tuple[str, str]]:
    for attribute, column in _PLAIN.items():
        yield from ((column, value) for value in attributes.get(attribute, []))
    taken = {*_PLAIN.values(), "sample"}
    for attribute, suffix in (("characteristics_ch1", ""), ("characteristics_ch2", "_ch2")):
        unkeyed = 0
        for entry in filter(None, map(tidy, attributes.get(attribute, []))):
            pairs = _pairs(entry)
            for key, value in pairs:
                yield key + (suffix or ("_ch1" if key.casefold() in taken else "")), value
            if not pairs:
                unkeyed += 1
                place = f"_{unkeyed}" if unkeyed > 1 else ""
                yield f"characteristics{place}{suffix}", entry
    if not any(attributes.get("characteristics_ch1", [])):  # older records used the description
        for entry in attributes.get("description", []):
            yield from (pair for pair in _pairs(tidy(entry)) if pair[0].casefold() not in taken)


def _pairs(entry: str) -> list[tuple[str, str]]:
    """The keys and values of `age: 70`, or of `Age = 70; Sex = F`."""
    whole = _KEYED.fullmatch(entry)
    parts = [found for part in _PACKED.split(entry) if (found := _KEYED.fullmatch(part))]
    if len(parts) > 1:  # text after a semicolon that has no key of its own is dropped
        return [(part[1], part[2].partition(";")[0]) for part in parts]
    return [(whole[1], whole[2])] if whole else []
