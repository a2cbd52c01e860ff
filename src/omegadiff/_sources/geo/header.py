"""What a GEO file says about itself and its samples, without its numbers."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING

from omegadiff._errors import OmegadiffError, listing
from omegadiff._settings.locations import accession
from omegadiff._sources.files.streams import CutShortError, is_geo, kind_of
from omegadiff._sources.files.text import SEVERAL, tidy
from omegadiff._sources.geo.soft import TABLE_BEGIN, Attributes, Cursor, Record, read_records

if TYPE_CHECKING:
    import pandas as pd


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


class SeveralPlatformsError(OmegadiffError):
    def __init__(self, source: object, platforms: dict[str, str], asked: str | None) -> None:
        """`platforms` maps each accession to a few words about it."""
        self.platforms = platforms
        problem = f"has no samples on {asked}" if asked else "has several platforms"
        choices = ", ".join(f"{name} {about}".strip() for name, about in platforms.items())
        super().__init__(f"{source} {problem}. Set platform to one of: {choices}.")


@dataclass
class Header:
    """A file's description of its study and samples. `asked` is the platform to keep to."""

    path: Path
    asked: str | None
    kind: str = ""  # dataset, series, or platform
    name: str = ""
    attributes: Attributes = field(default_factory=dict)
    samples: dict[str, Attributes] = field(default_factory=dict)
    subsets: dict[str, Attributes] = field(default_factory=dict)
    platform_titles: dict[str, str] = field(default_factory=dict)
    has_values: bool = False
    has_genes: bool = False

    def __post_init__(self) -> None:
        self.asked = accession(self.asked) if self.asked else None

    def add(self, record: Record) -> None:
        if record.kind in ("dataset", "series"):
            self.kind, self.name = record.kind, record.name
            self.attributes |= record.attributes
            for sample, text in record.columns.items():
                if found := re.fullmatch(r"Value for GSM\d+: (.*?)(?:; src: (.*))?", text):
                    described = {"title": [found[1]], "source": [found[2] or ""]}
                    self.subsets[sample] = self.subsets.get(sample, {}) | described
        elif record.kind == "subset":
            for sample in ",".join(record.attributes.get("sample_id", [])).split(","):
                row = self.subsets.setdefault(sample.strip(), {})
                row.setdefault(record.first("type"), []).append(record.first("description"))
        elif record.kind in ("platform", "annotation"):
            if not self.kind:
                self.kind, self.attributes = "platform", record.attributes
            self.platform_titles[platform_of(record)] = record.first("title", "platform_title")
        elif record.kind == "sample":
            self.kind, self.samples[record.name] = "series", record.attributes

    def wants(self, record: Record) -> bool:
        return self.asked in (None, platform_of(record))

    def first(self, *keys: str) -> str:
        """The first of these attributes that the study, or else one of its samples, has."""
        places = [self.attributes, *self.chosen().values()]
        return next((place[key][0] for key in keys for place in places if place.get(key)), "")

    @property
    def platform(self) -> str:
        counts = Counter(map(_sample_platform, self.samples.values()))
        names = list(counts) or self.attributes.get("platform") or list(self.platform_titles)
        if self.asked in names or (not self.asked and len(names) <= 1):
            return self.asked or "".join(names)
        about = {name: f"({counts[name]} samples) " if counts else "" for name in names}
        about = {name: text + self.platform_titles.get(name, "") for name, text in about.items()}
        raise SeveralPlatformsError(self.path, about, self.asked)

    @property
    def organism(self) -> str:
        return self.first("sample_organism", "organism_ch1", "organism", "platform_organism")

    def chosen(self) -> dict[str, Attributes]:
        platform = self.platform
        return {name: a for name, a in self.samples.items() if _sample_platform(a) == platform}

    def sample_table(self) -> "pd.DataFrame":
        import pandas as pd  # here, so that the jobs which only download need not load it

        rows = self.subsets if self.kind == "dataset" else _characteristics(self.chosen())
        cells = [
            {k: SEVERAL.join(dict.fromkeys(v)) for k, v in row.items()} for row in rows.values()
        ]
        return pd.DataFrame(cells, index=pd.Index(list(rows), name="sample"), dtype=object)


def no_values(header: Header) -> str:
    """Why a series has no table, and what to do."""
    sequenced = header.first("library_strategy") or "sequencing" in header.first("type")
    supplied = [url.rpartition("/")[2] for url in header.attributes.get("supplementary_file", [])]
    return (
        f"{header.name or header.path} has no table of values"
        + (", as is usual for RNA-seq. " if sequenced else ". ")
        + "Download NCBI's counts or the authors' matrix from its GEO page"
        + (f" ({listing(supplied, 3)})" if supplied else "")
        + f", and set dataset.file to that and dataset.samples to {header.path}."
    )


def read_header(path: Path, platform: str | None = None) -> Header:
    header = Header(path, platform)
    for record in geo_records(path):
        header.add(record)
        has_rows = len(list(islice(record.lines(), 2))) == 2
        if has_rows and record.kind == "platform":
            header.has_genes |= header.wants(record)
        elif has_rows and record.kind in ("dataset", "matrix"):
            header.has_values = True
            break
        elif has_rows and record.kind == "sample":
            header.has_values |= header.wants(record)
    return header


def geo_records(path: Path) -> Iterator[Record]:
    """A series matrix is given as the records that its family file has, then a `matrix` record."""
    if not is_geo(path):
        raise OmegadiffError(
            f"{path} is not a GEO file: a data set, series matrix, family, platform or counts file."
        )
    return read_records(path) if kind_of(path) == "soft" else _matrix_records(path)


def platform_of(record: Record) -> str:
    return record.name if record.kind == "platform" else record.first("platform_id", "platform")


def _sample_platform(attributes: Attributes) -> str:
    return attributes.get("platform_id", [""])[0]


def _matrix_records(path: Path) -> Iterator[Record]:
    cursor = Cursor(path)
    series: Attributes = {}
    rows: list[tuple[str, list[str]]] = []
    for line in cursor:
        if TABLE_BEGIN.match(line):
            break
        key, *cells = _matrix_cells(line)
        owner, _, attribute = key.partition("_")
        if owner.lower() == "!series":
            series.setdefault(attribute, []).extend(cells[:1])
        elif owner.lower() == "!sample":
            rows.append((attribute, cells))
    else:
        raise CutShortError(f"{path} is cut short: it ends before its table. Get it again.")
    yield Record("series", "".join(series.get("geo_accession", [])), series, {}, iter(()))
    for at, name in enumerate(filter(None, dict(rows).get("geo_accession", []))):
        attributes: Attributes = {}
        for attribute, cells in rows:
            attributes.setdefault(attribute, []).extend(cells[at : at + 1])
        yield Record("sample", name, {k: v for k, v in attributes.items() if v}, {}, iter(()))
    yield Record("matrix", "", {}, {}, cursor.table())


def _matrix_cells(line: str) -> list[str]:
    """GEO wraps each cell in quotes without escaping those inside, which a CSV reader misreads."""
    cells = re.findall(r'\t(?:"(.*?)"(?=\t|$)|([^\t]*))', "\t" + line)
    return [wrapped or bare for wrapped, bare in cells]


def _characteristics(samples: dict[str, Attributes]) -> dict[str, Attributes]:
    """Characteristics are read by key, sample by sample, since their order is not kept."""
    spelling: dict[str, str] = {}
    rows = {}
    for sample, attributes in samples.items():
        row: dict[str, list[str]] = {}
        for key, value in _fields(attributes):
            if value := tidy(value):
                row.setdefault(spelling.setdefault(key.casefold(), key), []).append(value)
        rows[sample] = row
    return rows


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
