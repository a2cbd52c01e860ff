"""Error rates and power of the joint tests, on real studies.

    python benchmarks/joint.py confirm --data FOLDER --only breast_scanb breast_tcga_er
    python benchmarks/joint.py agreement --data FOLDER --only aml_1 aml_2 --sets hallmark.gmt
    python benchmarks/joint.py rest --data FOLDER --only lusc_mutations

confirm and agreement: the studies are cohorts. They are joined as they are, with the last one
reversed, and with the last one replaced by a comparison in which nothing differs.
The other parts deal each study's reference group into random parts: four groups (groups), two
groups in each of three values (by), four groups with different levels (rest), and two cohorts
(cohorts). There a "pathway" is a random gene with the genes that correlate most with it, and it is
broken by shuffling half of its genes over a part's samples.
"""

import warnings
import zlib
from argparse import Namespace
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from printing import print_heading, print_row
from studies import RealStudy, listed_studies, real_studies, study_arguments

import omegadiff as od
from omegadiff._analysis.extracted import Extracted
from omegadiff._analysis.joint.findings import carried_to
from omegadiff._analysis.joint.join import cohorts_agreement
from omegadiff._analysis.joint.shared_genes import translation
from omegadiff._results.joint import ANSWERS
from omegadiff._stats.joint.agreement import all_alike
from omegadiff._stats.modules.change import Draws
from omegadiff._stats.resampling.stopping import adjusted
from omegadiff._study.study import Contrast

LEVELS = (0.05, 0.01)
GROUPS = ["A", "B", "C", "D"]
SHARES = {"equal": (1, 1, 1, 1), "unequal": (4, 3, 2, 1)}
PATHWAYS = 10  # in each run
CORES = 6  # that each cohort carries to the others
NO_EXTRAS = {"background": {"enabled": False}, "network": {"subsamples": 0, "max_edges": 5}}

Run = tuple[pd.DataFrame, dict[str, list[str]], pd.DataFrame]  # values, gene sets, sample sheet


def runs_of(
    study: RealStudy, shares: Sequence[int], runs: int, arguments: Namespace, counts: bool = False
) -> Iterator[tuple[Run, np.random.Generator]]:
    """The sheet's `part` deals the samples out. No two pathways have a column in common."""
    logs = study.study.reference.dropna(axis=1)
    scaled = ((logs - logs.mean()) / logs.std()).fillna(0).to_numpy()
    values = (np.rint(2**logs - 1).clip(lower=0) if counts else logs).to_numpy()
    samples = min(len(values), arguments.samples)
    ends = np.round(np.cumsum(shares) / sum(shares) * samples)
    sheet = pd.DataFrame({"part": np.searchsorted(ends, range(samples), side="right")})
    sheet["group"] = np.array([*GROUPS, "E", "F"])[sheet["part"]]
    names = [[f"P{set_}G{gene}" for gene in range(arguments.genes)] for set_ in range(PATHWAYS)]
    seeded = np.random.default_rng(zlib.crc32(f"{study.name} {shares} {runs}".encode()))
    for generator in seeded.spawn(runs):
        likeness = np.abs(scaled.T @ scaled[:, generator.integers(scaled.shape[1], size=PATHWAYS)])
        genes = generator.permuted(np.argsort(-likeness.T)[:, : arguments.genes], axis=1).ravel()
        rows = generator.permutation(len(values))[:samples]
        table = pd.DataFrame(values[np.ix_(rows, genes)], columns=np.ravel(names))
        yield (table, {own[0]: own for own in names}, sheet.copy()), generator


def compared(
    run: Run, generator: np.random.Generator, details: int = 0, scale: str = "log", **groups: Any
) -> od.Result:
    """199 draws are enough for the lowest of `LEVELS`."""
    values, sets, sheet = run
    return od.compare(
        values,
        sets,
        samples=sheet,
        dataset={"scale": scale},
        groups={"column": "group", "independent": True, **groups},
        test={"resamples": 199},
        screen={"details": details, "max_resamples": 799},
        seed=int(generator.integers(2**31)),
        **NO_EXTRAS,
    )


def break_in(run: Run, parts: Sequence[int], generator: np.random.Generator) -> None:
    values, _, sheet = run
    for part in parts:
        rows = np.flatnonzero(sheet["part"] == part)
        values.iloc[rows, ::2] = generator.permuted(values.iloc[rows, ::2].to_numpy(), axis=0)


def rates(pvalues: Sequence[Any]) -> list[str]:
    found = pd.Series(np.concatenate(pvalues)).dropna()
    return [f"{len(found):,}", *(f"{(found <= level).mean():.3f}" for level in LEVELS)]


def print_sizes(study: RealStudy, design: str, results: list[od.Result]) -> None:
    joint = rates([result.pathways["p_value"] for result in results])
    each = rates([result.comparisons["p_value"] for result in results])
    print_row(study.name, design, *joint, *each)


SIZES = ("Study", "Parts", "Joint tests", "At 0.05", "At 0.01", "Comparisons", "At 0.05", "At 0.01")


def groups(arguments: Namespace) -> None:
    studies = real_studies(arguments)
    print_heading(*SIZES)
    for study, name in product(studies, SHARES):
        runs = runs_of(study, SHARES[name], arguments.runs, arguments)
        print_sizes(study, name, [compared(*each, compare=GROUPS) for each in runs])
    print_heading("Study", "Parts", "Broken", "Found", "A broken one is named", "Another is named")
    for study, name, broken in product(studies, SHARES, (1, 2)):
        rows = []
        for run, generator in runs_of(study, SHARES[name], arguments.runs // 10, arguments):
            which = generator.permutation(len(GROUPS))[:broken]
            break_in(run, which, generator)
            table = compared(run, generator, compare=GROUPS).pathways
            right = table["odd_group"].isin(np.array(GROUPS)[which])
            rows.append([table["q_value"] <= LEVELS[0], right, table["odd_group"].notna() & ~right])
        print_row(study.name, name, str(broken), *(f"{x:.2f}" for x in np.mean(rows, axis=(0, 2))))


def by(arguments: Namespace) -> None:
    print_heading(*SIZES)
    designs = {"equal": (1,) * 6, "unequal": (6, 2, 1, 3, 1, 1)}
    for study, name in product(real_studies(arguments), designs):
        results = []
        for run, generator in runs_of(study, designs[name], arguments.runs, arguments):
            sheet = run[2]
            sheet["group"], sheet["value"] = sheet["part"] % 2, sheet["part"] // 2
            results.append(compared(run, generator, reference=0, case=1, by="value"))
        print_sizes(study, name, results)


def rest(arguments: Namespace) -> None:
    """`pooled as they are` shows what the shifts do when the others are merely listed together."""
    print_heading(*SIZES)
    for study, name in product(real_studies(arguments), SHARES):
        results, naive = [], []
        scale = "counts" if study.is_counted else "log"
        for run, generator in runs_of(
            study, SHARES[name], arguments.runs, arguments, study.is_counted
        ):
            run = (shifted(run, study.is_counted, generator), *run[1:])
            results.append(compared(run, generator, 0, scale, compare=GROUPS, against="rest"))
            if len(naive) < 3:
                pooled = compared(run, generator, 0, scale, reference=GROUPS[1:], case="A")
                naive.append(pooled.pathways["p_value"])
        print_sizes(study, name, results)
        print_row(study.name, f"{name}, pooled as they are", "", "", "", *rates(naive))


def shifted(run: Run, counts: bool, generator: np.random.Generator) -> pd.DataFrame:
    """Each part gets its own level and spread of each gene, or its own share of the reads."""
    values, part = run[0], run[2]["part"].to_numpy()
    shape = (len(GROUPS), values.shape[1])
    if counts:
        shares = (
            generator.uniform(0.25, 1, shape) * generator.permutation([1, 1, 0.3, 0.1])[:, None]
        )
        return values * 0 + generator.binomial(values.astype(int), shares[part])
    centred, levels = values - values.mean(), generator.normal(size=shape)[part]
    spreads = 2 ** generator.uniform(-1, 1, shape)[part]
    return values.mean() + centred * spreads + levels * values.std().to_numpy()


def cohorts(arguments: Namespace) -> None:
    columns = ("p_value", "p_replication", "p_agreement")
    print_heading("Study", "Parts", "Broken cohorts", "Tests", *(f"{c} ≤ 0.05" for c in columns))
    designs = {"equal": (1, 1, 1, 1), "unequal": (3, 1, 3, 1)}
    for study, name, broken in product(real_studies(arguments), designs, range(3)):
        tables = []
        count = max(1, arguments.runs // (1, 2, 10)[broken])
        for run, generator in runs_of(study, designs[name], count, arguments):
            break_in(run, [1, 3][:broken], generator)
            first = compared(run, generator, reference="A", case="B")
            second = compared(run, generator, reference="C", case="D")
            tables.append(od.combine({"first": first, "second": second}).pathways)
        table = pd.concat(tables)
        shares = (f"{(table[column] <= LEVELS[0]).mean():.3f}" for column in columns)
        print_row(study.name, name, str(broken), f"{len(table):,}", *shares)


def pairs(arguments: Namespace) -> None:
    print_heading("Study", "Parts", "Pathways", "Four groups: any pair passes")
    for study, name in product(real_studies(arguments), SHARES):
        runs = runs_of(study, SHARES[name], arguments.runs // 10, arguments)
        tables = [compared(*each, PATHWAYS, compare=GROUPS).pathways for each in runs]
        passing = pd.concat(tables)["significant_edges"].dropna() > 0
        print_row(study.name, name, str(len(passing)), f"{passing.mean():.3f}")


def cohort(blocks: dict[str, Any], arguments: Namespace, details: int = 0) -> od.Result:
    return od.compare(
        blocks["dataset"]["file"],
        arguments.sets,
        samples=blocks["dataset"]["samples"],
        groups=blocks["groups"],
        partners=arguments.partners,
        test={"resamples": 199},
        screen={"details": details, "max_resamples": 999},
        **NO_EXTRAS,
    )


def confirm(arguments: Namespace) -> None:
    *_, (name, blocks) = (listed := listed_studies(arguments)).items()
    results = {key: cohort(own, arguments, CORES) for key, own in listed.items()}
    sheet = pd.read_csv(blocks["dataset"]["samples"], sep="\t", index_col=0, dtype=str)
    column, one, other = (blocks["groups"][key] for key in ("column", "reference", "case"))
    sheet[column] = sheet[column].replace({one: other, other: one})
    exchanged = cohort(
        blocks | {"dataset": blocks["dataset"] | {"samples": sheet}}, arguments, CORES
    )
    print_heading("The last cohort", "Found in", "Findings", *ANSWERS)
    for label, last in (("labels exchanged", exchanged), ("as it is", results[name])):
        joint = od.combine(results | {name: last})
        for source, outcomes in joint.confirmations.groupby("found_in")["outcome"]:
            counts = [len(outcomes), *(outcomes.eq(answer).sum() for answer in ANSWERS)]
            print_row(label, source, *map(str, counts))

    target, carried = results[name]._held.extracted, []
    for source in set(results) - {name}:
        columns = translation(results[source]._held.extracted, target)
        found = (each for each in joint._held.findings if each.found_in == source)
        carried += [(each, list(map(columns.get, each.genes))) for each in found]
    print_heading("The last cohort", "Tests", "At 0.05", "At 0.01", "Runs that confirm any")
    for label, deal in null_deals(target).items():
        pvalues = []
        for seed, generator in enumerate(np.random.default_rng(1).spawn(arguments.runs)):
            seen = carried_to(deal(generator).all_genes()[0], carried, Draws(199, 199, seed))
            pvalues.append(np.array([each.p_value for each in seen]))
        passing = np.mean([(adjusted(own) <= LEVELS[0]).any() for own in pvalues])
        print_row(label, *rates(pvalues), f"{passing:.3f}")


def agreement(arguments: Namespace) -> None:
    results = {name: cohort(own, arguments) for name, own in listed_studies(arguments).items()}
    table = od.combine(results).pathways.dropna(subset="p_agreement")
    print_heading("The last cohort", "Tests", "At 0.05", "At 0.01")
    print_row("as it is", *rates([table["p_agreement"]]))
    print_row("as it is: q_agreement", *rates([table["q_agreement"]]))
    print_row("as it is: p_replication", *rates([table["p_replication"]]))

    *parts, last = (result._held.extracted for result in results.values())
    names = [{own.listed[index].name for index in own.testable()} for own in [*parts, last]]
    shared = np.array(sorted(set.intersection(*names)))

    def pvalues(changed: Extracted, chosen: np.ndarray, seed: int) -> np.ndarray:
        tested = np.ones((len(chosen), len(parts) + 1), bool)
        settings = last.settings.model_copy(update={"seed": seed})
        return all_alike(cohorts_agreement(list(chosen), [*parts, changed], tested, settings))

    reference, case = last.study.contrast.split(pd.Series(range(len(last.study.values))))
    print_row("reversed", *rates([pvalues(regrouped(last, case, reference), shared, 1)]))
    for name, deal in null_deals(last).items():
        found = []
        for seed, generator in enumerate(np.random.default_rng(1).spawn(arguments.runs)):
            found.append(pvalues(deal(generator), generator.permutation(shared)[:5], seed))
        print_row(name, *rates(found))


def null_deals(cohort: Extracted) -> dict[str, Any]:
    """By name, ways to make of a cohort a comparison in which nothing differs."""
    sizes = cohort.study.contrast.sizes
    larger = np.arange(sum(sizes))[
        slice(sizes[0]) if sizes[0] > sizes[1] else slice(sizes[0], None)
    ]

    def parts(first: int, second: int) -> Any:
        def deal(generator: np.random.Generator) -> Extracted:
            rows = generator.permutation(larger)
            return regrouped(cohort, rows[:first], rows[first : first + second], paired=False)

        return deal

    def exchanged(generator: np.random.Generator) -> Extracted:
        study = cohort.study
        scaled = [(own - own.mean()) / own.std() for own in (study.reference, study.case)]
        rows = generator.permuted(np.arange(sum(sizes)).reshape(2, -1), axis=0)
        return regrouped(replace(cohort, study=replace(study, values=pd.concat(scaled))), *rows)

    half = len(larger) // 2
    deals = {
        f"one group, split {first} and {second}": parts(first, second)
        for first, second in ((half, half), (len(larger) - 8, 8), (8, len(larger) - 8))
    }
    return deals | (
        {"pairs exchanged at random": exchanged} if cohort.study.contrast.paired else {}
    )


def regrouped(cohort: Extracted, reference: Any, case: Any, paired: bool = True) -> Extracted:
    study = cohort.study
    sizes = (len(reference), len(case))
    contrast = Contrast(study.contrast.labels, sizes, paired and study.contrast.paired)
    values = study.values.iloc[[*reference, *case]]
    return replace(cohort, study=replace(study, values=values, contrast=contrast))


def main() -> None:
    parser = study_arguments(__doc__)
    parts = {part.__name__: part for part in (confirm, agreement, groups, by, rest, cohorts, pairs)}
    parser.add_argument("part", choices=parts)
    parser.add_argument("--runs", type=int, default=60, help="null deals a row; others take fewer")
    parser.add_argument("--samples", type=int, default=120, help="the most that are dealt out")
    parser.add_argument("--sets", type=Path, metavar="FILE", help="the cohorts' gene sets")
    parser.add_argument("--partners", nargs="+", default=[], metavar="GENE", help="for confirm")
    parser.set_defaults(genes=20)
    arguments = parser.parse_args()
    if arguments.part == "agreement" and not (arguments.sets and arguments.data):
        parser.error("agreement needs --data, --sets, and the cohorts under --only")
    if arguments.part == "confirm" and len(listed_studies(arguments)) < 2:
        parser.error("confirm needs --data, and two or more cohorts under --only")
    warnings.simplefilter("ignore", od.OmegadiffWarning)
    parts[arguments.part](arguments)


if __name__ == "__main__":
    main()
