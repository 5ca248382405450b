"""The first multipliers, and their exchange with the bundle method.

Its vector holds the multiplier of each tick and then that of each job. A lone family never
collides with another, so it has none for ticks.
"""

import numpy as np

from bnb.exact.arrays import Floats
from bnb.exact.problem.grid import Grid
from bnb.exact.problem.reduced import Problem
from bnb.exact.relaxation.fixed_point import Scale
from bnb.exact.relaxation.rows import HIGH
from bnb.exact.relaxation.tables import Multipliers, Relaxation
from bnb.exact.search.interface import MultiplierVector
from bnb.jit import inlined, kernel, lean_kernel


@kernel
def first_multipliers(problem: Problem, grid: Grid, scale: Scale) -> Multipliers:
    """None for jobs. A moment is worth the volume that its loss would delay, were all one fluid."""
    jobs, ticks = len(problem.volume), len(grid.after)
    multipliers = Multipliers(
        np.zeros(jobs, np.int64), np.zeros(jobs + 1, np.int64), np.zeros(ticks + 1, np.int64)
    )
    if len(problem.first) == 2:
        return multipliers
    rate = problem.capacity / problem.p
    backlog = np.empty(ticks, np.float64)
    for tick in range(ticks):
        backlog[tick] = 0.0
    for job in range(jobs):
        backlog[grid.arrival[job]] += problem.volume[job]
    for tick in range(1, ticks):
        drained = rate * (grid.time[tick] - grid.time[tick - 1])
        backlog[tick] += max(0.0, backlog[tick - 1] - drained)

    delayed, unit = 0.0, (1 << scale.up) / (1 << scale.down)
    for tick in range(ticks - 1, -1, -1):
        drained = rate * (grid.time[tick + 1] - grid.time[tick])
        delayed = delayed + drained if backlog[tick] > drained else backlog[tick]
        value = min(int(delayed * grid.length[tick] * unit), most_per_tick(scale, ticks))
        multipliers.ticks_from[tick] = multipliers.ticks_from[tick + 1] + value
    return multipliers


@inlined
def most_per_tick(scale: Scale, ticks: int) -> int:
    """A cap that keeps the sum over all ticks far below `scale.dead`."""
    return (scale.dead >> 4) // ticks


def as_vector(lr: Relaxation) -> MultiplierVector:
    problem, ticks_from = lr.problem, lr.multipliers.ticks_from
    jobs, ticks = len(problem.volume), len(lr.grid.after) if len(problem.first) > 2 else 0
    typical_volume = min(problem.capacity, 2 * int(problem.before[jobs]) / jobs)
    unit = typical_volume * (1 << lr.scale.up) / (1 << lr.scale.down)
    values, scaling = np.empty(ticks + jobs), np.empty(ticks + jobs, np.float32)
    values[:ticks] = ticks_from[:ticks] - ticks_from[1 : ticks + 1]
    values[ticks:] = lr.multipliers.job
    scaling[:ticks] = lr.grid.length[:ticks] * unit
    scaling[ticks:] = problem.p * unit / 20 if lr.tables.width else 0
    return MultiplierVector(values, scaling, ticks)


@lean_kernel
def set_multipliers(lr: Relaxation, vector: Floats) -> None:
    """This is where floating point ends: `vector` is rounded to valid multipliers.

    Those of ticks must not be negative. Fluid tables do not know which jobs finish, so they allow
    none for jobs. The caps keep every sum within its integer type.
    """
    multipliers, jobs = lr.multipliers, len(lr.problem.volume)
    ticks, most = len(vector) - jobs, most_per_tick(lr.scale, len(lr.grid.after))
    for tick in range(ticks - 1, -1, -1):
        vector[tick] = value = _whole(vector[tick], 0, most)
        multipliers.ticks_from[tick] = multipliers.ticks_from[tick + 1] + value
    most = HIGH // jobs if lr.tables.width else 0
    for job in range(jobs):
        vector[ticks + job] = multipliers.job[job] = value = _whole(
            vector[ticks + job], -most, most
        )
        multipliers.jobs_before[job + 1] = multipliers.jobs_before[job] + value


@inlined
def _whole(value: float, low: int, high: int) -> int:
    """The nearest integer within the limits, or `low` if it is not a number."""
    return low if not value > low else high if value >= high else int(np.floor(value + 0.5))
