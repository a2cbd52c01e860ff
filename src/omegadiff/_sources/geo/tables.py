"""The three kinds of table in GEO's files: a matrix, a platform, and one sample's values."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from itertools import compress, islice
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from omegadiff._errors import OmegadiffError, listing
from omegadiff._sources.files.numbers import NumberRows, check_count

_BLOCK_VALUES = 2_000_000  # enough to hide what pandas spends on each of thousands of columns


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
        text = "\n".join(block).encode()
        quick = _parse_quickly(text, range(first, after)) if regular and samples else None
        if quick is not None:
            numbers.extend(quick)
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
    return _text_frame(header, (line.split("\t") for line in lines))


class SampleTables:
    """Joins the samples' tables by feature id. Nearly always they list the same ids in order."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._positions: dict[str, int] = {}
        self._ids: list[str] = []  # of the sample that was added last
        self._starts = np.empty((0, 0), np.uint8)  # the same ids, as bytes padded to one length
        self._rows = np.empty(0, int)  # the row of each in the joined table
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
        text = body.encode()
        if id_at or not self._has_the_last_ids(text):
            self._place(sample, _column(body, id_at))
        values = _parse_quickly(text, [value_at])
        if values is None or len(values) != len(self._ids):
            numbers = NumberRows(str(self._path), self._ids)
            numbers.add(_column(body, value_at), sample)
            values = numbers.matrix()
        self._samples[sample] = self._rows, values.ravel()

    def frame(self) -> pd.DataFrame:
        check_count(len(self._samples) * len(self._positions), self._path)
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
        self._ids, self._rows = ids, np.array(places)
        self._starts = np.array([f"{name}\t".encode() for name in ids])[:, None].view(np.uint8)

    def _has_the_last_ids(self, text: bytes) -> bool:
        """Whether the ids are the previous sample's. Bytes are compared, which is quicker."""
        count, width = self._starts.shape
        letters = np.frombuffer(b"\n" + text + bytes(width), np.uint8)
        lines = np.flatnonzero(letters == ord("\n")) + 1
        if len(lines) != count:
            return False
        starts = np.lib.stride_tricks.sliding_window_view(letters, width)[lines]
        return bool(((starts == self._starts) | (self._starts == 0)).all())


def _parse_quickly(text: bytes, columns: Sequence[int]) -> NDArray[np.float64] | None:
    """Parse with pandas. None if that fails: the slower reader then finds the faulty cell."""
    options: dict[str, Any] = {"sep": "\t", "header": None, "quoting": csv.QUOTE_NONE}
    try:
        table = pd.read_csv(
            io.BytesIO(text), usecols=list(columns), dtype=float, low_memory=False, **options
        )
    except ValueError:
        return None
    return np.asarray(table, float)


def _column(text: str, at: int) -> list[str]:
    padding = "\t" * at
    return [(line + padding).split("\t", at + 1)[at] for line in text.split("\n") if line.strip()]


def _text_frame(header: list[str], rows: Iterable[list[str]]) -> pd.DataFrame:
    width = len(header)
    cells: list[str] = []  # one flat list, since many small ones keep the garbage collector busy
    for row in rows:
        cells += row if len(row) == width else (row + [""] * width)[:width]
    index = pd.Index([name.strip() for name in cells[::width]], name="feature", dtype=object)
    table = np.array(cells, object).reshape(-1, width)[:, 1:]
    return pd.DataFrame(table, index=index, columns=header[1:], dtype=object)
