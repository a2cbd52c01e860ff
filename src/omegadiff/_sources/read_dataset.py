"""From the files of a manifest to one `Dataset`: values, samples and genes that line up."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from omegadiff._errors import OmegadiffError, listing, warn
from omegadiff._settings.dataset import DatasetSettings
from omegadiff._sources.dataset import Dataset
from omegadiff._sources.download.manifest import Manifest, paths_by_role
from omegadiff._sources.files.streams import is_geo, kind_of
from omegadiff._sources.genes.features import complete_genes, feature_genes
from omegadiff._sources.genes.gene_info import species
from omegadiff._sources.geo.read import read_geo_matrix
from omegadiff._sources.tables.cells_by_genes import read_h5ad, read_matrix_market
from omegadiff._sources.tables.gct import is_gct, is_res, read_gct, read_res
from omegadiff._sources.tables.matrix import Matrix, Request, numbered_repeats
from omegadiff._sources.tables.non_genes import without_non_genes
from omegadiff._sources.tables.plain_table import read_plain_table
from omegadiff._sources.tables.sample_files import read_sample_files
from omegadiff._sources.tables.sample_matching import match_samples
from omegadiff._sources.tables.sample_sheet import (
    how_matched,
    join_sheet,
    no_sample_named,
    read_cls,
    sheet_of,
)
from omegadiff._sources.tables.transcripts import (
    are_transcripts,
    summed_to_genes,
    with_gene_columns,
)


class Format(NamedTuple):
    recognises: Callable[[Path], bool]  # by the file's content, not its name
    read: Callable[[Request], Matrix]


# The first that recognises a file reads it. Any other file is read as a plain table.
FORMATS = [
    Format(is_geo, read_geo_matrix),
    Format(lambda path: kind_of(path) == "h5ad", read_h5ad),
    Format(lambda path: kind_of(path) == "mtx", read_matrix_market),
    Format(lambda path: kind_of(path) == "files", read_sample_files),
    Format(is_gct, read_gct),
    Format(is_res, read_res),
]


def read_dataset(dataset: DatasetSettings, manifest: Manifest) -> Dataset:
    return read_request(Request(dataset, paths_by_role(manifest)))


def read_request(request: Request) -> Dataset:
    if request.settings.layer and kind_of(request.path) != "h5ad":
        request.refuse_layer()
    readers = (entry.read for entry in FORMATS if entry.recognises(request.path))
    try:
        return dataset_of_matrix(next(readers, read_plain_table)(request), request)
    except MemoryError:
        raise OmegadiffError(
            f"{request.path} does not fit in the memory that is free. Allow the job more, or keep "
            "only the samples and genes that you need."
        ) from None


def dataset_of_matrix(matrix: Matrix, request: Request) -> Dataset:
    dataset = request.settings
    if "samples" in request.files and not (matrix.is_long and request.is_own_sheet):
        matrix = _with_sheet(matrix, request)
    _refuse_repeats(request, matrix.column_notes.index)
    if matrix.stored is not None:
        return _as_dataset(matrix, request)
    matrix = without_non_genes(matrix)
    if matrix.values.empty:
        raise OmegadiffError(
            f"{request.path} has no genes. Its rows are: {listing(matrix.features_left_out)}."
        )
    if not are_transcripts(matrix):
        return _as_dataset(matrix, request)
    matrix = with_gene_columns(matrix)
    data = _as_dataset(matrix, request)
    return data if dataset.probes == "all" else summed_to_genes(data, matrix, dataset)


def _as_dataset(matrix: Matrix, request: Request) -> Dataset:
    dataset, files, path = request.settings, request.files, request.path
    source = {"name": path.name, "organism": species(dataset.organism or "") or ""} | matrix.source
    genes, source["annotation"] = feature_genes(matrix, files, source, bool(dataset.annotation))
    if "gene_names" in files:
        genes = complete_genes(genes, files["gene_names"])
    values = matrix.values.to_numpy()
    if infinite := int(np.count_nonzero(np.isinf(values))):
        warn(f"{path} has {infinite:,} infinite values, which are taken as missing.")
        values = np.where(np.isinf(values), np.nan, values)
    features = numbered_repeats(matrix.values.index)
    notes = matrix.column_notes
    return Dataset(
        pd.DataFrame(values, features, list(matrix.values.columns), copy=False),
        notes.loc[:, ~notes.columns.duplicated()].fillna("").rename_axis(None),
        genes.set_axis(features),
        {key: text for key, text in source.items() if text},
        matrix.samples_left_out,
        matrix.features_left_out,
        matrix.preparation,
        matrix.stored,
        _other_names(matrix, request).set_axis(features),
    )


def _other_names(matrix: Matrix, request: Request) -> pd.DataFrame:
    """The columns that could name the genes. An annotation or a GEO platform leaves no doubt."""
    notes = matrix.row_notes
    if "annotation" in request.files or "values" in matrix.source:
        return notes.iloc[:, :0]
    return notes.loc[:, [3 * cells.nunique() > len(cells) for _, cells in notes.items()]].fillna("")


def _with_sheet(matrix: Matrix, request: Request) -> Matrix:
    path, sheet_path = request.path, request.files["samples"]
    samples = matrix.column_notes.index.tolist()
    if (sheet := sheet_of(request, samples)) is None:
        _refuse_repeats(request, matrix.column_notes.index)
        found, absent, sentences = read_cls(sheet_path, samples), list[str](), list[str]()
    else:
        matching = match_samples(sheet, samples)
        if not matching.cells and matrix.stored is None:
            turned = match_samples(sheet, matrix.values.index.tolist(), within=False)
            if turned.cells:  # AnnData that was saved the wrong way round
                matrix, matching = matrix.transposed(), turned
        if not matching.cells:
            raise no_sample_named(sheet_path, sheet, samples)
        found, absent = join_sheet(sheet_path, sheet, matching)
        sentences = how_matched(sheet, matching)
    listed = matrix.column_notes.index.isin(found.index)
    _refuse_repeats(request, matrix.column_notes.index[listed])
    unlisted = matrix.unlisted + matrix.column_notes.index[~listed].unique().tolist()
    left_out = dict(matrix.samples_left_out)
    for names, has, lacks in ((absent, sheet_path, path), (unlisted, path, sheet_path)):
        if names:
            reason = f"in {has.name} but not in {lacks.name}"
            warn(f"Left out, as they are {reason}: {listing(names)}.")
            left_out |= dict.fromkeys(names, reason)
    own = matrix.column_notes[listed].drop(columns=found.columns, errors="ignore")
    # The values of a large AnnData file are still on disk, and have no columns here.
    keeps_all = listed.all() or matrix.stored is not None
    return replace(
        matrix,
        values=matrix.values if keeps_all else matrix.values.loc[:, listed],
        column_notes=pd.concat([found.loc[own.index], own], axis=1),
        samples_left_out=left_out,
        preparation=matrix.preparation + sentences,
    )


def _refuse_repeats(request: Request, samples: pd.Index) -> None:
    if samples.has_duplicates:
        repeated = samples[samples.duplicated()].unique()
        raise OmegadiffError(
            f"{request.path} has more than one sample named {listing(repeated)}. Rename them."
        )
