"""How well the core is found, and whether choosing its genes flatters their coherence.

Ten genes of a Hallmark set are given a simulated common factor in the case group, or have it in the
reference group alone and so are robbed of it. `halves` plants it in two random parts of a study's
larger group, and `contrast` in the study's real groups, where much else differs too. Without
--data, random sets of the example's probes stand in for the Hallmark sets.
"""

import argparse
import warnings
from dataclasses import replace

import numpy as np
import pandas as pd
from printing import print_heading, print_row
from studies import RealStudy, real_studies, study_arguments

from omegadiff import OmegadiffWarning
from omegadiff._analysis.contrasts import design_of, kind_of
from omegadiff._analysis.core import describe_core
from omegadiff._analysis.extracted import Pathway
from omegadiff._results.types import Core
from omegadiff._settings.pathways import PathwaySettings
from omegadiff._sources.gene_sets.gmt import read_gmt
from omegadiff._stats.core.damping import study_damping
from omegadiff._stats.threads import serial_blas
from omegadiff._study.gene_matching import PathwayGenes, match_pathways
from omegadiff._study.study import Contrast, Study

PLANTED = 10
_FEWEST_GENES = 30


def gene_sets(real: RealStudy, arguments: argparse.Namespace) -> list[PathwayGenes]:
    if arguments.data is None:
        drawn = np.random.default_rng(0).permutation(real.study.values.columns)
        return [PathwayGenes("", "", list(own), [], {}, None) for own in np.array_split(drawn, 10)]
    hallmark = read_gmt(arguments.data / "genesets" / "h.all.v7.0.symbols.gmt")
    listed = match_pathways(real.study, hallmark, PathwaySettings(gmt="hallmark"))
    return [each for each in listed if len(each.used) >= _FEWEST_GENES]


def halves(study: Study, size: int, generator: np.random.Generator) -> Study:
    larger = max(study.reference, study.case, key=len)
    size = min(size, len(larger) // 2)
    values = larger.iloc[generator.permutation(len(larger))[: 2 * size]]
    return replace(study, values=values, contrast=Contrast(("one", "other"), (size, size)))


def with_factor(
    study: Study, genes: list[str], group: int, share: float, generator: np.random.Generator
) -> Study:
    """The factor makes up `share` of each gene's variance, and leaves its mean and spread alone."""
    values, own = study.values.copy(), study.contrast.split(study.values[genes])[group]
    factor = generator.normal(size=(len(own), 1)) * own.std().to_numpy()
    mixed = np.sqrt(1 - share) * (own - own.mean()) + np.sqrt(share) * factor
    values.loc[own.index, genes] = (own.mean() + mixed).astype(own.dtypes)
    return replace(study, values=values)


def core_of(study: Study, genes: PathwayGenes, seed: int) -> Core:
    design = design_of(study.contrast)
    pathway = Pathway(0, genes, study.values[genes.used], study.contrast, design, study.levels)
    damping = study_damping(kind_of(study.contrast).all_genes(study.values, design)[0])
    return describe_core(pathway, pathway.groups(), damping, seed)


def measure(real: RealStudy, arguments: argparse.Namespace) -> None:
    generator, sets = np.random.default_rng(1), gene_sets(real, arguments)
    planted, null = [], []
    for run in range(arguments.runs):
        study, genes = real.study, sets[generator.integers(len(sets))]
        if arguments.where == "halves":
            study = halves(study, arguments.size, generator)
            core = core_of(study, genes, run)
            gaps = np.abs(np.diff([core.measured, core.coherence]).ravel())
            null.append([*gaps, core.confirmed])
        ten, group = generator.permutation(genes.used)[:PLANTED].tolist(), run % 2
        core = core_of(with_factor(study, ten, group, arguments.share, generator), genes, run)
        f1 = 2 * len(set(core.genes) & set(ten)) / (len(core.genes) + PLANTED)
        planted.append([f1, core.change == ("looser", "tighter")[group], len(core.genes)])
    means = pd.DataFrame(planted).mean().tolist() + pd.DataFrame(null).mean().tolist()
    print_row(real.name, "{} and {}".format(*study.contrast.sizes), *map("{:.3g}".format, means))


def main() -> None:
    parser = study_arguments(__doc__)
    parser.add_argument("where", choices=["halves", "contrast"])
    parser.add_argument("--size", type=int, default=60, help="the most samples in a half")
    parser.add_argument("--share", type=float, default=0.5, help="of the ten genes' variance")
    parser.add_argument("--runs", type=int, default=60)
    arguments = parser.parse_args()
    titles = ["Study", "Samples", "F1", "Direction right", "Genes"]
    if arguments.where == "halves":
        titles += ["Null: plain gap", "Null: reported gap", "Null: confirmed"]
    print_heading(*titles)
    with serial_blas(), warnings.catch_warnings(action="ignore", category=OmegadiffWarning):
        for real in real_studies(arguments):
            measure(real, arguments)


if __name__ == "__main__":
    main()
