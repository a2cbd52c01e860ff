"""A study's values as they were stored, parsed once for every analysis that uses them."""

import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from omegadiff._errors import OmegadiffError
from omegadiff._sources.files.numbers import MOST_VALUES
from omegadiff._sources.tables.sparse_values import HeldValues, StoredValues

_VALUES_A_BLOCK = 5_000_000  # 40 MB as numbers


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
