"""The scores W of the permutation tests.

Each entry's variance is a mixture of normal theory's and that of the residuals' products. The
latter keeps heavy tails in one group from passing for a difference. Unlike the published variance,
neither depends on the order of the genes.
"""

import numpy as np

from omegadiff._stats.arrays import Floats
from omegadiff._stats.jit import subroutine
from omegadiff._stats.refit.blas import row_products
from omegadiff._stats.refit.workspace import Group, Pooled, Regressions, Scratch


@subroutine
def add_group(
    pooled: Pooled,
    index: int,
    samples: int,
    effective: int,
    group: Group,
    fits: Regressions,
    scratch: Scratch,
    scores: Floats,
) -> None:
    """The first group leaves its entries and their variances; the second turns them into W."""
    genes, width = group.values.shape
    real, normal_share = group.values.dtype.type, pooled.normal_share
    squares, noise, variances = scratch.by_sample, scratch.by_gene, scratch.pair_variance
    weight, normal = scratch.vectors[0], scratch.vectors[1]
    empirical = real(np.sqrt((1 - normal_share) * samples / effective))
    for i in range(genes):
        spread = 1.0 if pooled.standardize else group.length[i] / np.sqrt(samples)
        weight[i] = 1 / (fits.variance[i] * spread)
        normal[i] = fits.variance[i] * np.sqrt(normal_share / effective)
    if normal_share < 1:
        for i in range(genes):
            for k in range(width):
                squares[i, k] = empirical * fits.residuals[i, k] * fits.residuals[i, k]
    row_products(squares, min(samples, width) if normal_share < 1 else 0, noise, scratch)

    start = 0
    for i in range(genes - 1):
        own, usual = weight[i], normal[i]
        for step in range(genes - 1 - i):
            # Unsigned indices need no test for wrap-around, so the loop vectorizes.
            j, pair = np.uint64(i + 1 + step), np.uint64(start + step)
            both = own * weight[j]
            entry = -both * fits.covariance[i, j]
            variance = both * both * (noise[i, j] + usual * normal[j])
            if index == 0:
                scores[pair], variances[pair] = entry, variance
            else:
                scores[pair] = (real(scores[pair]) - entry) / np.sqrt(variances[pair] + variance)
        start += genes - 1 - i
