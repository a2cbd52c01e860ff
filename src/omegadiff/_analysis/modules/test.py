"""Testing the modules in one comparison, and again with one thing changed."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from omegadiff._analysis.extracted import Extracted
from omegadiff._errors import OmegadiffError
from omegadiff._results.modules import Direction, Module, Retest
from omegadiff._stats.arrays import Integers
from omegadiff._stats.design.groups import Groups
from omegadiff._stats.modules.change import Draws, SetChange, common_p_value, set_changes
from omegadiff._stats.modules.search import SMALLEST
from omegadiff._study.study import Study

_MOST = 2 / 3  # of the modules: two for each that goes the other way
_FEWEST_FOR_MOST = 10
_LEAST_KEPT = 0.5  # of the change; with less, what was changed explains most of it
_QUICK_DRAWS = 10  # times the fewest that can reach the level, for a test that only needs that


class Prepared(NamedTuple):
    groups: Groups
    places: dict[str, Integers]  # among their genes, for each module with enough usable ones

    def changes(self, draws: Draws) -> dict[str, SetChange]:
        found = set_changes(self.groups, list(self.places.values()), draws)
        return dict(zip(self.places, found, strict=True))


def prepared(part: Extracted, modules: Mapping[str, list[str]]) -> Prepared:
    values = part.study.values
    wanted = values.columns.intersection([gene for own in modules.values() for gene in own])
    # With none of their genes there are still groups, and no module has a place in them.
    groups, _ = part.kind.all_genes(values[wanted] if len(wanted) else values, part.design)
    place = {gene: at for at, gene in enumerate(groups.genes)}
    places = {key: [place[gene] for gene in own if gene in place] for key, own in modules.items()}
    return Prepared(groups, {k: np.array(own) for k, own in places.items() if len(own) >= SMALLEST})


def common_change(part: Extracted, genes: Prepared, found: list[Module]) -> Direction | None:
    """Modules go together, so most move one way by chance in many a small study. It is tested."""
    changes = [module.change for module in found]
    way = max(sorted(set(changes)), key=changes.count)
    if len(changes) < _FEWEST_FOR_MOST or changes.count(way) < _MOST * len(changes):
        return None
    p_value = common_p_value(genes.groups, list(genes.places.values()), _quick_draws(part))
    return way if p_value <= part.settings.test.alpha else None


def with_retests(part: Extracted, found: list[Module], columns: pd.DataFrame) -> list[Module]:
    """Each changed module with outliers limited, and adjusted for the column that it follows."""
    changed = [module for module in found if module.changed]
    retests: dict[str, list[Retest]] = {module.id: [] for module in found}
    for column in dict.fromkeys(["", *(module.why.follows for module in changed)]):
        own = {module.id: module for module in changed if column in ("", module.why.follows)}
        if not own or (part.settings.normal_scores and not column):
            continue
        with suppress(OmegadiffError):  # too few samples for one more covariate
            genes = {key: module.genes for key, module in own.items()}
            varied = _with_covariate(part, columns[column]) if column else _on_ranks(part)
            for key, change in prepared(varied, genes).changes(_quick_draws(part)).items():
                kept = (change.r_x - change.r_y) / (own[key].r[1] - own[key].r[0])
                holds = kept >= _LEAST_KEPT and change.p_value <= part.settings.test.alpha
                retests[key].append(Retest(column, (change.r_y, change.r_x), change.p_value, holds))
    return [replace(module, retests=retests[module.id]) for module in found]


def _on_ranks(part: Extracted) -> Extracted:
    return replace(part, settings=part.settings.model_copy(update={"normal_scores": True}))


def _with_covariate(part: Extracted, column: pd.Series) -> Extracted:
    contrast, rows = part.kind.with_covariate(column)
    return replace(part, study=Study(part.study.values.iloc[rows], contrast))


def _quick_draws(part: Extracted) -> Draws:
    settings = part.settings
    draws = round(_QUICK_DRAWS / settings.test.alpha) - 1
    return Draws(draws, draws, settings.seed)
