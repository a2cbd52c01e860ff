"""Two groups of samples by genes, on a log scale, with a record of how they were made."""

from dataclasses import dataclass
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
