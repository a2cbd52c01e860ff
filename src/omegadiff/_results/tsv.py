"""Tab-separated tables that a spreadsheet cannot mistake for formulas."""

import os

import pandas as pd

from omegadiff._errors import OmegadiffError
from omegadiff._files import whole_file
from omegadiff._names import printable

_NAMES = (
    *("pathway", "id", "folder", "note", "represented_by", "analysis", "reference", "case"),
    *("odd_group", "gene", "gene_a", "gene_b", "member", "sample", "name", "hubs"),
)
_FORMULA_STARTS = ("=", "+", "-", "@")


def write_table(frame: pd.DataFrame, path: str | os.PathLike[str]) -> None:
    """Write UTF-8, one line a row, with no index; a missing value is an empty cell."""
    safe = frame.rename(columns=_as_text)
    for name, column in safe.items():
        if not pd.api.types.is_numeric_dtype(column):
            safe[name] = column.map(_as_text)
    with whole_file(path) as scratch:
        safe.to_csv(scratch, sep="\t", index=False, float_format="%.10g", lineterminator="\n")


def read_table(path: str | os.PathLike[str]) -> pd.DataFrame:
    """The inverse of `write_table`. A gene named NA or a pathway named 007 stays as it is."""
    try:
        types = dict.fromkeys(_NAMES, object)
        frame = pd.read_csv(path, sep="\t", keep_default_na=False, na_values=[""], dtype=types)
    except (OSError, ValueError) as error:
        raise OmegadiffError(f"{path} cannot be read ({error}). Run its analysis again.") from None
    for name, column in frame.items():
        if not pd.api.types.is_numeric_dtype(column):
            frame[name] = column.map(_unguarded, na_action="ignore").astype(object)
    return frame


def _unguarded(value: object) -> object:
    return value[1:] if isinstance(value, str) and _as_text(value[1:]) == value else value


def _as_text(value: object) -> object:
    if not isinstance(value, str):
        return value
    text = printable(value)
    return f"'{text}" if text.lstrip().startswith(_FORMULA_STARTS) else text
