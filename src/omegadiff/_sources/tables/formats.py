"""The formats that `dataset.file` can have. A new one is a module, and an entry in `FORMATS`."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from omegadiff._sources.files.streams import kind_of
from omegadiff._sources.geo.read import is_geo, read_geo_matrix
from omegadiff._sources.tables.anndata_file import read_h5ad
from omegadiff._sources.tables.gct import is_gct, read_gct
from omegadiff._sources.tables.matrix import Matrix, Request
from omegadiff._sources.tables.matrix_market import read_matrix_market
from omegadiff._sources.tables.plain_table import read_plain_table
from omegadiff._sources.tables.res import is_res, read_res
from omegadiff._sources.tables.sample_files import read_sample_files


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


def read_matrix(request: Request) -> Matrix:
    readers = (entry.read for entry in FORMATS if entry.recognises(request.path))
    return next(readers, read_plain_table)(request)
