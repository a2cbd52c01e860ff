"""One set of modules for all the comparisons of an analysis."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from omegadiff._analysis.extracted import Extracted
from omegadiff._stats.arrays import Floats
from omegadiff._stats.modules.search import FEWEST_GENES, find_modules
from omegadiff._stats.modules.spread import closeness


class Search(NamedTuple):
    genes: pd.Index  # all that were searched
    modules: dict[str, list[str]]  # each with its most central gene first, which is also its key


def search(parts: Sequence[Extracted], threads: int) -> Search:
    genes, scores = _pooled_scores(parts)
    if len(genes) < FEWEST_GENES:
        return Search(genes, {})
    modules = find_modules(scores, threads)
    central = [own[np.argsort(-closeness(scores[:, own]), kind="stable")] for own in modules]
    return Search(genes, {genes[own[0]]: genes[own].tolist() for own in central})


def _pooled_scores(parts: Sequence[Extracted]) -> tuple[pd.Index, Floats]:
    """Every sample once, as normal scores within its group, which leaves no trace of the labels.

    A gene that a group cannot use, as in one cell type of several, is zero there.
    """
    cases, references = [], []
    for part in parts:
        groups, samples = part.all_genes(normal_scores=True)
        names = part.study.contrast.as_x_and_y(part.study.values.index.to_series())
        cases.append((names[0].index[samples.rows[0]], groups.genes, groups.x))
        references.append((names[1].index[samples.rows[1]], groups.genes, groups.y))
    # Sorted, so that neither the table's order nor that of the comparisons can break a tie.
    genes = pd.Index(sorted({gene for _, own, _ in cases for gene in own}))
    blocks, seen = [], set[str]()
    for own_samples, own_genes, rows in cases + references:  # a reference may be several groups
        fresh = ~own_samples.isin(seen)
        block = np.zeros((fresh.sum(), len(genes)), np.float32)
        block[:, genes.get_indexer(own_genes)] = rows[fresh] / rows.std(axis=0)
        blocks.append(block)
        seen.update(own_samples)
    return genes, np.vstack(blocks)
