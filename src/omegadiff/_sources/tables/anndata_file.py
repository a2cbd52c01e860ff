"""An AnnData file, as single-cell tools write it."""

from pathlib import Path

from omegadiff._errors import OmegadiffError
from omegadiff._sources.files.numbers import MOST_VALUES
from omegadiff._sources.tables.matrix import Matrix


def read_h5ad(path: Path) -> Matrix:
    try:
        import anndata
    except ImportError:
        raise OmegadiffError(
            f"{path} is an AnnData file, which needs an extra: pip install 'omegadiff[h5ad]'"
        ) from None
    try:
        data = anndata.read_h5ad(path, backed="r")
        if data.n_obs * data.n_vars > MOST_VALUES:
            raise OmegadiffError(f"it has more than the limit of {MOST_VALUES:,} values")
        values = data.to_memory().to_df().astype(float).T
    except (OSError, KeyError, TypeError, ValueError) as error:
        raise OmegadiffError(f"{path} cannot be read as AnnData with a matrix X: {error}") from None
    data.file.close()
    var, obs = (t.astype(object).where(t.notna(), "").map(str) for t in (data.var, data.obs))
    return Matrix(values, var, obs)
