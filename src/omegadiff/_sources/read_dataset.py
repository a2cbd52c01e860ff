"""From the files of a manifest to one `Dataset`: values, samples and genes that line up."""

from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd

from omegadiff._errors import OmegadiffError, listing, warn
from omegadiff._settings.dataset import DatasetSettings
from omegadiff._sources.dataset import Dataset
from omegadiff._sources.download.manifest import Manifest, paths_by_role
from omegadiff._sources.files.streams import kind_of
from omegadiff._sources.genes.features import feature_genes
from omegadiff._sources.genes.gene_info import complete_genes
from omegadiff._sources.genes.organisms import species
from omegadiff._sources.geo.header import Header, read_header
from omegadiff._sources.geo.read import read_geo, read_geo_records
from omegadiff._sources.tables.anndata_file import read_h5ad
from omegadiff._sources.tables.matrix import Matrix, read_matrix
from omegadiff._sources.tables.sample_sheet import join_sheet, naming_column, read_sheet


def read_dataset(dataset: DatasetSettings, manifest: Manifest) -> Dataset:
    files = paths_by_role(manifest)
    path, kind = files["file"], kind_of(files["file"])
    left_out: dict[str, str] = {}
    stored = None
    if dataset.layer and kind != "h5ad":
        raise OmegadiffError(f"dataset.layer is for AnnData, which {path} is not. Remove it.")
    if kind in ("soft", "series_matrix"):
        matrix, source = _from_geo(files, dataset.platform, left_out)
    else:
        matrix, stored = (
            read_h5ad(path, dataset.layer) if kind == "h5ad" else (read_matrix(path), None)
        )
        source = {"name": path.name, "organism": species(dataset.organism or "") or ""}
    if "samples" in files:
        matrix = _with_sheet(matrix, path, files["samples"], dataset.platform, left_out)
    _refuse_repeats(path, matrix.column_notes.index)
    genes, source["annotation"] = feature_genes(matrix, files, source, bool(dataset.annotation))
    if "gene_names" in files:
        genes = complete_genes(genes, files["gene_names"])
    values = matrix.values.to_numpy()
    if infinite := int(np.isinf(values).sum()):
        warn(f"{path} has {infinite:,} infinite values, which are taken as missing.")
        values = np.where(np.isinf(values), np.nan, values)
    features = _numbered_repeats(matrix.values.index)
    return Dataset(
        pd.DataFrame(values, features, list(matrix.values.columns), copy=False),
        matrix.column_notes.fillna("").rename_axis(None),
        genes.set_axis(features),
        {key: text for key, text in source.items() if text},
        left_out,
        stored=stored,
    )


def _from_geo(
    files: dict[str, Path], platform: str | None, left_out: dict[str, str]
) -> tuple[Matrix, dict[str, str]]:
    if "counts" in files:
        header, counts = read_header(files["file"], platform), read_geo(files["counts"])
        samples = header.sample_table()
        counted = samples.index.isin(counts.expression.columns)
        if not counted.any():
            raise OmegadiffError(f"{files['counts']} has none of the samples of {header.name}.")
        left_out |= dict.fromkeys(samples.index[~counted], "absent from NCBI's counts")
        values = counts.expression[samples.index[counted]].rename_axis("GeneID")
        return Matrix(values, counts.features, samples[counted]), _source(header, "NCBI counts")
    data, header = read_geo_records(files["file"], platform)
    if header.kind == "platform":
        raise OmegadiffError(
            f"{files['file']} describes a platform, and has no samples. "
            "It belongs under dataset.annotation."
        )
    empty = [sample for sample in header.chosen() if sample not in data.expression.columns]
    left_out |= dict.fromkeys(empty, "has no values")
    values_are = header.first("value_type") or (
        "reads" if header.first("library_strategy") else "array"
    )
    return Matrix(data.expression, data.features, data.samples), _source(header, values_are)


def _source(header: Header, values: str) -> dict[str, str]:
    return {
        "name": header.name or header.path.name,
        "title": header.first("title"),
        "platform": header.platform,
        "organism": header.organism,
        "values": values,
    }


def _with_sheet(
    matrix: Matrix, path: Path, sheet_path: Path, platform: str | None, left_out: dict[str, str]
) -> Matrix:
    rows, columns = list(matrix.values.index), list(matrix.column_notes.index)
    sheet = read_sheet(sheet_path, rows + columns, platform)
    (_, down), (_, across) = naming_column(sheet, rows), naming_column(sheet, columns)
    # Numbered genes can match numbered samples, so the share of an axis counts, not the number.
    if down**2 / len(rows) > across**2 / len(columns):
        matrix, columns = matrix.transposed(), rows
    elif down and down**2 / len(rows) == across**2 / len(columns):
        raise OmegadiffError(
            f"{sheet_path} fits the rows and the columns of {path} equally well. "
            "Give the samples names that no gene has."
        )
    _refuse_repeats(path, matrix.column_notes.index)
    found, absent = join_sheet(sheet_path, sheet, columns)
    if wordy := [name for name in absent if name in matrix.row_notes.columns]:
        raise OmegadiffError(f"{path} has text in place of numbers under {listing(wordy)}.")
    unlisted = [sample for sample in columns if sample not in found.index]
    for samples, reason in (
        (absent, f"in {sheet_path.name} but not in {path.name}"),
        (unlisted, f"in {path.name} but not in {sheet_path.name}"),
    ):
        if samples:
            warn(f"Left out, as they are {reason}: {listing(samples)}.")
            left_out |= dict.fromkeys(samples, reason)
    kept = [sample for sample in columns if sample in found.index]
    own = matrix.column_notes.drop(columns=found.columns, errors="ignore")
    notes = pd.concat([found.loc[kept], own.loc[kept]], axis=1)
    # The values of a large AnnData file are still on disk, and have no columns here.
    values = matrix.values[kept] if unlisted and matrix.values.size else matrix.values
    return Matrix(values, matrix.row_notes, notes)


def _refuse_repeats(path: Path, samples: pd.Index) -> None:
    if samples.has_duplicates:
        repeated = samples[samples.duplicated()].unique()
        raise OmegadiffError(
            f"{path} has more than one sample named {listing(repeated)}. Rename them."
        )


def _numbered_repeats(ids: pd.Index) -> pd.Index:
    """Rows that share a name are kept, as several probes of one gene."""
    seen: Counter[str] = Counter()
    taken, names = set(ids), []
    for name in ids:
        seen[name] += 1
        while seen[name] > 1 and f"{name} #{seen[name]}" in taken:
            seen[name] += 1
        names.append(name if seen[name] == 1 else f"{name} #{seen[name]}")
    return pd.Index(names, dtype=object)
