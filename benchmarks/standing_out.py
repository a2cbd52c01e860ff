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

To save time, each test has at most 99 draws, and a pathway is not tested if its comparison with
random sets already has a p-value over 0.1. Ranks beyond that point go by the comparison alone.
Decoys are counted by that comparison alone, and p_specific is never smaller. Nulls have 999 draws,
and their `p_value` rows show whether the test holds its level with the factors out.
"""

import argparse
import re
import warnings
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import ranking_cases as cases
from scipy.stats import false_discovery_control, gmean, norm, spearmanr
from studies import real_studies, study_arguments

from omegadiff import OmegadiffWarning
from omegadiff._analysis.background import scored
from omegadiff._analysis.extracted import Extracted
from omegadiff._analysis.factors import take_out_factors
from omegadiff._analysis.rank import with_q_values
from omegadiff._analysis.records import Tested
from omegadiff._analysis.test import run_tests
from omegadiff._settings.config import AnalysisSettings
from omegadiff._study.gene_matching import PathwayGenes
from omegadiff._study.study import Study

LEVELS = (0.05, 0.01, 0.001)
CHANGES = ("plain", "batch", "gained", "lost")
DRAWS = 99
PATHWAYS_A_RUN = 30
TESTED_A_RUN = 8  # untouched pathways that get a p_value
DECOYS = 300  # of each kind in each study

Pathways = list[PathwayGenes]
Studies = dict[str, tuple[Study, Pathways]]
Rows = Iterator[tuple[str, str, str, float]]  # measure, study, column, value


class Rankings:
    """The ranking under each setting of hidden_factors."""

    def __init__(self, hidden_factors: list[Any]) -> None:
        self._hidden_factors = hidden_factors

    def extracted(
        self, study: Study, listed: Pathways, seed: int, draws: int = DRAWS
    ) -> dict[str, Extracted]:
        settings = AnalysisSettings(
            name="benchmark",
            dataset={"file": "table"},
            groups={"reference": "first", "case": "second"},
            pathways={"gmt": "sets"},
            seed=seed,
            test={"resamples": draws},
            screen={"details": 0, "max_resamples": draws},
        )
        return {
            f"factors {count}": Extracted(
                take_out_factors(study, count, seed) if count else study, listed, settings
            )
            for count in self._hidden_factors
        }

    def p_specific(
        self, study: Study, listed: Pathways, seed: int, up_to: float = 0.1, draws: int = DRAWS
    ) -> dict[str, pd.DataFrame]:
        """With each one's rank. A pathway is tested if its comparison's p-value is `up_to`."""
        found = {}
        for name, extracted in self.extracted(study, listed, seed, draws).items():
            scores = _scores(extracted)
            pvalues = norm.sf(scores)
            near = [
                replace(each, untestable=None if pvalue <= up_to else "not needed")
                for each, pvalue in zip(listed, pvalues, strict=True)
            ]
            compared = pvalues.copy()
            if (fewer := replace(extracted, listed=near)).testable():
                tested = [replace(r, specific_score=scores[r.index]) for r in run_tests(fewer, 1)]
                for record in with_q_values(fewer, tested, 1):
                    pvalues[record.index] = record.p_specific or pvalues[record.index]
            ranks = 1 + np.argsort(np.lexsort([-scores, pvalues]))
            found[name] = pd.DataFrame({"p": pvalues, "rank": ranks, "compared": compared})
        return found

    def ranks(self, study: Study, listed: Pathways, seed: int) -> dict[str, np.ndarray]:
        found = self.p_specific(study, listed, seed)
        return {name: table["rank"].to_numpy() for name, table in found.items()}

    def comparisons(self, study: Study, listed: Pathways, seed: int) -> dict[str, np.ndarray]:
        """The p-values of the comparison with random sets alone."""
        found = {}
        for name, extracted in self.extracted(study, listed, seed).items():
            found[name] = norm.sf(_scores(extracted))
        return found

    def tests(self, study: Study, listed: Pathways, seed: int) -> dict[str, np.ndarray]:
        return {
            name: np.array([r.outcome("permutation").pvalue for r in run_tests(extracted, 1)])
            for name, extracted in self.extracted(study, listed, seed).items()
        }


def _scores(extracted: Extracted) -> np.ndarray:
    records = [Tested(index, {}) for index in range(len(extracted.listed))]
    return np.array([record.specific_score for record in scored(extracted, records, 1)[0]], float)


def known(studies: Studies, rankings: Rankings, arguments: argparse.Namespace) -> Rows:
    answers = pd.read_table(arguments.data / "studies" / "known_answers.tsv")
    for answer in answers[answers["study"].isin(studies)].itertuples():
        study, listed = studies[answer.study]
        names = pd.Series([each.name for each in listed])
        fitting = names.map(re.compile(answer.public_sets).search).notna()
        fitting &= ~names.isin(answers["module"])
        for column, found in rankings.p_specific(study, listed, arguments.seed).items():
            ranks = found["rank"].to_numpy()
            # A test at its floor would be given more draws, so the comparison decides there.
            finest = found["p"].mask(found["p"] <= 1 / (DRAWS + 1), found["compared"])
            standing = false_discovery_control(finest.fillna(1)) <= 0.05
            yield "rank of the module", answer.study, column, ranks[names == answer.module].item()
            yield "rank of the best public set", answer.study, column, ranks[fitting].min()
            yield "the module stands out", answer.study, column, standing[names == answer.module][0]
            yield "fitting sets that stand out", answer.study, column, standing[fitting].sum()
            yield "all sets that stand out", answer.study, column, standing.sum()


def halves(studies: Studies, rankings: Rankings, arguments: argparse.Namespace) -> Rows:
    for name, (study, listed) in studies.items():
        for run in range(arguments.halvings):
            parts = cases.halves_of_patients(study, np.random.default_rng([arguments.seed, run]))
            # Each half has its own random sets, so that shared ones cannot make the two agree.
            first, second = (
                rankings.ranks(own, listed, 2 * run + n) for n, own in enumerate(parts)
            )
            for column in first:
                yield "correlation", name, column, spearmanr(first[column], second[column])[0]


def decoys(studies: Studies, rankings: Rankings, arguments: argparse.Namespace) -> Rows:
    if len(studies) < 2:
        raise SystemExit("decoys needs two studies, as each lends its neighbours to another.")
    others = [study for study, _ in studies.values()]
    for (name, (study, listed)), other in zip(studies.items(), np.roll(others, -1), strict=True):
        generator = np.random.default_rng(arguments.seed)
        models = [listed[index] for index in generator.permutation(len(listed))[:DECOYS]]
        kinds = {"real pathways": models} | cases.decoys(study, other, models, generator)
        together = [each for sets in kinds.values() for each in sets]
        for column, pvalues in rankings.comparisons(study, together, arguments.seed).items():
            for kind, own in zip(kinds, np.split(pvalues, len(kinds)), strict=True):
                for level in LEVELS[::2]:
                    yield f"{kind} at {level}", name, column, np.mean(own <= level)


def planted(studies: Studies, rankings: Rankings, arguments: argparse.Namespace) -> Rows:
    for name, (whole, listed) in studies.items():
        usual = [each for each in listed if 10 <= len(each.used) <= arguments.genes]
        for change in arguments.changes:
            for run in range(arguments.runs):
                generator = np.random.default_rng([arguments.seed, run])
                chosen = [usual[i] for i in generator.permutation(len(usual))[:PATHWAYS_A_RUN]]
                split = cases.split_group(whole, generator)
                study, touched = cases.planted(split, change, chosen[0].used, generator)
                for column, ranks in rankings.ranks(study, chosen, run).items():
                    yield f"{change}: median rank", name, column, ranks[0]
                    yield f"{change}: comes first", name, column, ranks[0] == 1
                untouched = [each for each in chosen if touched.isdisjoint(each.used)]
                if change == "batch" and untouched:
                    for column, p in rankings.tests(study, untouched[:TESTED_A_RUN], run).items():
                        yield "batch: untouched p_value at 0.05", name, column, np.mean(p <= 0.05)


def nulls(studies: Studies, rankings: Rankings, arguments: argparse.Namespace) -> Rows:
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
            for column, found in rankings.p_specific(study, usual, run, LEVELS[0], 999).items():
                for level in LEVELS:
                    yield f"{design} at {level}", name, column, np.mean(found["p"] <= level)
            tested = [usual[index] for index in generator.permutation(len(usual))[:TESTED_A_RUN]]
            for column, pvalues in rankings.tests(study, tested, run).items():
                for level in LEVELS[:2]:
                    yield f"{design}: p_value at {level}", name, column, np.mean(pvalues <= level)


PARTS: dict[str, Callable[[Studies, Rankings, argparse.Namespace], Rows]] = {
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
    warnings.simplefilter("ignore", OmegadiffWarning)
    rankings = Rankings(arguments.hidden_factors)
    for part in arguments.parts:
        print_tables(PARTS[part](read(part, arguments), rankings, arguments))


if __name__ == "__main__":
    main()
