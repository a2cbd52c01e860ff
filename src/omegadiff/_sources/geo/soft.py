"""The records of a GEO SOFT file, one at a time.

GEOparse reads each record's attributes. The tables are read here, because it holds a whole file in
memory, turns ids into numbers, loses rows at a quotation mark and accepts a file that is cut short.
"""

import re
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

from omegadiff._sources.files.streams import CutShortError, lines_of, read_blocks

Attributes = dict[str, list[str]]

TABLE_BEGIN = re.compile(r"!\w+_table_begin\b", re.IGNORECASE)
_TABLE_END = re.compile(r"^!\w+_table_end\b", re.IGNORECASE | re.MULTILINE)


@dataclass(frozen=True)
class Record:
    kind: str  # in lower case: dataset, subset, series, platform, annotation or sample
    name: str
    attributes: Attributes
    columns: dict[str, str]  # what each column of the table holds
    blocks: Iterator[str]  # of the table's lines; readable only until the next record is asked for

    def lines(self) -> Iterator[str]:
        return filter(str.strip, lines_of(self.blocks))

    def first(self, *keys: str) -> str:
        return next((self.attributes[key][0] for key in keys if key in self.attributes), "")


class Cursor(Iterator[str]):
    """A file's lines, but its tables in blocks: a family file has millions of rows."""

    def __init__(self, path: Path) -> None:
        self._path, self._blocks = path, read_blocks(path, quiet=True)
        self._block, self._at = "", 1

    def __next__(self) -> str:
        if not self._has_more():
            raise StopIteration
        start, end = self._at, self._block.find("\n", self._at)
        self._at = (end if end >= 0 else len(self._block)) + 1
        return self._block[start : self._at - 1]

    def table(self, *, marked: bool = True) -> Iterator[str]:
        """Blocks up to the end marker, or to the file's end where there are no markers."""
        while self._has_more():
            start, self._at = self._at, len(self._block) + 1
            mark = self._block.find("!", start)
            while mark >= 0 and not _TABLE_END.match(self._block, mark):
                mark = self._block.find("!", mark + 1)
            if mark >= 0:
                self._at = mark
                next(self)
                yield self._block[start:mark].rstrip("\n")
                return
            yield self._block[start:]
        if marked:
            raise CutShortError(f"{self._path} is cut short: a table has no end. Get it again.")

    def _has_more(self) -> bool:
        if self._at > len(self._block) and (block := next(self._blocks, None)) is not None:
            self._block, self._at = block, 0
        return self._at <= len(self._block)


def read_records(path: Path) -> Iterator[Record]:
    cursor, opening = Cursor(path), ""
    described: list[str] = []
    for line in cursor:
        if line.startswith("^"):
            if opening:
                yield _record(opening, described, iter(()))
            opening, described = line, []
        elif TABLE_BEGIN.match(line) or line.startswith("ID_REF\t"):
            # Data sets from before 2006 have no markers.
            table = cursor.table() if line[0] == "!" else chain([line], cursor.table(marked=False))
            yield _record(opening, described, table)
            deque(table, maxlen=0)
            opening, described = "", []
        elif line.startswith(("!", "#")):
            described.append(line)
    if opening:
        yield _record(opening, described, iter(()))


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
