"""The tests of changed pairs and of a gene's partners, at a false discovery rate of 0.1.

    python benchmarks/pairs.py null --data FOLDER --genes 30 --table 300 --resamples 99 \\
        --only breast_scanb kidney_pairs flu_challenge microglia_nuclei
    python benchmarks/pairs.py cohorts --data FOLDER --only breast_scanb breast_tcga_er \\
        --sets FOLDER/genesets/h.all.v7.0.symbols.gmt --gene ESR1 --resamples 999
    python benchmarks/pairs.py truth --data FOLDER --only dcanr_adr1 --resamples 999
    python benchmarks/pairs.py speed --table 20000 --resamples 999

null:    how often any pair of a random set passes where nothing differs, and any partner of a gene.
cohorts: whether the first study's findings hold in the second.
truth:   F1 on a simulated study with truth.tsv, beside the programs in its peer_calls.tsv.
speed:   one gene against many simulated ones, beside the test of a pathway on the same samples.
"""

import warnings
from argparse import Namespace
from collections.abc import Iterable
from pathlib import Path

import nulls
import numpy as np
import pandas as pd
import scenarios
from printing import print_heading, print_row
from scenarios import Named, Sample, Scenario, repeats
from studies import RealStudy, listed_studies, real_studies
from timing import seconds

import omegadiff as od
from omegadiff._sources.gene_sets.gmt import read_gmt
from omegadiff._stats.arrays import Table
from omegadiff._stats.design.design import Design
from omegadiff._stats.design.groups import Groups, prepare_all_genes, prepare_groups
from omegadiff._stats.design.samples import sample_design
from omegadiff._stats.pairs.changes import Changes
from omegadiff._stats.pairs.partners import changed_partners
from omegadiff._stats.pairs.within import changed_pairs
from omegadiff._stats.threads import serial_blas

FDR, FIRST, PATHWAY = 0.1, 50, 188


def whole_table(x: Table, y: Table, design: Design) -> Groups:
    first, second = pd.DataFrame(x), pd.DataFrame(y)
    samples = sample_design(first.index, second.index, design)
    return prepare_all_genes(first, second, samples, design)


def null_splits(studies: list[RealStudy], genes: int) -> Named:
    for real in studies:
        whole, count = real.whole, real.whole.unit_counts()[0]
        if whole.design.paired:
            for pairs in sorted({min(10, count), count}):
                yield f"{real.name}, {pairs} pairs", nulls.real_pairs(real, pairs, genes)
        elif whole.design.units is not None:
            yield f"{real.name}, donors", mixed(real, genes)
        else:
            for sizes in ((12, 12), (count // 2, count // 2), (count - count // 6, count // 6)):
                name = "{}, {} and {}".format(real.name, *sizes)
                yield name, nulls.from_one_group([real], sizes, genes, scenarios.rescale)
            tails = nulls.from_one_group([real], sizes, genes, with_heavy_tails)
            yield f"{name}, t6 tails in the smaller", tails


def mixed(real: RealStudy, genes: int) -> Scenario:
    return lambda generator: Sample.of(real.random_set(genes, generator).mixed(generator))


def with_heavy_tails(sample: Sample, generator: np.random.Generator) -> Sample:
    """Each sample of y is stretched by a random factor, which changes no correlation."""
    stretch = np.sqrt(6 / generator.chisquare(6, (len(sample.y), 1)))
    return sample._replace(y=(sample.y - sample.y.mean(axis=0)) * stretch)


def null(studies: list[RealStudy], arguments: Namespace) -> None:
    rates = "at 0.1", "at 0.01"
    print_heading("Data", "Any pair " + rates[0], rates[1], "Any partner", rates[1], "p ≤ 0.05")
    for name, samples in repeats(null_splits(studies, arguments.table), arguments):
        found = []
        for seed, (x, y, options, _) in enumerate(samples):
            design, some = Design(**options), slice(arguments.genes)
            among = prepare_groups(x[:, some], y[:, some], design)
            pairs = changed_pairs(among, arguments.resamples, seed)
            gene = changed_partners(whole_table(x, y, design), 0, arguments.resamples, seed)
            least = pairs.q_values.min(), gene.q_values.min()
            found.append(
                [*(q <= rate for q in least for rate in (FDR, 0.01)), gene.p_value <= 0.05]
            )
        print_row(name, *(f"{share:.3f}" for share in np.mean(found, axis=0)))


def groups_of(real: RealStudy, genes: Iterable[str], normal_scores: bool = False) -> Groups:
    design = Design(**Sample.of(real.whole).options, normal_scores=normal_scores)
    return whole_table(real.study.reference[genes], real.study.case[genes], design)


def cohorts(studies: list[RealStudy], arguments: Namespace) -> None:
    def print_held(finding: str, chosen: np.ndarray, first: Changes, second: Changes) -> None:
        same = (first.scores * second.scores > 0)[chosen]
        confirmed = same & (second.p_values[chosen] / 2 <= 0.05)
        shares = (f"{np.sum(each) / max(len(chosen), 1):.2f}" for each in (same, confirmed))
        print_row(finding, f"{len(chosen):,} of {len(first.scores):,}", *shares)

    both, draws = (studies[0], studies[-1]), arguments.resamples
    genes = both[0].study.values.columns.intersection(both[1].study.values.columns)
    for real in both:
        genes = groups_of(real, genes).genes
    print_heading("Finding", "Number", "The same way", "With a one-sided p ≤ 0.05")
    members = genes[: arguments.genes]
    if arguments.sets:
        (chosen,) = (each for each in read_gmt(arguments.sets) if each.name == arguments.set)
        members = genes.intersection([member.name for member in chosen.members])
    pairs = [changed_pairs(groups_of(real, members), draws, 1) for real in both]
    print_held("Changed pairs", np.flatnonzero(pairs[0].q_values <= FDR), *pairs)
    gene = arguments.gene or genes[0]
    found = [changed_partners(groups_of(r, genes), genes.get_loc(gene), draws, 1) for r in both]
    print_held(f"{gene}'s partners", np.flatnonzero(found[0].q_values <= FDR), *found)
    print_held(f"Its first {FIRST}", np.argsort(-np.abs(found[0].scores))[:FIRST], *found)


def truth(studies: list[RealStudy], arguments: Namespace) -> None:
    def pairs_in(table: pd.DataFrame, column: str) -> set[frozenset[str]]:
        return set(map(frozenset, table.loc[table[column] == 1, ["gene_a", "gene_b"]].to_numpy()))

    (real,), (blocks,) = studies, listed_studies(arguments).values()
    folder = Path(blocks["dataset"]["file"]).parent
    true = pairs_in(pd.read_csv(folder / "truth.tsv", sep="\t"), "association")
    peers = pd.read_csv(folder / "peer_calls.tsv", sep="\t")
    calls = {name: pairs_in(peers, name) for name in peers.columns[2:]}
    for name, scored in (("omegadiff", False), ("omegadiff, normal scores", True)):
        groups = groups_of(real, real.study.values.columns, scored)
        every = groups.genes.to_numpy()[np.transpose(np.triu_indices(len(groups.genes), 1))]
        passing = changed_pairs(groups, arguments.resamples, 1).q_values <= FDR
        calls[name] = set(map(frozenset, every[passing]))
    scores = {name: 2 * len(own & true) / (len(own) + len(true)) for name, own in calls.items()}
    print_heading("Program", "Pairs called", "False", "F1")
    for name in sorted(calls, key=scores.get, reverse=True):
        print_row(name, str(len(calls[name])), str(len(calls[name] - true)), f"{scores[name]:.2f}")


def speed(_: list[RealStudy], arguments: Namespace) -> None:
    x, y, *_ = scenarios.factors((300, 100), arguments.table)(np.random.default_rng(0))
    draws, own = arguments.resamples, (x[:, :PATHWAY], y[:, :PATHWAY])
    gene = seconds(lambda: changed_partners(whole_table(x, y, Design()), 0, draws, 1))
    pathway = seconds(lambda: od.precision_test(*own, resamples=draws, threads=1))
    print_heading(f"One gene against {arguments.table:,}", f"A pathway of {PATHWAY}", "Ratio")
    print_row(f"{gene:.2f} s", f"{pathway:.2f} s", f"{gene / pathway:.1f}")


def main() -> None:
    parts = {part.__name__: part for part in (null, cohorts, truth, speed)}
    parser = scenarios.repeat_arguments(__doc__)
    parser.add_argument("part", choices=parts)
    parser.add_argument("--table", type=int, default=500, help="the most genes in the table")
    parser.add_argument("--sets", type=Path, metavar="FILE", help="cohorts: a GMT file of symbols")
    parser.add_argument("--set", default="HALLMARK_ESTROGEN_RESPONSE_EARLY")
    parser.add_argument("--gene", help="cohorts: the gene whose partners are tested")
    parser.set_defaults(genes=40)
    arguments = parser.parse_args()
    with serial_blas(), warnings.catch_warnings(action="ignore", category=od.OmegadiffWarning):
        parts[arguments.part](real_studies(arguments), arguments)


if __name__ == "__main__":
    main()
