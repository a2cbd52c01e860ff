"""The settings that say which samples are compared, and which analyses are joined as cohorts."""

from collections.abc import Mapping
from itertools import combinations
from typing import Literal, Self

from pydantic import model_validator

from omegadiff._errors import OmegadiffError, listing, suggestion
from omegadiff._settings.block import REQUIRED, Block, Labels, setting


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
    trait: str | None = setting(
        None,
        "In place of `column` and its labels: a column of numbers, such as age, "
        "[along which the wiring may change](traits.md)",
        rule="extract",
    )
    against: Literal["rest"] | None = setting(
        None, "With `rest`, each group of `compare` is compared with all the others", rule="extract"
    )
    by: str | None = setting(
        None,
        "A sample column, such as the cell type. The comparison is made within each of its values",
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
        of_labels = ("column", "reference", "case", "compare", "against", "pattern")
        if self.trait and (given := [key for key in of_labels if getattr(self, key)]):
            raise OmegadiffError(
                f"groups has both trait and {given[0]}. A trait is a column of numbers, and needs "
                "no labels. To use only some of the samples, write where."
            )
        if not (self.trait or self.compare or (self.reference and self.case)):
            raise OmegadiffError(f"groups needs {'case' if self.reference else 'reference'!r}.")
        if repeated := [label for label in self.compare if self.compare.count(label) > 1]:
            raise OmegadiffError(f"groups.compare lists {repeated[0]!r} twice. Keep one.")
        if self.compare and not self.comparisons():
            raise OmegadiffError(
                f"groups.compare has only one group, {self.compare[0]!r}. List the others too, "
                "as in compare: [control, mild, severe]."
            )
        if self.against and (len(self.compare) < 3 or (self.reference and not self.case)):
            raise OmegadiffError(
                "groups.against: rest needs three or more labels under compare, and no reference, "
                "as in {compare: [A, B, C], against: rest}. Two groups are a reference and a case."
            )
        if self.by and self.by.casefold() == (self.trait or "").casefold():
            raise OmegadiffError(f"groups.by and groups.trait are both {self.by!r}. Remove by.")
        if self.by and not self.pattern and self.by.casefold() == (self.column or "").casefold():
            raise OmegadiffError(
                f"groups.by and groups.column are both {self.by!r}, so each value would hold one "
                "group alone. To compare its values with each other, list them under compare."
            )
        if self.pairs and self.units:
            raise OmegadiffError(
                "groups has both pairs and units. Keep units alone: a unit may have samples in "
                "both groups."
            )
        return self

    @property
    def is_several(self) -> bool:
        """Whether it stands for several comparisons, or is one of them."""
        return bool(self.compare or self.by)

    @property
    def value(self) -> str | None:
        """In one of the comparisons that `by` stands for, the value that it is made in."""
        return self.where[self.by][0] if self.by and self.by in self.where else None

    def within(self, value: str) -> Self:
        """The same comparison, in one value of `by`."""
        return self.model_copy(update={"where": self.where | {self.by: [value]}})

    def comparisons(self) -> list[Self]:
        """The two-group settings that `compare` stands for.

        Each keeps every label in `compare`, so that all choose the same scale, probes and genes.
        """
        others = [[label] for label in self.compare if label not in self.reference]
        pairs = [(self.reference, case) for case in others]
        if self.against:
            pairs = [([a for a in self.compare if [a] != case], case) for case in others]
        elif not self.reference:
            pairs = list(combinations(others, 2))
        labels = [*self.reference, *(label for (label,) in others)]
        return [
            self.model_copy(update={"reference": reference, "case": case, "compare": labels})
            for reference, case in pairs
        ]


class Combination(Block):
    """One entry of `combine`."""

    name: str = setting(REQUIRED, "Names the folder of the combined results", rule="join")
    analyses: Labels = setting(
        REQUIRED, "The names of two or more analyses, one for each cohort", rule="join"
    )


def check_cohorts(combination: Combination, groups: Mapping[str, GroupSettings]) -> None:
    """`groups` are those of every analysis in the config, by its name."""
    where, names = f"combine {combination.name!r}", combination.analyses
    for name in names:
        if name not in groups:
            raise OmegadiffError(
                f"{where}: there is no analysis {name!r}.{suggestion(name, groups)} "
                f"The analyses are {listing(groups, 20)}."
            )
        if names.count(name) > 1:
            raise OmegadiffError(f"{where} lists {name!r} twice. Keep one.")
        if groups[name].compare:
            raise OmegadiffError(
                f"{where}: {name!r} has groups.compare, and a cohort must have two groups. Add an "
                "analysis with the reference and case that you want to combine."
            )
        if by := groups[name].by:
            raise OmegadiffError(
                f"{where}: {name!r} has groups.by, and a cohort must be one comparison. Add an "
                f"analysis for the value that you want to combine, with where: {{{by}: <value>}} "
                "in place of by."
            )
    if len(names) < 2:
        raise OmegadiffError(f"{where} has one analysis, and needs at least two.")
    for first, second in combinations(names, 2):
        if bool(groups[first].trait) != bool(groups[second].trait):
            raise OmegadiffError(
                f"{where}: one of {first!r} and {second!r} has a trait and the other has two "
                "groups. The cohorts must ask the same question."
            )
        if _sides(groups[first]) == _sides(groups[second])[::-1] != _sides(groups[second]):
            raise OmegadiffError(
                f"{where}: the reference of {first!r} is the case of {second!r}, and the other "
                "way round, so changes that agree would seem opposed. Swap reference and case in "
                "one. If the labels do mean opposite things in the two, rename them in a "
                "sample sheet."
            )


def _sides(groups: GroupSettings) -> list[set[str]]:
    return [{label.casefold() for label in side} for side in (groups.reference, groups.case)]
