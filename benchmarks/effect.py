"""Is the effect about 0 where nothing differs, and free of the numbers of samples and genes?

    python benchmarks/effect.py --sets 200

Each figure is a mean over random sets of a real study's genes. The groups must be unpaired.
"""

import warnings

import numpy as np
import pandas as pd
from studies import real_studies, study_arguments

from omegadiff import OmegadiffWarning
from omegadiff._stats.design.groups import prepare_groups
from omegadiff._stats.effect import effect, effect_interval


def one_set(x: np.ndarray, y: np.ndarray, seed: int) -> dict[str, float]:
    def of(first: np.ndarray, second: np.ndarray) -> float:
        return effect(prepare_groups(first, second), seed)

    few = x.shape[1] // 4
    halves = np.array_split(max(x, y, key=len), 2)
    lower, upper = effect_interval(prepare_groups(*halves), seed)
    return {
        "the real groups": of(x, y),
        "a quarter of the genes": of(x[:, :few], y[:, :few]),
        "half of the samples": of(x[::2], y[::2]),
        "halves of one group": of(*halves),
        "their interval holds 0": lower <= 0 <= upper,
    }


def main() -> None:
    parser = study_arguments(__doc__)
    parser.add_argument("--sets", type=int, default=200)
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", OmegadiffWarning)
    generator = np.random.default_rng(1)
    for study in real_studies(arguments):
        rows = []
        for seed in range(arguments.sets):
            drawn = study.random_set(arguments.genes, generator)
            rows.append(one_set(*map(generator.permutation, (drawn.x, drawn.y)), seed))
        print(f"{study.name}\n{pd.DataFrame(rows).agg(['mean', 'sem']).T.round(4)}", flush=True)


if __name__ == "__main__":
    main()
