"""Simulated cohorts with enough genes for modules."""

import numpy as np
import pandas as pd

from .in_memory import GROUPS, compared

GENES, MODULE = 224, 20
CHANGED = [f"G{n}" for n in range(MODULE)]
CORE = ["G200", "G201", "G202", "G203"]
SETS = {"wired": [f"G{n}" for n in range(200, 208)], "quiet": [f"G{n}" for n in range(208, 216)]}


def simulated(seed, strengths=(0, 1), size=60, labels=("no", "yes")):
    """Ten modules, of which the first is as much tighter in a group as its strength says.

    So is a core of four genes, whose last runs against the rest. G220 takes G221 and G222 as its
    partners, the latter inversely.
    """
    generator, count = np.random.default_rng(seed), size * len(strengths)
    values, strength = generator.normal(size=(count, GENES)), np.repeat(strengths, size)[:, None]
    loadings = np.hstack([0.5 + 1.5 * strength, np.full((count, 9), 1.5)])
    values[:, :200] += (generator.normal(size=loadings.shape) * loadings).repeat(MODULE, axis=1)
    values[:, 200:204] += 2 * strength * generator.normal(size=(count, 1)) * [1, 1, 1, -1]
    values[:, 221:223] += 2 * strength * values[:, [220]] * [1, -1]
    names = [f"s{seed}_{number}" for number in range(count)]
    data = pd.DataFrame(values / 3 + 8, names, [f"G{n}" for n in range(GENES)])
    return data, pd.DataFrame({"ill": np.repeat(labels, size)}, names)


def analysed(data, sheet, sets=SETS, **changes):
    quick = {
        "groups": GROUPS,
        "figures": {"formats": []},
        "background": {"enabled": False},
        "network": {"subsamples": 0, "max_edges": 5},
        "screen": {"details": 1, "max_resamples": 399},
    }
    return compared(data, sheet, sets, **quick | changes)


def said(result):
    """As printed, whatever the width of the lines."""
    return " ".join(str(result).split())
