"""The labels expanded so far, in a hash table with linear probing."""

import numpy as np

from bnb.exact.graphs.stack import COST, KEY, TICK, VOLUME
from bnb.exact.grid import Grid
from bnb.exact.problem import Ints, Problem, wide
from bnb.exact.rules import DOMINANCE
from bnb.jit import allocating, inlined


@allocating
def new_seen(labels: int) -> Ints:
    """Room for the KEY, TICK and COST of so many labels, and half as many again."""
    size = 16
    while 2 * size < 3 * labels:
        size *= 2
    seen = np.empty((size, COST + 1), np.int64)
    for place in range(size):
        seen[place, KEY] = -1
    return seen


@inlined
def is_new(problem: Problem, grid: Grid, seen: Ints, label: Ints) -> bool:
    """Remember the label, unless one with the same states dominates it."""
    mask, home = len(seen) - 1, -1
    place = wide(np.uint64(label[KEY]) * np.uint64(0x9E3779B97F4A7C15) >> np.uint64(40)) & mask
    while seen[place, KEY] >= 0:
        other = seen[place]
        if other[KEY] == label[KEY]:
            if _dominates(problem, grid, other, label, label[VOLUME]):
                return False
            if _dominates(problem, grid, label, other, label[VOLUME]):
                home = place
        place = (place + 1) & mask
    for field in range(seen.shape[1]):
        seen[place if home < 0 else home, field] = label[field]
    return True


@inlined
def _dominates(problem: Problem, grid: Grid, label: Ints, other: Ints, volume: int) -> bool:
    """If it is earlier it waits for `other`, but only until the last release."""
    if problem.rules & DOMINANCE == 0 and label[TICK] != other[TICK]:
        return False
    catch_up = min(grid.time[other[TICK]], grid.last_release) - grid.time[label[TICK]]
    return bool(label[COST] + max(0, catch_up) * volume <= other[COST])
