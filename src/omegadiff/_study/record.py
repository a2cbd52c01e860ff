"""What was done to a study's values on their way from the file to the tests."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple


class LeftOut(NamedTuple):
    samples: str  # one name; the first few of thousands; or empty, where a label excluded them
    reason: str
    number: int = 1
    # What they are, if they would have been compared. Empty for those with other labels.
    lost: Literal["", "sample", "cell"] = ""


@dataclass(frozen=True, kw_only=True)
class HiddenFactor:
    explained: float
    """Its share of the variance within the groups."""
    top_genes: list[str]
    goes_with: list[tuple[str, float]]
    """Sample columns, each with the share of the factor's variance that it explains; best first."""
    group_share: float
    """The same for the group."""
    stronger_in: str = ""
    """The group in which it varies more, beyond chance, as a batch in one group does; or empty."""


@dataclass(frozen=True, kw_only=True)
class Record:
    source: dict[str, str] = field(default_factory=dict)  # as in `Dataset`
    scale: str = "log"  # of the values as they were stored; or linear, or counts
    scale_detected: bool = True
    scale_description: str = ""
    probe_rule: str = ""
    thinned: bool = False
    noisier: str = ""  # the group whose faint genes are noisier, if one is
    label_column: str = ""  # the sample column that gave the groups; empty for a trait
    label_pattern: str = ""  # the regular expression that picked the labels out of it
    where: dict[str, list[str]] = field(default_factory=dict)  # the labels that samples had to have
    cells: bool = False  # whether the samples are single cells
    unit_column: str = ""
    covariates: list[str] = field(default_factory=list)  # each with its kind
    missing_values: bool = False
    samples_left_out: list[LeftOut] = field(default_factory=list)
    features_left_out: dict[str, int] = field(default_factory=dict)  # how many, by reason
    genes: int = 0
    genes_at_floor: int = 0  # those at the noise floor in one group alone
    steps: list[str] = field(default_factory=list)  # any others, each as a sentence
    hidden_factors: list[HiddenFactor] = field(default_factory=list)  # those taken out

    @property
    def sample_noun(self) -> str:
        return "cell" if self.cells else "sample"
