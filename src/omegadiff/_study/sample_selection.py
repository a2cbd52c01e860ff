"""Which samples are in each group, and why each of the others is not."""

from copy import deepcopy
from dataclasses import dataclass, field

import pandas as pd

from omegadiff._errors import OmegadiffError, listing, warn
from omegadiff._settings.groups import GroupSettings
from omegadiff._sources.files.text import squashed
from omegadiff._sources.tables.sample_sheet import CLS_COLUMN
from omegadiff._study.columns import categories, sample_column
from omegadiff._study.labels import captured, carrying, near_misses
from omegadiff._study.trait_column import read_trait, refuse_unusable, why_lost

FEWEST_SAMPLES = 5


@dataclass
class Selection:
    """The reference, the case, and then any other groups of `groups.compare`."""

    groups: list[list[str]]
    labels: list[str]
    left_out: dict[str, str]
    lost: dict[str, str] = field(default_factory=dict)  # those left out in spite of their labels
    unannounced: list[str] = field(default_factory=list)  # the lost that no warning has named
    lost_from: dict[str, str] = field(default_factory=dict)  # the label that each of the lost had
    column: str = ""  # that holds the labels

    @property
    def samples(self) -> list[str]:
        return [name for group in self.groups for name in group]

    def group_of(self) -> "pd.Series[int]":
        places = [place for place, group in enumerate(self.groups) for _ in group]
        return pd.Series(places, pd.Index(self.samples, dtype=object), int)

    def ordered_for(self, groups: GroupSettings) -> "Selection":
        """A copy for one of the comparisons of these groups, whose own two come first."""
        ordered = deepcopy(self)
        if groups.compare:
            ordered.labels = [" + ".join(labels) for labels, _ in _sides(groups)]
            ordered.groups = [self.groups[self.labels.index(label)] for label in ordered.labels]
        return ordered

    def leave_out(self, reasons: dict[str, str], quietly: bool = False) -> None:
        lost = {name: reasons[name] for name in self.samples if name in reasons}
        self.lost |= lost
        for label, group in zip(self.labels, self.groups, strict=True):
            self.lost_from |= {name: label for name in group if name in lost}
        self.unannounced += [] if quietly else list(lost)
        self.groups = [[name for name in group if name not in lost] for group in self.groups]

    def leave_out_missing(self, column: "pd.Series[str]", reason: str) -> None:
        self.leave_out(dict.fromkeys(column.index[column.isna()], reason))

    def rename(self, names: "pd.Series[str]") -> None:
        """Samples that are given one name become one."""
        self.groups = [list(names[group].unique()) for group in self.groups]

    def keep_pairs(self, column: "pd.Series[str]") -> None:
        """Keep the pairs with one sample in each of the first two groups, in one order."""
        pairs = categories(column)
        self.leave_out_missing(pairs, f"no {pairs.name}")
        sides = []
        for label, names in zip(self.labels[:2], self.groups, strict=False):
            keys = pairs[names]
            if repeated := list(keys[keys.duplicated()].unique()):
                raise OmegadiffError(
                    f"groups.pairs: {pairs.name} {listing(repeated)} has more than one sample in "
                    f"the group {label!r}. A pair has one in each. Write units or merge in place "
                    "of pairs, or leave the others out with groups.where."
                )
            sides.append(dict(zip(keys, names, strict=True)))
        first, second = sides
        single = [
            name for key, name in (first | second).items() if (key in first) != (key in second)
        ]
        self.leave_out(dict.fromkeys(single, "no partner in the other group"))
        self.groups[1] = [second[key] for key in first if key in second]

    def refuse_small(self, merged: bool = False) -> None:
        noun = "samples after merging" if merged else "samples"
        for label, names in zip(self.labels, self.groups, strict=True):
            if len(names) < FEWEST_SAMPLES:
                raise OmegadiffError(
                    f"The group {label!r} has {len(names)} {noun}, and a network needs at least "
                    f"{FEWEST_SAMPLES}. A list of labels joins them into one group."
                    f"{why_lost(self.lost)}"
                )

    def warn_of_losses(self, whole: str = "the two groups") -> None:
        if lost := [f"{name}: {self.lost[name]}" for name in self.unannounced]:
            warn(f"Left out of {whole}: {listing(lost, 5)}.")


def select_samples(samples: pd.DataFrame, groups: GroupSettings) -> Selection:
    if groups.trait:
        return _with_a_trait(samples, groups, groups.trait)
    values = _labels_of(samples, groups)
    wanted = _sides(groups)
    every = [label for labels, _ in wanted for label in labels]
    carried = pd.concat(
        [
            carrying(values, labels, setting, tuple(r for r in every if r not in labels))
            for labels, setting in wanted
        ],
        axis=1,
        ignore_index=True,
    )
    times = carried.sum(axis=1)
    if (times > 1).any():
        _judge_overlap(values, times > 1, every)
    selection = Selection(
        [list(samples.index[carried[place] & (times == 1)]) for place in carried],
        [" + ".join(labels) for labels, _ in wanted],
        _because(values, times != 1),
        column=str(values.name),
    )
    passing = _keep_where(samples, groups, selection)
    _warn_of_near_misses(values[passing], times > 0, every)
    return selection


def _sides(groups: GroupSettings) -> list[tuple[list[str], str]]:
    """Each group's labels, and the setting that names them."""
    if not groups.compare:
        return [(groups.reference, "groups.reference"), (groups.case, "groups.case")]
    # The groups that make up "the rest" stay apart until their values are on one scale.
    reference = groups.reference[:1] if groups.against else groups.reference
    others = [[label] for label in groups.compare if label not in reference + groups.case]
    return [(labels, "groups.compare") for labels in (reference, groups.case, *others)]


def _with_a_trait(samples: pd.DataFrame, groups: GroupSettings, name: str) -> Selection:
    """All of them as one group."""
    selection = Selection([list(samples.index)], [name], {})
    _keep_where(samples, groups, selection)
    values = read_trait(samples.loc[selection.samples], name).values
    selection.leave_out(dict.fromkeys(values.index[values.isna()], f"{values.name} is missing"))
    refuse_unusable(values.dropna(), selection.lost)
    return selection


def _keep_where(
    samples: pd.DataFrame, groups: GroupSettings, selection: Selection
) -> "pd.Series[bool]":
    """Returns which of all the samples pass `groups.where`."""
    passing = pd.Series(True, samples.index)
    chosen = samples.index.isin(selection.samples)
    for name, labels in groups.where.items():
        column = sample_column(samples, name, "groups.where")
        if name == groups.by:  # a sample belongs to one value, even if its cell lists several
            passes = categories(column).isin(labels)
        else:
            passes = carrying(column, labels, "groups.where")
            _warn_of_near_misses(column[passing & chosen], passes, labels)
        selection.left_out |= _because(column, ~passes & passing & chosen)
        passing &= passes
    selection.groups = [[n for n in g if n not in selection.left_out] for g in selection.groups]
    return passing


def is_cls_column(samples: pd.DataFrame, groups: GroupSettings) -> bool:
    """A CLS file does not name its column, so any name that no other column has will do."""
    known = {"sample", *map(squashed, map(str, samples))}
    is_unknown = squashed(groups.column or "") not in known
    return CLS_COLUMN in samples and not groups.pattern and is_unknown


def _labels_of(samples: pd.DataFrame, groups: GroupSettings) -> "pd.Series[str]":
    if is_cls_column(samples, groups):
        return samples[CLS_COLUMN].rename(groups.column or CLS_COLUMN)
    if groups.column is None and groups.pattern is None:
        raise OmegadiffError(
            f"groups needs a column, or a pattern on the title. The columns are "
            f"{listing(dict.fromkeys(['sample', *samples.columns]), 30)}."
        )
    column = groups.column or ("title" if "title" in samples else "sample")
    values = sample_column(samples, column, "groups.column")
    if groups.pattern is None:
        return values
    # A pattern ignores letter case, so what it finds takes the spelling of the label that it is.
    labels = {*groups.reference, *groups.case, *groups.compare}
    spelt = {label.casefold(): label for label in labels}
    found = captured(values, groups.pattern)
    return found.map(lambda v: spelt.get(v.casefold(), v)) if len(spelt) == len(labels) else found


def _judge_overlap(values: "pd.Series[str]", shared: "pd.Series[bool]", labels: list[str]) -> None:
    """A label in two groups is a fault of the config; a sample with two labels, of the sheet."""
    found = list(values[shared].unique())
    if {value.casefold() for value in found} & {label.casefold() for label in labels}:
        raise OmegadiffError(f"groups: samples labelled {listing(found)} would be in both groups.")
    warn(f"Samples labelled {listing(found)} would be in both groups, and were left out.")


def _warn_of_near_misses(
    values: "pd.Series[str]", matched: "pd.Series[bool]", labels: list[str]
) -> None:
    for value, label in near_misses(values, matched[values.index], labels).items():
        # Not by name: the report shows this, and the value may be a diagnosis.
        warn(
            f"Left out, as their {values.name} is {value!r} and not {label!r}: "
            f"{(values == value).sum():,} of the samples. If that is the same, correct the sheet "
            "or list both labels."
        )


def _because(column: "pd.Series[str]", failing: "pd.Series[bool]") -> dict[str, str]:
    return {
        str(name): f"{column.name} is {value}" if value else f"no label under {column.name}"
        for name, value in column[failing].items()
    }
