"""The paper's simulation study: its replications, and from their p-values its size and power."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from omegadiff._progress import tracked
from omegadiff._settings.statistics import PathwayTestSettings, SimulationSettings
from omegadiff._stats.pathway_tests.outcome import Request
from omegadiff._stats.simulation import (
    gaussian_samples,
    precision_pair,
    signal_grid,
    simulated_pvalues,
)
from omegadiff._stats.threads import serial_blas

_CELL = ["model", "changed", "r"]


def simulate(settings: SimulationSettings, seed: int, job: int, jobs: int) -> pd.DataFrame:
    """P-values, a row for each data set. Each has its own seed, whichever job makes it."""
    rows, test = [], PathwayTestSettings()
    with serial_blas():
        for replication in tracked(range(job, settings.replications, jobs)):
            for model, changed, r in _cells(settings):
                generator = np.random.default_rng(
                    [seed, model, changed, round(r * 1e9), replication]
                )
                x, y = (
                    gaussian_samples(precision, settings.samples, generator)
                    for precision in precision_pair(model, settings.genes, changed, r, generator)
                )
                draws_seed = int(generator.integers(2**32))
                request = Request(test.kappa, test.s0, test.p, settings.resamples, draws_seed)
                pvalues = simulated_pvalues(x, y, settings.s0, request)
                rows.append({"model": model, "changed": changed, "r": r, **pvalues})
    return pd.DataFrame(rows)


def _cells(settings: SimulationSettings) -> Iterator[tuple[int, int, float]]:
    for model in sorted(set(settings.models)):
        yield model, 0, 0.0
        for changed in sorted(set(settings.changed)):
            automatic = signal_grid(model, changed, settings.samples, settings.steps)
            for r in sorted(set(settings.r or automatic) - {0}):
                yield model, changed, r


def power_table(pvalues: pd.DataFrame, changed: list[int], alpha: float) -> pd.DataFrame:
    """A row for each test and cell. A model's null cell stands as r = 0 in each of its panels."""
    null = pvalues["changed"] == 0
    panels = pd.concat([pvalues[~null], *(pvalues[null].assign(changed=m) for m in set(changed))])
    long = panels.melt(_CELL, var_name="test", value_name="p_value")
    rejected = (long["p_value"] <= alpha).groupby([long[key] for key in [*_CELL, "test"]])
    return rejected.agg(power="mean", replications="size").reset_index()
