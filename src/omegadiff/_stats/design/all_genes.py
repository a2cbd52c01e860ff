"""All of a study's genes, adjusted as `prepare_groups` adjusts a pathway's, in little memory."""

import numpy as np
import pandas as pd

from omegadiff._stats.design.adjustment import adjust
from omegadiff._stats.design.design import Design
from omegadiff._stats.design.groups import Groups, _normal_scores
from omegadiff._stats.design.missing import MOST_MISSING, fill_missing, mirror_gaps
from omegadiff._stats.design.samples import Samples
from omegadiff._stats.threads import chunks

_MOST_HELD = 2**22  # values in one working array
_ROUNDING = 1e-10


def prepare_all_genes(x: pd.DataFrame, y: pd.DataFrame, samples: Samples, design: Design) -> Groups:
    """In single precision and not standardized, without the genes that no test could use.

    `x` and `y` have the same columns. Duplicates stay, since finding them takes every pair.
    """
    kept: list[list[np.ndarray]] = [[], []]
    usable = np.ones(x.shape[1], bool)
    for genes in chunks(range(x.shape[1]), _MOST_HELD // (len(x) + len(y))):
        span = slice(genes.start, genes.stop)
        stored = [
            table.iloc[:, span].to_numpy(np.float64)[rows]
            for table, rows in zip((x, y), samples.rows, strict=True)
        ]
        if design.normal_scores:
            stored = list(map(_normal_scores, stored, samples.bases))
        filled = map(fill_missing, mirror_gaps(*stored), samples.bases)
        parts = list(map(adjust, filled, samples.bases))
        for values, part in zip(stored, parts, strict=True):
            usable[span] &= np.isnan(values).mean(axis=0) <= MOST_MISSING
            usable[span] &= part.std(axis=0) > _ROUNDING * np.abs(np.nan_to_num(values)).max(axis=0)
        for side, part in zip(kept, parts, strict=True):
            side.append(part[:, usable[span]].astype(np.float32))
    return Groups(
        x=np.hstack(kept[0]),
        y=np.hstack(kept[1]),
        genes=x.columns[usable],
        dropped={},
        filled=x.columns[:0],
        standardize=False,
        relabelling=samples.relabelling,
        covariates=samples.covariates,
        bases=samples.bases,
    )
