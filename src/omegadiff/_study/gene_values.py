"""From the usable samples' features to one log2 value for each gene and sample."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from omegadiff._errors import OmegadiffError, listing, warn
from omegadiff._settings.dataset import DatasetSettings
from omegadiff._study.counts import Mask, Values
from omegadiff._study.probes import Genes, choose_features
from omegadiff._study.scale import Scaled, to_log_scale
from omegadiff._study.single_cells import LEAST_DETECTED, detection, surplus_cells
from omegadiff._study.thinning import thinned_log_counts
from omegadiff._study.usable_samples import UsableSamples

MOST_MISSING = 0.1  # of a group; the tests have the same limit for the two groups that they see
LEAST_SEEN = 0.25  # the share of each group's samples in which a thinned gene must have reads
OFF_IN_A_GROUP = "almost no reads in one group"


@dataclass(frozen=True)
class GeneValues:
    """Both tables are samples by genes, for all the groups."""

    tested: pd.DataFrame
    unthinned: pd.DataFrame
    genes: Genes
    description: str
    thinned: bool


def gene_values(usable: UsableSamples, dataset: DatasetSettings, seed: int) -> GeneValues:
    thin = dataset.thin and usable.scale.kind == "counts"
    if usable.cells:
        genes = _genes_of_cells(usable, dataset.probes, seed)
        stored, scaled = _on_log_scale(usable, genes.rows)
        rows: list[int] | slice = slice(None)
    else:
        stored, scaled = _on_log_scale(usable, None)
        faults = _off_in_a_group(stored, _members(usable)) if thin else {}
        if len(usable.selection.groups) > 2 or usable.sliced_by:
            faults |= _unusable_in_a_group(scaled.values, _members(usable))
        genes = _chosen(usable, replace(scaled, faults=faults), dataset.probes)
        rows = genes.rows
    tested = unthinned = scaled.values[rows]
    if thin:
        tested, kept = thinned_log_counts(
            stored[rows], unthinned, _members(usable), seed, usable.cells
        )
        usable.preparation.append(_thinning_sentence(usable, kept))
    samples = usable.in_stored_order()
    tables = [pd.DataFrame(v.T, samples, genes.names, copy=False) for v in (tested, unthinned)]
    return GeneValues(tables[0], tables[1], genes, scaled.description, thin)


def _on_log_scale(usable: UsableSamples, rows: list[int] | None) -> tuple[Values, Scaled]:
    """The values before, which only counts keep, and after."""
    samples, features = usable.in_stored_order(), usable.data.expression.index
    values = usable.scale.restore(usable.data.values_of(samples, rows))
    table = pd.DataFrame(values, features if rows is None else features[rows], samples, copy=False)
    return values, to_log_scale(table, usable.scale.kind, usable.cells)


def _members(usable: UsableSamples) -> list[Mask]:
    group_of = usable.selection.group_of()[usable.in_stored_order()].to_numpy()
    return [group_of == group for group in range(len(usable.selection.groups))]


def _chosen(usable: UsableSamples, scaled: Scaled, rule: str) -> Genes:
    genes = choose_features(scaled, usable.data.genes, rule)
    if not genes.rows:
        raise OmegadiffError(
            f"No feature of {usable.data.source['name']} is left: {listing(genes.left_out)}."
        )
    return genes


def _genes_of_cells(usable: UsableSamples, rule: str, seed: int) -> Genes:
    """Chosen by how often they are seen. Cells are then left out until the rest fit in memory."""
    selection = usable.selection
    shares, filled = detection(usable.data, selection)
    selection.leave_out(dict.fromkeys(np.array(selection.samples)[~filled], "has no values"))
    selection.refuse_small()
    seen = shares >= LEAST_DETECTED
    faults = dict.fromkeys(np.flatnonzero(~seen.all(axis=1)).tolist(), OFF_IN_A_GROUP)
    genes = _chosen(usable, Scaled(shares, np.asarray(seen.any(axis=1)), "", faults), rule)
    usable.preparation.append(
        f"Only genes detected in at least {LEAST_DETECTED:.0%} of each group's cells were used."
    )
    group_of = selection.group_of()[usable.in_stored_order()]
    labels = group_of.map(dict(enumerate(selection.labels)))
    parts = labels if usable.units is None else labels + "\n" + usable.units[labels.index]
    surplus, cap = surplus_cells(parts, len(genes.rows), seed)
    if len(surplus):
        whose = "group" if usable.units is None else usable.units.name
        selection.leave_out(dict.fromkeys(surplus, f"over {cap:,} cells a {whose}"), quietly=True)
        sentence = f"To fit in memory, at most {cap:,} cells of each {whose} were drawn at random."
        usable.preparation.append(sentence)
        warn(f"{sentence} With groups.merge, all the cells are used.")
    return genes


def _off_in_a_group(counts: Values, groups: list[Mask]) -> dict[int, str]:
    """Thinning would leave these genes almost no reads in any group."""
    seen = counts > 0
    off = np.any([seen[:, group].mean(axis=1) < LEAST_SEEN for group in groups], axis=0)
    return dict.fromkeys(np.flatnonzero(off).tolist(), OFF_IN_A_GROUP)


def _unusable_in_a_group(values: Values, groups: list[Mask]) -> dict[int, str]:
    """What one comparison would have to drop, every comparison drops."""
    faults: dict[int, str] = {}
    for group in groups:
        own = values[:, group]
        constant = np.fmax.reduce(own, axis=1) == np.fmin.reduce(own, axis=1)
        gaps = np.isnan(own).mean(axis=1) > MOST_MISSING
        faults |= dict.fromkeys(np.flatnonzero(constant).tolist(), "does not vary within a group")
        faults |= dict.fromkeys(
            np.flatnonzero(gaps).tolist(),
            f"missing in over {MOST_MISSING:.0%} of a group's samples",
        )
    return faults


def _thinning_sentence(usable: UsableSamples, kept: list[float]) -> str:
    shares = zip(usable.selection.labels, kept, strict=True)
    groups = "all groups"
    reads = " and ".join(f"{share:.0%} of the reads of {label}" for label, share in shares)
    if usable.sliced_by:
        groups = f"{len(kept)} slices of {usable.sliced_by}"
        reads = f"{min(kept):.0%} to {max(kept):.0%} of a slice's reads"
    rounded = "counts were rounded and " if usable.scale.fractional else ""
    return (
        f"Before the transformation, {rounded}reads were discarded at random (binomial thinning) "
        f"until {groups} had the same spread of library sizes and the same mean count for each "
        f"gene. This kept {reads}."
    )
