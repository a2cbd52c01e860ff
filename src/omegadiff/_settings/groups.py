"""The settings that say which samples are compared."""

from itertools import combinations
from typing import Self

from pydantic import model_validator

from omegadiff._errors import OmegadiffError
from omegadiff._settings.block import Block, Labels, setting


class GroupSettings(Block):
    column: str | None = setting(None, "The sample column that holds the labels", rule="extract")
    reference: Labels = setting(
        [], "The label of the reference group, or a list of labels", rule="extract"
    )
    case: Labels = setting([], "The same for the case group", rule="extract")
    compare: Labels = setting(
        [],
        "In place of `case`: the labels of several groups. Every pair is compared or, with "
        "`reference`, each group with that one",
        rule="extract",
    )
    pattern: str | None = setting(
        None, "A regular expression that picks the label out of the column's text", rule="extract"
    )
    where: dict[str, Labels] = setting(
        {}, "Use only the samples with these labels in these columns", rule="extract"
    )
    pairs: str | None = setting(
        None, "For paired samples, the column that names the patient", rule="extract"
    )
    units: str | None = setting(
        None,
        "The column that names the donor, animal or family. Its samples are relabelled together",
        rule="extract",
    )
    merge: str | None = setting(
        None,
        "Samples that share a value of this column become one: counts are summed, and other "
        "values averaged",
        rule="extract",
    )
    independent: bool = setting(
        False,
        "Say that the samples are independent, though they look like single cells",
        rule="extract",
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not self.compare and not (self.reference and self.case):
            raise OmegadiffError(f"groups needs {'case' if self.reference else 'reference'!r}.")
        if repeated := [label for label in self.compare if self.compare.count(label) > 1]:
            raise OmegadiffError(f"groups.compare lists {repeated[0]!r} twice. Keep one.")
        if self.compare and not self.comparisons():
            raise OmegadiffError(
                f"groups.compare has only one group, {self.compare[0]!r}. List the others too, "
                "as in compare: [control, mild, severe]."
            )
        if self.pairs and self.units:
            raise OmegadiffError(
                "groups has both pairs and units. Keep units alone: a unit may have samples in "
                "both groups."
            )
        return self

    def comparisons(self) -> list[Self]:
        """The two-group settings that `compare` stands for.

        Each keeps every label in `compare`, so that all choose the same scale, probes and genes.
        """
        others = [[label] for label in self.compare if label not in self.reference]
        pairs = [(self.reference, case) for case in others]
        labels = [*self.reference, *(label for (label,) in others)]
        return [
            self.model_copy(update={"reference": reference, "case": case, "compare": labels})
            for reference, case in (pairs if self.reference else combinations(others, 2))
        ]
