"""What a pathway's core does, and whether something plainer than rewiring accounts for it."""

from dataclasses import replace

import numpy as np
import pandas as pd

from omegadiff._analysis.extracted import Pathway
from omegadiff._results.types import Core
from omegadiff._stats.arrays import Integers
from omegadiff._stats.core.damping import Damping
from omegadiff._stats.core.estimate import estimate_core
from omegadiff._stats.core.search import FEWEST_GENES
from omegadiff._stats.design.groups import Groups
from omegadiff._stats.effect import clear_effect, effect


def describe_core(pathway: Pathway, groups: Groups, damping: Damping, seed: int) -> Core:
    found = estimate_core(groups, damping, seed)  # with the case first
    genes = groups.genes[found.genes].tolist()
    levels = pathway.levels.loc[genes]
    loose = {"tighter": 0, "looser": 1}.get(found.change)
    off = loose is not None and (levels["at_floor"] == ("reference", "case")[loose]).mean() >= 0.5
    in_case, in_reference = found.signs.astype(int).tolist()
    return Core(
        genes=genes,
        signs=(in_reference, in_case),
        change=found.change,
        coherence=found.coherence[::-1],
        measured=found.plain[::-1],
        confirmed=found.confirmed,
        rearranged=found.rearranged,
        spread=_is_spread(groups, found.genes, seed),
        damped=bool(len(damping.removed)),
        switched_off=loose if off else None,
    )


def with_core_columns(genes: pd.DataFrame, core: Core) -> pd.DataFrame:
    """A gene's sign is that in the case group, where the two groups have different ones."""
    signs = genes["gene"].map(dict(zip(core.genes, core.signs[1], strict=True)))
    return genes.assign(core=signs.notna(), core_sign=signs.fillna(0).astype(int))


def _is_spread(groups: Groups, core: Integers, seed: int) -> bool:
    others = np.setdiff1d(np.arange(len(groups.genes)), core)
    if len(others) < FEWEST_GENES:
        return False
    rest = replace(groups, x=groups.x[:, others], y=groups.y[:, others], genes=groups.genes[others])
    left = clear_effect(rest, seed)
    return left > 0 and left >= effect(groups, seed) / 2
