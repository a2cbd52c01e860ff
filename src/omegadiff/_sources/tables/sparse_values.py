"""Values that are too many to hold as a dense table, and are read a block of samples at a time."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

MOST_IN_MEMORY = 20_000_000  # values, zeros included: 160 MB, which jobs pass on quickly
_ENTRIES_A_BLOCK = 10_000_000  # 120 MB with their places
_COLUMN_PASS = 5  # blocks; a matrix that is stored by gene must be read whole for any one cell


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
