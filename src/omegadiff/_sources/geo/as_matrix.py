"""A GEO record as a study's matrix: its own values, or NCBI's counts for its samples."""

from pathlib import Path

from omegadiff._errors import OmegadiffError
from omegadiff._sources.files.streams import kind_of
from omegadiff._sources.geo.header import Header, read_header
from omegadiff._sources.geo.read import read_geo, read_geo_records
from omegadiff._sources.tables.matrix import Matrix, Request


def is_geo(path: Path) -> bool:
    return kind_of(path) in ("soft", "series_matrix")


def read_geo_matrix(request: Request) -> Matrix:
    path, platform = request.path, request.settings.platform
    if "counts" in request.files:
        return _with_counts(read_header(path, platform), request.files["counts"])
    data, header = read_geo_records(path, platform)
    if header.kind == "platform":
        raise OmegadiffError(
            f"{path} describes a platform, and has no samples. It belongs under dataset.annotation."
        )
    empty = [sample for sample in header.chosen() if sample not in data.expression.columns]
    values_are = header.first("value_type") or (
        "reads" if header.first("library_strategy") else "array"
    )
    left_out = dict.fromkeys(empty, "has no values")
    return Matrix(
        data.expression, data.features, data.samples, _source(header, values_are), left_out
    )


def _with_counts(header: Header, path: Path) -> Matrix:
    counts, samples = read_geo(path), header.sample_table()
    counted = samples.index.isin(counts.expression.columns)
    if not counted.any():
        raise OmegadiffError(f"{path} has none of the samples of {header.name}.")
    left_out = dict.fromkeys(samples.index[~counted], "absent from NCBI's counts")
    values = counts.expression[samples.index[counted]].rename_axis("GeneID")
    source = _source(header, "NCBI counts")
    return Matrix(values, counts.features, samples[counted], source, left_out)


def _source(header: Header, values: str) -> dict[str, str]:
    return {
        "name": header.name or header.path.name,
        "title": header.first("title"),
        "platform": header.platform,
        "organism": header.organism,
        "values": values,
    }
