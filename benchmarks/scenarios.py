"""Pairs of groups with a known truth, for the calibration benchmarks."""

import argparse
import re
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import graphs
import numpy as np
from scipy.stats import binomtest

from omegadiff._sources.fetch_dataset import fetch_dataset
from omegadiff._sources.read_dataset import read_dataset
from omegadiff._stats.arrays import Floats, upper
from omegadiff._stats.simulation import gaussian_samples, precision_pair
from omegadiff._study.prepare import prepare_study

EXAMPLE = Path(__file__).parents[1] / "examples" / "leukemia"


class Sample(NamedTuple):
    x: Floats
    y: Floats
    options: dict[str, Any] = {}  # noqa: RUF012
    changed: np.ndarray | None = None  # for each pair of genes, where that is known


Scenario = Callable[[np.random.Generator], Sample]
Named = Iterator[tuple[str, Scenario]]
Study = dict[str, Floats]


def study_arguments(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument(
        "--study",
        nargs=5,
        action="append",
        metavar=("TABLE", "SHEET", "COLUMN", "REFERENCE", "CASE"),
        help="a two-group study; may be repeated (default: the bundled example)",
    )
    parser.add_argument("--genes", type=int, default=100, help="use a study's first GENES rows")
    return parser


def repeat_arguments(description: str | None) -> argparse.ArgumentParser:
    parser = study_arguments(description)
    parser.add_argument("--splits", type=int, default=400, help="data sets a scenario")
    parser.add_argument("--resamples", type=int, default=199)
    parser.add_argument("--only", default="", help="run the scenarios whose name matches this")
    return parser


def read_studies(arguments: argparse.Namespace) -> list[Study]:
    example = [EXAMPLE / "expression.tsv.gz", EXAMPLE / "samples.tsv", "lineage", "B", "T"]
    studies = []
    for table, sheet, column, reference, case in arguments.study or [example]:
        dataset = {"file": str(table), "samples": str(sheet), "probes": "all"}
        data = read_dataset(dataset, fetch_dataset(dataset, {}, Path()))
        study = prepare_study(
            data, dataset, {"column": column, "reference": reference, "case": case}, []
        )
        groups = {reference: study.reference, case: study.case}
        studies.append({k: v.to_numpy()[:, : arguments.genes] for k, v in groups.items()})
    return studies


def repeats(named: Named, arguments: argparse.Namespace) -> Iterator[tuple[str, Iterator[Sample]]]:
    """Each scenario is seeded by its name, so its data do not depend on which others are run."""
    for name, scenario in named:
        if re.search(arguments.only, name):
            generator = np.random.default_rng(zlib.crc32(name.encode()))
            yield name, map(scenario, generator.spawn(arguments.splits))


def rate(hits: list[bool]) -> str:
    """A share with its exact 95% interval."""
    low, high = binomtest(int(sum(hits)), len(hits)).proportion_ci()
    return f"{np.mean(hits):.3f} ({low:.3f}-{high:.3f})"


def split(values: Floats, share: float, rescaled: bool = False, **options: Any) -> Scenario:
    """One real group in two. Rescaling is by a factor between 1/2 and 2 for each gene."""

    def draw(generator: np.random.Generator) -> Sample:
        x, y = np.split(generator.permutation(values), [round(share * len(values))])
        if rescaled:
            genes = values.shape[1]
            y = y * 2 ** generator.uniform(-1, 1, genes) + generator.normal(0, 2, genes)
        return Sample(x, y, options)

    return draw


def real_splits(studies: list[Study], rescaled_too: bool) -> Named:
    for label, values in (group for study in studies for group in study.items()):
        for share in (0.5, 0.8):
            first = round(share * len(values))
            name = f"{label}, {first} and {len(values) - first}"
            yield name, split(values, share)
            if rescaled_too:
                yield f"{name}, rescaled", split(values, share, rescaled=True)


def factors(
    sizes: tuple[int, int],
    genes: int,
    count: int = 8,
    heavy: tuple[bool, bool] = (False, False),
    **options: Any,
) -> Scenario:
    """Genes driven by common factors; `heavy` makes a group multivariate t with 6 degrees."""

    def draw(generator: np.random.Generator) -> Sample:
        loadings = generator.normal(0, 0.35, (count, genes))
        groups = []
        for size, tails in zip(sizes, heavy, strict=True):
            rows = generator.normal(size=(size, count)) @ loadings
            rows += generator.normal(size=(size, genes))
            groups.append(rows / np.sqrt(generator.chisquare(6, (size, 1)) / 6) if tails else rows)
        return Sample(*groups, options)

    return draw


def batches(generator: np.random.Generator) -> Sample:
    """Half of one group and a sixth of the other are in a batch that shifts every gene."""
    x, y, *_ = factors((60, 60), 60)(generator)
    shift, slope = generator.normal(0, 1.5, 60), generator.normal(0, 0.3, 60)
    designs = [np.c_[np.arange(60) < second, generator.normal(size=60)] for second in (30, 10)]
    x, y = (rows + design @ [shift, slope] for rows, design in zip((x, y), designs, strict=True))
    return Sample(x, y, {"covariates": tuple(designs)})


def pairs(count: int, likeness: float, covariates: int = 0, shared: bool = True) -> Scenario:
    """Partners correlate by `likeness`. Covariates are noise, `shared` if a pair has one set."""

    def draw(generator: np.random.Generator) -> Sample:
        x, y, *_ = factors((count, count), 60)(generator)
        first, second = generator.normal(size=(2, count, covariates))
        options = {"covariates": (first, first if shared else second)} if covariates else {}
        y = likeness * x + np.sqrt(1 - likeness**2) * y + 1
        return Sample(x, y, {"paired": True, **options})

    return draw


def heavy_tails() -> Named:
    yield "simulated t6 in both, 97 and 90", factors((97, 90), 100, heavy=(True, True))
    yield "simulated t6 in one, 97 and 90", factors((97, 90), 100, heavy=(False, True))
    yield "simulated t6 in the 40 of 150 and 40", factors((150, 40), 100, heavy=(False, True))
    yield "simulated t6 in the 150 of 150 and 40", factors((150, 40), 100, heavy=(True, False))


def adjusted() -> Named:
    yield "simulated batch and age, adjusted, 60 and 60", batches
    yield "simulated pairs, 50", pairs(50, 0.7)
    yield "simulated pairs, 15, very alike", pairs(15, 0.9)
    yield "simulated pairs, 20, little alike", pairs(20, 0.3)
    yield "simulated pairs, 30, 4 covariates of the pair", pairs(30, 0.7, 4)
    yield "simulated pairs, 30, 2 covariates of the sample", pairs(30, 0.7, 2, shared=False)


def simulated_nulls() -> Named:
    yield "simulated factors, 97 and 90", factors((97, 90), 100)
    yield "simulated factors, 150 and 40", factors((150, 40), 100)
    yield "simulated factors, 20 and 20", factors((20, 20), 50)
    yield "simulated factors, 30 and 30, 200 genes", factors((30, 30), 200)
    yield "simulated independent genes, 20 and 20", factors((20, 20), 100, count=0)
    yield from heavy_tails()
    scored = factors((60, 60), 60, heavy=(True, True), normal_scores=True)
    yield "simulated t6 in both, 60 and 60, normal scores", scored
    yield from adjusted()


def subsample(study: Study, size: int, genes: int) -> Scenario:
    return lambda generator: Sample(
        *(generator.permutation(values)[:size, :genes] for values in study.values())
    )


def paper_model(model: int, changed: int, r: float) -> Scenario:
    def draw(generator: np.random.Generator) -> Sample:
        precisions = precision_pair(model, 100, changed, r, generator)
        return Sample(*(gaussian_samples(matrix, 200, generator) for matrix in precisions))

    return draw


def planted(sizes: tuple[int, int]) -> Scenario:
    """A chain of 60 genes, and in the second group a change to 15 pairs that share no gene."""

    def draw(generator: np.random.Generator) -> Sample:
        x, y, changed = graphs.simulate("banded", 60, sizes, 15, generator)
        return Sample(x, y, changed=upper(changed))

    return draw


def differences(studies: list[Study]) -> Named:
    for study in studies:
        for size in (20, 30):
            if size <= min(map(len, study.values())):
                yield f"{' against '.join(study)}, {size} each", subsample(study, size, 70)
    yield "simulated chain, 15 pairs changed, 60 each", planted((60, 60))
    yield "simulated Model 1, 10 pairs changed by 0.18", paper_model(1, 20, 0.18)
    yield "simulated Model 1, 1,000 pairs changed by 0.03", paper_model(1, 2000, 0.03)
