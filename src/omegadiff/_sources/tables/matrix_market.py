"""10x's three files: a sparse matrix in Matrix Market form, its genes, and its cells' barcodes."""

from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd
from numpy.typing import NDArray

from omegadiff._errors import OmegadiffError
from omegadiff._sources.files.archives import plain_file
from omegadiff._sources.files.numbers import check_count
from omegadiff._sources.files.streams import read_lines
from omegadiff._sources.tables.cells_by_genes import cell_matrix
from omegadiff._sources.tables.matrix import Matrix, Request
from omegadiff._sources.tables.sparse_values import StoredValues

_FEATURE_HEADINGS = ("id", "gene_symbol", "feature_types")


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
