"""False alarms, power and speed of the test along a trait, on real genes with a simulated trait.

    python benchmarks/trait.py size --data FOLDER --only lusc_mutations breast_expo
    python benchmarks/trait.py power --data FOLDER --only lusc_mutations breast_expo

Each run draws samples from the reference group of a study, gives them a random trait, and tests ten
sets of genes. Half of the sets are random, and half are a gene with the genes that correlate most
with it. size: the trait changes no wiring. power: half of a correlated set's genes come loose as it
rises. counts and units: as size, for studies of counts and of donors. specific: as size, for the
comparison with random sets. speed: a screen along a trait, and one of its halves.
"""

import time
import warnings
import zlib
from argparse import Namespace
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from printing import print_heading, print_row
from scipy.special import expit
from scipy.stats import zscore
from studies import RealStudy, real_studies, study_arguments

import omegadiff as od
from omegadiff._analysis.background import scored
from omegadiff._analysis.extracted import Extracted
from omegadiff._analysis.test import run_tests
from omegadiff._api.steps import Run as Steps
from omegadiff._settings.config import Config
from omegadiff._settings.locations import DATA_IN_MEMORY, SETS_IN_MEMORY
from omegadiff._stats.background.specific import upper_tail
from omegadiff._steps.plan import Plan, Task
from omegadiff._steps.work import InMemory

SETS = 10  # in each run
ALONG = {"trait": "trait"}
HALVES = {"column": "half", "reference": "low", "case": "high"}


class Run(NamedTuple):
    values: np.ndarray  # samples by genes, one set after another
    sheet: pd.DataFrame
    generator: np.random.Generator

    @property
    def trait(self) -> np.ndarray:
        return self.sheet["trait"].to_numpy()

    @property
    def ranks(self) -> np.ndarray:
        return (self.sheet["trait"].rank().to_numpy() - 0.5) / len(self.sheet)

    def with_levels(self, curve: np.ndarray) -> "Run":
        """On average, the curve varies as much as a gene does."""
        slopes = self.generator.normal(0, self.values.std(axis=0))
        return self._replace(values=self.values + np.outer(curve / curve.std(), slopes))

    def with_spreads(self, curve: np.ndarray) -> "Run":
        """Most genes widen, a typical one about twofold over the span of a normal trait."""
        slopes = self.generator.normal(0.2, 0.3, self.values.shape[1])
        means = self.values.mean(axis=0)
        factors = np.exp(np.outer((curve - curve.mean()) / curve.std(), slopes))
        return self._replace(values=means + (self.values - means) * factors)

    def with_trait(self, values: np.ndarray) -> "Run":
        return self._replace(sheet=self.sheet.assign(trait=values))

    def loosened(self, shares: np.ndarray) -> "Run":
        """In every other gene, a share of each value's variance comes from another sample."""
        values, shares = self.values.copy(), shares[:, None]
        own = values[:, ::2] - values[:, ::2].mean(axis=0)
        others = self.generator.permuted(own, axis=0)
        values[:, ::2] += np.sqrt(1 - shares) * own + np.sqrt(shares) * others - own
        return self._replace(values=values)


def with_gaps(run: Run) -> Run:
    lost = run.generator.random(run.values.shape) < 0.05 * run.ranks[:, None] ** 2
    return run._replace(values=np.where(lost, np.nan, run.values))


def with_covariate(run: Run) -> Run:
    sex = (run.trait + run.generator.normal(size=len(run.trait)) > 0).astype(float)
    run = run.loosened(0.8 * sex).with_levels(sex)
    return run._replace(sheet=run.sheet.assign(covariate=sex))


NULLS: dict[str, Callable[[Run], Run]] = {
    "Nothing": lambda run: run,
    "Levels follow a curve": lambda run: run.with_levels(run.trait + run.trait**2),
    "Levels bend sharply": lambda run: run.with_levels(np.maximum(run.ranks - 0.7, 0)),
    "Levels jump": lambda run: run.with_levels(expit(40 * (run.ranks - 0.75))),
    "Spreads have a trend": lambda run: run.with_spreads(run.trait),
    "Spreads bend": lambda run: run.with_spreads(np.maximum(run.ranks - 0.6, 0)),
    "Levels follow a skewed trait": lambda run: run.with_levels(np.exp(run.trait)).with_trait(
        np.exp(run.trait)
    ),
    "Levels follow four doses": lambda run: run.with_levels(
        np.floor(4 * run.ranks) ** 3
    ).with_trait(np.floor(4 * run.ranks)),
    "Gaps follow the trait": with_gaps,
    "A covariate that goes with it changes the wiring": with_covariate,
}


def runs_of(
    studies: list[RealStudy], name: str, arguments: Namespace, coherent: int = SETS // 2
) -> Iterator[Run]:
    """Where a study has donors, all its samples are used, and the sheet names each one's donor."""
    generators = np.random.default_rng(zlib.crc32(name.encode())).spawn(arguments.runs)
    for place, real in enumerate(studies):
        units = real.study.contrast.units
        table = (real.study.reference if units is None else real.study.values).dropna(axis=1)
        table = table.loc[:, table.std() > 0]
        values, scaled = table.to_numpy(), ((table - table.mean()) / table.std()).to_numpy()
        for generator in generators[place :: len(studies)]:
            likeness = generator.random((SETS, values.shape[1]))
            hubs = generator.integers(values.shape[1], size=coherent)
            likeness[:coherent] = np.abs(scaled[:, hubs].T @ scaled)
            genes = generator.permuted(np.argsort(-likeness)[:, : arguments.genes], axis=1)
            rows = generator.permutation(len(values))[
                : arguments.samples if units is None else None
            ]
            sheet = pd.DataFrame({"trait": generator.normal(size=len(rows))})
            if units is not None:
                sheet["donor"] = units.to_numpy()[rows]
                sheet["stored"] = rows
            yield Run(values[np.ix_(rows, genes.ravel())], sheet, generator)


def extracted(
    run: Run, groups: dict[str, str], dataset: dict[str, Any] | None = None, sets: int = SETS
) -> Extracted:
    table = pd.DataFrame(run.values).add_prefix("G")
    members = {own[0]: list(own) for own in np.split(table.columns.to_numpy(), sets)[:SETS]}
    sheet = run.sheet.assign(half=np.where(run.ranks > 0.5, "high", "low"))
    analysis = {
        "name": "run",
        "dataset": {"file": DATA_IN_MEMORY} | (dataset or {"scale": "log"}),
        "groups": groups | {"independent": True} | ({"units": "donor"} if "donor" in sheet else {}),
        "pathways": {"gmt": SETS_IN_MEMORY},
        "covariates": ["covariate"] * ("covariate" in sheet),
    }
    seed = int(run.generator.integers(2**31))
    config = Config(
        analyses=[analysis],
        seed=seed,
        test={"resamples": 199},
        screen={"details": 0},
        background={"sets": 300},
    )
    steps = Steps(Plan(config), 1, InMemory(table, members, sheet))
    return steps.make(Task("extract", config.analyses[0].name))


def pvalues(run: Run, groups: dict[str, str], dataset: dict[str, Any] | None = None) -> list[float]:
    study = extracted(run, groups, dataset)
    request = replace(study.request, lowest_stop=study.settings.test.lowest_stop)
    return [
        pathway.test("permutation", pathway.groups(), request).pvalue
        for pathway in study.pathways(study.testable())
    ]


def shares(found: list[list[float]]) -> list[str]:
    """The sets of a run share their samples, so the standard error is that between runs."""
    cells = []
    for level in (0.05, 0.01):
        by_run = np.array([np.mean(np.array(own) <= level) for own in found])
        cells.append(f"{by_run.mean():.3f} ± {by_run.std(ddof=1) / len(by_run) ** 0.5:.3f}")
    return cells


def chosen_nulls(arguments: Namespace) -> dict[str, Callable[[Run], Run]]:
    words = arguments.matching
    return {name: null for name, null in NULLS.items() if any(word in name for word in words)}


def size(studies: list[RealStudy], arguments: Namespace) -> None:
    print_heading("Along the trait", "At 0.05", "At 0.01", "Median split, at 0.05")
    for name, null in chosen_nulls(arguments).items():
        runs = [null(run) for run in runs_of(studies, name, arguments)]
        halves = [pvalues(run, HALVES) for run in runs[:: 1 + len(runs) // 10]]
        print_row(name, *shares([pvalues(run, ALONG) for run in runs]), shares(halves)[0])


def specific(studies: list[RealStudy], arguments: Namespace) -> None:
    """p_specific is the larger of this p-value and the test's, so it can only be called less."""
    print_heading("Along the trait", "Against random sets alone, at 0.05", "At 0.01")
    for name, null in chosen_nulls(arguments).items():
        found = []
        runs = list(runs_of(studies, name, arguments))
        for run in runs:  # the trait acts on the tested sets, and not on the other genes
            others = np.hstack([run.values[:, ::-1]] * 2)
            others = others[run.generator.permutation(len(others))]
            run = null(run)
            study = extracted(run._replace(values=np.hstack([run.values, others])), ALONG, sets=30)
            records = scored(study, run_tests(study, 1), 1)[0]
            found.append(list(upper_tail(np.array([each.specific_score for each in records]))))
        print_row(name, *shares(found))


def power(studies: list[RealStudy], arguments: Namespace) -> None:
    print_heading("Loosened by", "Trait, at 0.05", "At 0.01", "Median split, at 0.05", "At 0.01")
    for most in arguments.loosened:
        runs = runs_of(studies, f"power {most}", arguments, SETS)
        runs = [run.loosened(most * run.ranks) for run in runs]
        along, halves = ([pvalues(run, groups) for run in runs] for groups in (ALONG, HALVES))
        print_row(f"{most:.0%}", *shares(along), *shares(halves))


def counts(studies: list[RealStudy], arguments: Namespace) -> None:
    """The stored values give the genes' true levels, and reads are drawn from those."""
    print_heading("Along the trait", "At 0.05", "At 0.01", "Without thinning, at 0.05")
    for name, fold, level in (
        ("Depth rises 10-fold", 10, 0),
        ("Depth rises 3-fold, and levels change", 3, 1),
    ):
        runs = []
        for run in runs_of(studies, name, arguments):
            genes, ranks = run.values.shape[1], run.ranks[:, None]
            # Genes vary by about a quarter, so that counting noise matters.
            logs = 0.35 * zscore(run.values) + run.generator.uniform(4, 6, genes)
            logs += (ranks - 0.5) * (np.log2(fold) + run.generator.normal(0, 2 * level, genes))
            logs += run.generator.normal(0, 0.3, ranks.shape)
            runs.append(run._replace(values=run.generator.poisson(2**logs)))
        thinned = [pvalues(run, ALONG, {"scale": "counts"}) for run in runs]
        plain = [pvalues(run, ALONG, {"scale": "counts", "thin": False}) for run in runs[::4]]
        print_row(name, *shares(thinned), shares(plain)[0])


def units(studies: list[RealStudy], arguments: Namespace) -> None:
    """A donor's samples are stored in the order in which they were taken."""

    def of_donors(run: Run) -> Run:
        return run.with_trait(run.sheet.groupby("donor")["trait"].transform("first").to_numpy())

    def time_course(run: Run) -> Run:
        """It runs backwards in a random half of the donors, so no real change goes with it."""
        times = run.sheet.groupby("donor")["stored"].rank(pct=True).to_numpy()
        return run.with_trait(np.where(of_donors(run).trait > 0, times, 1 - times))

    def visits(run: Run) -> Run:
        return run.with_trait(of_donors(run).trait + 0.3 * time_course(run).trait)

    print_heading("The trait", "Along it", "At 0.05", "At 0.01")
    for name, deal in (("A donor's", of_donors), ("Time", time_course), ("Both", visits)):
        for effect in ("Nothing", "Levels follow a curve"):
            runs = (NULLS[effect](deal(run)) for run in runs_of(studies, name + effect, arguments))
            print_row(name, effect, *shares([pvalues(run, ALONG) for run in runs]))


def speed(studies: list[RealStudy], arguments: Namespace) -> None:
    print_heading("Study", "Samples", "Along a trait", "Two groups", "Ratio")
    for real in studies:
        table = real.study.values.iloc[np.argsort(real.study.values.index)][: arguments.samples]
        generator = np.random.default_rng(1)
        trait = generator.permutation(len(table))
        sizes = np.geomspace(10, 150, 60).astype(int)
        sets = {str(n): generator.choice(table.columns, own, False) for n, own in enumerate(sizes)}
        sheet = pd.DataFrame({"trait": trait}, table.index)
        sheet["half"] = np.where(trait < len(trait) / 2, "low", "high")
        seconds = []
        for groups in (ALONG, HALVES):
            # Details take as long as the pathways that happen to lead are large, so none are made.
            options = {"samples": sheet, "groups": groups, "screen": {"details": 0}}
            od.compare(table.iloc[:, :10], {"first": table.columns[:10]}, **options)  # to warm up
            start = time.process_time()
            od.compare(table, sets, **options)
            seconds.append(time.process_time() - start)
        figures = [f"{spent:.1f} s" for spent in seconds]
        print_row(real.name, str(len(table)), *figures, f"{seconds[0] / seconds[1]:.2f}")


def main() -> None:
    parts = {part.__name__: part for part in (size, power, counts, units, specific, speed)}
    parser = study_arguments(__doc__)
    parser.add_argument("part", choices=parts)
    parser.add_argument("--samples", type=int, default=100, help="the most in a run")
    parser.add_argument("--runs", type=int, default=100)
    parser.add_argument("--matching", nargs="+", default=[""], help="words of the rows to measure")
    parser.add_argument("--loosened", nargs="+", type=float, default=[0.4, 0.6, 0.8])
    parser.set_defaults(genes=40)
    arguments = parser.parse_args()
    with warnings.catch_warnings(action="ignore", category=od.OmegadiffWarning):
        parts[arguments.part](real_studies(arguments), arguments)


if __name__ == "__main__":
    main()
