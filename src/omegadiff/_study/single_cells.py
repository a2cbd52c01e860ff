"""Recognising single cells, and choosing their genes and cells before any table is made dense."""

import numpy as np
import pandas as pd

from omegadiff._errors import OmegadiffError
from omegadiff._sources.dataset import Dataset
from omegadiff._study.counts import Mask, Values
from omegadiff._study.headings import is_named_like_a_donor
from omegadiff._study.sample_selection import Selection
from omegadiff._study.scale_detection import SAMPLED_VALUES, zeros_are_missing
from omegadiff._study.units import unit_like_columns

FEWEST_CELLS = 10  # for a merged sample
LEAST_DETECTED = 0.05  # of each group's cells, for a gene to be tested
MOST_DENSE = 40_000_000  # values; preparing them takes about 2 GB

_FEWEST_SAMPLES = 50
_CELLS_A_UNIT = 20
_SAMPLES_A_DONOR = 5  # a study of cells has more of each donor
_MOST_BULK = 1000  # samples; a patchy table with more is far likelier to be of cells
_SEEN_IN_BULK = 0.3  # of the samples, for an average gene; 43,000 reads give 0.31, and cells 0.1
_CELL_COLUMNS = {"n_genes_by_counts", "nfeature_rna", "ncount_rna", "leiden", "seurat_clusters"}
_STREAM = 12  # keeps these random numbers apart from the permutations', which share the seed


def preview(data: Dataset, samples: list[str]) -> pd.DataFrame:
    """All the features of some evenly spaced samples: enough to tell what the values are."""
    most = max(2 * _FEWEST_SAMPLES, SAMPLED_VALUES // len(data.genes))
    some = samples[:: -(-len(samples) // most) or 1]
    return pd.DataFrame(data.values_of(some), data.expression.index, some, copy=False)


def signs_of_cells(values: Values, samples: pd.DataFrame, settled: bool = False) -> str:
    """Why the samples look like single cells, or nothing if they do not.

    Where the config has `settled` how the samples depend on each other, weaker signs will do.
    """
    if len(samples) < _FEWEST_SAMPLES:
        return ""
    if _has_dropouts(values) and (settled or not _could_be_shallow_bulk(values, samples)):
        return f"{np.mean(values == 0):.0%} of their values are 0, in different genes for each"
    if samples.index.astype(str).str.contains("[ACGT]{14}").mean() > 0.5:
        return "they are named by barcodes"
    if columns := [name for name in samples if str(name).casefold() in _CELL_COLUMNS]:
        return f"they have the column {columns[0]!r}"
    for name in unit_like_columns(samples):
        if len(samples) >= max(200, _CELLS_A_UNIT * samples[name].nunique()):
            return f"there are {len(samples) // samples[name].nunique():,} for each {name}"
    return ""


def _has_dropouts(values: Values) -> bool:
    """Bulk samples have many zeros too, but mostly in the same genes."""
    detected = values != 0
    shares = detected.mean(axis=1)
    if not shares.any() or shares[shares > 0].mean() > 0.7:
        return False
    in_nearly_all = np.sum(shares >= 0.9)
    patchy = 3 * in_nearly_all < np.median(detected.sum(axis=0))
    return bool(patchy) and not zeros_are_missing(values[np.isfinite(values)])


def _could_be_shallow_bulk(values: Values, samples: pd.DataFrame) -> bool:
    """Zeros alone do not tell. The sheet does, if it names the donors; else only very many do."""
    donors = [
        len(samples) / samples[name].nunique()
        for name in samples
        if is_named_like_a_donor(str(name))
    ]
    if donors:
        return max(donors) < _SAMPLES_A_DONOR
    seen = (values != 0).mean(axis=1)
    return len(samples) < _MOST_BULK and seen[seen > 0].mean() > _SEEN_IN_BULK


def refuse_cells(name: str, signs: str, samples: pd.DataFrame) -> None:
    column = next(iter(unit_like_columns(samples)), "<the column of donors>")
    raise OmegadiffError(
        f"The {len(samples):,} samples of {name} look like single cells: {signs}. A donor's cells "
        "are not independent, and testing them as if they were finds a difference between any two "
        f"sets of donors. Add to groups either merge: {column}, for one sample a donor, or units: "
        f"{column}, to keep the cells. If each sample really is independent, add independent: true."
    )


def detection(data: Dataset, selection: Selection) -> tuple[Values, Mask]:
    """The share of cells in which each feature is seen, by group; and which cells have any."""
    group_of = selection.group_of()
    seen = np.zeros((len(data.genes), len(selection.groups)))
    filled = np.zeros(len(group_of), bool)
    for places, block in data.blocks(list(group_of.index)):
        block.data = np.isfinite(block.data).astype(float)
        seen += block.T @ np.eye(len(selection.groups))[group_of.to_numpy()[places]]
        filled[places] = block.sum(axis=1) > 0
    return seen / np.maximum(np.bincount(group_of, filled), 1), filled


def surplus_cells(units: "pd.Series[str]", genes: int, seed: int) -> tuple[pd.Index, int]:
    """Cells to leave out at random so that the rest fit in memory, and the most a unit keeps.

    The largest units give them up: it is the number of units that limits what can be found.
    """
    sizes = units.value_counts().to_numpy()
    caps = np.arange(FEWEST_CELLS, max(FEWEST_CELLS, sizes.max()) + 1)
    ordered = np.sort(sizes)
    whole = np.searchsorted(ordered, caps)
    kept = np.concatenate([[0], ordered.cumsum()])[whole] + caps * (len(sizes) - whole)
    cap = int(caps[kept * genes <= MOST_DENSE].max(initial=FEWEST_CELLS))
    shuffled = units.iloc[np.random.default_rng([_STREAM, seed]).permutation(len(units))]
    return shuffled.index[shuffled.groupby(shuffled).cumcount() >= cap], cap
