"""Counts whose two groups differ in depth or level alone. They are prepared as a run's are."""

from collections.abc import Callable, Iterator
from itertools import count

import numpy as np
import pandas as pd
from scenarios import Named, Sample, Scenario
from studies import RealStudy, comparison_of

from omegadiff._settings.dataset import DatasetSettings
from omegadiff._settings.groups import GroupSettings
from omegadiff._sources.dataset import Dataset
from omegadiff._sources.genes.identifiers import KINDS
from omegadiff._stats.arrays import Floats
from omegadiff._stats.checking.comparison import Comparison
from omegadiff._study.prepare import prepare_study
from omegadiff._study.study import Study

_GENES = 3000  # of a study, drawn from those that the real one kept
_CHANGED = 300  # the first genes. Sets come from them, and theirs is the level that falls
_SETS_A_STUDY = 20

# Samples by genes; the second half of the samples is the second group.
Counts = Callable[[np.random.Generator], Floats]


def count_nulls(studies: list[RealStudy], genes: int) -> Named:
    for real in studies:
        shuffled = _shuffled(real)
        changes = {f"1/{fold} of the reads": _fewer_reads(shuffled, fold) for fold in (2, 4, 10)}
        changes["the set 4 times lower"] = _fewer_reads(shuffled, 4, _CHANGED)
        changes["uneven depth, fractional"] = _fractional(_uneven_depth(shuffled))
        changes["uneven depth, log2(count + 1)"] = _logged(_uneven_depth(shuffled))
        for name, counts in changes.items():
            yield f"{real.name}, {name}", _sets_of(counts, genes)
    for fold in (4, 8):
        counts = _fewer_reads(_poisson, fold, _CHANGED)
        yield f"simulated, 40 reads a gene, the set {fold} times lower", _sets_of(counts, genes)


def thinned_and_not(
    real: RealStudy, size: int, genes: int, generator: np.random.Generator
) -> Iterator[list[Comparison]]:
    """Without end, random sets in subsamples of the real groups, prepared in both ways."""
    groups = real.study.reference.index, real.study.case.index
    while True:
        samples = np.concatenate([generator.permutation(names)[:size] for names in groups])
        values, seed = real.data.expression[samples].to_numpy().T, int(generator.integers(2**31))
        both = [_prepared(values, size, seed, thin=thin) for thin in (True, False)]
        shared = both[0].case.columns.intersection(both[1].case.columns)
        for _ in range(_SETS_A_STUDY // 4):
            chosen = generator.choice(shared, genes, replace=False)
            yield [comparison_of(s).at(s.case.columns.get_indexer(chosen)) for s in both]


def _prepared(values: Floats, first: int, seed: int, **settings: object) -> Study:
    """From samples by genes, of which the `first` samples are the reference group."""
    samples, genes = [f"S{n}" for n in range(len(values))], [f"G{n}" for n in range(len(values.T))]
    data = Dataset(
        expression=pd.DataFrame(values.T.astype(float), genes, samples),
        samples=pd.DataFrame({"half": np.where(np.arange(len(values)) < first, "a", "b")}, samples),
        genes=pd.DataFrame(dict.fromkeys(KINDS, "") | {"symbol": genes}, genes),
        source={"name": "counts"},
        samples_left_out={},
    )
    groups = GroupSettings(column="half", reference=["a"], case=["b"])
    return prepare_study(data, DatasetSettings(file="counts", **settings), groups, [], seed)


def _sets_of(counts: Counts, genes: int) -> Scenario:
    """Preparing a study takes longer than a test, so each serves for several sets."""
    calls, kept = count(), []

    def draw(generator: np.random.Generator) -> Sample:
        if next(calls) % _SETS_A_STUDY == 0:
            values = counts(generator)
            study = _prepared(values, len(values) // 2, int(generator.integers(2**31)))
            numbers = study.reference.columns.str[1:].astype(int)
            kept[:] = [comparison_of(study).at(np.flatnonzero(numbers < _CHANGED))]
        return Sample.of(kept[0].at(generator.permutation(kept[0].x.shape[1])[:genes]))

    return draw


def _shuffled(real: RealStudy) -> Counts:
    """The larger group, or both if that has under 80 samples."""
    groups = sorted([real.study.reference.index, real.study.case.index], key=len)
    samples = groups[1] if len(groups[1]) >= 80 else groups[1].append(groups[0])
    values = real.data.expression[samples].to_numpy().T
    values = values[:, np.median(values, axis=0) >= 5]
    return lambda g: g.permutation(values[:, g.permutation(values.shape[1])[:_GENES]]).astype(int)


def _poisson(generator: np.random.Generator) -> Floats:
    levels = generator.normal(size=(100, 8)) @ generator.normal(0, 0.35, (8, _GENES))
    return generator.poisson(40 * np.exp(0.25 * (levels + generator.normal(size=levels.shape))))


def _fewer_reads(counts: Counts, fold: int, genes: int | None = None) -> Counts:
    def draw(generator: np.random.Generator) -> Floats:
        values = counts(generator)
        second = values[len(values) // 2 :, :genes]
        second[:] = generator.binomial(second, 1 / fold)
        return values

    return draw


def _uneven_depth(counts: Counts) -> Counts:
    """Each sample of the second group keeps between a third of its reads and all of them."""

    def draw(generator: np.random.Generator) -> Floats:
        values = counts(generator)
        second = values[len(values) // 2 :]
        second[:] = generator.binomial(second, generator.uniform(1 / 3, 1, (len(second), 1)))
        return values

    return draw


def _fractional(counts: Counts) -> Counts:
    """As from Salmon: a read that fits several genes is shared among them."""

    def draw(generator: np.random.Generator) -> Floats:
        values = counts(generator)
        return ((values > 0) * (values + generator.uniform(-0.5, 0.5, values.shape))).round(3)

    return draw


def _logged(counts: Counts) -> Counts:
    return lambda generator: np.log2(counts(generator) + 1).round(4)
