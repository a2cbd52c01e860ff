"""Finding the hidden factors among the first principal components of the pooled groups.

A factor makes every pathway differ if it is stronger in one group than in the other. So the
components are turned to the directions whose variance the groups share most unevenly. An even
factor fakes no difference, and a gene's leaving it is a real one.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from omegadiff._stats.arrays import Floats
from omegadiff._stats.hidden_factors.scaling import on_one_scale
from omegadiff._stats.threads import serial_blas

FEWEST_GENES = 200  # with fewer, a study's factors can hardly be told from a pathway's own
_MOST_GENES = 4000
_MOST_HELD = 2**24  # values; fewer genes are searched where the samples are many
_SAMPLES_A_COMPONENT = 7
_UPPER_QUARTILE = 1.15  # of the size of a standard normal value
_MARGIN = 1.1  # by which a study-wide factor must beat noise
_SLACK = 0.5  # Wachter's bound is a limit, which chance often passes by a little
_SPARE_DIRECTIONS = 10
_POWER_STEPS = 6

Flags = NDArray[np.bool_]


class Factors(NamedTuple):
    """The uneven ones first, then the even study-wide ones, then the rest; each kind by size."""

    scores: Floats  # the samples of x, then of y, by factors; orthonormal columns
    explained: Floats  # each factor's share of the variance within the groups
    uneven: Flags
    study_wide: Flags

    def only(self, chosen: Flags) -> "Factors":
        return Factors(
            self.scores[:, chosen],
            self.explained[chosen],
            self.uneven[chosen],
            self.study_wide[chosen],
        )


def find_factors(x: Floats, y: Floats, most: int, least: int = 2) -> Factors:
    """Search `most` components, or fewer in small groups. `x` and `y` are centred and vary."""
    samples = len(x) + len(y)
    count = max(min(samples // _SAMPLES_A_COMPONENT, len(x) // 3, len(y) // 3, most), least)
    step = -(-x.shape[1] // int(np.clip(_MOST_HELD // samples, 4 * FEWEST_GENES, _MOST_GENES)))
    x, y = x[:, ::step].astype(np.float64), y[:, ::step].astype(np.float64)
    with serial_blas():
        values = np.vstack([x / x.std(axis=0), y / y.std(axis=0)])
        values = on_one_scale(x, y, _components(values, count))[0]
        values /= np.linalg.norm(values, axis=0)
        components = _components(values, count)
        loadings = components.T @ values
        uneven, others = _uneven_and_others(components, loadings, len(x))
        directions = np.hstack([uneven, others])
        correlations = directions.T @ loadings
        scores = components @ directions
    explained = np.mean(correlations**2, axis=1)
    is_uneven = np.arange(len(explained)) < uneven.shape[1]
    breadth = _breadth(correlations, samples)
    wide = breadth > _MARGIN
    # Of the rest, one that a few genes follow closely comes last: it may be a pathway's own.
    order = np.lexsort([np.where(wide, -explained, -breadth), ~wide, ~is_uneven])
    return Factors(scores[:, order], explained[order], is_uneven[order], wide[order])


def _uneven_and_others(components: Floats, loadings: Floats, first: int) -> tuple[Floats, Floats]:
    """Two sets of directions, as columns of weights on the components.

    Among many components only a gross imbalance shows, and among few a slighter one. So the search
    narrows, step by step, to the largest.
    """
    samples, width = components.shape
    in_first = components[:first].T @ components[:first]
    uneven, others = np.empty((width, 0)), np.eye(width)
    while width and others.size:
        shares, turn = np.linalg.eigh(others[:, :width].T @ in_first @ others[:, :width])
        turned = others[:, :width] @ turn
        # As angles, the shares of even directions stay within this of the samples' (Wachter's law).
        reach = _angle(width / samples) + _SLACK / np.sqrt(samples)
        beyond = np.abs(_angle(shares) - _angle(first / samples)) > reach
        found = beyond & (_breadth(turned.T @ loadings, samples) > _MARGIN)
        uneven = np.hstack([uneven, _by_size(turned[:, found], loadings)])
        others = _by_size(np.hstack([turned[:, ~found], others[:, width:]]), loadings)
        width = width * 2 // 3
    return uneven, others


def _angle(share: Floats | float) -> Floats:
    return np.asarray(np.arcsin(np.sqrt(np.clip(share, 0, 1))))


def _by_size(directions: Floats, loadings: Floats) -> Floats:
    """The principal components of the space that `directions` span."""
    reduced = directions.T @ loadings
    return np.asarray(directions @ np.linalg.eigh(reduced @ reduced.T)[1][:, ::-1])


def _breadth(correlations: Floats, samples: int) -> Floats:
    """How closely a quarter of the genes follow each factor; 1 for the first component of noise.

    A factor of one pathway's genes alone scores no more than noise, however strong it is.
    """
    noise = _UPPER_QUARTILE * (samples**-0.5 + correlations.shape[1] ** -0.5)
    return np.asarray(np.quantile(np.abs(correlations), 0.75, axis=1) / noise)


def _components(values: Floats, count: int) -> Floats:
    """By subspace iteration, whose cost is linear in the samples. scikit-learn is slow to load."""
    width = min(count + _SPARE_DIRECTIONS, *values.shape)
    basis = values @ np.random.default_rng(0).normal(size=(values.shape[1], width))
    for _ in range(_POWER_STEPS):
        basis = np.linalg.qr(values @ (values.T @ basis))[0]
    return np.asarray(basis @ _by_size(np.eye(width), basis.T @ values)[:, :count])
