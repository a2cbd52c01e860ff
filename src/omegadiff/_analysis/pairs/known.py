"""Known interactions among a study's genes, and whether they change more often than other pairs."""

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from omegadiff._analysis.extracted import Extracted
from omegadiff._errors import listing, warn
from omegadiff._results.pairs import KnownShare
from omegadiff._settings.config import SharedSettings
from omegadiff._sources.gene_sets.gene_set import Member
from omegadiff._sources.interactions import Interactions
from omegadiff._stats.arrays import Integers
from omegadiff._study.gene_finder import GeneFinder

_SHUFFLES = 999


def with_known(extracted: Extracted, interactions: Interactions) -> Extracted:
    """Genes are matched as a pathway's are. A link has no direction."""
    study = extracted.study
    members = [Member(name) for name in dict.fromkeys(n for pair in interactions for n in pair)]
    finder = GeneFinder(study, members, typed=False)
    place = {column: at for at, column in enumerate(study.values.columns)}
    places = {m.name: [place[column] for column in finder.find(m).columns] for m in members}
    pairs = {
        (min(first, second), max(first, second))
        for a, b in interactions
        for first in places[a]
        for second in places[b]
        if first != second
    }
    if not pairs:
        warn(
            "No pair of interactions has both its genes in the study, so none is marked as known. "
            f"The table lists {listing(places, 4)}, and the study has {listing(place, 4)}. Name "
            "its two columns of genes source and target, and check the organism."
        )
    return replace(extracted, known=np.array(sorted(pairs), np.int64).reshape(-1, 2))


def known_among(extracted: Extracted, genes: list[str]) -> Integers | None:
    """[pair, 2]: the places in `genes` of each known pair. None if no interactions were given."""
    if extracted.known is None:
        return None
    places = np.full(extracted.study.values.shape[1], -1)
    places[extracted.study.values.columns.get_indexer(pd.Index(genes))] = np.arange(len(genes))
    pairs = places[extracted.known]
    return np.asarray(pairs[(pairs >= 0).all(axis=1)])


def known_share(
    changed: NDArray[np.bool_], known: Integers, tested: int, settings: SharedSettings
) -> KnownShare:
    """`changed` has an axis for each end of a pair that varies, and `known` a column.

    Pairs that share a gene change together, so genes are shuffled and not pairs (Mantel 1967).
    """
    generator = np.random.default_rng(settings.seed)
    count = int(changed[tuple(known.T)].sum())
    shuffled = (generator.permutation(len(changed))[known.T] for _ in range(_SHUFFLES))
    as_many = sum(int(changed[tuple(ends)].sum()) >= count for ends in shuffled)
    p_value = (as_many + 1) / (_SHUFFLES + 1)
    passing = int(changed.sum()) // changed.ndim
    commoner = p_value <= settings.test.alpha and count * tested > len(known) * passing
    return KnownShare(tested, len(known), passing, count, p_value, commoner)
