"""A matrix of cells by genes with a table about each, as AnnData and 10x's files have them."""

from collections import Counter
from collections.abc import Callable, Collection
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from omegadiff._errors import OmegadiffError, listing, suggestion
from omegadiff._sources.tables import sparse_values
from omegadiff._sources.tables.matrix import Matrix, Request, as_text, numbered_repeats
from omegadiff._sources.tables.sparse_values import StoredValues

NOT_RNA = "an antibody or another feature that is not a gene's RNA"
FILTERED = "filtered out by the authors, and set to zero"

_TYPE_HEADINGS, _RNA = ("feature_types", "feature_type", "modality"), ["Gene Expression", "GEX"]
_IS_FILTERED = "feature_is_filtered"  # every file of CELLxGENE has this column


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
    if len(obs) * len(reasons) > sparse_values.MOST_IN_MEMORY:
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
