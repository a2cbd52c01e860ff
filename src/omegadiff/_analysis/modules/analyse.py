"""From the comparisons of an analysis to each one's modules, tested, ranked and explained."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from omegadiff._analysis.extracted import Extracted
from omegadiff._analysis.modules.find import Search, search
from omegadiff._analysis.modules.naming import fits, known_sets, module_names
from omegadiff._analysis.modules.test import Prepared, common_change, prepared, with_retests
from omegadiff._analysis.modules.why import explained
from omegadiff._analysis.recorded_columns import recorded_columns
from omegadiff._results.modules import Module, Modules, Name
from omegadiff._sources.gene_sets.gene_set import GeneSet
from omegadiff._stats.modules.change import Draws, SetChange
from omegadiff._stats.modules.search import FEWEST_GENES, SMALLEST
from omegadiff._stats.modules.spread import closeness
from omegadiff._stats.resampling.stopping import q_values

_ROOM = 5  # the draws let a module that changes alone reach a q-value of alpha over this
_FINE_DRAWS = 9999  # however few the modules, so that the leading ones' p-values tell them apart


class _Tested(NamedTuple):
    """A module in one comparison."""

    key: str
    id: str
    name: Name
    change: SetChange
    q_value: float


def analyse_modules(
    parts: Sequence[Extracted], named_by: Mapping[str, list[GeneSet]], threads: int
) -> list[Modules]:
    """For each comparison. The q-values are over all modules in all of them."""
    found = search(parts, threads)
    if not found.modules:
        return [Modules(absent=_why_none(found), genes_searched=len(found.genes))] * len(parts)

    genes = [prepared(part, found.modules) for part in parts]
    draws = _draws(parts[0], len(found.modules) * len(parts), threads)
    changes = [(at, *entry) for at, own in enumerate(genes) for entry in own.changes(draws).items()]
    changes.sort(key=lambda entry: (entry[2].p_value, -abs(entry[2].score)))
    adjusted = q_values([change.p_value for *_, change in changes])
    names = module_names(found, parts, known_sets(parts, named_by))
    ids: dict[str, str] = {}
    tested: list[list[_Tested]] = [[] for _ in parts]
    for (at, key, change), q_value in zip(changes, adjusted, strict=True):
        ids.setdefault(key, f"M{len(ids) + 1}")
        tested[at].append(_Tested(key, ids[key], names[key], change, q_value))
    levels = _z_scores(parts, found)
    return [_described(*own, levels, found.genes) for own in zip(parts, genes, tested, strict=True)]


def _why_none(found: Search) -> str:
    if len(found.genes) < FEWEST_GENES:
        return (
            f"The search for modules needs {FEWEST_GENES} usable genes, and the table has "
            f"{len(found.genes)}. For modules, give the study's whole table."
        )
    return (
        f"Among the {len(found.genes):,} genes, no {SMALLEST} or more go together closely enough "
        "to make a module."
    )


def _draws(part: Extracted, tests: int, threads: int) -> Draws:
    settings = part.settings
    needed = max(round(_ROOM * tests / settings.test.alpha), _FINE_DRAWS)
    most = min(needed, settings.screen.max_resamples)
    return Draws(settings.test.resamples, most, settings.seed, threads)


def _z_scores(parts: Sequence[Extracted], found: Search) -> pd.DataFrame:
    """Over all the samples of the analysis, so that a sample has one score in every comparison."""
    genes = [gene for own in found.modules.values() for gene in own]
    table = pd.concat(part.study.as_measured.reindex(columns=genes).astype(float) for part in parts)
    table = table[~table.index.duplicated()]
    return ((table - table.mean()) / table.std()).astype(np.float32)


def _described(
    part: Extracted,
    genes: Prepared,
    tested: list[_Tested],
    levels: pd.DataFrame,
    searched: pd.Index,
) -> Modules:
    if not tested:
        absent = f"No module of the study has {SMALLEST} genes that this comparison can use."
        return Modules(absent=absent, genes_searched=len(searched))
    groups, places = genes.groups, [genes.places[each.key] for each in tested]
    members = [groups.genes[own].tolist() for own in places]
    values = levels.loc[part.study.values.index, groups.genes[np.concatenate(places)]]
    columns = recorded_columns(part)
    looser_groups = [int(each.change.r_x <= each.change.r_y) for each in tested]
    reasons = explained(part, members, looser_groups, values, columns)
    found = [
        Module(
            id=each.id,
            name=each.name,
            genes=names,
            closeness=(closeness(groups.y[:, own]).tolist(), closeness(groups.x[:, own]).tolist()),
            r=(each.change.r_y, each.change.r_x),
            interval=(each.change.low, each.change.high),
            p_value=each.change.p_value,
            q_value=each.q_value,
            draws=each.change.draws,
            changed=each.q_value <= part.settings.test.alpha,
            why=why,
        )
        for each, own, names, why in zip(tested, places, members, reasons, strict=True)
    ]
    return Modules(
        found=with_retests(part, found, columns),
        genes_searched=len(searched),
        common_change=common_change(part, genes, found),
        values=values,
        in_pathways=_in_pathways(part, [module for module in found if module.changed], searched),
        least_p_value=groups.relabelling.floor,
    )


def _in_pathways(part: Extracted, changed: list[Module], genes: pd.Index) -> dict[str, list[str]]:
    pathways = {pathway.name: pathway.used for pathway in part.listed}
    overlapped: dict[str, list[str]] = {}
    for module, own in zip(changed, fits([m.genes for m in changed], pathways, genes), strict=True):
        for fit in own:
            overlapped.setdefault(fit.name, []).append(module.id)
    return overlapped
