"""Small simulated studies as a notebook holds them: arguments for `compare`."""

import anndata
import numpy as np
import pandas as pd
from scipy import sparse

from .workflow import QUICK

SETS = {"linked": [f"G{n}" for n in range(8)], "quiet": [f"G{n}" for n in range(8, 16)]}
GROUPS = {"column": "ill", "reference": "no", "case": "yes"}
SETTINGS = QUICK | {"screen": {"details": 1}, "figures": {"formats": ["svg"]}}


def arrays(seed=0, labels=("no", "yes"), size=30, genes=150):
    """G0 to G3 share a factor in the last group alone."""
    generator, count = np.random.default_rng(seed), size * len(labels)
    values = generator.normal(size=(count, genes))
    values[-size:, :4] = 0.45 * values[-size:, :4] + 0.9 * generator.normal(size=(size, 1))
    names = [f"s{seed}_{number}" for number in range(count)]
    data = pd.DataFrame((values / 2 + 8).round(4), names, [f"G{n}" for n in range(genes)])
    sheet = {
        "ill": np.repeat(labels, size),
        "patient": [f"p{number % size}" for number in range(count)],
        "age": generator.integers(20, 80, count),
    }
    return data, pd.DataFrame(sheet, names)


def counts(seed=1, genes=150):
    """The ill have a third of the reads."""
    data, sheet = arrays(seed, genes=genes)
    means = 2**data * np.where(sheet[["ill"]] == "yes", 1, 3)
    return data * 0 + np.random.default_rng(seed).poisson(means), sheet


def cells(seed=2, each=12):
    data, sheet = arrays(seed, size=12)
    sheet["donor"] = data.index
    rows = np.arange(len(data)).repeat(each)
    reads = np.random.default_rng(seed).poisson(2 ** (data.to_numpy()[rows] - 7))
    obs = sheet.iloc[rows].set_axis([f"cell{number}" for number in range(len(rows))])
    matrix = sparse.csr_matrix(reads.astype(np.float32))
    return anndata.AnnData(matrix, obs, pd.DataFrame(index=data.columns))


def compared(data, sheet=None, sets=SETS, **changes):
    import omegadiff as od

    return od.compare(data, sets, samples=sheet, **SETTINGS | {"groups": GROUPS} | changes)
