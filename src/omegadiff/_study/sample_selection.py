"""Which samples are in each group, and why each of the others is not."""

from dataclasses import dataclass

import pandas as pd

from omegadiff._errors import OmegadiffError, listing
from omegadiff._settings.groups import GroupSettings
from omegadiff._sources.files.numbers import is_missing
from omegadiff._study.labels import captured, carrying, sample_column

FEWEST_SAMPLES = 5


@dataclass
class Selection:
    reference: list[str]
    case: list[str]
    labels: tuple[str, str]
    left_out: dict[str, str]

    @property
    def samples(self) -> list[str]:
        return self.reference + self.case

    def leave_out(self, reasons: dict[str, str]) -> None:
        self.left_out |= {name: reasons[name] for name in self.samples if name in reasons}
        self.reference = [name for name in self.reference if name not in reasons]
        self.case = [name for name in self.case if name not in reasons]

    def keep_pairs(self, pairs: "pd.Series[str]") -> None:
        """Keep the pairs with one sample in each group, and put both groups in one order."""
        self.leave_out(
            {name: f"no {pairs.name}" for name in self.samples if is_missing(pairs[name])}
        )
        sides = []
        for label, names in zip(self.labels, (self.reference, self.case), strict=True):
            keys = pairs[names].str.casefold()
            if repeated := list(pairs[names][keys.duplicated()].unique()):
                raise OmegadiffError(
                    f"groups.pairs: {pairs.name} {listing(repeated)} "
                    f"has more than one sample in the group {label!r}. A pair has one in each; "
                    "leave the others out with groups.where."
                )
            sides.append(dict(zip(keys, names, strict=True)))
        first, second = sides
        single = [
            name for key, name in (first | second).items() if (key in first) != (key in second)
        ]
        self.leave_out(dict.fromkeys(single, "no partner in the other group"))
        self.case = [second[key] for key in first if key in second]

    def refuse_small(self, before: dict[str, str]) -> None:
        """`before` is who was left out for their labels; later losses are named as the cause."""
        losses = dict.fromkeys(why for name, why in self.left_out.items() if name not in before)
        for label, names in zip(self.labels, (self.reference, self.case), strict=True):
            if len(names) < FEWEST_SAMPLES:
                raise OmegadiffError(
                    f"The group {label!r} has {len(names)} samples, and a network needs at least "
                    f"{FEWEST_SAMPLES}. A list of labels joins them into one group."
                    + (f" Samples were left out for: {listing(losses)}." if losses else "")
                )


def select_samples(samples: pd.DataFrame, groups: GroupSettings) -> Selection:
    if groups.column is None and groups.pattern is None:
        raise OmegadiffError(
            f"groups needs a column, or a pattern on the title. The columns are "
            f"{listing(dict.fromkeys(['sample', *samples.columns]), 30)}."
        )
    column = groups.column or ("title" if "title" in samples else "sample")
    values = sample_column(samples, column, "groups.column")
    if groups.pattern is not None:
        values = captured(values, groups.pattern)
    first, second = groups.reference, groups.case
    reference = carrying(values, first, "groups.reference", tuple(second))
    case = carrying(values, second, "groups.case", tuple(first))
    if (both := reference & case).any():
        raise OmegadiffError(
            f"groups: samples labelled {listing(values[both].unique())} would be in both groups."
        )
    selection = Selection(
        list(samples.index[reference]),
        list(samples.index[case]),
        (" + ".join(first), " + ".join(second)),
        {str(name): _because(values, value) for name, value in values[~(reference | case)].items()},
    )
    for name, labels in groups.where.items():
        filtered = sample_column(samples, name, "groups.where")
        failing = filtered[~carrying(filtered, labels, "groups.where")]
        selection.leave_out(
            {str(name): _because(filtered, value) for name, value in failing.items()}
        )
    return selection


def _because(column: "pd.Series[str]", value: str) -> str:
    return f"{column.name} is {value}" if value else f"no label under {column.name}"
