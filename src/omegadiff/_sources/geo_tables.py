"""The three kinds of table in GEO's files: a matrix, a platform, and one sample's values."""

from collections.abc import Iterator
from itertools import compress
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from omegadiff._errors import OmegadiffError, listing
from omegadiff._sources.numbers import NumberRows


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
    for line in lines:
        cells = line.split("\t")
        if not line.strip():
            continue
        values = cells[first:after] if len(header) > after else cells[first:]
        while len(values) > len(samples) and not values[-1].strip():
            values.pop()
        if '"' in "".join(values[:1]):
            values = [value.strip('"') for value in values]
        numbers.add(values, f"the row of {cells[0]}")
        notes.append([cells[0].strip('" '), *cells[1:first], *cells[after : len(header)]])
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
        self._ids: list[str] = []
        self._rows = np.empty(0, int)
        self._samples: dict[str, tuple[NDArray[np.int64], NDArray[np.float64]]] = {}

    def add(self, sample: str, lines: Iterator[str]) -> int:
        """Read one sample's table, and count its rows."""
        header = [name.strip().upper() for name in next(lines, "").split("\t")]
        rows = list(lines)
        if not rows:
            return 0
        if "VALUE" not in header or "ID_REF" not in header:
            raise OmegadiffError(
                f"{self._path}: the table of {sample} lacks ID_REF or VALUE: it has "
                f"{listing(header)}. Give the values as a table of your own, under dataset.file."
            )
        width, id_at, value_at = len(header), header.index("ID_REF"), header.index("VALUE")
        cells = "\t".join(rows).split("\t")
        if len(cells) != width * len(rows) or cells[id_at::width] != self._ids:
            cells = [cell for row in rows for cell in (row.split("\t") + [""] * width)[:width]]
            self._place(sample, cells[id_at::width])
        numbers = NumberRows(str(self._path), self._ids)
        numbers.add(cells[value_at::width], sample)
        self._samples[sample] = self._rows, numbers.matrix()[0]
        return len(rows)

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
        self._ids, self._rows = ids, np.array(places)


def _text_frame(header: list[str], rows: list[list[str]]) -> pd.DataFrame:
    width = len(header)
    index = pd.Index([row[0].strip() for row in rows], name="feature", dtype=object)
    cells = [(row + [""] * (width - len(row)))[1:width] for row in rows]
    return pd.DataFrame(cells, index=index, columns=header[1:], dtype=object)
