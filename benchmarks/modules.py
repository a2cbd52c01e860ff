"""Are the modules' p-values right, are the known ones found, and do the findings come back?

    python benchmarks/modules.py known halves nulls --data FOLDER
    python benchmarks/modules.py cost

known   the rank of the module with most of the genes that biology says should change
halves  the changed modules of half of the patients, or of one cancer, tested in the others
nulls   one real group is split at random, or the labels of random pairs are exchanged
cost    the time to find and test them in each study, and in simulated ones of 20,000 genes

Without --data, halves, nulls and cost run on the bundled example. README.md describes the studies.
"""

import argparse
import sys
import warnings
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from printing import print_heading, print_row
from processes import run_measured
from studies import RealStudy, listed_studies, real_studies, study_arguments
from timing import seconds

import omegadiff as od
from omegadiff._analysis.extract import extract
from omegadiff._analysis.extracted import Extracted
from omegadiff._analysis.modules.analyse import analyse_modules
from omegadiff._results.modules import Module
from omegadiff._settings.config import AnalysisSettings
from omegadiff._sources.gene_sets.gmt import read_gmt
from omegadiff._stats.modules.search import FEWEST_GENES
from omegadiff._study.study import Contrast, Study

FEWEST_KNOWN = 3  # genes that make a module the known one
COHORTS = [("lusc_clock_pairs", "luad_clock_pairs"), ("breast_scanb", "breast_tcga_er")]
GROUPS = {"column": "group", "reference": "first", "case": "second"}

Generator = np.random.Generator


class Null(NamedTuple):
    values: pd.DataFrame  # genes by samples
    sheet: pd.DataFrame
    groups: dict[str, str] = GROUPS


def settings_for(groups: dict[str, Any], seed: int = 1, scale: str = "auto") -> AnalysisSettings:
    dataset = {"file": "table", "probes": "all", "scale": scale}
    return AnalysisSettings(name="benchmark", dataset=dataset, groups=groups, seed=seed)


def modules_of(study: Study) -> list[Module]:
    return analyse_modules([Extracted(study, [], settings_for(GROUPS))], {}, 1)[0].found


def known(arguments: argparse.Namespace) -> None:
    folder, studies = arguments.data / "studies", listed_studies(arguments)
    sets = {each.name: {m.name for m in each.members} for each in read_gmt(folder / "modules.gmt")}
    print_heading("Study", "Known genes", "Modules", "Changed", "Rank", "Holds", "Mean r", "q")
    for answer in pd.read_csv(folder / "known_answers.tsv", sep="\t").itertuples():
        if blocks := studies.get(answer.study):
            dataset = dict(blocks["dataset"])
            result = od.compare(dataset.pop("file"), dataset=dataset, groups=blocks["groups"])
            table, genes = result.modules, result.module_genes
            held = (
                genes["gene"].isin(sets[answer.module]).groupby(genes["module"], sort=False).sum()
            )
            best = table.iloc[rank := int(held.argmax())]
            found = [
                str(rank + 1),
                f"{held.max()} in {best['genes']}",
                f"{best['r_reference']:.2f} to {best['r_case']:.2f}",
                f"{best['q_value']:.2g}",
            ]
            cells = found if held.max() >= FEWEST_KNOWN else ["missed", "", "", ""]
            counts = map(str, (len(table), table["changed"].sum()))
            print_row(answer.study, answer.module, *counts, *cells)


def halves(arguments: argparse.Namespace) -> None:
    listed = listed_studies(arguments)
    studies = {real.name: real for real in real_studies(arguments)}

    def result_of(name: str, samples: pd.Index | slice = slice(None)) -> od.Result:
        data, groups = studies[name].data, listed[name]["groups"]
        values, scale = data.expression.T.loc[samples], studies[name].study.record.scale
        sheet = data.samples.loc[values.index]
        return od.compare(values, samples=sheet, groups=groups, dataset={"scale": scale})

    print_heading("Found in", "Changed modules", "Confirmed", "Opposed", "Share confirmed")
    everywhere = []
    for name, real in studies.items():
        if real.study.values.shape[1] >= FEWEST_GENES and real.study.contrast.units is None:
            outcomes = []
            for generator in np.random.default_rng(0).spawn(arguments.halvings):
                one, other = (result_of(name, half) for half in _halved(real.study, generator))
                try:
                    both = od.combine({"one": one, "other": other})
                except od.OmegadiffError as refusal:  # as when a replicate lies in each half
                    print(f"A halving of {name} is left out: {refusal}", file=sys.stderr)
                else:
                    outcomes += list(both.confirmations["outcome"])
            _print_outcomes(f"halves of {name}", outcomes)
            everywhere += outcomes
    _print_outcomes("halves of all", everywhere)
    for names in COHORTS:
        if set(names) <= set(studies):
            table = od.combine({name: result_of(name) for name in names}).confirmations
            for (source, target), outcomes in table.groupby(["found_in", "tested_in"])["outcome"]:
                _print_outcomes(f"{source}, then {target}", list(outcomes))


def _halved(study: Study, generator: Generator) -> list[pd.Index]:
    first, second = map(generator.permutation, study.contrast.sizes)
    places = np.concatenate([first, first if study.contrast.paired else second])
    return [study.values.index[places % 2 == half] for half in (0, 1)]


def _print_outcomes(name: str, outcomes: list[str]) -> None:
    counts = [len(outcomes), outcomes.count("confirmed"), outcomes.count("opposed")]
    print_row(name, *map(str, counts), f"{counts[1] / counts[0]:.2f}" if outcomes else "")


def nulls(arguments: argparse.Namespace) -> None:
    studies = [s for s in real_studies(arguments) if s.study.values.shape[1] >= FEWEST_GENES]
    expressed = {
        real.name: real.data.expression.mean(axis=1).nlargest(real.study.values.shape[1]).index
        for real in studies
    }
    print_heading("Null", "Studies", "Modules", "p ≤ 0.05", "p ≤ 0.01", "Studies with a finding")
    for name, fitting, draw in _null_kinds(studies):
        if not fitting or (arguments.kinds and not any(word in name for word in arguments.kinds)):
            continue
        found = []
        for seed in range(arguments.splits):
            real, generator = fitting[seed % len(fitting)], np.random.default_rng(seed)
            genes = generator.permutation(expressed[real.name])[: arguments.genes]
            null = draw(real, real.data.expression.loc[genes], generator)
            data = replace(
                real.data,
                expression=null.values,
                samples=null.sheet.set_axis(null.values.columns).astype(str),
                genes=real.data.genes.loc[genes],
            )
            settings = settings_for(null.groups, seed, real.study.record.scale)
            found.append(analyse_modules([extract(data, [], settings)], {}, 1)[0].found)
        pvalues = np.array([module.p_value for own in found for module in own])
        shares = [np.mean(pvalues <= level) for level in (0.05, 0.01)]
        shares.append(np.mean([any(module.changed for module in own) for own in found]))
        print_row(name, str(len(found)), str(len(pvalues)), *(f"{share:.3f}" for share in shares))


Draw = Callable[[RealStudy, pd.DataFrame, Generator], Null]


def _null_kinds(studies: list[RealStudy]) -> Iterator[tuple[str, list[RealStudy], Draw]]:
    """Each with the studies that it can be drawn from."""

    def with_group_of(size: int, scale: str = "") -> list[RealStudy]:
        return [
            real
            for real in studies
            if max(real.study.contrast.sizes) >= size and real.study.contrast.units is None
            if scale in ("", real.study.record.scale)
        ]

    paired = [real for real in studies if real.study.contrast.paired and not real.is_counted]
    yield "12 and 12", with_group_of(24), _split(12, 12)
    yield "150 and 25", with_group_of(175), _split(150, 25)
    yield "20 pairs", paired, _exchanged_pairs
    yield "unequal donors", [real for real in studies if real.study.contrast.unit_counts], _donors
    yield "40 and 20, shifted and rescaled", with_group_of(60, "log"), _rescaled
    yield "25 and 25, a tenth of the reads", with_group_of(50, "counts"), _shallow
    yield "60 along a trait that bends the levels", with_group_of(60, "log"), _bent


def _larger_group(real: RealStudy) -> pd.Index:
    return max(real.study.reference.index, real.study.case.index, key=len)


def _split(*sizes: int) -> Draw:
    def draw(real: RealStudy, values: pd.DataFrame, generator: Generator) -> Null:
        samples = generator.permutation(_larger_group(real))[: sum(sizes)]
        return Null(values[samples], pd.DataFrame({"group": np.repeat(["first", "second"], sizes)}))

    return draw


def _exchanged_pairs(real: RealStudy, values: pd.DataFrame, generator: Generator) -> Null:
    x, y = (values[side.index].T.to_numpy() for side in (real.study.reference, real.study.case))
    pairs = replace(real.whole, x=x, y=y).mixed(generator).subsample(20, generator)
    table = pd.DataFrame(np.vstack([pairs.x, pairs.y]).T + 8, values.index, values.columns[:40])
    sheet = pd.DataFrame({"group": np.repeat(["first", "second"], 20), "pair": [*range(20)] * 2})
    return Null(table, sheet, GROUPS | {"pairs": "pair"})


def _donors(real: RealStudy, values: pd.DataFrame, generator: Generator) -> Null:
    """Each donor of one group keeps a random number of its samples, from 2 to 60."""
    contrast = real.study.contrast
    donors = max(contrast.split(contrast.units), key=pd.Series.nunique)
    names = generator.permutation(donors.unique())
    own = [generator.permutation(donors.index[donors == name]) for name in names]
    kept = np.concatenate([each[: generator.integers(2, min(len(each), 60) + 1)] for each in own])
    group = np.where(donors[kept].isin(names[: len(names) // 2]), "first", "second")
    sheet = pd.DataFrame({"group": group, "donor": donors[kept].to_numpy()})
    return Null(values[kept], sheet, GROUPS | {"units": "donor"})


def _rescaled(real: RealStudy, values: pd.DataFrame, generator: Generator) -> Null:
    null = _split(40, 20)(real, values, generator)
    first, second = null.values.iloc[:, :40], null.values.iloc[:, 40:]
    means, shape = second.mean(axis=1).to_numpy()[:, None], (len(values), 1)
    moved = (second - means) * generator.uniform(0.5, 2, shape) + generator.normal(means, 1)
    return null._replace(values=first.join(moved))


def _shallow(real: RealStudy, values: pd.DataFrame, generator: Generator) -> Null:
    null = _split(25, 25)(real, values, generator)
    counts = null.values.round().astype(int)
    return null._replace(values=counts * 0.0 + generator.binomial(counts, np.repeat([1, 0.1], 25)))


def _bent(real: RealStudy, values: pd.DataFrame, generator: Generator) -> Null:
    """A simulated trait, in whose upper half each gene's level moves by about twice its spread."""
    values, trait = _split(30, 30)(real, values, generator).values, generator.uniform(size=60)
    slopes = generator.normal(0, 2 * values.std(axis=1))
    values = values + np.outer(slopes, np.maximum(2 * trait - 1, 0) ** 2)
    return Null(values, pd.DataFrame({"trait": trait}), {"trait": "trait"})


def cost(arguments: argparse.Namespace) -> None:
    print_heading("Study", "Genes", "Samples", "CPU seconds", "Peak GB")
    for samples in arguments.samples:  # first, since a child's peak starts from its parent's
        sizes = [str(arguments.simulated_genes), str(samples)]
        taken, peak = run_measured([sys.executable, str(Path(__file__)), "--simulate", *sizes])
        print_row("simulated", *sizes, taken.strip(), f"{peak:.2f}")
    for real in real_studies(arguments):
        taken = seconds(lambda study=real.study: modules_of(study), repeats=2)
        print_row(real.name, *map(str, real.study.values.shape[::-1]), f"{taken:.1f}", "")


def time_simulated(genes: int, samples: int) -> None:
    """A fifth of the genes lie in modules of 40, of which a tenth are tighter in the case."""
    generator = np.random.default_rng(0)
    values, half = generator.normal(size=(samples, genes)), samples // 2
    for number in range(genes // 200):
        strength = np.repeat([1, 1 if number % 10 else 2], half)[:, None]
        values[:, 40 * number : 40 * (number + 1)] += strength * generator.normal(size=(samples, 1))
    table = pd.DataFrame(values, copy=False).rename(columns="G{}".format, index="S{}".format)
    levels = pd.DataFrame({"log2_fold_change": 0.0, "at_floor": ""}, table.columns)
    contrast = Contrast(("first", "second"), (half, half))
    study = Study(table, contrast, samples=table[[]], levels=levels)
    print(f"{seconds(lambda: modules_of(study), repeats=1):.1f}")


def main() -> None:
    measures = {each.__name__: each for each in (known, halves, nulls, cost)}
    parser = study_arguments(__doc__)
    parser.set_defaults(genes=3000)  # drawn at random for each null study
    parser.add_argument("measures", nargs="*", metavar="MEASURE", help=", ".join(measures))
    parser.add_argument("--splits", type=int, default=100, help="null studies of each kind")
    parser.add_argument("--kinds", nargs="+", help="words in the names of the nulls to run")
    parser.add_argument("--halvings", type=int, default=5)
    parser.add_argument("--samples", type=int, nargs="+", default=[50, 500], help="simulated")
    parser.add_argument("--simulated-genes", type=int, default=20_000)
    parser.add_argument("--simulate", type=int, nargs=2, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if unknown := set(arguments.measures) - set(measures):
        parser.error(f"there is no measure {min(unknown)!r}")
    if "known" in arguments.measures and not arguments.data:
        parser.error("known needs --data")
    warnings.simplefilter("ignore", od.OmegadiffWarning)
    if arguments.simulate:
        time_simulated(*arguments.simulate)
    for name in arguments.measures:
        measures[name](arguments)


if __name__ == "__main__":
    main()
