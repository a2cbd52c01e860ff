"""Matrices of cells by genes, with a table about each: AnnData, and 10x's three files.

A large AnnData file stays on disk until it is needed.
"""

import warnings
from collections import Counter
from collections.abc import Callable, Collection, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from omegadiff._errors import OmegadiffError, listing, suggestion, warn
from omegadiff._sources import dataset
from omegadiff._sources.dataset import StoredValues
from omegadiff._sources.files.archives import plain_file
from omegadiff._sources.files.numbers import check_count
from omegadiff._sources.files.streams import is_packed, read_lines
from omegadiff._sources.tables.matrix import Matrix, Request, as_text, numbered_repeats

NOT_RNA = "an antibody or another feature that is not a gene's RNA"
FILTERED = "filtered out by the authors, and set to zero"

_TYPE_HEADINGS, _RNA = ("feature_types", "feature_type", "modality"), ["Gene Expression", "GEX"]
_IS_FILTERED = "feature_is_filtered"  # every file of CELLxGENE has this column

_FEATURE_HEADINGS = ("id", "gene_symbol", "feature_types")


def chosen_layer(request: Request, layers: Collection[str], var: pd.DataFrame) -> str:
    """Where CELLxGENE's X is normalized, it keeps the counts, and all of the genes, in `raw`."""
    name, layer = request.path, request.settings.layer
    layer = layer or ("raw" if _IS_FILTERED in var and "raw" in layers else "X")
    if layer in layers:
        return layer
    if not layers:
        raise OmegadiffError(f"{name} holds no matrix of values.")
    raise OmegadiffError(
        f"{name} has no matrix {layer!r}.{suggestion(layer, layers)} Set dataset.layer to one of "
        f"{listing(layers)}."
    )


def cell_matrix(
    request: Request,
    values: Any,
    obs: pd.DataFrame,
    var: pd.DataFrame,
    store: Callable[[pd.Index, NDArray[np.intp]], StoredValues],
    layer: str = "X",
) -> Matrix:
    """If the values are many, they stay where `store` says, and the matrix has no columns."""
    obs, var, sentences = as_text(obs), as_text(var), []
    if layer == "raw" and not request.settings.layer:
        sentences.append("The values were read from raw.X, and not from X.")
    # Cells of two runs can share a barcode. Only a separate sheet would need to tell them apart.
    if obs.index.has_duplicates and "samples" not in request.files:
        sentences.append(f"{obs.index.duplicated().sum():,} repeated names of cells were numbered.")
        obs = obs.set_axis(numbered_repeats(obs.index))
    reasons = _not_genes(var, layer)
    kept = np.flatnonzero(reasons == "")
    var, stored = var.iloc[kept], None
    if len(obs) * len(reasons) > dataset.MOST_IN_MEMORY:
        table, stored = pd.DataFrame(index=var.index, dtype=float), store(obs.index, kept)
    else:
        values = values[:]
        dense = np.asarray(values.toarray() if hasattr(values, "toarray") else values, float)
        table = pd.DataFrame(dense.take(kept, axis=1).T, var.index, obs.index, copy=False)
    left_out = dict(Counter(filter(None, reasons)))
    return Matrix(table, var, obs, features_left_out=left_out, stored=stored, preparation=sentences)


def _not_genes(var: pd.DataFrame, layer: str) -> NDArray[Any]:
    """Why each feature is left out; empty for those that are kept."""
    reasons = np.full(len(var), "", object)
    for heading in _TYPE_HEADINGS:
        if heading in var and (is_rna := var[heading].isin(_RNA).to_numpy()).any():
            reasons[~is_rna] = NOT_RNA
    if layer == "X" and _IS_FILTERED in var:
        reasons[(var[_IS_FILTERED] == "True").to_numpy()] = FILTERED
    return reasons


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


@dataclass(frozen=True, eq=False)
class SparseValues(StoredValues):
    """The three arrays of a matrix that is compressed by row, which an archive can hold."""

    arrays: tuple[NDArray[Any], NDArray[Any], NDArray[Any]]
    width: int

    def opened(self) -> AbstractContextManager[Any]:
        from scipy import sparse

        return nullcontext(sparse.csr_array(self.arrays, (len(self.samples), self.width)))


def read_matrix_market(request: Request) -> Matrix:
    return read_10x(request, request.path, request.files)


def read_10x(request: Request, path: Path, beside: dict[str, Path]) -> Matrix:
    from scipy import io, sparse

    barcodes, features = (
        pd.DataFrame([line.split("\t") for line in read_lines(beside[role]) if line.strip()])
        for role in ("barcodes", "features")
    )
    with plain_file(path) as plain:
        try:
            *shape, entries = io.mminfo(plain)[:3]
            if shape not in ([len(features), len(barcodes)], [len(barcodes), len(features)]):
                raise OmegadiffError(
                    f"{path} has {shape[0]:,} rows and {shape[1]:,} columns, but the files beside "
                    f"it have {len(features):,} genes and {len(barcodes):,} barcodes. They must "
                    "be from the same run, and have no header."
                )
            check_count(entries, path)
            # SciPy makes room for all that the header claims. Each takes a digit and a line's end.
            if 2 * entries > plain.stat().st_size:
                raise ValueError(f"It is too small for the {entries:,} values that it claims.")
            read = io.mmread(plain)
        except OmegadiffError:
            raise
        except (ValueError, OverflowError) as error:
            raise OmegadiffError(f"{path} is cut short or damaged: {error} Get it again.") from None
    values = sparse.csr_array(read.T if shape[0] == len(features) else read)
    var = features.iloc[:, :3].set_axis(list(_FEATURE_HEADINGS[: features.shape[1]]), axis=1)
    arrays = values.data, values.indices, values.indptr
    store = partial(SparseValues, arrays=arrays, width=len(var))
    obs = pd.DataFrame(index=pd.Index(barcodes[0].tolist()))
    return cell_matrix(request, values, obs, var.set_index("id"), store)
