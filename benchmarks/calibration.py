"""Error rates and power of the tests, on random splits of real groups and on simulated data.

    python benchmarks/calibration.py size --study table.tsv samples.tsv group control treated

size: how often each test rejects at 0.05 where nothing differs. power: the same where something
does (a study's first 70 genes). edges: how often data with no difference has any edge at FDR 0.1,
and the false discovery rate and power with planted edges.
"""

import warnings
from argparse import Namespace
from itertools import chain

import numpy as np
import scenarios
from scenarios import Named, Sample, rate, repeats

import omegadiff as od
from omegadiff._stats.threads import serial_blas


def rejections(named: Named, arguments: Namespace) -> None:
    print("| Data | Max test | Paper's bootstrap | Default |\n|---|---|---|---|")
    for name, samples in repeats(named, arguments):
        pvalues = []
        for seed, (x, y, options, _) in enumerate(samples):
            unpaired = {key: value for key, value in options.items() if key != "paired"}
            drawing = {"resamples": arguments.resamples, "seed": seed, **options}
            tests = (
                od.max_test(x, y, **unpaired),
                od.precision_test(x, y, calibration="multiplier", **drawing),
                od.precision_test(x, y, **drawing),
            )
            pvalues.append([test.pvalue for test in tests])
        print(f"| {name} |", *(f"{rate(p <= 0.05)} |" for p in np.transpose(pvalues)), flush=True)


def called(sample: Sample, method: str, resamples: int, seed: int) -> np.ndarray:
    x, y, options, _ = sample
    test = od.edge_test(x, y, method=method, resamples=resamples, seed=seed, **options)
    return test.edges.sort_values(["gene_a", "gene_b"])["significant"].to_numpy()


def edges(studies: list[scenarios.Study], arguments: Namespace) -> None:
    print("| Data | Splits with an edge |\n|---|---|")
    real = scenarios.real_splits(studies, rescaled_too=False)
    nulls = chain(real, scenarios.heavy_tails(), scenarios.adjusted())
    for name, samples in repeats(nulls, arguments):
        found = [
            called(sample, arguments.method, arguments.resamples, seed).any()
            for seed, sample in enumerate(samples)
        ]
        print(f"| {name} | {rate(found)} |", flush=True)
    print("\n| Data | False discovery rate | Power |\n|---|---|---|")
    sizes = ((150, 150), (240, 60), (80, 80))
    planted = ((f"simulated chain, {a} and {b}", scenarios.planted((a, b))) for a, b in sizes)
    for name, samples in repeats(planted, arguments):
        shares = []
        for seed, sample in enumerate(samples):
            calls = called(sample, arguments.method, arguments.resamples, seed)
            false = (calls & ~sample.changed).sum() / max(calls.sum(), 1)
            shares.append([false, calls[sample.changed].mean()])
        margins = 1.96 * np.std(shares, axis=0) / np.sqrt(len(shares))
        cells = (f"{m:.3f} ± {e:.3f} |" for m, e in zip(np.mean(shares, 0), margins, strict=True))
        print(f"| {name} |", *cells, flush=True)


def main() -> None:
    parser = scenarios.repeat_arguments(__doc__)
    parser.add_argument("part", choices=["size", "power", "edges"])
    parser.add_argument("--method", default="permutation", help="the edge rule")
    arguments = parser.parse_args()
    studies = scenarios.read_studies(arguments)
    warnings.simplefilter("ignore", od.OmegadiffWarning)
    with serial_blas():
        if arguments.part == "size":
            real = scenarios.real_splits(studies, rescaled_too=True)
            rejections(chain(scenarios.simulated_nulls(), real), arguments)
        elif arguments.part == "power":
            rejections(scenarios.differences(studies), arguments)
        else:
            edges(studies, arguments)


if __name__ == "__main__":
    main()
