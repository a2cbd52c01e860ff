"""How much any set of genes changes, under the real labels and many others, in a millisecond.

To first order, the difference between two groups' correlations is a weighted sum of the samples'
influences on the pooled correlations. Its squared length is then a quadratic form in the weights,
so one matrix of samples by samples serves every relabelling. Under the real labels this is exact.
Under others it is off by a share of about 1/n, alike for a pathway and for its random sets, so it
is good for comparing sets with each other, and not for testing one alone.
"""

import numpy as np

from omegadiff._stats.arrays import Floats, Integers, strongest
from omegadiff._stats.design.groups import Groups
from omegadiff._stats.design.relabelling import Relabelling

DRAWS = 199  # only their mean and variance are used, and these give the spread to about 5%
_MOST_UNITS = 160  # more are relabelled in blocks, which costs under 1% of the information
_MOST_HELD = 2**24  # values in one working array


class QuickEffects:
    """`groups` hold all the genes that will be asked for."""

    _damped = True
    _groups: tuple[slice, ...] = (slice(None),)  # the runs of samples that are scaled apart

    def __init__(self, groups: Groups, seed: int, damped: bool = True) -> None:
        self._damped, self._groups = damped, (slice(len(groups.x)), slice(len(groups.x), None))
        # A part is the samples of one unit in one group. They always share a label.
        block = _blocks(groups.relabelling)
        in_y = np.arange(len(block)) >= len(groups.x)
        part = in_y * len(block) + block
        rows = np.argsort(part, kind="stable")
        _, self._starts, counts = np.unique(part[rows], return_index=True, return_counts=True)
        self.values = np.hstack(
            [(side / side.std(axis=0)).T.astype(np.float32) for side in (groups.x, groups.y)]
        ).take(rows, axis=1)

        parts_in_y = in_y[rows][self._starts]
        parts = Relabelling(
            (int((~parts_in_y).sum()), int(parts_in_y.sum())),
            units=tuple(block[rows][self._starts].tolist()),
        )
        orders, first, _ = parts.draw(seed, range(parts.available(DRAWS)))
        in_x = np.vstack([~parts_in_y, np.argsort(orders, axis=1) < first[:, None]])
        size = (in_x @ counts)[:, None]
        self._weights = np.where(in_x, 1 / size, -1 / (len(block) - size)).astype(np.float32)

    def of(self, genes: Integers) -> Floats:
        """The mean squared difference of correlations: the real one, then each relabelling's."""
        values = self.values[genes]
        if self._damped:
            values = damped_to_noise(values)
            for group in self._groups:
                values[:, group] /= values[:, group].std(axis=1, keepdims=True)
        samples, parts = values.shape[1], len(self._starts)
        by_samples = parts == samples or 4 * samples**2 < (2 * samples + parts**2) * len(genes)
        if by_samples and samples**2 <= _MOST_HELD:
            form = _form_of_samples(values)
            if parts < samples:
                form = np.add.reduceat(np.add.reduceat(form, self._starts), self._starts, axis=1)
        else:
            form = _form_of_parts(values, self._starts)
        sums = np.einsum("ij,ij->i", self._weights @ form, self._weights).astype(np.float64)
        return np.asarray(sums / (len(genes) * (len(genes) - 1)))


def damped_to_noise(z: Floats) -> Floats:
    """No direction keeps more variance than unrelated genes would give their strongest one.

    That bound is the edge of Marchenko and Pastur's law. Without it, a set's common factor would
    drown its other changes. `z` is standardized genes by samples.
    """
    genes, samples = z.shape
    short = z if genes <= samples else z.T
    edge = (1 + (genes / samples) ** 0.5) ** 2
    variances, strong = strongest(short @ short.T / samples, edge)
    lost = 1 - np.sqrt(edge / variances)
    capped = short - (strong * lost) @ (strong.T @ short)
    return np.ascontiguousarray(capped if genes <= samples else capped.T)


def _blocks(design: Relabelling) -> Integers:
    """For each pooled row, the number of its unit; or of its block of units of the same kind."""
    units = sum(map(len, design.kinds))
    block, taken = np.empty(units, int), 0
    for members in design.kinds:
        count = min(len(members), max(len(members) * _MOST_UNITS // units, _MOST_UNITS // 8))
        block[members] = taken + np.arange(len(members)) % max(count, 1)
        taken += count
    return block[design.unit_of_row]


def _form_of_samples(z: Floats) -> Floats:
    """The products of the samples' influences, without forming any. `z` is genes by samples.

    A sample's influence on the correlation r of genes i and j is z_i z_j - r (z_i^2 + z_j^2) / 2.
    """
    correlations = z @ z.T / z.shape[1]
    squares, strengths = z * z, correlations * correlations
    both = strengths @ squares + strengths.sum(axis=1, keepdims=True) * squares
    # Only the symmetric part of the result counts in a quadratic form.
    return np.asarray((z.T @ z) ** 2 + squares.T @ (both / 2 - 2 * z * (correlations @ z)))


def _form_of_parts(z: Floats, starts: Integers) -> Floats:
    """The same for the sums of the influences over each part, where the samples are many."""
    parts = np.split(z, starts[1:], axis=1)
    squares = np.add.reduceat(z * z, starts, axis=1).T / 2
    form = np.zeros((len(parts), len(parts)), z.dtype)
    step = max(_MOST_HELD // (len(parts) * len(z)), 1)
    for start in range(0, len(z), step):
        genes = slice(start, start + step)
        influences = np.stack([part[genes] @ part.T for part in parts])
        correlations = influences.sum(axis=0) / z.shape[1]
        influences -= correlations * (squares[:, genes, None] + squares[:, None, :])
        flat = influences.reshape(len(parts), -1)
        form += flat @ flat.T
    return form
