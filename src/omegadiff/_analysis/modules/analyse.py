"""From the comparisons of an analysis to each one's modules, tested, ranked and explained."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from omegadiff._analysis.extracted import Extracted
from omegadiff._analysis.modules.find import Search, search
from omegadiff._analysis.modules.naming import fits, known_sets, module_names
from omegadiff._analysis.modules.why import Explainer
from omegadiff._results.modules import Direction, Module, Modules, Name
from omegadiff._sources.gene_sets.gene_set import GeneSet
from omegadiff._stats.modules.change import Draws, SetChange, set_changes
from omegadiff._stats.modules.search import FEWEST_GENES, SMALLEST
from omegadiff._stats.modules.spread import closeness
from omegadiff._stats.resampling.stopping import q_values

_ROOM = 5  # the draws let a module that changes alone reach a q-value of alpha over this
_FINE_DRAWS = 9999  # however few the modules, so that the leading ones' p-values tell them apart
_MOST = 0.8  # of the modules; the genes' common patterns alone often carry two thirds one way
_FEWEST_FOR_MOST = 10


class _Tested(NamedTuple):
    genes: pd.Index
    closeness: tuple[list[float], list[float]]
    change: SetChange
    q_value: float = 1.0

    @property
    def rank(self) -> tuple[float, float]:
        return self.change.p_value, -abs(self.change.score)


def analyse_modules(
    parts: Sequence[Extracted], named_by: Mapping[str, list[GeneSet]], threads: int
) -> list[Modules]:
    """For each comparison. The q-values are over all modules in all of them."""
    found = search(parts, threads)
    if not found.modules:
        return [Modules(absent=_why_none(found), genes_searched=len(found.genes))] * len(parts)

    draws = _draws(parts[0], len(found.modules) * len(parts), threads)
    tested = [_tested(part, found, draws) for part in parts]
    adjusted = iter(q_values([each.change.p_value for own in tested for each in own.values()]))
    tested = [{at: t._replace(q_value=next(adjusted)) for at, t in own.items()} for own in tested]
    ranked = sorted((each.rank, at) for own in tested for at, each in own.items())
    ids = {at: f"M{n}" for n, at in enumerate(dict.fromkeys(at for _, at in ranked), start=1)}
    names = module_names(found, parts, known_sets(parts, named_by))
    labels = {at: (ids[at], names[at]) for at in ids}
    levels = _z_scores(parts, found)
    return [
        _described(part, own, labels, levels, found.genes)
        for part, own in zip(parts, tested, strict=True)
    ]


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


def _tested(part: Extracted, found: Search, draws: Draws) -> dict[int, _Tested]:
    """By their place in the search, the modules of which this comparison can use enough genes."""
    wanted = part.study.values.columns.intersection(np.concatenate(found.modules))
    if len(wanted) < SMALLEST:
        return {}
    groups, _ = part.kind.all_genes(part.study.values[wanted], part.design)
    places = {at: groups.genes.get_indexer(own) for at, own in enumerate(found.modules)}
    sets = {at: own[own >= 0] for at, own in places.items() if np.sum(own >= 0) >= SMALLEST}
    changes = set_changes(groups, list(sets.values()), draws)
    return {
        at: _Tested(
            groups.genes[own],
            (closeness(groups.y[:, own]).tolist(), closeness(groups.x[:, own]).tolist()),
            change,
        )
        for (at, own), change in zip(sets.items(), changes, strict=True)
    }


def _z_scores(parts: Sequence[Extracted], found: Search) -> pd.DataFrame:
    """Over all the samples of the analysis, so that a sample has one score in every comparison."""
    genes = np.concatenate(found.modules)
    table = pd.concat([part.study.as_measured.reindex(columns=genes) for part in parts])
    table = table[~table.index.duplicated()].astype(float)
    return ((table - table.mean()) / table.std()).astype(np.float32)


def _described(
    part: Extracted,
    tested: dict[int, _Tested],
    labels: dict[int, tuple[str, Name]],
    levels: pd.DataFrame,
    searched: pd.Index,
) -> Modules:
    if not tested:
        absent = f"No module of the study has {SMALLEST} genes that this comparison can use."
        return Modules(absent=absent, genes_searched=len(searched))
    genes = pd.Index(np.concatenate([each.genes for each in tested.values()]))
    values, explainer = levels.loc[part.study.values.index, genes], Explainer(part, genes)
    found = []
    for at, each in sorted(tested.items(), key=lambda entry: entry[1].rank):
        change = each.change
        score = values[each.genes].astype(float).mean(axis=1)
        module = Module(
            id=labels[at][0],
            name=labels[at][1],
            genes=each.genes.tolist(),
            closeness=each.closeness,
            r=(change.r_y, change.r_x),
            interval=(change.low, change.high),
            p_value=change.p_value,
            q_value=each.q_value,
            draws=change.draws,
            changed=each.q_value <= part.settings.test.alpha,
            why=explainer.why(each.genes, score, looser_group=int(change.r_x <= change.r_y)),
        )
        found.append(module)
    modules = Modules(
        found=found,
        genes_searched=len(searched),
        common_change=_common_change(found),
        values=values,
    )
    return replace(modules, in_pathways=_in_pathways(part, modules.changed, searched))


def _common_change(found: list[Module]) -> Direction | None:
    changes = [module.change for module in found]
    for way in set(changes):
        if len(changes) >= _FEWEST_FOR_MOST and changes.count(way) >= _MOST * len(changes):
            return way
    return None


def _in_pathways(part: Extracted, changed: list[Module], genes: pd.Index) -> dict[str, list[str]]:
    pathways = {pathway.name: pathway.used for pathway in part.listed}
    overlapped: dict[str, list[str]] = {}
    for module in changed:
        for fit in fits([module.genes], pathways, genes)[0]:
            overlapped.setdefault(fit.name, []).append(module.id)
    return overlapped
