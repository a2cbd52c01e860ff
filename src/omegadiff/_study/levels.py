"""The levels of genes and of samples, where they can pass for wiring."""

import numpy as np
import pandas as pd

from omegadiff._errors import listing, warn
from omegadiff._study.counts import Values

_FLOOR_OF_COUNTS = 2.0  # log2(3 reads + 1)
_JUDGED_GENES = 2000
_FEWEST_JUDGED = 10
_MOST_FROM_LEVEL = 0.25  # of a typical gene's variance
_MOST_APART = 0.1  # between the two groups' shares
_LEAST_SEEN = 0.75  # of the samples; a gene that is mostly at its lowest value follows no level
_DOMINANT = 0.02  # of a typical sample's total; among thousands of genes, few come near it
_OF_EVEN_SHARE = 5  # in a table of few genes, each has that much
_FALLING = -0.7  # a correlation: those genes then explain half of the level


def gene_levels(reference: pd.DataFrame, case: pd.DataFrame, counts: bool) -> pd.DataFrame:
    """The table `Study.levels`, from log2 values of samples by genes."""
    first, second = reference.median(), case.median()
    floor = _FLOOR_OF_COUNTS if counts else _noise_floor(np.concatenate([first, second]))
    at_floor = pd.Series("", reference.columns, object)
    at_floor[(first <= floor) & (second > floor) & (second >= first + 1)] = "reference"
    at_floor[(second <= floor) & (first > floor) & (first >= second + 1)] = "case"
    return pd.DataFrame(
        {
            "mean": (reference.sum() + case.sum()) / (reference.count() + case.count()),
            "log2_fold_change": case.mean() - reference.mean(),
            "at_floor": at_floor,
        }
    )


def _noise_floor(medians: Values) -> float:
    """The level of the study's faintest genes, which on an array are those that are off."""
    known = medians[np.isfinite(medians)]
    if not known.size:
        return -np.inf
    faint, bright = np.quantile(known, [0.1, 0.9])
    if faint < 0 and bright < 2:  # log ratios, or centred genes: their levels are lost
        return -np.inf
    return float(min(faint + 0.5, bright - 2))


def warn_of_sample_levels(groups: dict[str, pd.DataFrame], scale: str) -> None:
    """A sample that is higher in all its genes makes them all correlate."""
    measured = {label: share_from_level(values.to_numpy()) for label, values in groups.items()}
    shares = {label: share for label, (share, _) in measured.items()}
    (least, _), (most, error) = sorted(measured.values())
    if most - 2 * error < min(_MOST_FROM_LEVEL, least + _MOST_APART):
        return
    parts = " and ".join(f"{share:.0%} in {label!r}" for label, share in shares.items())
    remedy = "If these are read counts, set dataset.scale to counts; otherwise normalize"
    if scale == "log":
        remedy = "Normalize"
    remedy += " the samples first, unless the table holds only genes that rise and fall together."
    warn(
        f"The samples differ in overall level. Of a typical gene's variance, this makes up "
        f"{parts}, which can pass for wiring or hide it. {_dominant_genes(groups) or remedy}"
    )


def _dominant_genes(groups: dict[str, pd.DataFrame]) -> str:
    """Sentences, if the level falls as a few genes take more of a sample, as it does in TPM."""
    table = pd.concat(groups, names=["group", "sample"])
    amounts = 2 ** table.sub(table.max(axis=1), axis=0)
    shares = amounts.div(amounts.sum(axis=1), axis=0)
    usual = shares.groupby("group").mean().max()
    genes = usual.index[usual > max(_DOMINANT, _OF_EVEN_SHARE / len(usual))]
    taken = shares[genes].sum(axis=1)
    if genes.empty or not taken.corr(table.mean(axis=1)) < _FALLING:
        return ""
    ranges = [f"{taken[g].min():.0%} to {taken[g].max():.0%} in {g!r}" for g in groups]
    return (
        f"A few genes, {listing(usual[genes].nlargest(len(genes)).index, 5)}, take much of a "
        f"sample's total: {' and '.join(ranges)}. Give the read counts, or normalize without them."
    )


def share_from_level(values: Values) -> tuple[float, float]:
    """The share of a typical gene's variance that all genes have in common, and its error.

    `values` are samples by genes.
    """
    values = values[:, np.isfinite(values).all(axis=0)]
    values = values[:, (values > values.min(axis=0)).mean(axis=0) > _LEAST_SEEN]
    values = values[:, :: 1 + values.shape[1] // _JUDGED_GENES]
    if values.shape[1] < _FEWEST_JUDGED:
        return 0.0, 0.0
    centred = values - values.mean(axis=0)
    # Two halves of the genes have their noise apart, so what their medians share is the level.
    first, second = (np.median(centred[:, half::2], axis=1) for half in (0, 1))
    share = np.mean(first * second) / np.median(centred.var(axis=0))
    # Were there no common level, each median would have a variance of pi / genes.
    return float(np.clip(share, 0, 1)), np.pi / values.shape[1] / np.sqrt(len(values))
