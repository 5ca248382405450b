"""What one batch can gain: a 0/1 knapsack for whole jobs, and a fractional one with splitting."""

from typing import NamedTuple

import numpy as np

from bnb.exact.arrays import Ints
from bnb.jit import inlined

CELLS = 128  # in a row. Volumes are rounded down to whole cells, which lets more jobs fit


class Items(NamedTuple):
    """Working memory: the jobs on offer."""

    job: Ints  # [item]
    size: Ints  # [item]
    profit: Ints  # [item]
    taken: Ints  # [item]
    rows: Ints  # [item + 1, cell] the most that the earlier items gain within so many cells


def new_items(most: int) -> Items:
    job, size, profit, taken = np.zeros((4, most), np.int64)
    return Items(job, size, profit, taken, np.zeros((most + 1, CELLS), np.int64))


@inlined
def add_row(items: Items, item: int, cells: int) -> None:
    """Fill the row after `item`, which may be taken or left, from 0 to `cells`."""
    row, out = items.rows[item, : cells + 1], items.rows[item + 1, : cells + 1]
    size, profit = min(items.size[item], cells + 1), items.profit[item]
    for cell in range(size):
        out[cell] = row[cell]
    larger, out = row[size:], out[size:]
    for cell in range(len(out)):
        out[cell] = max(larger[cell], row[cell] + profit)


@inlined
def pour(items: Items, count: int, room: int) -> int:
    """The most that `room` gains if any part of an item can be taken. Profits are for one unit."""
    gain = 0
    for item in range(count):
        items.taken[item] = 0
    while room:
        best, profit = 0, 0
        for item in range(count):
            if items.profit[item] > profit and items.taken[item] == 0:
                best, profit = item, items.profit[item]
        if profit == 0:
            break
        items.taken[best] = min(items.size[best], room)
        gain, room = gain + items.taken[best] * profit, room - items.taken[best]
    return gain
