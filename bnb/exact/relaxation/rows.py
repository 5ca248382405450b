"""Rows: lower bounds as a function of credit, and the vectorised operations on them.

Cell `c` of a row stands for every credit from `c << shift` up to the next cell's. A row is an
int64 *base* plus int32 entries. Whatever exceeds HIGH is rounded down to it, which keeps a lower
bound valid and leaves room to add four such numbers without overflow.

Each loop runs from zero over one-dimensional slices: that is the form which Numba vectorises.
"""

import numpy as np

from bnb.exact.arrays import Ints32, wide
from bnb.jit import inlined

HIGH = 1 << 28
SLOPE_BITS = 6  # slopes have this many binary places, since short waits would round to nothing
STEEPEST = 1 << 30  # a slope times a row's length
LANES = 16  # row lengths are multiples of this, so that no loop ends in scalar steps


@inlined
def pad(cells: int) -> int:
    return (cells + LANES - 1) // LANES * LANES


@inlined
def _tilt(step: np.int32, cell: int) -> np.int32:
    return np.int32(step * np.int32(cell)) >> SLOPE_BITS


@inlined
def set_unit(row: Ints32, cell: int) -> None:
    """Only `cell` is possible, at no cost."""
    for c in range(len(row)):
        row[c] = HIGH
    row[cell] = 0


@inlined
def set_tilted(out: Ints32, row: Ints32, slope: int) -> None:
    """`row[c] + slope * c`, and HIGH in the cells beyond `row`."""
    step = np.int32(min(slope, STEEPEST // len(row)))
    for c in range(len(row)):
        out[c] = min(np.int32(row[c] + _tilt(step, c)), np.int32(HIGH))
    beyond = out[len(row) :]
    for c in range(len(beyond)):
        beyond[c] = HIGH


@inlined
def set_least(out: Ints32, skip: Ints32, take: Ints32, charge: int) -> None:
    """`min(skip[c], take[c] + charge)`: with `take` a shifted `skip`, one step of a knapsack."""
    cost = np.int32(charge)
    for c in range(len(out)):
        out[c] = min(skip[c], np.int32(take[c] + cost))


@inlined
def set_least_of_three(out: Ints32, skip: Ints32, take: Ints32, spill: Ints32, charge: int) -> None:
    """The same step for a volume that can land in either of two cells."""
    cost = np.int32(charge)
    for c in range(len(out)):
        out[c] = min(skip[c], np.int32(min(take[c], spill[c]) + cost))


@inlined
def set_better(
    out: Ints32, base: int, row: Ints32, other_base: int, other: Ints32, slope: int
) -> int:
    """The lesser of two rows, the second tilted by `slope`. Returns its base: its least value."""
    common = min(base, other_base)
    lift, other_lift = np.int32(min(base - common, HIGH)), np.int32(min(other_base - common, HIGH))
    step = np.int32(min(slope, STEEPEST // len(out)))
    least = np.int32(4 * HIGH)
    for c in range(len(out)):
        entry = min(np.int32(row[c] + lift), np.int32(other[c] + other_lift + _tilt(step, c)))
        out[c] = entry
        least = min(least, entry)
    for c in range(len(out)):
        out[c] = min(np.int32(out[c] - least), np.int32(HIGH))
    return common + wide(least)


@inlined
def least_sum(row: Ints32, other: Ints32) -> int:
    least = np.int32(4 * HIGH)
    for c in range(len(row)):
        least = min(least, np.int32(row[c] + other[c]))
    return wide(least)


@inlined
def least_split(row: Ints32, other: Ints32, total: int) -> int:
    """The least `row[c] + other[total - c]`."""
    cells = min(len(row), total + 1)
    backwards = other[total + 1 - cells :]
    least = np.int32(4 * HIGH)
    for c in range(cells):
        least = min(least, np.int32(row[c] + backwards[np.uint64(cells - 1 - c)]))
    return wide(least)
