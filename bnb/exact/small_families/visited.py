"""The labels expanded so far, in a hash table with linear probing."""

import numpy as np

from bnb.exact.arrays import Ints, copy_row, wide
from bnb.exact.branching.dominance import time_to_catch_up
from bnb.exact.problem.grid import Grid
from bnb.exact.problem.reduced import Problem
from bnb.exact.problem.rules import DOMINANCE
from bnb.exact.small_families.stack import COST, KEY, TICK, VOLUME
from bnb.jit import allocating, inlined


@allocating
def new_visited(labels: int) -> Ints:
    """Room for the KEY, TICK and COST of so many labels, and half as many again."""
    size = 16
    while 2 * size < 3 * labels:
        size *= 2
    visited = np.empty((size, COST + 1), np.int64)
    for place in range(size):
        visited[place, KEY] = -1
    return visited


@inlined
def is_new(problem: Problem, grid: Grid, visited: Ints, label: Ints) -> bool:
    """Remember the label, unless one with the same states dominates it."""
    mask, home = len(visited) - 1, -1
    place = wide(np.uint64(label[KEY]) * np.uint64(0x9E3779B97F4A7C15) >> np.uint64(40)) & mask
    while visited[place, KEY] >= 0:
        other = visited[place]
        if other[KEY] == label[KEY]:
            if _dominates(problem, grid, other, label, label[VOLUME]):
                return False
            if _dominates(problem, grid, label, other, label[VOLUME]):
                home = place
        place = (place + 1) & mask
    copy_row(visited[place if home < 0 else home], label[: COST + 1])
    return True


@inlined
def _dominates(problem: Problem, grid: Grid, label: Ints, other: Ints, volume: int) -> bool:
    if problem.rules & DOMINANCE == 0 and label[TICK] != other[TICK]:
        return False
    return bool(
        label[COST] + time_to_catch_up(grid, label[TICK], other[TICK]) * volume <= other[COST]
    )
