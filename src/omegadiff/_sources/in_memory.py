"""A study and its gene sets from Python's objects, through the steps that files go through."""

from collections.abc import Iterable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from omegadiff._errors import OmegadiffError, listing
from omegadiff._settings.dataset import DatasetSettings
from omegadiff._sources.dataset import Dataset, HeldValues
from omegadiff._sources.download.manifest import Manifest, paths_by_role
from omegadiff._sources.files.numbers import check_count
from omegadiff._sources.gene_sets.gene_set import GeneSet
from omegadiff._sources.gene_sets.gmt import sets_of_rows
from omegadiff._sources.gene_sets.layouts import Rows, from_term_table
from omegadiff._sources.read_dataset import dataset_of_matrix, read_request
from omegadiff._sources.tables.cells_by_genes import cell_matrix, chosen_layer
from omegadiff._sources.tables.matrix import Matrix, Request, as_text, cells_of, names_of, rows_of
from omegadiff._sources.tables.non_genes import without_clinical
from omegadiff._sources.tables.sample_matching import match_samples, names_samples
from omegadiff._sources.tables.sample_sheet import sheet_of, sheet_of_columns

_SHEET = Path("the table of samples")  # stands in messages where a file's name would


def dataset_from_memory(
    data: Any, samples: pd.DataFrame | None, settings: DatasetSettings, manifest: Manifest
) -> Dataset:
    """`data` is a DataFrame of samples by genes, an AnnData, or None for the manifest's file."""
    files = paths_by_role(manifest)
    if data is not None:
        files["file"] = Path(settings.file or "the data")
    if samples is None:
        request = Request(settings, files)
    else:
        request = Request(settings, files | {"samples": _SHEET}, _sheet(samples))
    if data is None:
        return read_request(request)
    if isinstance(data, pd.DataFrame):
        matrix = _of_frame(data, request)
    elif hasattr(data, "obs") and hasattr(data, "layers"):
        matrix = _of_anndata(data, request)
    else:
        raise OmegadiffError(
            f"The data is a {type(data).__name__}. Give a DataFrame of samples by genes, an "
            "AnnData, a path or a GEO accession."
        )
    return dataset_of_matrix(matrix, request)


def gene_sets_from_memory(sets: Mapping[Any, Iterable[Any]] | pd.DataFrame) -> list[GeneSet]:
    """From `{name: genes}`, or from a table with a row for each set and gene."""
    rows = _rows_of_table(sets) if isinstance(sets, pd.DataFrame) else _rows_of_mapping(sets)
    if not any(any(row[2:]) for row in rows):
        raise OmegadiffError("gene_sets holds no genes.")
    return sets_of_rows(rows, "gene_sets")


def _sheet(samples: pd.DataFrame) -> pd.DataFrame:
    if not isinstance(samples, pd.DataFrame) or samples.empty:
        raise OmegadiffError(
            "samples must be a DataFrame with a row for each sample, and a column for the groups."
        )
    index = samples.index.to_frame(index=False)
    headings = [name if name not in samples.columns else None for name in samples.index.names]
    text = as_text(pd.concat([index, samples.reset_index(drop=True)], axis=1))
    header = [*(str(name or "") for name in headings), *text.columns[len(headings) :]]
    return sheet_of_columns(_SHEET, header, [cells.tolist() for _, cells in text.items()])


def _of_frame(frame: pd.DataFrame, request: Request) -> Matrix:
    name = request.path
    request.refuse_layer()
    if frame.empty or frame.index.nlevels > 1 or frame.columns.nlevels > 1:
        raise OmegadiffError(
            f"{name} needs a row for each sample and a column for each gene, each with one name."
        )
    check_count(frame.size, name)
    frame = _with_names_as_index(frame)
    samples, genes = names_of(frame.index), names_of(frame.columns)
    sheet = sheet_of(request, [*samples, *genes])
    if sheet is not None:
        in_rows = len(match_samples(sheet, list(samples)).cells)
        in_columns = len(match_samples(sheet, list(genes), within=not in_rows).cells)
        if in_columns**2 / len(genes) > in_rows**2 / len(samples):
            raise OmegadiffError(
                f"{name} has the samples in its columns ({listing(genes, 3)}). It needs a row for "
                "each sample and a column for each gene, so pass its transpose, `data.T`."
            )
    kinds = frame.dtypes.tolist()
    if wordy := [
        genes[at]
        for at, kind in enumerate(kinds)
        if kind.kind not in "iuf" and not _holds_numbers(frame.iloc[:, at])
    ]:
        raise OmegadiffError(
            f"{name} has columns that are not numbers: {listing(wordy, 5)}. Keep only the genes "
            "in it, with the samples' names as its index, and pass the rest as `samples`."
        )
    if any(kind.kind == "O" for kind in kinds):
        frame = frame.astype(object).where(frame.notna(), np.nan)
    values = np.array(frame.to_numpy(float, na_value=np.nan).T, order="C")
    matrix = Matrix(
        pd.DataFrame(values, genes, samples, copy=False),
        pd.DataFrame(index=genes),
        pd.DataFrame(index=samples),
    )
    return without_clinical(matrix, name)


def _with_names_as_index(frame: pd.DataFrame) -> pd.DataFrame:
    """As in a file, a first column of the samples' names beats the numbers of the rows."""
    heading, names = str(frame.columns[0]), frame.iloc[:, 0]
    is_numbered = frame.index.name is None and frame.index.dtype.kind in "iu"
    is_headed = names_samples(heading) or heading == "Unnamed: 0"
    if is_numbered and is_headed and names.dtype.kind != "f":
        return frame.iloc[:, 1:].set_axis(pd.Index(names))
    return frame


def _holds_numbers(column: pd.Series) -> bool:
    kinds = ("floating", "integer", "mixed-integer-float", "decimal", "empty")
    return pd.api.types.infer_dtype(column.dropna()) in kinds


def _of_anndata(data: Any, request: Request) -> Matrix:
    lazy = f"{request.path} is read lazily. Give its file's path, or pass `data.to_memory()`."
    if not isinstance(data.obs, pd.DataFrame):
        raise OmegadiffError(lazy)
    # Naming a layer does not read it, which for a view would copy it.
    layers = ["X", *filter(None, data.layers)]
    if data.raw is not None:
        layers.insert(0, "raw")
    layer = chosen_layer(request, layers, data.var)
    holder = data.raw if layer == "raw" else data
    values = holder.X if layer in ("X", "raw") else data.layers[layer]
    if values is None:
        chosen_layer(request, [name for name in layers if name != layer], data.var)
    if hasattr(values, "dask"):
        raise OmegadiffError(lazy)
    if not data.n_obs or not len(holder.var):
        raise OmegadiffError(f"{request.path} has no samples or no genes.")
    store = partial(HeldValues, matrix=values)
    return cell_matrix(request, values, data.obs, holder.var, store, layer)


def _rows_of_table(table: pd.DataFrame) -> Rows:
    found = from_term_table(rows_of(table), "gene_sets", has_header=True)
    if found is None:
        raise OmegadiffError(
            f"gene_sets has the columns {listing(table.columns)}. It needs a row for each set and "
            "gene, in two columns named set and gene."
        )
    return found


def _rows_of_mapping(sets: Mapping[Any, Iterable[Any]]) -> Rows:
    rows = []
    for name, genes in zip(cells_of(pd.Series(list(sets))), sets.values(), strict=True):
        if isinstance(genes, str) or not isinstance(genes, Iterable):
            raise OmegadiffError(f"gene_sets: {name!r} needs a list of genes, not {genes!r}.")
        cells = cells_of(pd.Series(list(genes), dtype=object))
        # A Python set has another order in each session, which the results must not depend on.
        rows.append([name, "", *(sorted(cells) if isinstance(genes, set | frozenset) else cells)])
    return rows
