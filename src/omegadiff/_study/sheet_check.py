"""Catching a wrong column or label from the sample sheet alone, before any data is read."""

import re
from pathlib import Path

import pandas as pd

from omegadiff._errors import OmegadiffError, caught_warnings
from omegadiff._settings.config import Analysis
from omegadiff._sources.files.cells import read_head
from omegadiff._sources.files.rows import open_rows
from omegadiff._sources.files.text import squashed
from omegadiff._sources.tables.sample_sheet import is_cls, read_cls, read_sheet
from omegadiff._study.columns import sample_column
from omegadiff._study.covariates import column_of_covariate
from omegadiff._study.sample_selection import is_cls_column, select_samples


def check_sheet(analysis: Analysis) -> None:
    """Raise the error that the run would. Where the sheet alone cannot tell, do nothing."""
    files = analysis.dataset.local_files()
    if "samples" not in files:
        return
    with caught_warnings():  # the run gives them
        try:
            sheet = _read(Path(files["samples"]), analysis.dataset.platform)
        except OmegadiffError:
            return
        try:
            _check(analysis, sheet, _words_at_top(files.get("file")))
        except OmegadiffError as error:
            raise OmegadiffError(f"In the analysis {analysis.name!r}: {error}") from None


def _check(analysis: Analysis, sheet: pd.DataFrame, elsewhere: set[str] | None) -> None:
    """`elsewhere` holds what could name a column of the study's own; None if anything could."""
    groups = analysis.groups
    own = {squashed(str(column)) for column in sheet}
    is_class = is_cls_column(sheet, groups) and elsewhere is not None
    is_class = is_class and squashed(groups.column or "") not in (elsewhere or set()) - {""}
    selecting = [("groups.where", name) for name in groups.where]
    if groups.trait:
        selecting += [("groups.trait", groups.trait)]
    elif not is_class:
        selecting += [("groups.column", groups.column or "")]
    ties = [(f"groups.{key}", getattr(groups, key)) for key in ("by", "pairs", "units", "merge")]
    covariates = [("covariates", column_of_covariate(name)) for name in analysis.covariates]
    for setting, name in selecting + ties + covariates:
        # A sheet with no header is recognised by the samples' names, which are not known yet.
        is_numbered = re.fullmatch(r"column\d+", squashed(name or ""))
        if name and not is_numbered and elsewhere is not None and squashed(name) not in elsewhere:
            sample_column(sheet, name, setting)
    if all(name and squashed(name) in own for _, name in selecting):
        for comparison in groups.comparisons() or [groups]:
            select_samples(sheet, comparison.model_copy(update={"by": None}))


def _read(path: Path, platform: str | None) -> pd.DataFrame:
    return read_cls(path) if is_cls(path) else read_sheet(path, [], platform)


def _words_at_top(table: str | None) -> set[str] | None:
    """A table can describe its samples in its first rows, or in columns if they are its rows."""
    if table is None:
        return None
    try:
        rows = [cells for _, cells in read_head(open_rows(Path(table)))]
    except OmegadiffError:  # as for GEO's files and AnnData
        return None
    cells = [cell for row in rows[:10] for cell in row] + [c for row in rows for c in row[:3]]
    names = [*cells, *(name for cell in cells for name in re.findall(r"\{(?:\w:)?(.*?)\}", cell))]
    return set(map(squashed, names))
