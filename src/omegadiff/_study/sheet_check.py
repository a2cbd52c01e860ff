"""Catching a wrong column or label from the sample sheet alone, before any data is read."""

import re
import warnings
from pathlib import Path

from omegadiff._errors import OmegadiffError, OmegadiffWarning
from omegadiff._settings.config import Analysis
from omegadiff._sources.files.streams import kind_of, read_lines
from omegadiff._sources.files.text import squashed
from omegadiff._sources.tables.sample_sheet import read_sheet
from omegadiff._study.covariate_columns import column_of_covariate
from omegadiff._study.labels import sample_column
from omegadiff._study.sample_selection import select_samples


def check_sheet(analysis: Analysis) -> None:
    """Raise the error that the run would. Where the sheet alone cannot tell, do nothing."""
    files, groups = analysis.dataset.local_files(), analysis.groups
    if "samples" not in files:
        return
    with warnings.catch_warnings(action="ignore", category=OmegadiffWarning):  # the run gives them
        try:
            sheet = read_sheet(Path(files["samples"]), [], analysis.dataset.platform)
            is_only_source = "file" in files and _is_plain_table(Path(files["file"]))
        except OmegadiffError:
            return
        selecting = [("groups.column", groups.column), *(("groups.where", n) for n in groups.where)]
        ties = [(f"groups.{key}", getattr(groups, key)) for key in ("pairs", "units", "merge")]
        covariates = [("covariates", column_of_covariate(name)) for name in analysis.covariates]
        for setting, name in selecting + ties + covariates:
            # A sheet with no header is recognised by the samples' names, which are not known yet.
            if name and is_only_source and not re.fullmatch(r"column\d+", squashed(name)):
                sample_column(sheet, name, setting)
        own = {squashed(str(column)) for column in sheet}
        if all(name and squashed(name) in own for _, name in selecting):
            for comparison in groups.comparisons() or [groups]:
                select_samples(sheet, comparison)


def _is_plain_table(path: Path) -> bool:
    """GEO's files, AnnData and GCT 1.3 have sample columns of their own."""
    return kind_of(path) == "text" and "#1.3" not in next(read_lines(path, quiet=True))
