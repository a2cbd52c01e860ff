"""The two correlation matrices as they are shown: which genes, and in what order."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from omegadiff._analysis.evidence_order import ranked_genes
from omegadiff._names import shortened
from omegadiff._present.style import AGAINST
from omegadiff._results.types import PathwayDetail

MOST_GENES = 200  # with more, a cell is too small to see
MOST_NAMED = 42  # rows of equal height whose names can still be read
_LEAST_CORE = 0.2  # of a side, so that three genes among hundreds still show as a block


@dataclass(frozen=True, eq=False)
class Matrices:
    genes: list[str]
    core: int
    """How many of the first genes are the core; 0 where there is no clear core."""
    enlarged: int
    """How many times wider a core gene's cells are."""
    against: list[str]
    """The core's genes that run against the rest of it."""
    against_in: str
    """The group in which they do, if not in both."""
    groups: tuple[NDArray[np.floating], ...]
    """The reference and the case group's correlations."""
    extent: str
    """Which genes are shown, in words."""

    @property
    def widths(self) -> NDArray[np.int_]:
        return np.where(np.arange(len(self.genes)) < self.core, self.enlarged, 1)

    @property
    def named(self) -> list[str]:
        """The first genes, as many as have room for a name."""
        return self.genes if len(self.genes) <= MOST_NAMED else self.genes[: self.core]

    @property
    def key(self) -> str:
        if not self.core:
            return "There is no clear core."
        key = "The core is framed and enlarged." if self.enlarged > 1 else "The core is framed."
        if not self.against:
            return key
        where = f" in {self.against_in}" if self.against_in else ""
        return f"{key} {AGAINST} runs against the rest of it{where}."


def shown_matrices(detail: PathwayDetail) -> Matrices | None:
    if detail.correlations is None or detail.core is None:
        return None
    # The signs shown are the case group's, unless only the reference has a reversed gene.
    used, group = pd.Index(detail.genes_used), int(bool(detail.core.against(1)))
    genes, against = [], []
    if detail.core.confirmed:
        against = detail.core.against(group)
        # Genes that run against the others follow them, so that each kind makes a square.
        genes = sorted(detail.core.genes, key=against.__contains__)
    core = used.get_indexer(pd.Index(genes))
    rest = used.get_indexer(pd.Index(ranked_genes(detail)["gene"].iloc[len(core) : MOST_GENES]))
    if len(rest) > 2:
        rest = rest[_similar_together(*(each[np.ix_(rest, rest)] for each in detail.correlations))]
    rows = np.concatenate([core, rest])
    which = "all" if len(rows) == len(used) else f"the {len(rows)} best ranked of"
    return Matrices(
        genes=used[rows].tolist(),
        core=len(core),
        enlarged=_enlargement(len(core), len(rest)),
        against=against,
        against_in=shortened(detail.labels[group], 40) if detail.core.rearranged else "",
        groups=tuple(matrix[np.ix_(rows, rows)] for matrix in detail.correlations),
        extent=f"the correlations of {which} {len(used):,} genes",
    )


def _enlargement(core: int, rest: int) -> int:
    if not core or core + rest <= MOST_NAMED:
        return 1
    to_be_named = rest / (MOST_NAMED - core)
    return math.ceil(max(to_be_named, rest / core * _LEAST_CORE / (1 - _LEAST_CORE)))


def _similar_together(
    reference: NDArray[np.floating], case: NDArray[np.floating]
) -> NDArray[np.intp]:
    """An order with blocks in both groups: by the angle of two eigenvectors (Friendly 2002)."""
    _, vectors = np.linalg.eigh(reference @ reference + case @ case)
    leading = vectors[:, :-3:-1]
    leading = leading * np.where(leading.sum(axis=0) < 0, -1, 1)  # an eigenvector's sign is free
    angles = np.arctan2(leading[:, 1], leading[:, 0])
    order = np.argsort(angles, kind="stable")
    # The angles form a circle. Cutting it at its widest gap splits no block.
    gaps = np.diff(angles[order], prepend=angles.max() - 2 * np.pi)
    return np.roll(order, -int(gaps.argmax()))
