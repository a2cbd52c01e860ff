"""From a data set and a config's groups to a `Study`."""

from collections import Counter, defaultdict
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from omegadiff._settings.dataset import DatasetSettings
from omegadiff._settings.groups import GroupSettings
from omegadiff._sources.dataset import Dataset
from omegadiff._study.balance import warn_of_imbalance, y_genes
from omegadiff._study.covariates import described
from omegadiff._study.filled_in import warn_of_filled_values
from omegadiff._study.gene_values import GeneValues, gene_values
from omegadiff._study.levels import gene_levels, warn_of_sample_levels
from omegadiff._study.noise import noisier_group
from omegadiff._study.record import LeftOut, Record
from omegadiff._study.study import Contrast, Study
from omegadiff._study.trait import slice_samples, trait_contrast
from omegadiff._study.units import warn_of_related_samples
from omegadiff._study.usable_samples import UsableSamples, usable_samples

REST = "the rest"  # the reference's label, where it is all the other groups
_MOST_NAMED = 2000  # samples left out; beyond this they are counted


@dataclass(frozen=True)
class WholeStudy:
    """All the groups' samples and their values, before they are cut into comparisons."""

    usable: UsableSamples
    values: GeneValues
    dataset: DatasetSettings


def prepare_study(
    data: Dataset,
    dataset: DatasetSettings,
    groups: GroupSettings,
    covariates: list[str],
    seed: int = 1,
) -> Study:
    return cut_study(prepare_whole(data, dataset, groups, covariates, seed), groups)


def prepare_whole(
    data: Dataset, dataset: DatasetSettings, groups: GroupSettings, covariates: list[str], seed: int
) -> WholeStudy:
    """`groups` are those of any one of the comparisons."""
    usable = usable_samples(data, groups, covariates, dataset.scale)
    if groups.trait:
        slice_samples(usable, groups)
    if groups.against:  # a patient can have several samples in the rest, so a pair is a unit
        usable.paired = False
    if len(usable.selection.groups) == 2:  # with more, the values must not depend on the pairing
        usable.keep_pairs()
    return WholeStudy(usable, gene_values(usable, dataset, seed), dataset)


def cut_study(whole: WholeStudy, groups: GroupSettings) -> Study:
    """One comparison's samples, with their contrast and their record."""
    usable = replace(whole.usable, selection=whole.usable.selection.ordered_for(groups))
    values, dataset = whole.values, whole.dataset
    usable.keep_pairs()
    usable.selection.warn_of_losses("the analysis" if groups.trait else "the two groups")

    order, contrast = (trait_contrast if groups.trait else _two_groups)(usable, groups)
    table = values.tested.loc[order]
    unthinned = values.unthinned.loc[order] if values.thinned else table
    levels = gene_levels(*contrast.split(unthinned), counts=usable.scale.kind == "counts")
    record = _record(usable, values, table, levels, dataset, groups)
    sides = dict(zip(contrast.labels, contrast.split(table), strict=True))
    if not usable.cells and (values.thinned or usable.scale.kind != "counts"):
        record = replace(record, noisier=noisier_group(sides, values.thinned))
    sheet = usable.data.samples.loc[order]
    measured = unthinned.astype(np.float32) if values.thinned else None
    study = Study(table, contrast, record, values.genes.lookup, sheet, levels, measured)
    _check(study, usable, groups.independent)
    return study


def _two_groups(usable: UsableSamples, groups: GroupSettings) -> tuple[list[str], Contrast]:
    """With the contrast, the samples in its order."""
    selection = usable.selection
    first, second, *others = selection.groups
    labels, subgroups = (selection.labels[0], selection.labels[1]), None
    if groups.against:
        first, labels = first + [name for names in others for name in names], (REST, labels[1])
        subgroups = selection.group_of()[first].map(dict(enumerate(selection.labels)))
    else:
        for label, names in zip(selection.labels[2:], others, strict=True):
            selection.left_out |= dict.fromkeys(names, f"in the group {label}")
    return first + second, Contrast(
        labels=labels,
        sizes=(len(first), len(second)),
        paired=usable.paired,
        units=None if usable.paired or usable.units is None else usable.units[first + second],
        covariates=usable.covariates.loc[first + second] if usable.covariates.shape[1] else None,
        subgroups=subgroups,
    )


def _check(study: Study, usable: UsableSamples, independent: bool) -> None:
    """Warn of whatever in the samples or their values can pass for wiring."""
    contrast, samples, kind = study.contrast, study.values.index, usable.scale.kind
    if not usable.cells:  # whose zeros and depths are their nature
        # The Y genes' zeros were measured, in women.
        parts = contrast.split(study.as_measured.drop(columns=y_genes(study)))
        sides = dict(zip(contrast.labels, parts, strict=True))
        # Filled values upset the samples' levels too, and one cause needs one warning.
        if not warn_of_filled_values(sides, kind == "counts") and kind != "counts":
            warn_of_sample_levels(sides, kind)
    if not independent:
        declared = samples.to_series() if usable.units is None else usable.units[samples]
        warn_of_related_samples(study, usable.selection.group_of()[samples], declared)
    warn_of_imbalance(study)


def _record(
    usable: UsableSamples,
    values: GeneValues,
    table: pd.DataFrame,
    levels: pd.DataFrame,
    dataset: DatasetSettings,
    groups: GroupSettings,
) -> Record:
    data, selection = usable.data, usable.selection
    return Record(
        source=data.source,
        scale=usable.scale.kind,
        scale_detected=dataset.scale == "auto",
        scale_description=values.description,
        probe_rule=values.genes.rule or data.source.get("probe_rule", ""),
        thinned=values.thinned,
        label_column=selection.column,
        label_pattern=groups.pattern or "",
        where=groups.where,
        cells=bool(usable.cells),
        unit_column="" if usable.units is None else str(usable.units.name),
        covariates=described(usable.covariates),
        missing_values=bool(np.isnan(table.to_numpy().min())),  # min needs no large mask
        samples_left_out=_excluded(usable) + _left_out(usable, groups),
        features_left_out=dict(Counter(data.features_left_out) + values.genes.left_out),
        genes=len(levels),
        genes_at_floor=int((levels["at_floor"] != "").sum()),
        steps=data.preparation + usable.preparation,
    )


def _excluded(usable: UsableSamples) -> list[LeftOut]:
    """Counted and never named, since the value that excluded a sample may be a diagnosis."""
    counts = Counter(usable.selection.left_out.values())
    return [LeftOut("", reason, number) for reason, number in counts.items()]


def _left_out(usable: UsableSamples, groups: GroupSettings) -> list[LeftOut]:
    """An entry for each sample or, where there are very many, one for each reason."""
    selection = usable.selection
    reasons = usable.data.samples_left_out | selection.lost
    others = [] if groups.against or groups.trait else selection.labels[2:]
    lost = {name for name in selection.lost if selection.lost_from.get(name) not in others}
    entries = []
    for name, reason in reasons.items():
        is_cell = usable.cells or name in usable.lost_cells
        entries.append(
            LeftOut(name, reason, 1, "" if name not in lost else "cell" if is_cell else "sample")
        )
    if len(entries) <= _MOST_NAMED:
        return entries
    by_reason = defaultdict(list)
    for entry in entries:
        by_reason[entry.reason, entry.lost].append(entry.samples)
    return [
        LeftOut(", ".join([*names[:20], "and more"][: len(names)]), reason, len(names), kind)
        for (reason, kind), names in by_reason.items()
    ]
