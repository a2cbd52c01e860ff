"""Preparing a study once, and cutting it into the comparisons of `groups.compare` and `groups.by`.

Each value of `by`, such as a cell type, has its own depth and genes, and so is a study of its own.
"""

import re
from dataclasses import dataclass, replace

from omegadiff._analysis.extract import comparison_of, whole_study
from omegadiff._analysis.extracted import Extracted
from omegadiff._errors import OmegadiffError, caught_warnings, listing, warn
from omegadiff._settings.config import AnalysisSettings, comparisons_of
from omegadiff._settings.groups import GroupSettings
from omegadiff._sources.dataset import Dataset, split_dataset
from omegadiff._sources.gene_sets.gene_set import GeneSet
from omegadiff._study.columns import categories, sample_column
from omegadiff._study.labels import counted
from omegadiff._study.sample_selection import FEWEST_SAMPLES, select_samples
from omegadiff._study.single_cells import preview, signs_of_cells

Prepared = tuple[Extracted, list[str]]  # a comparison, and the warnings that it raised


@dataclass(frozen=True)
class Split:
    values: list[str]  # of `by`, in which the comparison can be made
    parts: list[Prepared]  # in the order of `comparisons_of`
    passed_over: dict[str, str]  # the other values, each with the reason


def split(data: Dataset, gene_sets: list[GeneSet], settings: AnalysisSettings) -> Split:
    if settings.groups.by:
        return _by_value(data, gene_sets, settings)
    return Split([], _prepared(data, gene_sets, list(comparisons_of(settings).values())), {})


def _by_value(data: Dataset, gene_sets: list[GeneSet], settings: AnalysisSettings) -> Split:
    """A value in which the comparison cannot be made is passed over, unless that is every value."""
    samples = _samples_by_value(data, settings.groups)
    enough = {value: own for value, own in samples.items() if len(own) >= 2 * FEWEST_SAMPLES}
    reasons = {
        value: f"It has {len(own)} of the {2 * FEWEST_SAMPLES} samples that a comparison needs."
        for value, own in samples.items()
        if value not in enough
    }
    largest = max(samples, key=lambda value: len(samples[value]))
    prepared: dict[str, list[Prepared]] = {}
    with split_dataset(data, enough) as datasets:
        # The cells of a rare type are too few to be recognised as cells by themselves.
        signs = _signs_of_cells(datasets[largest], samples[largest]) if enough else ""
        for value, own in datasets.items():
            comparisons = list(comparisons_of(settings, [value]).values())
            try:
                prepared[value] = _prepared(
                    replace(own, signs_of_cells=signs), gene_sets, comparisons
                )
            except OmegadiffError as error:
                reasons[value] = str(error)
    if not prepared:
        raise OmegadiffError(
            f"groups.by: the comparison cannot be made in any value of {settings.groups.by!r}. "
            f"In the largest, {largest!r}: {reasons[largest]}"
        )
    # Names and shares of `screen.details` depend on which values are left.
    final = comparisons_of(settings, list(prepared)).values()
    parts = [part for own in prepared.values() for part in own]
    return Split(
        list(prepared),
        [(replace(p, settings=own), said) for (p, said), own in zip(parts, final, strict=True)],
        {value: reasons[value] for value in samples if value in reasons},
    )


def _samples_by_value(data: Dataset, groups: GroupSettings) -> dict[str, list[str]]:
    """Of the samples that belong to a group, in the order in which they are stored."""
    column = sample_column(data.samples, str(groups.by), "groups.by")
    whole = groups.model_copy(update={"by": None})
    with caught_warnings():  # each comparison warns of its own samples
        chosen = select_samples(data.samples, next(iter(whole.comparisons()), whole)).samples
    values = categories(column)[column.index.isin(chosen)]
    if values.isna().all():
        raise OmegadiffError(
            f"groups.by: no sample of the groups has a value under {column.name!r}, which has "
            f"{counted(column)}. Choose another column, or check groups.where."
        )
    if len(unknown := values.index[values.isna()]):
        warn(f"Left out, as their {column.name} is missing: {listing(unknown, 5)}.")
    found = values.groupby(values).groups
    return {value: list(found[value]) for value in sorted(map(str, found), key=_natural)}


def _natural(value: str) -> list[str | int]:
    """Cluster 2 comes before cluster 10."""
    pieces = re.split(r"([0-9]+)", value.casefold())
    return [int(piece) if place % 2 else piece for place, piece in enumerate(pieces)]


def _signs_of_cells(data: Dataset, samples: list[str]) -> str:
    return signs_of_cells(preview(data, samples).to_numpy(), data.samples.loc[samples])


def _prepared(
    data: Dataset, gene_sets: list[GeneSet], comparisons: list[AnalysisSettings]
) -> list[Prepared]:
    with caught_warnings() as of_all:
        whole = whole_study(data, gene_sets, comparisons[0])
    parts = []
    for settings in comparisons:
        with caught_warnings() as own:
            extracted = comparison_of(whole, gene_sets, settings)
        parts.append((extracted, of_all + own))
    return parts
