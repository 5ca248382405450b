"""The ticks' multipliers, read off a schedule. Any that are not negative give a valid bound."""

import numpy as np

from bnb.exact.arrays import Ints
from bnb.exact.problem.grid import Grid
from bnb.exact.problem.reduced import Problem
from bnb.exact.relaxation.fixed_point import Scale
from bnb.exact.relaxation.multipliers import first_multipliers
from bnb.exact.small_families.stack import FINISHED, START
from bnb.exact.small_families.values import DEAD, UNIT, UNIT_BITS
from bnb.jit import allocating, inlined

SCALE = Scale(UNIT_BITS, 0, DEAD)
IMITATION = 0.9
ABSORBING_PAUSE = 0.7  # times p


@allocating
def fluid_multipliers(problem: Problem, grid: Grid) -> Ints:
    """[tick] For as long as there is no schedule."""
    ticks_from = first_multipliers(problem, grid, SCALE).ticks_from
    multipliers = np.empty(len(grid.after), np.int64)
    for tick in range(len(multipliers)):
        multipliers[tick] = ticks_from[tick] - ticks_from[tick + 1]
    return multipliers


@inlined
def imitate(problem: Problem, grid: Grid, batches: Ints, multipliers: Ints) -> None:
    """Move most of the way to the multipliers that a good schedule suggests.

    Losing a moment delays the volume that later batches finish, as far as no pause absorbs it.
    """
    delayed, until = 0.0, len(grid.after)
    for batch in range(len(batches) - 1, -1, -1):
        start = batches[batch, START]
        pause = grid.time[until] - grid.time[start] - problem.p
        delayed *= max(0.0, 1 - pause / (ABSORBING_PAUSE * problem.p))
        for tick in range(start, until):
            suggested = delayed * UNIT * grid.length[tick]
            multipliers[tick] = int(IMITATION * suggested + (1 - IMITATION) * multipliers[tick])
        delayed, until = delayed + batches[batch, FINISHED], start
