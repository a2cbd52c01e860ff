"""The differential network's CPU time on one thread, beside scikit-learn and other programs.

    python benchmarks/network_speed.py --dpm "Rscript my_dpm.R" --diffnet "Rscript my_diffnet.R"

Another program's command is run with a folder as its last argument. There it finds x.csv and y.csv
(no header) and penalties.csv (falling, on omegadiff's scale). It fits correlation matrices at each
penalty, and writes delta.csv (x minus y, at the last penalty) and seconds.csv (its own CPU time).
"""

import multiprocessing
import resource
import time
import warnings

import graphs
import numpy as np
import scenarios
from timing import nodewise_fit, other_program, seconds

from omegadiff import differential_network
from omegadiff._stats.network.path import fit_each
from omegadiff._stats.network.problem import Problem
from omegadiff._stats.network.walker import Walker
from omegadiff._stats.threads import serial_blas


def simulated(genes: int, kind: str = "banded") -> tuple[np.ndarray, np.ndarray]:
    return graphs.simulate(kind, genes, (97, 90), 15, np.random.default_rng(genes))[:2]


def beside_scikit_learn(name: str, x: np.ndarray, y: np.ndarray) -> None:
    edges = differential_network(x, y, subsamples=0).path.edges.iloc[-1]
    ours = seconds(lambda: differential_network(x, y, subsamples=0))
    theirs = seconds(lambda: nodewise_fit(x, y))
    print(
        f"{name}, {x.shape[1]} genes, {len(x)} and {len(y)} samples: dantzig to {edges} edges "
        f"{ours:.2f} s, nodewise fit {theirs:.2f} s, ratio {ours / theirs:.2f}"
    )


def beside_program(method: str, genes: int, depth: float, commands: list[str]) -> None:
    """Ten penalties down to `depth` times the largest."""
    x, y = simulated(genes)

    def problem() -> Problem:
        return Problem(np.corrcoef(x.T), np.corrcoef(y.T))

    penalties = problem().largest_penalty * np.geomspace(1, depth, 10)
    ours = seconds(lambda: fit_each(Walker(problem(), method), penalties, genes**2))
    exact = differential_network(x, y, method=method, penalty=penalties[-1], subsamples=0)
    print(f"{method}, {genes} genes, to {depth} ({len(exact.edges)} edges): {ours:.3f} s")
    for command in commands:
        with other_program(command, x=x, y=y, penalties=penalties) as (theirs, folder):
            error = np.abs(np.loadtxt(folder / "delta.csv", delimiter=",") - exact.delta)
        worst = error.max(axis=None)
        print(f"  {command}: {theirs:.2f} s, {theirs / ours:.1f} times ours, off by {worst:.1g}")


def whole_network(name: str, x: np.ndarray, y: np.ndarray) -> None:
    """Run in a process of its own, so that the peak memory is this network's."""
    warnings.simplefilter("ignore")
    differential_network(*simulated(30), subsamples=0)
    start = time.process_time()
    edges = len(differential_network(x, y).edges)
    spent = time.process_time() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024  # kibibytes on Linux
    print(
        f"default network, {name}, {x.shape[1]} genes: {edges} edges, {spent:.1f} s, {peak:.0f} MB"
    )


def main() -> None:
    parser = scenarios.study_arguments(__doc__)
    parser.set_defaults(genes=500)
    for program in ("dpm", "diffnet"):
        parser.add_argument(f"--{program}", action="append", default=[], metavar="COMMAND")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    genes = arguments.genes
    studies = {" and ".join(s): list(s.values()) for s in scenarios.read_studies(arguments)}
    with serial_blas():
        for kind in ("banded", "factors"):
            beside_scikit_learn(f"simulated {kind}", *simulated(min(genes, 188), kind))
        for name, (x, y) in studies.items():
            beside_scikit_learn(name, x[:, :188], y[:, :188])
        for depth in (0.3, 0.04):
            beside_program("dantzig", min(genes, 30), depth, arguments.dpm)
        beside_program("dtrace", min(genes, 150), 0.3, arguments.diffnet)

    # The worst case: so much differs that every subsample is walked to max_edges.
    x, y = next(iter(studies.values()))
    flipped = x * np.random.default_rng(0).choice([-1, 1], x.shape[1])
    cases = {"simulated": simulated(genes), **studies, "half the genes flipped": (x, flipped)}
    for name, groups in cases.items():
        process = multiprocessing.get_context("spawn").Process(
            target=whole_network, args=(name, *groups)
        )
        process.start()
        process.join()


if __name__ == "__main__":
    main()
