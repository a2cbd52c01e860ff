"""A study's values as they were stored, parsed once for every analysis that uses them."""

from dataclasses import dataclass, field

import pandas as pd


@dataclass(frozen=True, eq=False)
class Dataset:
    expression: pd.DataFrame  # features by samples
    samples: pd.DataFrame  # text, and empty where unknown
    genes: pd.DataFrame  # each feature's identifiers, a column for each kind
    source: dict[str, str]  # name, and where known title, platform, organism, values, annotation
    samples_left_out: dict[str, str]  # with the reason
    features_left_out: dict[str, int] = field(default_factory=dict)  # how many, by reason
    preparation: list[str] = field(default_factory=list)  # sentences for the Methods
