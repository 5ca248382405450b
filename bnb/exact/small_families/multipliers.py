"""Tune the ticks' multipliers by subgradient steps. Any multipliers give a valid bound."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bnb.exact.arrays import Ints, copy_row
from bnb.exact.problem.grid import Grid
from bnb.exact.problem.reduced import Problem
from bnb.exact.relaxation.fixed_point import Scale
from bnb.exact.relaxation.multipliers import first_multipliers, most_per_tick
from bnb.exact.small_families.graph import Graph
from bnb.exact.small_families.stack import FINISHED, START
from bnb.exact.small_families.values import (
    DEAD,
    MOST_COST,
    UNIT,
    UNIT_BITS,
    Values,
    fill_values,
    value_after,
)
from bnb.jit import allocating, inlined

SCALE = Scale(UNIT_BITS, 0, DEAD)
IMITATION = 0.9
ABSORBING_PAUSE = 0.7  # times p
MOMENTUM = 0.7
FIRST_STEP = 0.3
SLOWING = 0.8  # of the step size, after a step that gains nothing


class Ascent(NamedTuple):
    now: Ints  # [tick] the multipliers being tried
    best: Ints  # [tick] the ones that gave the highest bound
    direction: NDArray[np.float64]  # [tick] the subgradient, with those of earlier iterations
    step_size: NDArray[np.float64]  # [1] the part of the gap that a step aims to close


@allocating
def new_ascent(problem: Problem, grid: Grid) -> Ascent:
    ticks, ticks_from = len(grid.after), first_multipliers(problem, grid, SCALE).ticks_from
    ascent = Ascent(
        np.empty(ticks, np.int64),
        np.empty(ticks, np.int64),
        np.empty(ticks, np.float64),
        np.empty(1, np.float64),
    )
    ascent.step_size[0] = FIRST_STEP
    for tick in range(ticks):
        ascent.now[tick], ascent.direction[tick] = ticks_from[tick] - ticks_from[tick + 1], 0.0
    return ascent


@inlined
def imitate(problem: Problem, grid: Grid, batches: Ints, ascent: Ascent) -> None:
    """Move most of the way to the multipliers that a good schedule suggests.

    Losing a moment delays the volume that later batches finish, as far as no pause absorbs it.
    """
    delayed, until = 0.0, len(grid.after)
    for batch in range(len(batches) - 1, -1, -1):
        start = batches[batch, START]
        pause = grid.time[until] - grid.time[start] - problem.p
        delayed *= max(0.0, 1 - pause / (ABSORBING_PAUSE * problem.p))
        for tick in range(start, until):
            multiplier = delayed * UNIT * grid.length[tick]
            ascent.now[tick] = int(IMITATION * multiplier + (1 - IMITATION) * ascent.now[tick])
        delayed, until = delayed + batches[batch, FINISHED], start


@inlined
def tune(
    problem: Problem,
    grid: Grid,
    graph: Graph,
    values: Values,
    ascent: Ascent,
    best: int,
    iterations: int,
) -> int:
    """Leave the values filled for the best multipliers found, and return their bound."""
    highest = -MOST_COST * UNIT
    while True:
        bound = fill_values(problem, grid, graph, values, ascent.now)
        if bound >= highest:
            highest = bound
            copy_row(ascent.best, ascent.now)
            if iterations <= 0 or bound > (best - 1) * UNIT:
                return bound
        else:
            ascent.step_size[0] *= SLOWING
        if iterations > 0:
            _step(grid, graph, values, ascent, ascent.step_size[0] * (best * UNIT - bound))
        else:
            copy_row(ascent.now, ascent.best)
        iterations -= 1


@inlined
def _step(grid: Grid, graph: Graph, values: Values, ascent: Ascent, gain: float) -> None:
    """Move the multipliers as far as would raise the bound by `gain`, if it were linear."""
    direction = ascent.direction[: values.last]
    for tick in range(len(direction)):
        direction[tick] = MOMENTUM * direction[tick] - 1
    for family in range(len(values.whole)):
        _trace(grid, graph, values, family, direction)
    slope = 1e-9
    for tick in range(len(direction)):
        if ascent.now[tick] == 0:
            direction[tick] = max(direction[tick], 0.0)
        slope += direction[tick] * direction[tick] * grid.length[tick]
    top = most_per_tick(SCALE, len(grid.after))
    for tick in range(len(direction)):
        multiplier = ascent.now[tick] + gain / slope * direction[tick] * grid.length[tick]
        ascent.now[tick] = int(min(max(multiplier, 0.0), top))


@inlined
def _trace(
    grid: Grid, graph: Graph, values: Values, family: int, subgradient: NDArray[np.float64]
) -> None:
    """Add 1 to `subgradient` for each tick that the family's cheapest path occupies."""
    state, free, value = graph.first[family], 0, values.whole[family]
    while True:
        tick, state = _cheapest_batch(graph, values, state, free, value)
        if state < 0:
            return
        free = grid.after[tick]
        for busy in range(tick, min(free, len(subgradient))):
            subgradient[busy] += 1
        value = value_after(values, state, tick) + graph.volume[state] * values.end[tick]


@inlined
def _cheapest_batch(
    graph: Graph, values: Values, state: int, free: int, value: int
) -> tuple[int, int]:
    """The tick and the child that attain `value`, or -1 if no batch before `last` does."""
    for interval in range(graph.first_interval[state], graph.first_interval[state + 1]):
        for tick in range(
            max(free, graph.opens[interval]), min(graph.closes[interval], values.last)
        ):
            rest = value - values.charge[tick] - graph.volume[state] * values.end[tick]
            for arc in range(graph.first_arc[interval], graph.first_arc[interval + 1]):
                if value_after(values, graph.child[arc], tick) == rest:
                    return tick, graph.child[arc]
    return -1, -1
