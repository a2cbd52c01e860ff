"""A study's values as they were stored, parsed once for every analysis that uses them.

Where they are too many for a dense table, they stay put and are read a block of samples at a time.
"""

import tempfile
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from omegadiff._errors import OmegadiffError
from omegadiff._sources.files.numbers import MOST_VALUES

MOST_IN_MEMORY = 20_000_000  # values, zeros included: 160 MB, which jobs pass on quickly
_ENTRIES_A_BLOCK = 10_000_000  # 120 MB with their places
_COLUMN_PASS = 5  # blocks; a matrix that is stored by gene must be read whole for any one cell

_VALUES_A_BLOCK = 5_000_000  # 40 MB as numbers


@dataclass(frozen=True, eq=False)
class StoredValues:
    """A matrix of samples by features. A subclass says where it is."""

    samples: pd.Index  # the name of each row
    features: NDArray[np.intp]  # the columns that are used

    def opened(self) -> AbstractContextManager[Any]:
        raise NotImplementedError

    def blocks(self, samples: list[str]) -> Iterator[tuple[NDArray[np.intp], Any]]:
        """Places in `samples`, and those samples' values as a sparse array, samples by features."""
        from scipy import sparse

        rows = self.samples.get_indexer(pd.Index(samples))
        order = np.argsort(rows)
        with self.opened() as stored:
            entries = max(_entries_of(stored), 1)
            by_gene = getattr(stored, "format", "") == "csc"
            step = max(1, _ENTRIES_A_BLOCK * stored.shape[0] // entries)
            if by_gene:
                parts = np.array_split(order, 1 + len(order) // (_COLUMN_PASS * step))
            else:  # one long read is much quicker than a read for each cell
                parts = np.split(order, np.flatnonzero(np.diff(rows[order] // step)) + 1)
            for places in parts:
                wanted = rows[places]
                if by_gene:
                    block = _rows_of_columns(stored, wanted, entries)
                else:
                    block = stored[wanted[0] : wanted[-1] + 1][wanted - wanted[0]]
                block = sparse.csr_array(block.astype(float))
                if len(self.features) < block.shape[1]:
                    block = block[:, self.features]
                block.data[np.isinf(block.data)] = np.nan
                block.eliminate_zeros()
                yield places, block


@dataclass(frozen=True, eq=False)
class HeldValues(StoredValues):
    """The matrix of a user's AnnData object. It is only read, and cannot be archived."""

    matrix: Any

    def opened(self) -> AbstractContextManager[Any]:
        return nullcontext(self.matrix)


def _entries_of(matrix: Any) -> int:
    """How many numbers it stores. A sparse matrix on disk is a group of arrays."""
    return int(matrix.group["data"].size if hasattr(matrix, "group") else matrix.size)


def _rows_of_columns(stored: Any, rows: NDArray[np.intp], entries: int) -> Any:
    from scipy import sparse

    step = max(1, _ENTRIES_A_BLOCK * stored.shape[1] // entries)
    starts = range(0, stored.shape[1], step)
    return sparse.hstack([stored[:, start : start + step][rows] for start in starts])


@dataclass(frozen=True, eq=False)
class Dataset:
    expression: pd.DataFrame  # features by samples; it has no columns if the values are `stored`
    samples: pd.DataFrame  # text, and empty where unknown
    genes: pd.DataFrame  # each feature's identifiers, a column for each kind
    source: dict[str, str]  # name, and where known title, platform, organism, values, annotation
    samples_left_out: dict[str, str]  # with the reason
    features_left_out: dict[str, int] = field(default_factory=dict)  # how many, by reason
    preparation: list[str] = field(default_factory=list)  # sentences for the Methods
    stored: StoredValues | None = None  # for a file too large to hold in memory
    other_names: pd.DataFrame | None = None  # columns of text that may hold the genes instead
    signs_of_cells: str = ""  # why its samples are single cells, if that is known already

    def values_of(self, samples: list[str], rows: list[int] | None = None) -> NDArray[np.float64]:
        """A copy of these samples' values, features by samples, for all features or for `rows`."""
        if self.stored is None:
            values = self.expression.to_numpy(float)
            columns = self.expression.columns.get_indexer(pd.Index(samples))
            return values[:, columns] if rows is None else values[np.ix_(np.asarray(rows), columns)]
        features = len(self.genes) if rows is None else len(rows)
        if features * len(samples) > MOST_VALUES:
            raise OmegadiffError(
                f"The groups of {self.source['name']} have over {MOST_VALUES:,} values. Choose "
                "fewer samples with groups.where, or make one of each donor's with groups.merge."
            )
        values = np.empty((features, len(samples)))
        for places, block in self.stored.blocks(samples):
            values[:, places] = (block if rows is None else block[:, rows]).toarray().T
        return values

    def blocks(self, samples: list[str]) -> Iterator[tuple[NDArray[np.intp], Any]]:
        """Places in `samples`, and those samples' values as a sparse array, samples by features."""
        from scipy import sparse

        if self.stored is not None:
            yield from self.stored.blocks(samples)
            return
        step = max(1, _VALUES_A_BLOCK // len(self.genes))
        for start in range(0, len(samples), step):
            part = samples[start : start + step]
            yield start + np.arange(len(part)), sparse.csr_array(self.values_of(part).T)


@dataclass(frozen=True, eq=False)
class _Pieces(StoredValues):
    """Temporary files, which hold the rows of `samples` in turn."""

    paths: list[Path]

    def blocks(self, samples: list[str]) -> Iterator[tuple[NDArray[np.intp], Any]]:
        from scipy import sparse

        places = pd.Index(samples).get_indexer(self.samples)
        for path in self.paths:
            block = sparse.csr_array(sparse.load_npz(path))
            own, places = np.split(places, [block.shape[0]])
            if (own >= 0).any():
                yield own[own >= 0], block[own >= 0]


@contextmanager
def split_dataset(data: Dataset, subsets: Mapping[str, list[str]]) -> Iterator[dict[str, Dataset]]:
    """For each subset of samples, a data set that can give their values until the block ends."""
    if data.stored is None or isinstance(data.stored, HeldValues):  # it is in memory already
        yield dict.fromkeys(subsets, data)
        return
    from scipy import sparse

    samples = np.array([name for names in subsets.values() for name in names], object)
    subset_of = np.repeat(range(len(subsets)), list(map(len, subsets.values())))
    names: list[list[str]] = [[] for _ in subsets]
    paths: list[list[Path]] = [[] for _ in subsets]
    with tempfile.TemporaryDirectory(prefix="omegadiff-") as folder:
        for number, (places, block) in enumerate(data.blocks(list(samples))):
            for subset in np.unique(subset_of[places]):
                rows = subset_of[places] == subset
                names[subset] += list(samples[places[rows]])
                paths[subset].append(Path(folder, f"{subset}-{number}.npz"))
                sparse.save_npz(paths[subset][-1], block[rows], compressed=False)
        features = np.arange(len(data.genes))
        yield {
            key: replace(data, stored=_Pieces(pd.Index(own), features, files))
            for key, own, files in zip(subsets, names, paths, strict=True)
        }
