"""Small simulated inputs for the network's tests."""

import numpy as np
import pandas as pd
from hypothesis import strategies as st

PLANTED = {("g0", "g5"): 0.6, ("g2", "g9"): -0.6, ("g3", "g7"): 0.6}


def planted(seed=0, sizes=(300, 280), genes=12):
    """x's precision matrix is y's, the identity, plus PLANTED."""
    random, names = np.random.default_rng(seed), [f"g{gene}" for gene in range(genes)]
    precision = pd.DataFrame(np.eye(genes), names, names)
    for (a, b), change in PLANTED.items():
        precision.loc[a, b] = precision.loc[b, a] = change
    root = np.linalg.cholesky(np.linalg.inv(precision))
    x, y = random.normal(size=(sizes[0], genes)) @ root.T, random.normal(size=(sizes[1], genes))
    return pd.DataFrame(x, columns=names), pd.DataFrame(y, columns=names)


def noise(seed, sizes, genes, factor=0.0):
    """Two groups from one distribution; `factor` is the weight of a factor common to all genes."""
    random = np.random.default_rng(seed)
    return [random.normal(size=(n, genes)) + factor * random.normal(size=(n, 1)) for n in sizes]


@st.composite
def small_groups(draw):
    """Often with fewer samples than genes; with ties, mixed units or a dependent gene."""
    genes, sizes = draw(st.integers(3, 9)), draw(st.tuples(st.integers(5, 16), st.integers(5, 16)))
    groups = noise(draw(st.integers(0, 2**32)), sizes, genes, draw(st.sampled_from([0.0, 1.0])))
    kind = draw(st.sampled_from(["plain", "binary", "units", "dependent"]))
    for rows in groups:
        if kind == "binary":
            rows[:] = rows > 0
            rows[0], rows[1] = 0, 1
        if kind == "units":
            rows *= np.geomspace(0.3, 3, genes)
        if kind == "dependent":
            rows[:, 2] = rows[:, 0] + rows[:, 1]
    return groups
