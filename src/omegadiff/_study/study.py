"""Two groups of samples by genes, on a log scale, with a record of how they were made."""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd


@dataclass(frozen=True, eq=False)
class Study:
    reference: pd.DataFrame
    case: pd.DataFrame
    covariates: tuple[pd.DataFrame, pd.DataFrame] | None
    paired: bool  # if so, the groups' rows are in the order of their pairs
    labels: tuple[str, str]
    checks: dict[str, Any]
    # By kind of identifier, then by identifier: its columns, or why the gene has none.
    lookup: dict[str, dict[str, list[str] | str]]
    units: tuple[pd.Series, pd.Series] | None = None  # each sample's donor
    samples: pd.DataFrame = field(default_factory=pd.DataFrame)  # the sheet: reference, then case
    # By gene: mean (on the log2 scale), log2_fold_change (case minus reference, before any
    # thinning), and at_floor ("reference" or "case" if it is at the noise floor there alone).
    levels: pd.DataFrame = field(default_factory=pd.DataFrame)
