"""The choice of jobs to finish in one batch: a 0/1 knapsack, solved for every credit at once."""

from typing import NamedTuple

import numpy as np

from bnb.exact.arrays import Ints32
from bnb.exact.problem.reduced import Problem
from bnb.exact.relaxation.fixed_point import scaled
from bnb.exact.relaxation.rows import (
    HIGH,
    LANES,
    SLOPE_BITS,
    pad,
    set_least,
    set_least_of_three,
    set_tilted,
)
from bnb.exact.relaxation.tables import Relaxation, Tables, row_of
from bnb.jit import inlined, kernel, view


class Knapsack(NamedTuple):
    """Working rows. Margins of HIGH on both sides let a row be read shifted by any job."""

    cells: Ints32  # [row, margin + cell + margin]
    margin: int


@kernel
def new_knapsack(problem: Problem, tables: Tables, most_credit: int) -> Knapsack:
    """A row for each job of a family and a few more, each with room for a batch plus credit."""
    jobs = 0
    for family in range(len(problem.first) - 1 if tables.width else 0):
        jobs = max(jobs, problem.first[family + 1] - problem.first[family])
    length = max(tables.span, pad(((most_credit + problem.capacity) >> tables.shift) + 1))
    margin = tables.width + LANES
    cells = np.empty((jobs + 3, length + 2 * margin), np.int32)
    for row in range(len(cells)):
        for cell in range(cells.shape[1]):
            cells[row, cell] = HIGH
    return Knapsack(cells, margin)


@view
def working_row(knapsack: Knapsack, row: int, length: int, offset: int) -> Ints32:
    return knapsack.cells[row, knapsack.margin + offset : knapsack.margin + offset + length]


@inlined
def offer_job(
    knapsack: Knapsack, row: int, length: int, shift: int, volume: int, cost: int, direction: int
) -> None:
    """Fill `row + 1` from `row` by offering one more job, to be taken at `cost` or left.

    Direction -1 makes cell `x` the cost of disposing of `x`; +1 the cost of being left with `x`.
    A volume that is not a whole number of cells may cross one more, so both are allowed.
    """
    out, skip = working_row(knapsack, row + 1, length, 0), working_row(knapsack, row, length, 0)
    cells = volume >> shift
    take = working_row(knapsack, row, length, direction * cells)
    if cells << shift == volume:
        set_least(out, skip, take, cost)
    else:
        spill = working_row(knapsack, row, length, direction * (cells + 1))
        set_least_of_three(out, skip, take, spill, cost)


@inlined
def offer_jobs(
    lr: Relaxation, knapsack: Knapsack, row: int, first: int, end: int, direction: int
) -> None:
    """Offer the jobs from `first` up to `end` for their multipliers, a row each, after `row`."""
    for job in range(first, end):
        volume, cost = lr.problem.volume[job], -lr.multipliers.job[job]
        offer_job(
            knapsack, row + job - first, lr.tables.span, lr.tables.shift, volume, cost, direction
        )


@inlined
def slope(lr: Relaxation, wait: int) -> int:
    """What one more cell of credit costs over `wait`."""
    return scaled(lr.scale, wait << lr.tables.shift << SLOPE_BITS)


@inlined
def set_successor_row(lr: Relaxation, out: Ints32, stage: int, start: int, wait: int) -> None:
    """The row of `start`, as seen `wait` earlier."""
    set_tilted(out, row_of(lr.tables, stage, start), slope(lr, wait))
