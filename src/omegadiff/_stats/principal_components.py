"""The samples' first two principal components, and the samples that lie far out on them."""

from typing import NamedTuple

import numpy as np

from omegadiff._stats.arrays import Floats
from omegadiff._stats.design.missing import fill_missing

_MOST_GENES = 2000
_FAR = 4
OUTLIER_RULE = (
    f"The components use up to {_MOST_GENES:,} of the most variable genes. A sample is flagged if "
    f"on either it lies over {_FAR} robust standard deviations from its group's median."
)


class Ordination(NamedTuple):
    scores: Floats  # the samples of x, then of y, by 2
    explained: Floats
    outlier: np.ndarray


def ordinate(x: Floats, y: Floats) -> Ordination:
    values = fill_missing(np.vstack([x, y]))
    values = values[:, np.argsort(-values.var(axis=0), kind="stable")[:_MOST_GENES]]
    directions, lengths, _ = np.linalg.svd(values - values.mean(axis=0), full_matrices=False)
    scores = directions[:, :2] * lengths[:2]
    scores *= np.where(scores[: len(x)].mean(axis=0) > 0, -1, 1)  # x to the left, and below
    away = [np.abs(part - np.median(part, axis=0)) for part in np.split(scores, [len(x)])]
    # A small group's own spread can be low by chance.
    least = np.maximum(np.median(np.vstack(away), axis=0), 1e-8 * lengths[0])
    far = [part > _FAR * 1.4826 * np.maximum(np.median(part, axis=0), least) for part in away]
    explained = lengths[:2] ** 2 / max(np.sum(lengths**2), 1e-300)
    return Ordination(scores, explained, np.vstack(far).sum(axis=1) > 0)
