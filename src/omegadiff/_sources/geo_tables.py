"""The three kinds of table in GEO's files: a matrix, a platform, and one sample's values."""

import csv
import io
from collections.abc import Iterator, Mapping
from itertools import compress, islice
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from omegadiff._errors import OmegadiffError, listing
from omegadiff._sources.numbers import NumberRows

_BLOCK_VALUES = 2_000_000


def read_wide_table(path: Path, lines: Iterator[str]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A data set's or series matrix's values, and its other columns."""
    header = [name.strip('" ') for name in next(lines, "ID_REF").rstrip("\t").split("\t")]
    is_sample = [name.upper().startswith("GSM") for name in header]
    samples = list(compress(header, is_sample))
    first = is_sample.index(True) if samples else len(header)
    after = first + len(samples)
    if not all(is_sample[first:after]):
        raise OmegadiffError(f"{path}: the table's header mixes samples with other columns.")
    numbers, notes = NumberRows(str(path), samples), []
    while block := list(islice(lines, 1 + _BLOCK_VALUES // len(header))):
        regular = all(line.count("\t") == len(header) - 1 for line in block)
        types = dict.fromkeys(range(first, after), "float64")
        quick = _parse_quickly("\n".join(block), types) if regular and samples else None
        if quick is not None:
            numbers.extend(quick.to_numpy())
        for line in block:
            needs_all = quick is None or after < len(header)
            cells = line.split("\t", -1 if needs_all else first)
            later = cells[after : len(header)] if needs_all else []
            notes.append([cells[0].strip('" '), *cells[1:first], *later])
            if quick is None:
                surplus = [cell for cell in cells[len(header) :] if cell.strip()]
                values = [cell.strip('"') for cell in cells[first:after] + surplus]
                numbers.add(values, f"the row of {notes[-1][0]}")
    features = _text_frame([*header[:first], *header[after:]], notes)
    columns = pd.Index(samples, name="sample")
    return pd.DataFrame(numbers.matrix(), features.index, columns, copy=False), features


def read_platform_table(lines: Iterator[str]) -> pd.DataFrame:
    """Every cell as text. GEO does not quote, so a quotation mark is part of its cell."""
    header = next(lines, "ID").rstrip("\t").split("\t")
    return _text_frame(header, [line.split("\t") for line in lines])


class SampleTables:
    """Joins the samples' tables by feature id. Nearly always they list the same ids in order."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._positions: dict[str, int] = {}
        self._bytes = np.empty(0, "S1")  # the last sample's ids, and their rows
        self._rows = np.empty(0, int)
        self._samples: dict[str, tuple[NDArray[np.int64], NDArray[np.float64]]] = {}

    def add(self, sample: str, table: str) -> None:
        headings, _, body = table.strip("\n").partition("\n")
        header = [name.strip().upper() for name in headings.split("\t")]
        if not body:
            return
        if "VALUE" not in header or "ID_REF" not in header:
            raise OmegadiffError(
                f"{self._path}: the table of {sample} lacks ID_REF or VALUE: it has "
                f"{listing(header)}. Give the values as a table of your own, under dataset.file."
            )
        id_at, value_at = header.index("ID_REF"), header.index("VALUE")
        # As bytes, one wider than the longest so far, ids are compared without making strings.
        quick = _parse_quickly(body, {id_at: f"S{self._bytes.itemsize + 1}", value_at: "float64"})
        if quick is not None and np.array_equal(np.asarray(quick[id_at], "S"), self._bytes):
            self._samples[sample] = self._rows, quick[value_at].to_numpy(copy=True)
            return
        rows = list(filter(str.strip, body.split("\n")))
        ids = _column(rows, id_at)
        self._place(sample, ids)
        numbers = NumberRows(str(self._path), ids)
        numbers.add(_column(rows, value_at), sample)
        self._samples[sample] = self._rows, numbers.matrix()[0]

    def frame(self) -> pd.DataFrame:
        values = np.full((len(self._samples), len(self._positions)), np.nan)
        for target, (rows, numbers) in zip(values, self._samples.values(), strict=True):
            target[rows] = numbers
        index = pd.Index(list(self._positions), name="feature", dtype=object)
        return pd.DataFrame(
            values.T, index, pd.Index(list(self._samples), name="sample"), copy=False
        )

    def _place(self, sample: str, ids: list[str]) -> None:
        places = [self._positions.setdefault(name.strip(), len(self._positions)) for name in ids]
        if len(set(places)) < len(places):
            repeated = pd.Index(ids)[pd.Index(places).duplicated()]
            raise OmegadiffError(f"{self._path}: {sample} lists {listing(repeated, 3)} twice.")
        self._bytes, self._rows = np.array([name.encode() for name in ids]), np.array(places)


def _parse_quickly(text: str, types: Mapping[int, str]) -> pd.DataFrame | None:
    """By pandas' quick parser; None where it balks, so that the careful one can say why."""
    try:
        return pd.read_csv(
            io.BytesIO(text.encode()),
            sep="\t",
            header=None,
            usecols=list(types),
            dtype=dict(types.items()),
            quoting=csv.QUOTE_NONE,
            low_memory=False,
        )
    except ValueError:
        return None


def _column(lines: list[str], at: int) -> list[str]:
    return ["".join(line.split("\t")[at : at + 1]) for line in lines]


def _text_frame(header: list[str], rows: list[list[str]]) -> pd.DataFrame:
    width = len(header)
    index = pd.Index([row[0].strip() for row in rows], name="feature", dtype=object)
    cells = [row[1:width] + [""] * (width - len(row)) for row in rows]
    return pd.DataFrame(cells, index=index, columns=header[1:], dtype=object)
