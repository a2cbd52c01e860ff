"""An AnnData file, as single-cell tools write it. A large one stays on disk until it is needed."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from omegadiff._errors import OmegadiffError, listing, suggestion
from omegadiff._sources.tables.matrix import Matrix

MOST_IN_MEMORY = 20_000_000  # values, zeros included
_ENTRIES_A_BLOCK = 10_000_000
_COLUMN_PASS = 5  # blocks; a matrix that is stored by gene must be read whole for any one cell


@dataclass(frozen=True, eq=False)
class StoredValues:
    """Where the values of an AnnData file are, and the name of each of their rows."""

    path: str
    key: str
    samples: pd.Index

    def blocks(self, samples: list[str]) -> Iterator[tuple[NDArray[np.intp], Any]]:
        """Places in `samples`, and those samples' values as a sparse array, samples by features."""
        from scipy import sparse

        rows = self.samples.get_indexer(pd.Index(samples))
        order = np.argsort(rows)
        with _opened(Path(self.path)) as file:
            stored, entries = _matrix_in(file[self.key])
            by_gene = getattr(stored, "format", "") == "csc"
            step = max(1, _ENTRIES_A_BLOCK * stored.shape[0] // max(entries, 1))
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
                block.data[np.isinf(block.data)] = np.nan
                block.eliminate_zeros()
                yield places, block


def read_h5ad(path: Path, layer: str | None = None) -> tuple[Matrix, StoredValues | None]:
    """If the values are left on disk, the matrix has a row for each gene, and no columns."""
    with _opened(path) as file:
        key = _key_of(path, file, layer)
        obs, var = (
            _as_text(file, name) for name in ("obs", "raw/var" if key == "raw/X" else "var")
        )
        stored, _ = _matrix_in(file[key])
        if stored.shape != (len(obs), len(var)):
            raise ValueError(f"{key} does not have a row for each cell and a column for each gene")
        if len(obs) * len(var) > MOST_IN_MEMORY:
            matrix = Matrix(pd.DataFrame(index=var.index, dtype=float), var, obs)
            return matrix, StoredValues(str(path), key, obs.index)
        values = stored[:]
    dense = np.asarray(values.toarray() if hasattr(values, "toarray") else values, float)
    return Matrix(pd.DataFrame(dense.T, var.index, obs.index, copy=False), var, obs), None


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    try:
        import anndata  # noqa: F401
        import h5py
    except ImportError:
        raise OmegadiffError(
            f"{path} is an AnnData file, which needs an extra: pip install 'omegadiff[h5ad]'"
        ) from None
    try:
        with h5py.File(path, "r") as file:
            yield file
    except OmegadiffError:
        raise
    except (OSError, KeyError, TypeError, ValueError) as error:
        raise OmegadiffError(f"{path} cannot be read as AnnData with a matrix X: {error}") from None


def _key_of(path: Path, file: Any, layer: str | None) -> str:
    keys = {"X": "X"} | {name: f"layers/{name}" for name in file.get("layers", ())}
    keys = {name: key for name, key in ({"raw": "raw/X"} | keys).items() if key in file}
    name = layer or "X"
    if name in keys:
        return keys[name]
    if not keys:
        raise KeyError("it holds none. Other HDF5 files must first be converted to .h5ad")
    raise OmegadiffError(
        f"{path} has no matrix {name!r}.{suggestion(name, keys)} Set dataset.layer to one of "
        f"{listing(keys)}."
    )


def _matrix_in(element: Any) -> tuple[Any, int]:
    """The matrix, still on disk, and how many numbers it stores."""
    from anndata.io import sparse_dataset

    if hasattr(element, "shape"):
        return element, element.size
    return sparse_dataset(element), element["data"].size


def _rows_of_columns(stored: Any, rows: NDArray[np.intp], entries: int) -> Any:
    from scipy import sparse

    step = max(1, _ENTRIES_A_BLOCK * stored.shape[1] // max(entries, 1))
    starts = range(0, stored.shape[1], step)
    return sparse.hstack([stored[:, start : start + step][rows] for start in starts])


def _as_text(file: Any, name: str) -> pd.DataFrame:
    import anndata

    if "encoding-type" in file[name].attrs:
        table = anndata.io.read_elem(file[name])
    else:  # only AnnData's reader of whole files knows the layout before its version 0.7
        whole = anndata.read_h5ad(file.filename, backed="r")
        table = getattr(whole, name)
        whole.file.close()
    text = table.astype(object).where(table.notna(), "").astype(str)
    return text.set_axis(table.index.astype(str).astype(object))
