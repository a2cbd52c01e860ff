"""Following either estimator exactly as the penalty falls, within a working set of entries.

Both solutions are piecewise linear in the penalty. Between two breakpoints the non-zero entries
(the active columns of H) solve a square system given by the tight constraints (its active rows),
and at a breakpoint that system's inverse changes by rank one. For `dantzig` this is the parametric
dual simplex method; for `dtrace` rows and columns coincide and it is the lasso's homotopy.

Written by hand because a general solver needs the dense constraint matrix in full and solves for
one penalty at a time. H is scaled to a unit diagonal throughout.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from omegadiff._stats.arrays import Floats, Integers
from omegadiff._stats.jit import kernel, subroutine

ARRIVED, FULL, BLOCKED, PAUSED = range(4)
_TIE = 1e-12  # among steps this close, the one with the largest pivot is taken
_NOISE = 1e-10  # a rate under this share of the move that causes it is treated as rounding error


class Side(NamedTuple):
    """The rows or the columns of H that may become active."""

    # One element for each candidate.
    gene_a: NDArray[np.uint32]
    gene_b: NDArray[np.uint32]
    scale: Floats
    bound: Floats  # on |level|; for rows, per unit of penalty
    level: Floats  # b - Hu for rows; H times the dual solution for columns
    rate: Floats  # how the level changes in this step
    taken: NDArray[np.bool_]
    # One element for each active candidate.
    active: Integers
    sign: Floats
    value: Floats  # the dual solution for rows; u for columns
    move: Floats  # how the value changes in this step
    block: Floats  # H at [active of the other side, candidate of this side]


@kernel
def fill_block(first: Floats, second: Floats, side: Side, other: Side, size: int) -> None:
    _fill_block(first, second, side, other, size - size, size)


@subroutine
def _fill_block(
    first: Floats, second: Floats, side: Side, other: Side, start: int, end: int
) -> None:
    """Compute H between all of `side` and the active entries start..end of `other`."""
    gene_a, gene_b, scale, block = side.gene_a, side.gene_b, side.scale, side.block
    for place in range(start, end):
        entry = other.active[place]
        i, j, weight = other.gene_a[entry], other.gene_b[entry], other.scale[entry] / 4
        for c in range(len(scale)):
            a, b = gene_a[c], gene_b[c]
            total = first[i, a] * second[j, b] + first[j, a] * second[i, b]
            total += second[i, a] * first[j, b] + second[j, a] * first[i, b]
            block[place, c] = total * weight * scale[c]


@kernel
def follow_dantzig(
    first: Floats,
    second: Floats,
    rows: Side,
    columns: Side,
    inverse: Floats,
    size: int,
    penalty: float,
    goal: float,
    max_edges: int,
    steps: int,
) -> tuple[int, int, float]:
    """Pivot down to `goal`. Returns the reason for stopping, the basis's size and the penalty.

    If the reason is BLOCKED, `rows.move` holds a dual ray.
    """
    for _ in range(steps):
        fall, row, sign, leaving = _lower_penalty(rows, columns, inverse, size, penalty, goal)
        if row < 0 and leaving < 0:
            return ARRIVED, size, goal
        penalty -= fall
        grown = size
        if row >= 0:
            _border(rows, inverse, size, row, sign)
            _fill_block(first, second, columns, rows, size, size + 1)
            leaving, grown = size, size + 1
        else:
            sign = -columns.sign[leaving]
            columns.taken[columns.active[leaving]] = False
        # The dual solution moves until a column comes in or a row goes slack.
        for q in range(grown):
            rows.move[q] = sign * inverse[leaving, q]
        noise = _set_rates(columns, rows, grown, 1.0)
        step, column, sign = _first_bound(columns, 1.0, 0.0, noise)
        step, slack = _first_zero(rows, grown, step, noise)
        if step == np.inf:
            return BLOCKED, size, penalty
        _step(columns, rows, grown, step)
        if slack >= 0:
            size = _release(rows, columns, inverse, grown, leaving, slack)
            continue
        size = grown
        _exchange(columns, inverse, size, leaving, column, sign)
        _fill_block(first, second, rows, columns, leaving, leaving + 1)
        if _edges(columns, size) > max_edges:  # the entering column's value is still zero
            return FULL, size, penalty
    return PAUSED, size, penalty


@kernel
def follow_dtrace(
    first: Floats,
    second: Floats,
    side: Side,
    inverse: Floats,
    size: int,
    penalty: float,
    goal: float,
    max_edges: int,
    steps: int,
) -> tuple[int, int, float]:
    """As `follow_dantzig`, with one side for both rows and columns."""
    for _ in range(steps):
        fall, entry, sign, leaving = _lower_penalty(side, side, inverse, size, penalty, goal)
        if entry < 0 and leaving < 0:
            return ARRIVED, size, goal
        penalty -= fall
        if entry < 0:
            size = _release(side, side, inverse, size, leaving, leaving)
            continue
        if side.gene_a[entry] != side.gene_b[entry] and _edges(side, size) >= max_edges:
            return FULL, size, penalty
        value = 0.0
        while True:
            _border(side, inverse, size, entry, sign)
            _fill_block(first, second, side, side, size, size + 1)
            for p in range(size + 1):
                side.move[p] = sign * inverse[size, p]
            noise = _set_rates(side, side, size + 1, -1.0)
            if -sign * side.rate[entry] > noise:
                break
            # The entering entry is linearly dependent on the active ones. Either it replaces one
            # of them, or the objective is unbounded.
            step, leaving = _first_zero(side, size, np.inf, noise)
            if leaving < 0:
                return BLOCKED, size, penalty
            _step(side, side, size, step)
            value += sign * step
            size = _release(side, side, inverse, size, leaving, leaving)
        _exchange(side, inverse, size + 1, size, entry, sign)
        side.value[size] = value
        size += 1
    return PAUSED, size, penalty


@subroutine
def _lower_penalty(
    rows: Side, columns: Side, inverse: Floats, size: int, penalty: float, goal: float
) -> tuple[float, int, float, int]:
    """Lower the penalty to the next breakpoint.

    Returns the decrease, the row that became tight and its sign, and the column that became zero.
    The row or the column is -1 if there is none.
    """
    for q in range(size):
        rows.rate[q] = rows.sign[q] * rows.bound[rows.active[q]]
    noise = _multiply(inverse, rows.rate, columns.move, size)
    _set_rates(rows, columns, size, -1.0)
    fall, row, sign = _first_bound(rows, penalty, 1.0, noise)
    if fall >= penalty - goal - _TIE * penalty:
        fall, row = penalty - goal, -1
    fall, leaving = _first_zero(columns, size, fall, noise)
    _step(rows, columns, size, fall)
    if leaving >= 0:
        columns.value[leaving], row = 0.0, -1
    return fall, row, sign, leaving


@subroutine
def _multiply(inverse: Floats, vector: Floats, result: Floats, size: int) -> float:
    """Set result = inverse @ vector. Returns the size under which derived rates are noise."""
    largest = 0.0
    for p in range(size):
        total = 0.0
        for q in range(size):
            total += inverse[p, q] * vector[q]
        result[p] = total
        largest = max(largest, abs(total))
    return _NOISE * largest


@subroutine
def _set_rates(side: Side, other: Side, size: int, direction: float) -> float:
    rate, block = side.rate, side.block
    for c in range(len(rate)):
        rate[c] = 0.0
    largest = 0.0
    for p in range(size):
        move = direction * other.move[p]
        largest = max(largest, abs(move))
        for c in range(len(rate)):
            rate[c] += move * block[p, c]
    return _NOISE * largest


@subroutine
def _first_bound(side: Side, width: float, shrink: float, noise: float) -> tuple[float, int, float]:
    """The step, candidate and sign of the first level to meet ±bound * (width - shrink * step)."""
    rate, level, bound, taken = side.rate, side.level, side.bound, side.taken
    best, step, found, found_sign = np.inf, np.inf, -1, 0.0
    for c in range(len(rate)):
        if taken[c] or abs(level[c] + best * rate[c]) < bound[c] * (width - shrink * best):
            continue
        for sign in (1.0, -1.0):
            speed = sign * rate[c] + shrink * bound[c]
            room = max(width * bound[c] - sign * level[c], 0.0)
            if speed > noise and room + _TIE * width * bound[c] < best * speed:
                best = (room + _TIE * width * bound[c]) / speed
                step, found, found_sign = room / speed, c, sign
    return step, found, found_sign


@subroutine
def _first_zero(side: Side, size: int, step: float, noise: float) -> tuple[float, int]:
    """The step at which a value first reaches zero, and which, if that comes before `step`."""
    found = -1
    for p in range(size):
        speed = -side.sign[p] * side.move[p]
        room = max(side.sign[p] * side.value[p], 0.0)
        if speed > noise and room < step * speed:
            step, found = room / speed, p
    return step, found


@subroutine
def _step(side: Side, other: Side, size: int, step: float) -> None:
    level, rate = side.level, side.rate
    for c in range(len(level)):
        level[c] += step * rate[c]
    for p in range(size):
        other.value[p] += step * other.move[p]


@subroutine
def _border(rows: Side, inverse: Floats, size: int, row: int, sign: float) -> None:
    """Add a row to the basis, with its slack variable as a stand-in for the new column."""
    rows.active[size], rows.sign[size], rows.value[size], rows.taken[row] = row, sign, 0.0, True
    for q in range(size):
        inverse[size, q] = inverse[q, size] = 0.0
    inverse[size, size] = 1.0
    for p in range(size):
        _subtract(inverse[size], inverse[p], rows.block[p, row], size)


@subroutine
def _exchange(side: Side, inverse: Floats, size: int, place: int, new: int, sign: float) -> None:
    """Put a new column at `place` in the basis."""
    for q in range(size):
        side.rate[q] = side.block[q, new]
    _multiply(inverse, side.rate, side.move, size)
    _pivot(inverse, side.move, size, place)
    side.active[place], side.sign[place], side.value[place], side.taken[new] = new, sign, 0.0, True


@subroutine
def _release(rows: Side, columns: Side, inverse: Floats, size: int, column: int, row: int) -> int:
    """Take one column and one row out of the basis, and fill their places with the last ones."""
    for p in range(size):
        columns.move[p] = inverse[p, row]
    _pivot(inverse, columns.move, size, column)
    rows.taken[rows.active[row]] = False
    last = size - 1
    for q in range(size):
        inverse[column, q] = inverse[last, q]
    for p in range(size):
        inverse[p, row] = inverse[p, last]
    _move_last(rows, columns, row, last)
    _move_last(columns, rows, column, last)
    return last


@subroutine
def _move_last(side: Side, other: Side, place: int, last: int) -> None:
    side.active[place], side.sign[place] = side.active[last], side.sign[last]
    side.value[place] = side.value[last]
    for c in range(other.block.shape[1]):
        other.block[place, c] = other.block[last, c]


@subroutine
def _pivot(inverse: Floats, column: Floats, size: int, place: int) -> None:
    for q in range(size):
        inverse[place, q] /= column[place]
    for p in range(size):
        if p != place:
            _subtract(inverse[p], inverse[place], column[p], size)


@subroutine
def _subtract(row: Floats, other: Floats, times: float, size: int) -> None:
    for q in range(size):
        row[q] -= times * other[q]


@subroutine
def _edges(side: Side, size: int) -> int:
    count = 0
    for p in range(size):
        count += side.gene_a[side.active[p]] != side.gene_b[side.active[p]]
    return count
