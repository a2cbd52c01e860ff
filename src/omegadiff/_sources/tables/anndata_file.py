"""An AnnData file, as single-cell tools write it. A large one stays on disk until it is needed."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from omegadiff._errors import OmegadiffError, warn
from omegadiff._sources.files.archives import plain_file
from omegadiff._sources.files.streams import is_packed
from omegadiff._sources.tables.cells_by_genes import cell_matrix, chosen_layer
from omegadiff._sources.tables.matrix import Matrix, Request
from omegadiff._sources.tables.sparse_values import StoredValues


@dataclass(frozen=True, eq=False)
class AnnDataValues(StoredValues):
    path: str
    key: str

    @contextmanager
    def opened(self) -> Iterator[Any]:
        with _opened(Path(self.path)) as file:
            yield _matrix_in(file[self.key])


def read_h5ad(request: Request) -> Matrix:
    path = request.path
    with _opened(path) as file:
        if not (keys := _keys_of(file)):
            raise OmegadiffError(
                f"{path} is an HDF5 file, but not AnnData with a matrix X. Convert it to .h5ad. "
                "For 10x's .h5, give the folder with its matrix.mtx instead."
            )
        obs, var, raw_var = _tables(file)
        layer = chosen_layer(request, keys, var)
        values, var = _matrix_in(file[keys[layer]]), raw_var if layer == "raw" else var
        if values.shape != (len(obs), len(var)):
            raise ValueError(f"{layer} has not a row for each cell and a column for each gene")
        store = partial(AnnDataValues, path=str(path), key=keys[layer])
        matrix = cell_matrix(request, values, obs, var, store, layer)
    if matrix.stored is not None and is_packed(path):
        warn(f"{path} is large, and is unpacked anew for each reading. Unpack it to save time.")
    return matrix


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    try:
        import anndata  # noqa: F401
    except ImportError:
        raise OmegadiffError(
            f"{path} is an AnnData file, which needs an extra: pip install 'omegadiff[h5ad]'"
        ) from None
    try:
        with plain_file(path) as plain, _hdf5_file(plain) as file:
            yield file
    except OmegadiffError:
        raise
    except (OSError, KeyError, TypeError, ValueError) as error:
        raise OmegadiffError(f"{path} cannot be read as AnnData with a matrix X: {error}") from None


def _hdf5_file(path: Path) -> Any:
    """Some file systems of clusters have no locks. A file that another program holds is refused."""
    import h5py

    try:
        return h5py.File(path, "r")
    except OSError as error:
        if isinstance(error, BlockingIOError) or "lock" not in str(error):
            raise
        return h5py.File(path, "r", locking=False)


def _keys_of(file: Any) -> dict[str, str]:
    """Where each layer is. Before its version 0.7, AnnData wrote `raw.X`."""
    keys = {"raw": "raw/X" if "raw/X" in file else "raw.X", "X": "X"}
    keys |= {name: f"layers/{name}" for name in file.get("layers", ())}
    return {name: key for name, key in keys.items() if key in file}


def _matrix_in(element: Any) -> Any:
    """The matrix, still on disk."""
    from anndata.io import sparse_dataset

    return element if hasattr(element, "shape") else sparse_dataset(element)


def _tables(file: Any) -> list[Any]:
    """`obs`, `var`, and the `var` of `raw` if there is one."""
    import anndata

    names = ["obs", "var", "raw/var" if "raw/var" in file else "var"]
    if all("encoding-type" in file[name].attrs for name in names):
        return [anndata.io.read_elem(file[name]) for name in names]
    # Only AnnData's reader of whole files knows the older layouts, which SeuratDisk still writes.
    with warnings.catch_warnings(action="ignore"):
        try:
            whole = anndata.read_h5ad(file.filename, backed="r")
            whole.file.close()
        except OSError:  # it wants a lock on a path, but none on a stream, which it reads whole
            with Path(file.filename).open("rb") as stream:
                whole = anndata.read_h5ad(stream)
    raw_var = whole.var if whole.raw is None else whole.raw.var
    if "_index" in raw_var:  # SeuratDisk does not mark it as a table, so its names are a column
        raw_var = raw_var.set_index("_index").rename_axis(None)
    return [whole.obs, whole.var, raw_var]
