"""How closely a core's genes go together in each slice of a trait."""

import numpy as np
import pandas as pd

from omegadiff._analysis.extracted import Pathway
from omegadiff._results.types import Core, Course
from omegadiff._stats.arrays import Floats, Integers
from omegadiff._stats.core.estimate import coherence
from omegadiff._study.covariates import adjusted_ranks
from omegadiff._study.trait_column import slices

_COLUMNS = ["pattern", "trait", "lowest", "highest", "samples", "coherence", "low", "high"]
_SAMPLES_A_SLICE = 15  # with fewer, a mean correlation is mostly noise
_MOST_SLICES = 9  # more would not fit along the figure's axis
_FEWEST_SAMPLES = 4  # ties can leave a slice with too few for a correlation
_MOST_BLOCKS = 20  # that the jackknife leaves out in turn; more would hardly narrow its interval


def core_course(pathway: Pathway, core: Core) -> Course | None:
    """Where the core has other signs at the two ends, each pattern of signs gets its own rows."""
    contrast, adjusted, signs = pathway.contrast, pathway.adjusted[core.genes], core.signs
    trait = contrast.trait
    if trait is None:
        return None
    count = int(np.clip(len(adjusted) // _SAMPLES_A_SLICE, 3, _MOST_SLICES))
    units = adjusted.index.to_series() if contrast.units is None else contrast.units
    parts = slices(adjusted_ranks(trait.values, trait.covariates), count)
    patterns = (
        [("", signs[0])] if signs[0] == signs[1] else zip(contrast.labels, signs, strict=True)
    )
    rows = []
    for pattern, own in patterns:
        for part in parts:
            if len(part) < _FEWEST_SAMPLES:
                continue
            values, places = adjusted.loc[part].to_numpy(), trait.values[part]
            found = _with_interval(values, np.array(own, float), pd.factorize(units[part])[0])
            rows.append([pattern, np.median(places), places.min(), places.max(), len(part), *found])
    return Course(trait.name, pd.DataFrame(rows, columns=_COLUMNS), trait.covariates.shape[1] > 0)


def _with_interval(values: Floats, signs: Floats, units: Integers) -> tuple[float, float, float]:
    """By a jackknife that leaves out whole units. With under three there is no interval."""
    from scipy.special import stdtrit  # slow to import

    whole, blocks = coherence(values, signs), units % _MOST_BLOCKS
    count = blocks.max() + 1
    if count < 3:
        return whole, np.nan, np.nan
    without = [coherence(values[blocks != block], signs) for block in range(count)]
    margin = stdtrit(count - 1, 0.975) * np.sqrt((count - 1) * np.var(without))
    return whole, max(whole - margin, -1.0), min(whole + margin, 1.0)
