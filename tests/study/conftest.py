import numpy as np
import pandas as pd
import pytest
from support.inputs import prepared

from omegadiff._sources.dataset import Dataset
from omegadiff._sources.genes.identifiers import KINDS


@pytest.fixture
def prepare():
    """A study of simulated samples s0, s1 and so on: the first half labelled a, the others b."""

    def prepare(
        values=None, genes=None, columns=(), groups=(), covariates=(), source=(), **dataset
    ):
        count = 12 if values is None else np.shape(values)[1]
        names = dataset.pop("names", [f"s{number}" for number in range(count)])
        rows = len(values) if values is not None else len(genes["symbol"]) if genes else 3
        features = dataset.pop("features", [f"p{number}" for number in range(rows)])
        if values is None:  # each row is brighter than the one before
            values = np.random.default_rng(0).normal(5, 0.1, (rows, 12)) + np.arange(rows)[:, None]
        data = Dataset(
            pd.DataFrame(values, features, names, float),
            pd.DataFrame({"group": np.repeat(["a", "b"], count // 2), **dict(columns)}, names),
            pd.DataFrame(dict.fromkeys(KINDS, "") | (genes or {}), features),
            {"name": "study", **dict(source)},
            {},
        )
        before = data.expression.copy()
        if "trait" not in groups:
            groups = {"column": "group", "reference": "a", "case": "b", **dict(groups)}
        study = prepared(data, dataset, groups, list(covariates))
        assert data.expression.equals(before)  # other analyses go on to use it
        return study

    return prepare
