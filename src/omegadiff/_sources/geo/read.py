"""Any GEO file on disk, as three tables."""

import os
import re
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from omegadiff._errors import OmegadiffError, listing, warn
from omegadiff._sources.files.streams import CutShortError, kind_of, read_lines
from omegadiff._sources.geo.header import Header, geo_records, platform_of
from omegadiff._sources.geo.tables import SampleTables, read_platform_table, read_wide_table


@dataclass(frozen=True, repr=False, eq=False)
class GeoData:
    """A GEO record. Ids are text, and values are as stored, with NaN where one is missing."""

    expression: pd.DataFrame
    """Features by samples. A platform file has features but no samples."""
    samples: pd.DataFrame
    """One row a sample, with a column for each subset type or characteristic."""
    features: pd.DataFrame
    """One row a feature, with whatever annotation the file holds."""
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
    """Read a data set, series matrix, family file, platform file or table of NCBI's counts.

    The kind and the compression are told from the content. `platform`, such as "GPL96", chooses
    among a family file's platforms. A file that is cut short or holds no values raises ValueError.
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


def read_platform(path: Path, platform: str | None) -> pd.DataFrame:
    """The platform's table from an annotation, a platform record or a family file."""
    found = []
    for record in geo_records(path):
        if record.kind in ("platform", "annotation"):
            found.append(platform_of(record))
            if platform in (None, found[-1]):
                return read_platform_table(record.lines())
    raise OmegadiffError(
        f"{path} describes {listing(found) or 'no platform'}, but the study is on "
        f"{platform or 'one'}. Give that platform's annotation."
    )


def is_ncbi_counts(path: Path) -> bool:
    first = next(read_lines(path, quiet=True)) if kind_of(path) == "text" else ""
    return bool(re.fullmatch(r"GeneID(\tGSM\d+)+\s*", first))


def no_values(header: Header) -> str:
    """Why a series has no table, and what to do."""
    sequenced = header.first("library_strategy") or "sequencing" in header.first("type")
    supplied = [url.rpartition("/")[2] for url in header.attributes.get("supplementary_file", [])]
    return (
        f"{header.name or header.path} has no table of values"
        + (", as is usual for RNA-seq. " if sequenced else ". ")
        + "Download NCBI's counts or the authors' matrix from its GEO page"
        + (f" ({listing(supplied, 3)})" if supplied else "")
        + f", and set dataset.file to that and dataset.samples to {header.path}."
    )


def _check_family(header: Header, expression: pd.DataFrame) -> None:
    """A family file has no last marker, but lists its samples; each ends on its count of rows."""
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
    if rows < int(header.first("maximum_probes") or 0):  # the dialect without an end marker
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
