"""Giving every group the same counting noise, by discarding reads at random.

Counting noise weakens a gene's correlations, and more so the fewer reads it has. Without thinning,
a group that was sequenced less deeply, or in which a gene is lower, would look rewired. Keeping
each read with a given chance yields exactly what shallower sequencing would have.
"""

import numpy as np

from omegadiff._study.counts import Mask, Values, relative_totals, size_factors

_VALUES_A_BLOCK = 2_000_000
_SEVERAL_READS = 5
_STREAM = 11  # keeps these random numbers apart from the permutations', which share the seed


def thinned_log_counts(
    counts: Values, unthinned: Values, groups: list[Mask], seed: int, by_totals: bool = False
) -> tuple[Values, list[float]]:
    """The log2 values after thinning, and the share of its reads that each group kept.

    Each gene is moved back to its `unthinned` mean in each group. No test sees such a shift, and
    figures then show the true levels. `counts` is overwritten.
    """
    before = np.nansum(counts, axis=0)
    thin_counts(counts, _depths(counts, by_totals), groups, seed)
    after = np.nansum(counts, axis=0)
    values = _log_ratios(counts, _depths(counts, by_totals))
    for group in groups:
        values[:, group] += _row_means(unthinned[:, group]) - _row_means(values[:, group])
    return values, [float(after[group].sum() / before[group].sum()) for group in groups]


def thin_counts(counts: Values, depths: Values, groups: list[Mask], seed: int) -> None:
    """Thin in place, until the groups agree in each gene's reads and in their spread of depths."""
    relative = depths.copy()
    for group in groups:
        relative[group] /= depths[group].mean()
    sample_shares = _shallowest_of_same_rank(relative, groups) / relative
    generator = np.random.default_rng([_STREAM, seed])
    for rows in _blocks(counts):
        block = counts[rows]
        reads = [_usual_reads(block[:, group], relative[group]) for group in groups]
        fewest = np.min(reads, axis=0)
        shares = np.empty(block.shape)
        for group, own in zip(groups, reads, strict=True):
            shares[:, group] = np.divide(fewest, own, out=np.ones_like(own), where=own > 0)
        whole = np.rint(np.nan_to_num(block)).astype(np.int64)
        kept = generator.binomial(whole, np.minimum(shares * sample_shares, 1))
        block[:] = np.where(np.isnan(block), np.nan, kept)


def _depths(counts: Values, by_totals: bool) -> Values:
    """From the genes that even the shallowest sample has several reads of.

    The median of ratios skips a gene with any zero. Among rare genes that picks the ones in which
    a shallow sample was lucky, and makes it seem deeper than it is.
    """
    totals = relative_totals(np.nansum(counts, axis=0))[0]
    if by_totals:
        return totals
    expected = np.nansum(counts, axis=1) * totals.min() / totals.sum()
    return size_factors(counts[expected >= _SEVERAL_READS], totals)[0]


def _log_ratios(counts: Values, depths: Values) -> Values:
    """log2((reads + 1) / (expected reads + 1)).

    The usual log2(reads / depth + 1) puts each zero of a shallow sample far below the gene's other
    values, and that one sample then sets its group's correlations.
    """
    values = np.empty(counts.shape)
    for rows in _blocks(counts):
        expected = _usual_reads(counts[rows], depths) * depths
        values[rows] = np.log2((counts[rows] + 1) / (expected + 1))
    return values


def _blocks(counts: Values) -> list[slice]:
    step = max(1, _VALUES_A_BLOCK // counts.shape[1])
    return [slice(start, start + step) for start in range(0, len(counts), step)]


def _shallowest_of_same_rank(depths: Values, groups: list[Mask]) -> Values:
    """For each sample, the least depth that any group has at the sample's quantile."""
    ranked = [np.flatnonzero(group)[np.argsort(depths[group], kind="stable")] for group in groups]
    quantiles = [(np.arange(len(order)) + 0.5) / len(order) for order in ranked]
    least = depths.copy()
    for own, at in zip(ranked, quantiles, strict=True):
        for other, known in zip(ranked, quantiles, strict=True):
            least[own] = np.minimum(least[own], np.exp(np.interp(at, known, np.log(depths[other]))))
    return least


def _usual_reads(counts: Values, depths: Values) -> Values:
    """Each gene's mean reads at the group's mean depth, as a column.

    Extreme counts are capped, or one of them would have all the group's other samples thinned.
    """
    known = np.isfinite(counts)
    counts = np.where(known, counts, 0)
    high = np.quantile(counts / depths, 0.9, axis=1, method="lower", keepdims=True)
    capped = np.minimum(counts, 2 * high * depths + 5)
    return capped.sum(axis=1, keepdims=True) / np.maximum(known @ depths, 1e-300)[:, None]


def _row_means(values: Values) -> Values:
    known = np.isfinite(values)
    return (values.sum(axis=1, where=known) / np.maximum(known.sum(axis=1), 1))[:, None]
