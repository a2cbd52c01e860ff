"""The simulation of Zhang et al. (2018, arXiv:1810.08880, section 5.1), with our default added."""

from collections.abc import Sequence

import numpy as np

from omegadiff._stats.arrays import Floats, square
from omegadiff._stats.design.design import Design
from omegadiff._stats.design.groups import prepare_groups
from omegadiff._stats.pathway_tests import TESTS
from omegadiff._stats.pathway_tests.multiplier import Bootstrap
from omegadiff._stats.pathway_tests.outcome import Request
from omegadiff._stats.scores.norms import Grid, adaptive_test, make_grid
from omegadiff._stats.scores.published import precision_scores, published_estimates

_HUB_SIZE = 20


def model_precision(model: int, genes: int, generator: np.random.Generator) -> Floats:
    if model == 2:
        block = np.arange(genes) // 2
        blocks = 0.5 * (block[:, None] == block) + 0.5 * np.eye(genes)
        return np.linalg.inv(_lifted(blocks)).astype(np.float64)
    linked = generator.random(genes * (genes - 1) // 2) < (0.5 if model == 1 else 0.3)
    matrix = np.eye(genes) + 0.5 * square(linked.astype(float), genes)
    if model == 3:
        for hub in range(0, genes - _HUB_SIZE + 1, _HUB_SIZE):
            spokes = slice(hub + 1, hub + _HUB_SIZE)
            matrix[hub, spokes] = matrix[spokes, hub] = 0.5
    return _lifted(matrix)


def precision_pair(
    model: int, genes: int, changed: int, r: float, generator: np.random.Generator
) -> tuple[Floats, Floats]:
    """The second matrix has r added to `changed` entries, half of them above the diagonal."""
    base = model_precision(model, genes, generator)
    if r == 0:
        return base, base
    chosen = generator.permutation(genes * (genes - 1) // 2) < changed // 2
    moved = base + r * square(chosen.astype(float), genes)
    # The paper adds this to both groups, even where `moved` is positive definite already.
    lift = _lift(moved) * np.eye(genes)
    return base + lift, moved + lift


def signal_grid(model: int, changed: int, samples: int, steps: int) -> list[float]:
    """Values of r up to where the best of the paper's tests nearly always rejects, at 100 genes."""
    top = 0.82 * changed**-0.32 * (200 / samples) ** 0.5 * (2 if model == 2 else 1)
    step = float(f"{top / steps:.2g}")
    return [round(step * count, 10) for count in range(1, steps + 1)]


def gaussian_samples(precision: Floats, samples: int, generator: np.random.Generator) -> Floats:
    noise = generator.standard_normal((len(precision), samples))
    return np.linalg.solve(np.linalg.cholesky(precision).T, noise).T


def simulated_pvalues(
    x: Floats, y: Floats, s0: Sequence[int], request: Request
) -> dict[str, float]:
    """The paper's tests see the values as drawn; the default standardizes them."""
    as_drawn = prepare_groups(x, y, Design(standardize=False))
    estimates = published_estimates(as_drawn, request.kappa)
    grid = make_grid(s0, request.p, x.shape[1])
    observed = grid.norms(np.abs(precision_scores(*estimates))[None])
    drawn = Bootstrap(estimates, grid).norms(range(request.resamples), request.seed, threads=1)
    norms = np.concatenate([observed, drawn])
    pvalues = {"max": TESTS["max"].run(as_drawn, request).pvalue}
    for count in s0:
        row = grid.s0.index(min(count, grid.s0[-1]))
        alone = Grid((grid.s0[row],), grid.p)
        pvalues[f"s0={count}"] = adaptive_test(alone, norms[:, [row]], break_ties=False).pvalue
    return pvalues | {"default": TESTS["permutation"].run(prepare_groups(x, y), request).pvalue}


def _lift(matrix: Floats) -> float:
    return abs(float(np.linalg.eigvalsh(matrix)[0])) + 0.05


def _lifted(matrix: Floats) -> Floats:
    lift = _lift(matrix)
    return (matrix + lift * np.eye(len(matrix))) / (1 + lift)
