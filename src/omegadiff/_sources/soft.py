"""The records of a GEO SOFT file, one at a time.

GEOparse reads each record's attributes. The tables are read here, because it holds a whole file in
memory, turns ids into numbers, loses rows at a quotation mark and accepts a file that is cut short.
"""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, takewhile
from pathlib import Path

from omegadiff._sources.streams import CutShortError, read_lines

Attributes = dict[str, list[str]]


@dataclass(frozen=True)
class Record:
    kind: str  # in lower case: dataset, subset, series, platform, annotation or sample
    name: str
    attributes: Attributes
    columns: dict[str, str]  # what each column of the table holds
    table: Iterator[str]  # header first; readable only until the next record is asked for

    def first(self, *keys: str) -> str:
        return next((self.attributes[key][0] for key in keys if key in self.attributes), "")


def read_records(path: Path) -> Iterator[Record]:
    lines = read_lines(path, quiet=True)
    opening, described = "", []
    for line in lines:
        if line.startswith("^"):
            if opening:
                yield _record(opening, described, iter(()))
            opening, described = line, []
        elif begins_table(line) or line.startswith("ID_REF\t"):
            # Data sets from before 2006 have no markers: the table runs to the file's end.
            table = marked_table(path, line, lines) if begins_table(line) else chain([line], lines)
            yield _record(opening, described, filter(None, table))
            deque(table, maxlen=0)
            opening, described = "", []
        elif line.startswith(("!", "#")):
            described.append(line)
    if opening:
        yield _record(opening, described, iter(()))


def begins_table(line: str) -> bool:
    words = line.split(maxsplit=1) if line.startswith("!") else [""]
    return words[0].lower().endswith("_table_begin")


def marked_table(path: Path, begin: str, lines: Iterator[str]) -> Iterator[str]:
    """The lines up to the end marker. Built of C iterators, as a family file has millions."""
    end = begin.split()[0].lower().replace("_begin", "_end")

    def cut_short() -> Iterator[str]:
        raise CutShortError(
            f"{path} is cut short: its table has no end marker {end}. Get it again."
        )
        yield

    last = begin.replace("_begin", "_end")
    if begin == begin.lower() and "=" not in begin:
        return takewhile(last.__ne__, chain(lines, cut_short()))
    return takewhile(lambda line: not line.lower().startswith(end), chain(lines, cut_short()))


def _record(opening: str, described: list[str], table: Iterator[str]) -> Record:
    from GEOparse.GEOparse import parse_metadata

    kind, _, name = opening[1:].partition("=")
    columns = (line[1:].partition("=") for line in described if line.startswith("#"))
    return Record(
        kind.strip().lower(),
        name.strip(),
        parse_metadata(described),
        {column.strip(): text.strip() for column, _, text in columns},
        table,
    )
