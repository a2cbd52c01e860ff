"""How much two groups' correlations differ.

The effect is the mean, over all pairs of genes, of the squared difference between the groups'
correlations, less what relabelled groups give. Being a mean, it does not grow with the genes; and
with chance's share taken off, it does not shrink with the samples.
"""

import numpy as np

from omegadiff._stats.arrays import Floats, unit_columns
from omegadiff._stats.design.groups import Groups
from omegadiff._stats.threads import serial_blas

DRAWS = 24  # their own noise adds 2% to the effect's standard error where nothing differs
_MOST_BLOCKS = 40  # that the jackknife leaves out of a group, one at a time


def effect(groups: Groups, seed: int) -> float:
    return float(effect_by_gene(groups, seed).mean())


def effect_by_gene(groups: Groups, seed: int) -> Floats:
    """The effect over each gene's own pairs. Their mean is the pathway's effect."""
    with serial_blas():
        return np.asarray(_distances(groups.x, groups.y) - _by_chance(groups, seed).mean(axis=0))


def gene_shares(by_gene: Floats) -> Floats:
    """Each gene's part in the effect. A gene that changes no more than by chance has none."""
    parts = np.maximum(by_gene, 0)
    return parts / parts.sum() if parts.any() else np.full(len(parts), 1 / len(parts))


def clear_effect(groups: Groups, seed: int) -> float:
    """The effect, or 0 if any relabelling gives as much."""
    with serial_blas():
        observed, chance = _distances(groups.x, groups.y).mean(), _by_chance(groups, seed).mean(1)
    return float(observed - chance.mean()) if observed > chance.max() else 0.0


def effect_interval(groups: Groups, seed: int) -> tuple[float, float]:
    """A 95% interval, by a jackknife that leaves out whole pairs or units."""
    from scipy.special import stdtrit  # slow to import

    with serial_blas():
        chance = _by_chance(groups, seed).mean(axis=1)
        centre = _distances(groups.x, groups.y).mean() - chance.mean()
        strata = _left_out_distances(groups, seed)
    jackknife = sum((len(values) - 1) * values.var() for values in strata)
    # With few units the jackknife can miss the noise that is there even without a difference.
    variance = max(jackknife, chance.var(ddof=1)) + chance.var(ddof=1) / DRAWS
    freedom = max(sum(len(values) - 1 for values in strata), 1)
    margin = stdtrit(freedom, 0.975) * np.sqrt(variance)
    return float(centre - margin), float(centre + margin)


def _distances(x: Floats, y: Floats) -> Floats:
    """For each gene, the mean squared difference of its correlations.

    The rows are centred, and may be stacked.
    """
    x, y, genes = unit_columns(x), unit_columns(y), x.shape[-1]
    if genes <= 2 * (x.shape[-2] + y.shape[-2]):
        difference = x.mT @ x - y.mT @ y
        sums = np.vecdot(difference, difference)
    else:  # the same sums, from the smaller matrix of samples by samples
        rows, signed = np.concatenate([x, y], axis=-2), np.concatenate([x, -y], axis=-2)
        sums = np.einsum("...ij,...ij->...j", signed, rows @ rows.mT @ signed)
    return np.asarray(sums / (genes - 1))


def _squared(matrix: Floats) -> float:
    return float(np.vdot(matrix, matrix))


def _by_chance(groups: Groups, seed: int) -> Floats:
    """[draw, gene]"""
    shuffles = groups.standardized().shuffles(seed, DRAWS)
    return np.concatenate([_distances(x, y) for x, y in shuffles])


def _left_out_distances(groups: Groups, seed: int) -> list[Floats]:
    """For each kind of unit (in x, in y, in both), the distance without each block of them."""
    units, first, genes = groups.relabelling.unit_of_row, len(groups.x), len(groups.genes)
    kinds = np.isin(units, units[:first]) + 2 * np.isin(units, units[first:])
    whole = [(rows, rows.T @ rows) for rows in (groups.x, groups.y)]
    generator, strata = np.random.default_rng(seed), []
    for kind in np.unique(kinds):
        members = generator.permutation(np.unique(units[kinds == kind]))
        if len(members) < 2:
            continue
        distances = []
        for block in np.array_split(members, min(len(members), _MOST_BLOCKS)):
            gone = np.split(np.isin(units, block), [first])
            x, y = (_correlations_without(*whole[side], gone[side]) for side in (0, 1))
            distances.append(_squared(x - y) / (genes * (genes - 1)))
        strata.append(np.array(distances))
    return strata


def _correlations_without(rows: Floats, products: Floats, gone: np.ndarray) -> Floats:
    removed = rows[gone]
    sums = removed.sum(axis=0)  # of the rest too, but for the sign, since all rows sum to zero
    rest = products - removed.T @ removed - np.outer(sums, sums) / (len(rows) - len(removed))
    # A gene that varied only in the rows left out correlates with nothing.
    lengths = np.sqrt(np.maximum(np.diag(rest), 1e-9 * np.diag(products)))
    correlations = rest / np.outer(lengths, lengths)
    np.fill_diagonal(correlations, 1)
    return correlations
