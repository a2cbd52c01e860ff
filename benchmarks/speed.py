"""The permutation engine's speed and memory, beside scikit-learn, its floor and other programs.

    python benchmarks/speed.py engine
    python benchmarks/speed.py sizes
    python benchmarks/speed.py others --global-test "Rscript nct.R" --edge-test "Rscript fdr.R"

Simulated data has 97 and 90 samples, and 8 common factors. Another program's command is run
with a folder as its last argument. There it finds x.csv and y.csv (no header), and writes
seconds.csv (its own CPU time). A global test should make 100 permutations.
"""

import multiprocessing
import resource
import time
from functools import partial

import numpy as np
import scenarios
from timing import nodewise_fit, other_program, seconds

import omegadiff as od
from omegadiff._stats.threads import serial_blas

DRAWS = 999


def simulated(genes: int) -> tuple[np.ndarray, np.ndarray]:
    return scenarios.factors((97, 90), genes)(np.random.default_rng(genes))[:2]


def engine(x: np.ndarray, y: np.ndarray) -> None:
    pooled, generator = np.vstack([x, y]), np.random.default_rng(0)
    single = [np.ascontiguousarray(rows.T, np.float32) for rows in (x, y)]

    def refits() -> None:
        for _ in range(5):
            nodewise_fit(*np.split(generator.permutation(pooled), [len(x)]))

    def products() -> None:
        for _ in range(DRAWS):
            for rows in single:  # the two correlation matrices
                rows @ rows.T

    one, two = (
        seconds(partial(od.precision_test, x, y, threads=n), 7, time.perf_counter) for n in (1, 2)
    )
    theirs, floor = seconds(refits, 5, time.perf_counter) / 5 * DRAWS, seconds(products)
    print(f"{x.shape[1]} genes, {len(x)} and {len(y)} samples, {DRAWS} permutations")
    print(f"  scikit-learn's Lasso, scaled up from 5: {theirs:.0f} s")
    print(f"  one thread: {one:.2f} s, {theirs / one:.0f} times quicker")
    print(f"  two threads: {two:.2f} s, {one / two:.2f} times that")
    print(f"  the matrix products alone: {floor:.2f} s; a draw costs {one / floor:.1f} times those")


def one_size(genes: int) -> None:
    """Run in a process of its own, so that the peak memory is this size's."""
    x, y = simulated(genes)
    cells = []
    bootstrap = partial(od.precision_test, calibration="multiplier")
    for test in (od.precision_test, od.edge_test, bootstrap):
        test(*simulated(100), resamples=1)
        cells.append(seconds(partial(test, x, y, resamples=DRAWS), 3 if genes < 500 else 1))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024  # kibibytes on Linux
    print(f"| {genes:,} |", *(f"{cell:.3g} |" for cell in cells), f"{peak:.0f} MB |")


def sizes() -> None:
    print("| Genes | Test | Edge test | Bootstrap | Peak memory |")
    print("|---|---|---|---|---|", flush=True)
    for genes in (100, 188, 500, 1000):
        process = multiprocessing.get_context("spawn").Process(target=one_size, args=(genes,))
        process.start()
        process.join()


def beside(command: str, genes: int, ours: list[partial]) -> None:
    x, y = simulated(genes)
    with other_program(command, x=x, y=y) as (theirs, _):
        print(f"{command}, {genes} genes: {theirs:.1f} s")
    for test in ours:
        spent = seconds(partial(test, x, y))
        print(f"  {test.func.__name__} {test.keywords}: {spent:.3f} s, ratio {theirs / spent:.1f}")


def others(global_test: str | None, edge_test: str | None) -> None:
    if global_test:
        beside(global_test, 60, [partial(od.precision_test, resamples=100)])
    if edge_test:
        beside(edge_test, 150, [partial(od.edge_test, method=m) for m in ("xia", "permutation")])


def main() -> None:
    parser = scenarios.study_arguments(__doc__)
    parser.set_defaults(genes=188)
    parser.add_argument("part", choices=["engine", "sizes", "others"])
    parser.add_argument("--global-test", metavar="COMMAND")
    parser.add_argument("--edge-test", metavar="COMMAND")
    arguments = parser.parse_args()
    with serial_blas():
        if arguments.part == "engine":
            engine(*simulated(arguments.genes))
            for study in scenarios.read_studies(arguments):
                engine(*study.values())
        elif arguments.part == "sizes":
            sizes()
        else:
            others(arguments.global_test, arguments.edge_test)


if __name__ == "__main__":
    main()
