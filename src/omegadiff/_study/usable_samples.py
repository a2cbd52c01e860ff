"""From a data set and a config's groups to the samples that are compared, merged if need be."""

from dataclasses import dataclass, field, replace

import pandas as pd

from omegadiff._errors import warn
from omegadiff._settings.groups import GroupSettings
from omegadiff._sources.dataset import Dataset
from omegadiff._study.columns import categories, sample_column
from omegadiff._study.copies import leave_out_copies
from omegadiff._study.covariates import read_covariates
from omegadiff._study.merging import merge_covariates, merge_samples, merged_names, refuse_mixed
from omegadiff._study.sample_selection import Selection, select_samples
from omegadiff._study.scale_detection import Scale, chosen_scale
from omegadiff._study.single_cells import FEWEST_CELLS, preview, refuse_cells, signs_of_cells


@dataclass
class UsableSamples:
    data: Dataset
    selection: Selection
    scale: Scale  # of the values in `data`
    covariates: pd.DataFrame
    cells: bool
    units: "pd.Series[str] | None" = None  # or the pairs
    paired: bool = False
    merged: bool = False
    sliced_by: str = ""  # the trait, where the groups are slices of one
    lost_cells: set[str] = field(default_factory=set)  # left out before the rest were merged
    preparation: list[str] = field(default_factory=list)  # sentences for the Methods

    def in_stored_order(self) -> list[str]:
        """An order that is the same in every comparison, so that random draws are too."""
        return _in_stored_order(self.data, self.selection)

    def keep_pairs(self) -> None:
        if self.paired and self.units is not None:
            self.selection.keep_pairs(self.units.fillna(""))
        self.selection.refuse_small(self.merged)


def usable_samples(
    data: Dataset, groups: GroupSettings, covariates: list[str], scale: str
) -> UsableSamples:
    selection = select_samples(data.samples, groups)
    empty = data.expression.columns[data.expression.isna().all()]
    selection.leave_out(dict.fromkeys(empty, "has no values"))
    selection.refuse_small()
    sheet = data.samples.loc[_in_stored_order(data, selection)]
    adjusting = read_covariates(sheet, covariates)
    for name, column in adjusting.items():
        selection.leave_out_missing(column, f"{name} is missing")
    ties = {
        key: categories(sample_column(sheet, name, f"groups.{key}"))
        for key in ("pairs", "units", "merge")
        if (name := getattr(groups, key))
    }
    for column in ties.values():
        selection.leave_out_missing(column, f"no {column.name}")
    selection.refuse_small()

    values = preview(data, _in_stored_order(data, selection))
    settled = bool(groups.units or groups.merge or groups.independent)
    signs = data.signs_of_cells or signs_of_cells(values.to_numpy(), sheet, settled)
    if signs and not settled:
        refuse_cells(data.source["name"], signs, sheet)
    if not signs:
        leave_out_copies(data, selection)
        selection.refuse_small()
        names = _in_stored_order(data, selection)
        values = pd.DataFrame(data.values_of(names), values.index, names, copy=False)
    usable = UsableSamples(
        data,
        selection,
        chosen_scale(values, data.source, scale, bool(signs)),
        adjusting,
        cells=bool(signs),
        units=ties.get("pairs", ties.get("units")),
        paired="pairs" in ties,
    )
    usable.preparation += _what_was_undone(usable.scale)
    if (reads := usable.scale.reads(values.to_numpy())) is not None:
        table = pd.DataFrame(reads, values.index, values.columns, copy=False)
        usable.data, usable.scale = replace(data, expression=table, stored=None), Scale("counts")
    if signs and usable.scale.kind != "counts":
        warn(
            "The cells' values are not counts, so a group with fewer reads or fewer cells can look "
            "rewired. If an AnnData file has the counts too, name them under dataset.layer."
        )
    if "merge" in ties:
        _merge(usable, ties["merge"])
    return usable


def _in_stored_order(data: Dataset, selection: Selection) -> list[str]:
    return list(data.samples.index[data.samples.index.isin(selection.samples)])


def _what_was_undone(scale: Scale) -> list[str]:
    if scale.log_base or scale.normalized or scale.stepped or scale.read_length:
        return [f"The values were {scale.in_words()}, and were first turned back into counts."]
    if scale.zeros_missing:
        return ["Zeros were taken to mean “not quantified”, and so as missing values."]
    return []


def _merge(usable: UsableSamples, by: "pd.Series[str]") -> None:
    selection, noun = usable.selection, "cells" if usable.cells else "samples"
    names = merged_names(by, selection)
    sizes = names.value_counts(sort=False)
    selection.rename(names)
    if usable.cells:
        usable.lost_cells = set(selection.lost)
        few = sizes.index[sizes < FEWEST_CELLS]
        selection.leave_out(dict.fromkeys(few, f"under {FEWEST_CELLS} cells"))
        names, sizes = names[~names.isin(few)], sizes.drop(few)
    selection.refuse_small(merged=True)
    if usable.units is not None:
        refuse_mixed(usable.units, names, "groups.pairs" if usable.paired else "groups.units")
    units = (by if usable.units is None else usable.units)[names.index].groupby(names).first()
    if usable.units is None and units.duplicated().any():  # a donor is in several groups
        usable.paired = bool((units.value_counts() == len(selection.groups)).all())
    if usable.units is not None or units.duplicated().any():
        usable.units = units
    usable.covariates = merge_covariates(usable.covariates, names)
    usable.data = merge_samples(usable.data, names, usable.scale)
    how = "summing their counts" if usable.scale.kind == "counts" else "averaging their values"
    span = " to ".join(f"{size:,}" for size in sorted({sizes.min(), sizes.max()}))
    usable.preparation.append(
        f"Before anything else, the {len(names):,} {noun} were merged by {by.name} into "
        f"{len(sizes):,} samples, of {span} each, by {how}."
    )
    usable.scale, usable.cells, usable.merged = Scale(usable.scale.kind), False, True
