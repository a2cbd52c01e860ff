"""Why the default test is as it is: its size and power beside those of its nearest variants.

Each variant changes one thing. All see the same data and the same permutations.
"""

import warnings
from dataclasses import replace

import numpy as np
import scenarios
from scenarios import Sample, repeats

from omegadiff import OmegadiffWarning
from omegadiff._stats.design.groups import prepare_groups
from omegadiff._stats.refit import NORMAL_SHARE, Pool
from omegadiff._stats.scores.norms import S0, P, adaptive_test, make_grid
from omegadiff._stats.threads import serial_blas

VARIANTS = {
    "Default": {},
    "Not scaled before pooling": {"scaled": False},
    "Normal-theory variance": {"normal_share": 1.0},
    "Empirical variance alone": {"normal_share": 0.0},
    "κ = 1": {"kappa": 1.0},
    "Normal scores": {"normal_scores": True},
}


def pvalue(
    sample: Sample,
    resamples: int,
    seed: int,
    scaled: bool = True,
    normal_share: float = NORMAL_SHARE,
    kappa: float = 2.0,
    normal_scores: bool = False,
) -> float:
    options = sample.options | {"standardize": scaled, "normal_scores": normal_scores}
    groups = replace(prepare_groups(sample.x, sample.y, **options), standardize=True)
    real, dealt = (Pool(rows, normal_share=normal_share) for rows in (groups, groups.to_relabel()))
    orders = groups.orders(seed, range(resamples))
    scores = np.vstack([real.scores(real.real_order, [kappa])[0], dealt.scores(orders, [kappa])[0]])
    grid = make_grid(S0, P, len(groups.genes))
    return adaptive_test(grid, grid.norms(np.abs(scores)), break_ties=True).pvalue


def main() -> None:
    arguments = scenarios.repeat_arguments(__doc__).parse_args()
    studies = scenarios.read_studies(arguments)
    warnings.simplefilter("ignore", OmegadiffWarning)
    nulls = [*scenarios.simulated_nulls(), *scenarios.real_splits(studies, rescaled_too=True)]
    named = [(f"size: {name}", scenario) for name, scenario in nulls]
    named += [(f"power: {name}", scenario) for name, scenario in scenarios.differences(studies)]
    print("| Data |", *(f"{name} |" for name in VARIANTS), "\n|---" + "|---" * len(VARIANTS) + "|")
    with serial_blas():
        for name, samples in repeats(iter(named), arguments):
            pvalues = [
                [
                    pvalue(sample, arguments.resamples, seed, **change)
                    for change in VARIANTS.values()
                ]
                for seed, sample in enumerate(samples)
            ]
            rates = (np.array(pvalues) <= 0.05).mean(axis=0)
            print(f"| {name} |", *(f"{rate:.3f} |" for rate in rates), flush=True)


if __name__ == "__main__":
    main()
