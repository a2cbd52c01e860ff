"""Any GEO file on disk, as three tables or as a study's matrix."""

import os
import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from omegadiff._errors import OmegadiffError, listing, warn
from omegadiff._sources.files.streams import CutShortError, kind_of, read_lines
from omegadiff._sources.geo.header import Header, geo_records, no_values, platform_of, read_header
from omegadiff._sources.geo.tables import SampleTables, read_platform_table, read_wide_table
from omegadiff._sources.tables.matrix import Matrix, Request


@dataclass(frozen=True, repr=False, eq=False)
class GeoData:
    """A study or platform from GEO, as `read_geo` returns it.

    Attributes
    ----------
    expression : pandas.DataFrame
        A row for each feature (a probe or a gene) and a column for each sample. The values are as
        GEO stores them, with NaN where one is missing. A platform file gives no columns.
    samples : pandas.DataFrame
        A row for each sample, in the order of `expression`'s columns. It has a column of text for
        the title, the source, and each characteristic or subset type.
    features : pandas.DataFrame
        A row for each feature, in the order of `expression`'s rows, with whatever annotation the
        file holds, as text. A series matrix holds none.
    accession : str
        Such as "GSE42872" or "GDS2771". Empty for a table of counts, which does not state it.
    title : str
        The record's title, or the file's name for a table of counts.
    platform : str
        The platform's accession, such as "GPL96". Empty if the file does not state it.
    organism : str
        The Latin name. Empty if the file does not state it.

    See Also
    --------
    read_geo : Reads one from a file, and has the references.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import omegadiff as od
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "counts.tsv")
    ...     _ = path.write_text("GeneID\\tGSM1\\tGSM2\\n7157\\t310\\t295\\n")
    ...     study = od.read_geo(path)
    >>> study
    <GeoData counts.tsv: 1 features by 2 samples>
    >>> study.expression.loc["7157"].tolist()
    [310.0, 295.0]
    """

    expression: pd.DataFrame
    samples: pd.DataFrame
    features: pd.DataFrame
    accession: str
    title: str
    platform: str
    organism: str

    def __repr__(self) -> str:
        about = ", ".join(
            filter(None, dict.fromkeys((self.accession, self.platform, self.organism)))
        )
        features, samples = self.expression.shape
        return f"<GeoData {about or self.title}: {features:,} features by {samples:,} samples>"


def read_geo(path: str | os.PathLike[str], platform: str | None = None) -> GeoData:
    """Read a file that was downloaded from NCBI's Gene Expression Omnibus (GEO) [1]_.

    Parameters
    ----------
    path : str or path-like
        A data set (``GDS….soft``), series matrix, family file, platform file, or table of the
        RNA-seq counts that NCBI makes. It may be packed with gzip, bzip2, xz or zip. The kind and
        the packing are told from the content, so the file may have any name.
    platform : str, optional
        Which platform's samples to read, such as "GPL96". Needed only where there are several.

    Returns
    -------
    GeoData
        The values as they are stored, with a table of the samples and one of the features. Nothing
        is downloaded, normalized or put on a log scale.

    Raises
    ------
    ValueError
        If the file is not GEO's, is cut short, holds no values (as is usual for an RNA-seq
        series), or has several platforms and none was chosen. The message says what to do.

    Warns
    -----
    OmegadiffWarning
        If the file has fewer rows than it states, has samples without values, or is a SuperSeries.

    References
    ----------
    .. [1] Edgar, Domrachev and Lash (2002). Gene Expression Omnibus: NCBI gene expression and
       hybridization array data repository. Nucleic Acids Research 30, 207-210.

    Examples
    --------
    A small simulated series matrix stands in for a download here.

    >>> import pathlib, tempfile
    >>> import omegadiff as od
    >>> rows = [
    ...     ["!Series_geo_accession", "GSE1"],
    ...     ["!Sample_geo_accession", "GSM1", "GSM2"],
    ...     ["!Sample_characteristics_ch1", "tissue: normal", "tissue: tumour"],
    ...     ["!series_matrix_table_begin"],
    ...     ["ID_REF", "GSM1", "GSM2"],
    ...     ["1007_s_at", "9.5", "10.25"],
    ...     ["!series_matrix_table_end"],
    ... ]
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "GSE1_series_matrix.txt")
    ...     _ = path.write_text("\\n".join("\\t".join(row) for row in rows))
    ...     study = od.read_geo(path)
    >>> study.samples["tissue"].tolist()
    ['normal', 'tumour']
    >>> study.expression.loc["1007_s_at"].tolist()
    [9.5, 10.25]
    """
    file = Path(path).expanduser()
    if is_ncbi_counts(file):
        expression, features = read_wide_table(file, filter(str.strip, read_lines(file)))
        samples = pd.DataFrame(index=expression.columns)
        return GeoData(expression, samples, features, "", file.name, "", "")
    return read_geo_records(file, platform)[0]


def read_geo_records(path: Path, platform: str | None) -> tuple[GeoData, Header]:
    header, tables = Header(path, platform), SampleTables(path)
    expression, features = None, pd.DataFrame()
    for record in geo_records(path):
        header.add(record)
        if record.kind in ("dataset", "matrix"):
            expression, features = read_wide_table(path, record.lines())
        elif record.kind in ("platform", "annotation") and header.wants(record):
            features = read_platform_table(record.lines())
        elif record.kind == "sample" and header.wants(record):
            tables.add(record.name, "\n".join(record.blocks))
    if header.kind == "platform":
        expression, samples = pd.DataFrame(index=features.index), pd.DataFrame()
    else:
        if expression is None:
            expression = tables.frame()
            _check_family(header, expression)
            features = features[~features.index.duplicated()]
            features = features.reindex(expression.index, fill_value="")
        _check_whole(header, expression)
        samples = header.sample_table().reindex(expression.columns)
    name, title = header.name or header.platform, header.first("title", "platform_title")
    data = GeoData(expression, samples, features, name, title, header.platform, header.organism)
    return data, header


def read_platform(path: Path, platform: str | None, features: Iterable[str] = ()) -> pd.DataFrame:
    """The platform's table from an annotation, a platform record or a family file.

    A file without that platform may have a sister, which shares most of its `features`.
    """
    others = {}
    for record in geo_records(path):
        if record.kind in ("platform", "annotation"):
            table = read_platform_table(record.lines())
            if platform in (None, platform_of(record)):
                return table
            others[platform_of(record)] = table
    wanted = set(features)
    shared = {name: len(wanted.intersection(table.index)) for name, table in others.items()}
    sister = max(shared, key=shared.__getitem__, default="")
    problem = f"{path} describes {listing(others) or 'no platform'}, but the study is on "
    problem += f"{platform or 'one'}."
    if not shared.get(sister):
        raise OmegadiffError(f"{problem} Give that platform's annotation.")
    if 2 * sum(name.isdecimal() for name in wanted) > len(wanted) and (
        10 * shared[sister] < 9 * len(wanted) or {"1", "2", "3"} <= wanted
    ):
        raise OmegadiffError(
            f"{problem} Their probes are only numbered, so the same number need not be the same "
            "probe. Give that platform's annotation."
        )
    warn(
        f"{problem} The annotation of {sister} was used, as it has {shared[sister]:,} of the "
        f"study's {len(wanted):,} probes."
    )
    return others[sister]


def is_ncbi_counts(path: Path) -> bool:
    first = next(read_lines(path, quiet=True)) if kind_of(path) == "text" else ""
    return bool(re.fullmatch(r"GeneID(\tGSM\d+)+\s*", first))


def _check_family(header: Header, expression: pd.DataFrame) -> None:
    """Refuse a family file that is cut short.

    No marker ends such a file. So each sample that the series lists must be there, and the last
    must have its table, unless it states that it has no rows.
    """
    listed = " ".join(header.attributes.get("sample_id", [])).split()
    absent = [name for name in listed if name not in header.samples]
    for name, attributes in list(header.samples.items())[-1:]:
        is_read = header.asked is None or attributes.get("platform_id") in (None, [header.asked])
        has_rows = len(expression) and attributes.get("data_row_count") != ["0"]
        if is_read and has_rows and name not in expression:
            absent.append(name)
    if absent:
        raise CutShortError(
            f"{header.path} is cut short: it lacks {listing(absent, 3)}. Get it again."
        )


def _check_whole(header: Header, expression: pd.DataFrame) -> None:
    path, rows = header.path, len(expression)
    if expression.empty:
        if header.kind == "series":
            raise OmegadiffError(no_values(header))
        raise CutShortError(f"{path} is cut short: it ends before its table. Get it again.")
    if rows < int(header.first("maximum_probes") or 0):  # old data sets have no end marker
        raise CutShortError(f"{path} is cut short: it has only {rows:,} rows. Get it again.")
    stated = header.first("feature_count", "data_row_count")
    if stated.isdecimal() and rows < int(stated):
        warn(f"{path} has {rows:,} rows, though it says that it has {int(stated):,}.")
    if empty := [name for name in header.chosen() if name not in expression.columns]:
        warn(f"{path} has no values for {listing(empty)}.")
    if any(text.startswith("SuperSeries of") for text in header.attributes.get("relation", [])):
        warn(
            f"{header.name} is a SuperSeries: it pools studies that may have been processed "
            "differently. Check that both groups come from the same one."
        )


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
