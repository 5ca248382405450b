"""The Lagrangian relaxation's data, and how to read a bound from its tables.

"One batch at a time" is relaxed with a multiplier for each tick, which a batch pays for occupying
it. "Each job finishes once" is relaxed with a multiplier for each job, which a batch collects for
finishing it. The families then come apart. A family's *value* is the least cost of finishing it:
the integral of its unfinished volume over time, plus what it pays, less what it collects.
"""

from typing import NamedTuple

import numpy as np

from bnb.exact.arrays import Ints, Ints32
from bnb.exact.problem.grid import Grid
from bnb.exact.problem.reduced import Problem
from bnb.exact.relaxation.fixed_point import Scale, scaled
from bnb.exact.relaxation.rows import pad
from bnb.exact.relaxation.stages import Stages, is_opening
from bnb.exact.relaxation.starts import Starts
from bnb.jit import inlined, kernel, view

FLUID = 62  # a cell size that puts every credit in cell 0


class Multipliers(NamedTuple):
    job: Ints  # [job]
    jobs_before: Ints  # [job + 1] the sum over the jobs with a lower number
    ticks_from: Ints  # [tick + 1] the sum over the ticks from this one on


class Tables(NamedTuple):
    """For each start, the family's value from the end of that batch on, if it runs then or later.

    Rows stop at the largest volume: docs/proofs.md shows why more credit never pays.
    """

    shift: int  # a cell spans 2**shift credits
    width: int  # cells in a row; 0 in fluid tables, which ignore credit
    span: int  # cells that hold a row's credit plus one batch
    base: Ints  # [start]
    row_origin: Ints  # [stage] where the row of start 0 would lie, were it of this stage
    entries: Ints32


class Relaxation(NamedTuple):
    """The code calls it `lr`, for Lagrangian relaxation."""

    problem: Problem
    grid: Grid
    stages: Stages
    starts: Starts
    scale: Scale
    multipliers: Multipliers
    tables: Tables


@kernel
def empty_tables(problem: Problem, stages: Stages, starts: Starts, shift: int) -> Tables:
    width = 0 if shift == FLUID else pad(((problem.largest - 1) >> shift) + 1)
    span = 0 if shift == FLUID else pad(width + (problem.capacity >> shift) + 1)

    row_origin = np.empty(stages.done + 1, np.int64)
    size = 0
    for stage in range(stages.done + 1):
        row_origin[stage] = size - starts.begin[stage] * width
        if not is_opening(stages, stage):
            size += (starts.begin[stage + 1] - starts.begin[stage]) * width
    base = np.empty(len(starts.tick), np.int64)
    base[len(base) - 1] = 0
    return Tables(shift, width, span, base, row_origin, np.empty(size, np.int32))


@inlined
def batch_multiplier(lr: Relaxation, tick: int) -> int:
    """The sum over the ticks that a batch occupies if it starts at `tick`."""
    return int(lr.multipliers.ticks_from[tick] - lr.multipliers.ticks_from[lr.grid.after[tick]])


@inlined
def has_rows(lr: Relaxation, stage: int) -> bool:
    return lr.tables.width > 0 and not is_opening(lr.stages, stage)


@view
def row_of(tables: Tables, stage: int, start: int) -> Ints32:
    at = tables.row_origin[stage] + start * tables.width
    return tables.entries[at : at + tables.width]


@inlined
def value_at(lr: Relaxation, stage: int, start: int, credit: int, now: int) -> int:
    """The value at time `now` of a family that runs no batch before `start`.

    The credit must lie within the rows. Nothing finishes until the next batch ends.
    """
    wait = lr.grid.time[lr.starts.tick[start]] + lr.problem.p - now
    value = lr.tables.base[start] + scaled(lr.scale, (lr.stages.load[stage] + credit) * wait)
    if has_rows(lr, stage):
        value += row_of(lr.tables, stage, start)[credit >> lr.tables.shift]
    return int(value)
