"""How well each rule for the penalty recovers a differential network.

    python benchmarks/recovery.py planted
    python benchmarks/recovery.py null --data FOLDER --only contrasts

planted: mean F1 for the changed edges of simulated graphs. default: the same for the default rule
alone, which is quick enough for many draws. null: the default network's size where nothing
differs, in simulated data and in random splits of each real group.
"""

import warnings
import zlib
from argparse import Namespace
from collections.abc import Iterator

import graphs
import numpy as np
import pandas as pd
import scenarios

from omegadiff import differential_network
from omegadiff._stats.design.groups import prepare_groups
from omegadiff._stats.network.path import searched_path
from omegadiff._stats.network.problem import Problem
from omegadiff._stats.network.selection import LOSSES
from omegadiff._stats.threads import serial_blas

# The path is cut well beyond the true size, to save time; only rules that run to its end notice.
SETTINGS = {"max_edges": 100, "subsamples": 0}
# Kind of graph, genes, samples in each group, changed edges.
MODELS = [
    *((kind, 60, 150, 15) for kind in graphs.KINDS),
    *((kind, 150, 120, 15) for kind in graphs.KINDS),
    ("banded", 120, 150, 50),
    ("banded", 60, 400, 15),
]


def generators(name: str, count: int) -> Iterator[np.random.Generator]:
    return (np.random.default_rng([zlib.crc32(name.encode()), draw]) for draw in range(count))


def f1(delta: np.ndarray, changed: np.ndarray) -> float:
    found = np.triu(delta, 1) != 0
    return 2 * (found & changed).sum() / (found.sum() + changed.sum())


def default_rule(data: graphs.Simulated) -> dict[str, float]:
    scores = {}
    for method in ("dantzig", "dtrace"):
        network = differential_network(data.x, data.y, method=method, **SETTINGS)
        scores[method] = f1(network.delta.to_numpy(), data.changed)
    return scores


def every_rule(data: graphs.Simulated) -> dict[str, float]:
    groups = prepare_groups(data.x, data.y)
    problem = Problem(groups.covariance(groups.x), groups.covariance(groups.y))
    fits = searched_path(problem, "dantzig", SETTINGS["max_edges"]).fits
    along = [f1(problem.delta(fit.solution), data.changed) for fit in fits]
    table = differential_network(data.x, data.y, selection="cv", **SETTINGS).path
    criteria = [*(f"{rule}_{loss}" for rule in ("bic", "aic") for loss in LOSSES), "cv"]
    return {
        "permutation": default_rule(data)["dantzig"],
        **{name: along[table[name].idxmin()] for name in criteria},
        "best in hindsight": max(along),
    }


def planted(arguments: Namespace) -> None:
    score = every_rule if arguments.what == "planted" else default_rule
    means, errors = {}, {}
    for kind, genes, samples, changes in MODELS[: arguments.models]:
        name = f"{kind} d={genes} n={samples} k={changes}"
        scores = pd.DataFrame(
            score(graphs.simulate(kind, genes, (samples, samples), changes, generator))
            for generator in generators(name, arguments.draws)
        )
        means[name], errors[name] = scores.mean(), scores.sem()
    table = pd.DataFrame(means).T
    table.loc["mean"] = table.mean()
    print(table.round(3).to_string())
    print(f"Standard errors are at most {pd.DataFrame(errors).max(axis=None):.3f}.")


def null(arguments: Namespace) -> None:
    simulated = [
        (f"simulated {kind}", lambda g, kind=kind: graphs.simulate(kind, 60, (150, 150), 0, g))
        for kind in graphs.KINDS
    ]
    real = scenarios.real_splits(scenarios.read_studies(arguments), rescaled_too=False)
    for name, draw in [*simulated, *real]:
        sizes = []
        for generator in generators(name, arguments.draws):
            x, y, *_ = draw(generator)
            sizes.append(len(differential_network(x, y, max_edges=40, subsamples=0).edges))
        median, high = np.quantile(sizes, [0.5, 0.9], method="higher")
        share = np.mean(np.array(sizes) <= 1)
        print(f"{name:32} median {median} edges, 90th centile {high}, at most one in {share:.2f}")


def main() -> None:
    parser = scenarios.study_arguments(__doc__)
    parser.add_argument("what", choices=["planted", "default", "null"])
    parser.add_argument("--draws", type=int, default=20, help="data sets a row")
    parser.add_argument("--models", type=int, help="run only the first few simulated models")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")  # several rules always end on the path's end
    with serial_blas():
        (null if arguments.what == "null" else planted)(arguments)


if __name__ == "__main__":
    main()
