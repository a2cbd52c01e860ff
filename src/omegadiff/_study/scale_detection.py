"""Telling what a study's values are: logarithms, linear values, or counts in some guise."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from omegadiff._errors import OmegadiffError, listing, warn
from omegadiff._study.counts import Values, size_factors
from omegadiff._study.read_recovery import as_reads, read_length

LARGEST_LOG = 50  # no instrument spans 2**50
SAMPLED_VALUES = 5_000_000

_BASES = {2.0: "log2", math.e: "ln", 10.0: "log10"}
_EVEN_DEPTH = 0.1  # the spread of log depths that normalized values stay under
_ENOUGH = 100_000  # values, to judge their decimals by


@dataclass(frozen=True)
class Scale:
    kind: str  # log, linear or counts
    fractional: bool = False  # counts that were estimated, as by Salmon
    log_base: float = 0  # counts that were stored as log(x + 1)
    normalized: bool = False  # counts of cells, each divided by a factor of its own
    stepped: bool = False  # counts of bulk samples, each divided by a factor of its own
    read_length: float = 0  # counts of bases, of which a read has about so many
    zeros_missing: bool = False

    def reads(self, values: Values) -> Values | None:
        """For `stepped` counts and those of bases, the reads of whole samples. Otherwise None."""
        if self.read_length:
            return np.rint(values / self.read_length)
        return as_reads(values, self.log_base) if self.stepped else None

    def restore(self, values: Values) -> Values:
        """Undo, in place, what was done to counts, and mark zeros that are missing values."""
        if self.zeros_missing:
            values[values == 0] = np.nan
        if self.log_base:
            np.expm1(values * math.log(self.log_base), out=values)
        if self.normalized:
            values /= _least_positive(values)
        return np.rint(values, out=values) if self.log_base or self.normalized else values

    def restore_sparse(self, block: Any) -> Any:
        """The same for a sparse array of samples by features, whose zeros stay as they are."""
        if self.log_base:
            block.data = np.expm1(block.data * math.log(self.log_base))
        if self.normalized and block.nnz:
            lengths = np.diff(block.indptr)
            least = np.fmin.reduceat(block.data, block.indptr[:-1][lengths > 0])
            block.data /= np.repeat(least, lengths[lengths > 0])
        if self.log_base or self.normalized:
            np.rint(block.data, out=block.data)
        return block

    def in_words(self) -> str:
        if self.read_length:
            return f"counts, stored as sums of bases (about {self.read_length:.0f} for each read)"
        if self.stepped:
            logged = f"{_BASES[self.log_base]} of " if self.log_base else ""
            return f"counts, stored as {logged}normalized counts"
        stored = "normalized count" if self.normalized else "count"
        if self.log_base:
            return f"counts, stored as {_BASES[self.log_base]}({stored} + 1)"
        if self.normalized:
            return "counts, stored as normalized counts"
        if self.fractional:
            return "counts, some of them fractional"
        return f"{self.kind}, with 0 for a missing value" if self.zeros_missing else self.kind


def chosen_scale(
    expression: pd.DataFrame, source: dict[str, str], asked: str, cells: bool
) -> Scale:
    """The detected scale, unless `dataset.scale` names another."""
    if asked == "auto":
        return detect_scale(expression, source, cells)
    try:
        looks = detect_scale(expression, source, cells)
    except OmegadiffError:
        return Scale(asked)
    if looks.kind == asked:
        return looks
    if looks.stepped and asked == ("log" if looks.log_base else "linear"):
        return Scale(asked)
    if looks.log_base or (looks.kind == "log") != (asked == "log"):
        warn(f"dataset.scale is {asked}, as set, though the values look like {looks.in_words()}.")
    return Scale(asked)


def detect_scale(expression: pd.DataFrame, source: dict[str, str], cells: bool = False) -> Scale:
    """Refused where the values fit no scale plainly."""
    stated = source.get("values", "")
    if stated == "NCBI counts" or stated.startswith("log"):
        return Scale("log" if stated.startswith("log") else "counts")
    values = expression.to_numpy()[:: 1 if cells else 1 + expression.size // SAMPLED_VALUES]
    known = values[np.isfinite(values)]
    if not known.size:
        raise OmegadiffError(f"{source['name']} has no values for these samples.")
    is_array = stated not in ("", "reads")  # whose intensities may be rounded
    is_intensity = any(word in source.get("measure", "").lower() for word in ("intensity", "ibaq"))
    zeros_missing = zeros_are_missing(known)
    could_be_counts = not (is_array or is_intensity or zeros_missing) and known.min() >= 0
    counts = _as_counts(values, known, cells) if could_be_counts else None
    if not (cells or is_array or is_intensity):
        counts = _finer_counts(expression.to_numpy(), known, counts) or counts
    if counts:
        return counts
    lower, high, top = np.quantile(known, [0.25, 0.999, 1])
    if top <= LARGEST_LOG:
        return Scale("log", zeros_missing=zeros_missing)
    peaks = np.fmax.reduce(values, axis=0)
    logged = expression.columns[(peaks < LARGEST_LOG / 2) & (np.nanmax(peaks) > 20 * LARGEST_LOG)]
    if high <= LARGEST_LOG:
        doubt = f"nearly all values look logged, but a few reach {top:g}"
    elif lower < 0:
        doubt = f"values reach {top:g}, yet over a quarter are negative"
    elif len(logged):
        doubt = f"{listing(logged, 3)} look logged, and other samples do not"
    else:
        zeros_missing |= is_intensity and bool(known.min() == 0)
        return Scale("linear", zeros_missing=zeros_missing)
    raise OmegadiffError(
        f"The scale of {source['name']} is unclear: {doubt}. Check the values, then set "
        "dataset.scale to log, linear or counts."
    )


def zeros_are_missing(known: Values) -> bool:
    """Whether the zeros stand far apart from all else. Measured zeros come with small values."""
    positive = known[known > 0]
    if not positive.size or known.min() != 0:
        return False
    least = np.quantile(positive, 0.001)
    if positive.max() <= LARGEST_LOG:
        return bool(least >= 7)
    # Counts of a few well-expressed genes can all be in the hundreds.
    return bool(least >= (1000 if _mostly_whole(positive) else 100))


def _as_counts(values: Values, known: Values, cells: bool) -> Scale | None:
    positive = known[known > 0]
    positive = positive[:: 1 + len(positive) // _ENOUGH]
    if not positive.size or _are_intensities(positive):
        return None
    if (known == np.rint(known)).all():
        return Scale("counts") if known.max() > 20 or cells else None
    if known.max() <= LARGEST_LOG:
        for base in _BASES:
            if _are_logged_counts(positive, base):
                return Scale("counts", log_base=base)
    if cells:
        for base in (0, *_BASES) if known.max() <= LARGEST_LOG else (0,):
            if _are_multiples(np.expm1(values * math.log(base)) if base else values):
                return Scale("counts", log_base=base, normalized=True)
    if (cells or known.max() > LARGEST_LOG) and _mostly_whole(positive):
        return Scale("counts", fractional=True)
    if not cells and known.max() > LARGEST_LOG and _are_rescaled_counts(values, known):
        return Scale("counts", fractional=True)
    return None


def _finer_counts(values: Values, known: Values, counts: Scale | None) -> Scale | None:
    """Counts in which a read is not 1: normalized ones, or sums of bases. See `read_recovery`."""
    if counts and counts.log_base:
        return None
    if counts == Scale("counts"):
        length = read_length(known[known > 0]) if known.min() == 0 else None
        return Scale("counts", read_length=length) if length else None
    for base in (0, *_BASES) if known.max() <= LARGEST_LOG else (0,):
        reads = as_reads(values, base)
        if reads is not None and not _are_intensities(reads[reads > 0]):
            return Scale("counts", log_base=base, stepped=True)
    return None


def _are_intensities(positive: Values) -> bool:
    """A mass spectrometer's intensities are whole numbers too, but far larger than counts."""
    return bool(np.quantile(positive, 0.01) >= 1e3 and np.median(positive) >= 1e5)


def _are_rescaled_counts(values: Values, known: Values) -> bool:
    """Counts that were scaled for gene length are never whole, but still show their reads.

    Few values lie between no read and one, where TPM and FPKM have many. Counts that were already
    corrected for depth are left alone.
    """
    under_one, near_one = np.histogram(known[known > 0], [0, 0.5, 1.5])[0]
    if known.min() > 0 or near_one < 20 or 3 * under_one > near_one:
        return False
    return bool(np.log(size_factors(values)[0]).std() > _EVEN_DEPTH)


def _mostly_whole(positive: Values) -> bool:
    """Estimated counts are whole wherever no read is shared between genes.

    Large values are not judged, as a table may have rounded them; nor is the least, which may be a
    floor that all smaller values were raised to.
    """
    judged = positive[positive > max(0.5, positive.min())]
    judged = judged[judged <= np.quantile(judged, 0.25)] if judged.size else judged
    return len(judged) >= 20 and bool(np.mean(np.abs(judged - np.rint(judged)) < 0.011) > 1 / 3)


def _are_logged_counts(positive: Values, base: float) -> bool:
    """Whether the values are log(whole number + 1), to as many decimals as the table has."""
    decimals = next((d for d in range(5) if np.allclose(positive, positive.round(d), 0, 2e-6)), 5)
    tolerance = 0.51 * 10.0**-decimals * math.log(base)
    natural = positive * math.log(base)
    # The logarithms of large counts lie so close together that any number is near one.
    natural = natural[2 * tolerance * np.exp(natural) <= 0.15]
    counts = np.rint(np.expm1(natural))
    fits = np.abs(np.log1p(counts) - natural) <= tolerance
    return len(fits) >= 20 and fits.mean() > 0.5 and len(np.unique(counts[fits])) >= 5


def _are_multiples(values: Values) -> bool:
    """Whether each cell's values are whole multiples of its least, which is then one read."""
    reads = (values / _least_positive(values))[values > 0]
    reads = reads[(reads > 1.001) & (reads < 20)]
    return len(reads) >= 20 and bool(np.mean(np.abs(reads - np.rint(reads)) < 0.02) > 0.95)


def _least_positive(values: Values) -> Values:
    return np.min(values, axis=0, where=values > 0, initial=np.inf)
