"""The false findings and the power of the tests of gene pairs and of genes, at a rate of 0.1.

    python benchmarks/edges.py planted --data FOLDER --only contrasts

null:    how often any pair, direct pair or gene is called in random splits of one real group.
planted: Gaussian samples from a real group's precision matrix, with 15 pairs changed.
direct:  a simulated chain with 10 links changed, under a common factor that doubles; and a real
         group's precision matrix with 10 links changed, whose first factor grows 4 or 16 times.
hubs:    one real group in halves; in one half, 3 genes are each shuffled over the samples.
"""

import warnings
from argparse import Namespace
from collections.abc import Iterator

import graphs
import numpy as np
import scenarios
from nulls import real_splits
from printing import print_heading, print_row
from scenarios import Named, Sample, Scenario, repeats
from sklearn.covariance import ledoit_wolf
from studies import RealStudy, real_studies

import omegadiff as od
from omegadiff._stats.arrays import square, upper
from omegadiff._stats.simulation import gaussian_samples
from omegadiff._stats.threads import serial_blas

CHANGED_PAIRS, CHANGE, HUBS = 15, 0.3, 3


def with_changed_links(
    base: np.ndarray, links: int, sizes: tuple[int, int], generator: np.random.Generator
) -> Sample:
    """Gaussian samples from the precision matrix `base`, with pairs changed that share no gene."""
    a, b = generator.permutation(len(base))[: 2 * links].reshape(2, -1)
    change = np.zeros_like(base)
    change[a, b] = CHANGE * generator.choice([-1, 1], len(a)) * np.sqrt(base[a, a] * base[b, b])
    change += change.T
    # Both groups are lifted alike, so that only the chosen entries differ.
    lift = np.diag(np.abs(change).sum(axis=1))
    x, y = map(gaussian_samples, (base + lift, base + lift + change), sizes, [generator] * 2)
    return Sample(x, y, changed=upper(change) != 0)


def on_real_base(real: RealStudy, genes: int, sizes: tuple[int, int]) -> Scenario:
    def draw(generator: np.random.Generator) -> Sample:
        rows = real.random_set(genes, generator).x
        base = np.linalg.inv(ledoit_wolf((rows - rows.mean(axis=0)) / rows.std(axis=0))[0])
        return with_changed_links(base, CHANGED_PAIRS, sizes, generator)

    return draw


def doubled_factor(genes: int, size: int, driven: float) -> Scenario:
    """The factor drives the share `driven` of the genes, and is twice as strong in y."""

    def draw(generator: np.random.Generator) -> Sample:
        *groups, changed = graphs.simulate("banded", genes, (size, size), 10, generator)
        loadings = generator.uniform(0.4, 0.9, genes) * (np.arange(genes) < driven * genes)
        for rows, strength in zip(groups, (1, 2), strict=True):
            rows += strength * generator.normal(size=(size, 1)) * loadings
        return Sample(*groups, changed=upper(changed))

    return draw


def stronger_factor(real: RealStudy, genes: int, size: int, times: int) -> Scenario:
    """The real correlations are shrunk by a fifth. In y, their first factor's variance grows."""

    def draw(generator: np.random.Generator) -> Sample:
        plain = np.corrcoef(real.random_set(genes, generator).x.T)
        base = np.linalg.inv(0.8 * plain + 0.2 * np.eye(len(plain)))
        x, y, _, changed = with_changed_links(base, 10, (size, size), generator)
        variances, factors = np.linalg.eigh(plain)
        more = generator.normal(0, np.sqrt((times - 1) * variances[-1]), size)
        return Sample(x, y + np.outer(more, factors[:, -1]), changed=changed)

    return draw


def with_hubs(real: RealStudy, genes: int) -> Scenario:
    """The hubs are the genes that correlate most with the others, and come first."""

    def draw(generator: np.random.Generator) -> Sample:
        whole = real.random_set(genes, generator)
        order = np.argsort(-np.sum(np.corrcoef(whole.x.T) ** 2, axis=0))
        half = min(len(whole.x) // 2, 60)
        x, y = (whole.x[rows][:, order] for rows in whole.parts(0, [half, half], generator))
        y[:, :HUBS] = generator.permuted(y[:, :HUBS], axis=0)
        return Sample(x, y)

    return draw


def calls(
    samples: Iterator[Sample], arguments: Namespace
) -> Iterator[tuple[Sample, np.ndarray, np.ndarray, np.ndarray]]:
    """Each data set, with whether each pair is called, whether it is direct, and each gene."""
    for seed, sample in enumerate(samples):
        options = {"method": arguments.method, "resamples": arguments.resamples, "seed": seed}
        test = od.edge_test(sample.x, sample.y, **options, **sample.options)
        pairs = test.edges.sort_values(["gene_a", "gene_b"])[["significant", "direct"]]
        genes = test.genes.sort_values("gene")["significant"]
        yield sample, *pairs.to_numpy().T, genes.to_numpy()


def errors(called: np.ndarray, changed: np.ndarray) -> tuple[float, float]:
    """The share of the calls that are false, and of the changes that are found."""
    return (called & ~changed).sum() / max(called.sum(), 1), called[changed].mean()


def null(studies: list[RealStudy], arguments: Namespace) -> None:
    print_heading("Data", "Any pair", "Any direct pair", "Any gene")
    genes = arguments.genes
    simulated = [*scenarios.heavy_tails(genes), *scenarios.adjusted(genes)]
    for name, samples in repeats(iter([*real_splits(studies, genes), *simulated]), arguments):
        found = [[each.any() for each in called] for _, *called in calls(samples, arguments)]
        print_row(name, *(f"{share:.3f}" for share in np.mean(found, axis=0)))


def planted(studies: list[RealStudy], arguments: Namespace) -> None:
    def named() -> Named:
        for sizes in ((150, 150), (240, 60)):
            for real in studies:
                name = "{}, {} and {}".format(real.study.contrast.labels[0], *sizes)
                yield name, on_real_base(real, arguments.genes, sizes)
            yield "simulated chain, {} and {}".format(*sizes), scenarios.planted(sizes)

    print_heading("Base", "Pairs: false", "found", "Genes: false", "found")
    for name, samples in repeats(named(), arguments):
        rates = [
            (*errors(pairs, s.changed), *errors(genes, square(s.changed, len(genes)).any(axis=1)))
            for s, pairs, _, genes in calls(samples, arguments)
        ]
        print_row(name, *(f"{rate:.3f}" for rate in np.mean(rates, axis=0)))


def direct(studies: list[RealStudy], arguments: Namespace) -> None:
    named = [
        (f"{size} a group, factor on {driven:.0%}", doubled_factor(arguments.genes, size, driven))
        for size in (150, 60)
        for driven in (1, 0.5)
    ]
    named += [
        (
            f"{real.name}, {size} a group, x{times}",
            stronger_factor(real, arguments.genes, size, times),
        )
        for real in studies
        for times in (4, 16)
        for size in (150, 300)
    ]
    print_heading("Data", "Direct: false", "found", "Edge test: false", "found")
    for name, samples in repeats(iter(named), arguments):
        rates = [
            (*errors(directly, s.changed), *errors(pairs, s.changed))
            for s, pairs, directly, _ in calls(samples, arguments)
        ]
        print_row(name, *(f"{rate:.3f}" for rate in np.mean(rates, axis=0)))


def hubs(studies: list[RealStudy], arguments: Namespace) -> None:
    print_heading("Group", "Hubs that the gene test finds", "Hubs with a significant pair")
    named = ((real.study.contrast.labels[0], with_hubs(real, arguments.genes)) for real in studies)
    for name, samples in repeats(named, arguments):
        found = [
            (genes[:HUBS].mean(), square(pairs, len(genes))[:HUBS].any(axis=1).mean())
            for _, pairs, _, genes in calls(samples, arguments)
        ]
        print_row(name, *(f"{share:.2f}" for share in np.mean(found, axis=0)))


def main() -> None:
    parts = {part.__name__: part for part in (null, planted, direct, hubs)}
    parser = scenarios.repeat_arguments(__doc__)
    parser.add_argument("part", choices=parts)
    parser.add_argument("--method", default="permutation")
    parser.set_defaults(genes=60, splits=200, resamples=99)
    arguments = parser.parse_args()
    with serial_blas(), warnings.catch_warnings(action="ignore", category=od.OmegadiffWarning):
        parts[arguments.part](real_studies(arguments), arguments)


if __name__ == "__main__":
    main()
