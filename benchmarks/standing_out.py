"""Do the right pathways stand out, and do they come back in other patients?

    python benchmarks/standing_out.py known halves decoys --data FOLDER
    python benchmarks/standing_out.py planted nulls --data FOLDER --only kidney_pairs

known    the rank of the module that biology says should change, and of the best fitting public set
halves   the rank correlation of p_specific between two halves of the patients
decoys   the share of sets that reach a level, though they are only a gene's neighbours elsewhere
planted  one group is split at random, and one of 30 pathways is changed in one half:
           plain    half of its genes are each shuffled over the samples
           batch    the same, and a simulated factor is added to every gene
           gained   its first principal component is doubled
           lost     that component is removed
nulls    one group is split at random, evenly or 1 to 3, or the labels of random pairs are exchanged

Without --data, planted and nulls run on the bundled example. README.md describes the studies.

To save time, a test has 99 draws, and up to 9,999 where its p-value is at the floor.
"""

import argparse
import re
import warnings
from collections.abc import Callable, Iterator
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
import ranking_cases as cases
from scipy.stats import gmean, spearmanr
from studies import real_studies, study_arguments

import omegadiff as od
from omegadiff._study.gene_matching import PathwayGenes
from omegadiff._study.study import Study

LEVELS = (0.05, 0.01, 0.001)
CHANGES = ("plain", "batch", "gained", "lost")
PATHWAYS_A_RUN = 30
DECOYS = 300  # of each kind in each study

Pathways = list[PathwayGenes]
Studies = dict[str, tuple[Study, Pathways]]
Rows = Iterator[tuple[str, str, str, float]]  # measure, study, column, value


def rankings(
    study: Study, listed: Pathways, seed: int, hidden_factors: list[Any]
) -> Iterator[tuple[str, pd.DataFrame]]:
    """Under each setting of hidden_factors, pathways.tsv in the order of `listed`, with ranks."""
    contrast, sets = study.contrast, {f"set {n}": each.used for n, each in enumerate(listed)}
    sheet = pd.DataFrame({"group": np.repeat(["a", "b"], contrast.sizes)}, study.values.index)
    groups = {"column": "group", "reference": "a", "case": "b"}
    if contrast.paired:
        sheet["pair"], groups["pairs"] = np.tile(np.arange(contrast.sizes[0]), 2), "pair"
    elif contrast.units is not None:
        sheet["unit"], groups["units"] = contrast.units.to_numpy(), "unit"
    for count in hidden_factors:
        table = od.compare(
            study.values,
            sets,
            samples=sheet,
            groups=groups,
            dataset={"scale": "log"},
            hidden_factors=count,
            seed=seed,
            test={"resamples": 99},
            screen={"details": 0, "max_resamples": 9999},
            modules={"enabled": False},
        ).pathways
        table = table.assign(rank=np.arange(len(table)) + 1).set_index("pathway").loc[list(sets)]
        yield f"factors {count}", table.reset_index(drop=True)


def known(studies: Studies, arguments: argparse.Namespace) -> Rows:
    answers = pd.read_table(arguments.data / "studies" / "known_answers.tsv")
    for answer in answers[answers["study"].isin(studies)].itertuples():
        study, listed = studies[answer.study]
        names = pd.Series([each.name for each in listed])
        fitting = names.map(re.compile(answer.public_sets).search).notna()
        fitting &= ~names.isin(answers["module"])
        for column, found in rankings(study, listed, arguments.seed, arguments.hidden_factors):
            ranks, standing = found["rank"].to_numpy(), (found["q_specific"] <= 0.05).to_numpy()
            yield "rank of the module", answer.study, column, ranks[names == answer.module].item()
            yield "rank of the best public set", answer.study, column, ranks[fitting].min()
            yield "the module stands out", answer.study, column, standing[names == answer.module][0]
            yield "fitting sets that stand out", answer.study, column, standing[fitting].sum()
            yield "all sets that stand out", answer.study, column, standing.sum()


def halves(studies: Studies, arguments: argparse.Namespace) -> Rows:
    for name, (study, listed) in studies.items():
        for run in range(arguments.halvings):
            parts = cases.halves_of_patients(study, np.random.default_rng([arguments.seed, run]))
            # Each half has its own random sets, so that shared ones cannot make the two agree.
            first, second = (
                dict(rankings(own, listed, 2 * run + n, arguments.hidden_factors))
                for n, own in enumerate(parts)
            )
            for column in first:
                ranks = first[column]["rank"], second[column]["rank"]
                yield "correlation", name, column, spearmanr(*ranks)[0]


def decoys(studies: Studies, arguments: argparse.Namespace) -> Rows:
    if len(studies) < 2:
        raise SystemExit("decoys needs two studies, as each lends its neighbours to another.")
    others = [study for study, _ in studies.values()]
    for (name, (study, listed)), other in zip(studies.items(), np.roll(others, -1), strict=True):
        generator = np.random.default_rng(arguments.seed)
        models = [listed[index] for index in generator.permutation(len(listed))[:DECOYS]]
        kinds = {"real pathways": models} | cases.decoys(study, other, models, generator)
        together = [each for sets in kinds.values() for each in sets]
        for column, found in rankings(study, together, arguments.seed, arguments.hidden_factors):
            pvalues = found["p_specific"].to_numpy(float)
            for kind, own in zip(kinds, np.split(pvalues, len(kinds)), strict=True):
                for level in LEVELS[::2]:
                    yield f"{kind} at {level}", name, column, np.mean(own <= level)


def planted(studies: Studies, arguments: argparse.Namespace) -> Rows:
    for name, (whole, listed) in studies.items():
        usual = [each for each in listed if 10 <= len(each.used) <= arguments.genes]
        for change in arguments.changes:
            for run in range(arguments.runs):
                generator = np.random.default_rng([arguments.seed, run])
                chosen = [usual[i] for i in generator.permutation(len(usual))[:PATHWAYS_A_RUN]]
                split = cases.split_group(whole, generator)
                study, touched = cases.planted(split, change, chosen[0].used, generator)
                untouched = [touched.isdisjoint(each.used) for each in chosen]
                for column, found in rankings(study, chosen, run, arguments.hidden_factors):
                    yield f"{change}: median rank", name, column, found["rank"][0]
                    yield f"{change}: comes first", name, column, found["rank"][0] == 1
                    if change == "batch" and any(untouched):
                        share = np.mean(found["p_value"][untouched] <= 0.05)
                        yield "batch: untouched p_value at 0.05", name, column, share


def nulls(studies: Studies, arguments: argparse.Namespace) -> Rows:
    for name, (whole, listed) in studies.items():
        usual = [each for each in listed if len(each.used) <= arguments.genes]
        for run in range(arguments.runs):
            generator = np.random.default_rng([arguments.seed, run])
            if whole.contrast.paired and run % 2:
                design, study = "pairs", cases.exchanged_pairs(whole, generator)
            else:
                design = "splits" if whole.contrast.units is None else "units"
                uneven = run % 4 > 1 and design == "splits"
                study = cases.split_group(whole, generator, 0.25 if uneven else 0.5)
            for column, found in rankings(study, usual, run, arguments.hidden_factors):
                for kind, level in product(("p_specific", "p_value"), LEVELS):
                    share = np.mean(found[kind] <= level)
                    yield f"{design}: {kind} at {level}", name, column, share


PARTS: dict[str, Callable[[Studies, argparse.Namespace], Rows]] = {
    part.__name__: part for part in (known, halves, decoys, planted, nulls)
}


def print_tables(rows: Rows) -> None:
    table = pd.DataFrame(rows, columns=["measure", "study", "column", "value"])
    for measure, own in table.astype({"value": float}).groupby("measure", sort=False):
        how = "median" if "median" in measure else gmean if "rank of" in measure else "mean"
        summary = own.pivot_table("value", "study", "column", how, sort=False)
        summary.loc["all"] = own.groupby("column")["value"].agg(how)
        print(f"\n{summary.rename_axis(index=None, columns=measure).round(4)}", flush=True)


def read(part: str, arguments: argparse.Namespace) -> Studies:
    """Unless --only says otherwise, each part has the studies that suit it."""
    if arguments.data is None:
        (example,) = real_studies(arguments)
        return {example.name: (example.study, cases.testable(example.study, cases.example_sets()))}
    usual = ["cancer_pairs"]
    if part == "known":
        usual = list(pd.read_table(arguments.data / "studies" / "known_answers.tsv")["study"])
    sets = cases.public_sets(arguments.data)
    chosen = argparse.Namespace(**vars(arguments) | {"only": arguments.only or usual})
    return {r.name: (r.study, cases.testable(r.study, sets)) for r in real_studies(chosen)}


def main() -> None:
    parser = study_arguments(__doc__)
    parser.add_argument("parts", nargs="+", choices=PARTS)
    parser.add_argument(
        "--hidden-factors",
        nargs="*",
        type=lambda text: text if text == "auto" else int(text),
        default=[0, "auto"],
    )
    parser.add_argument("--changes", nargs="+", choices=CHANGES, default=CHANGES)
    parser.add_argument("--runs", type=int, default=12, help="of planted and of nulls")
    parser.add_argument("--halvings", type=int, default=2)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    if "known" in arguments.parts and arguments.data is None:
        parser.error("known needs --data")
    warnings.simplefilter("ignore", od.OmegadiffWarning)
    for part in arguments.parts:
        print_tables(PARTS[part](read(part, arguments), arguments))


if __name__ == "__main__":
    main()
