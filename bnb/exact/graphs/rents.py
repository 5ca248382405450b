"""Tune the rents by subgradient steps. Any rents give a valid bound."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bnb.exact.graphs.graph import Graph
from bnb.exact.graphs.stack import FINISHED, START
from bnb.exact.graphs.values import DEAD, MOST_COST, UNIT, UNIT_BITS, Values, fill, value_after
from bnb.exact.grid import Grid
from bnb.exact.labels import copy
from bnb.exact.problem import Ints, Problem
from bnb.exact.relaxation import Scale, first_prices, most_rent
from bnb.jit import allocating, inlined

SCALE = Scale(UNIT_BITS, 0, DEAD)
IMITATION = 0.9
ABSORBING_PAUSE = 0.7  # times p
MOMENTUM = 0.7
FIRST_PACE = 0.3
SLOWING = 0.8  # of the pace, after a step that gains nothing


class Rents(NamedTuple):
    now: Ints  # [tick]
    best: Ints  # [tick] the ones that gave the highest bound
    heading: NDArray[np.float64]  # [tick] the paths' excess usage, with that of earlier rounds
    pace: NDArray[np.float64]  # [1] the part of the gap that a step aims to close


@allocating
def first_rents(problem: Problem, grid: Grid) -> Rents:
    ticks, rents_from = len(grid.after), first_prices(problem, grid, SCALE).rents_from
    rents = Rents(
        np.empty(ticks, np.int64),
        np.empty(ticks, np.int64),
        np.empty(ticks, np.float64),
        np.empty(1, np.float64),
    )
    rents.pace[0] = FIRST_PACE
    for tick in range(ticks):
        rents.now[tick], rents.heading[tick] = rents_from[tick] - rents_from[tick + 1], 0.0
    return rents


@inlined
def imitate(problem: Problem, grid: Grid, batches: Ints, rents: Rents) -> None:
    """Move most of the way to the rents that a good schedule suggests.

    Losing a moment delays the volume that later batches finish, as far as no pause absorbs it.
    """
    delayed, until = 0.0, len(grid.after)
    for batch in range(len(batches) - 1, -1, -1):
        start = batches[batch, START]
        pause = grid.time[until] - grid.time[start] - problem.p
        delayed *= max(0.0, 1 - pause / (ABSORBING_PAUSE * problem.p))
        for tick in range(start, until):
            rent = delayed * UNIT * _length(problem, grid, tick)
            rents.now[tick] = int(IMITATION * rent + (1 - IMITATION) * rents.now[tick])
        delayed, until = delayed + batches[batch, FINISHED], start


@inlined
def tune(
    problem: Problem, grid: Grid, graph: Graph, values: Values, rents: Rents, best: int, rounds: int
) -> int:
    """Leave the values filled for the best rents found, and return their bound."""
    highest = -MOST_COST * UNIT
    while True:
        bound = fill(problem, grid, graph, values, rents.now)
        if bound >= highest:
            highest = bound
            copy(rents.best, rents.now)
            if rounds <= 0 or bound > (best - 1) * UNIT:
                return bound
        else:
            rents.pace[0] *= SLOWING
        if rounds > 0:
            _step(problem, grid, graph, values, rents, rents.pace[0] * (best * UNIT - bound))
        else:
            copy(rents.now, rents.best)
        rounds -= 1


@inlined
def _step(
    problem: Problem, grid: Grid, graph: Graph, values: Values, rents: Rents, gain: float
) -> None:
    """Move the rents as far as would raise the bound by `gain`, if it were linear."""
    heading = rents.heading[: values.last]
    for tick in range(len(heading)):
        heading[tick] = MOMENTUM * heading[tick] - 1
    for family in range(len(values.whole)):
        _trace(grid, graph, values, family, heading)
    slope = 1e-9
    for tick in range(len(heading)):
        if rents.now[tick] == 0:
            heading[tick] = max(heading[tick], 0.0)
        slope += heading[tick] * heading[tick] * _length(problem, grid, tick)
    top = most_rent(SCALE, len(grid.after))
    for tick in range(len(heading)):
        rent = rents.now[tick] + gain / slope * heading[tick] * _length(problem, grid, tick)
        rents.now[tick] = int(min(max(rent, 0.0), top))


@inlined
def _length(problem: Problem, grid: Grid, tick: int) -> int:
    return int(min(grid.time[tick + 1] - grid.time[tick], problem.p))


@inlined
def _trace(
    grid: Grid, graph: Graph, values: Values, family: int, usage: NDArray[np.float64]
) -> None:
    """Add 1 to `usage` for each tick that the family's cheapest path occupies."""
    state, free, value = graph.first[family], 0, values.whole[family]
    while True:
        tick, state = _cheapest_batch(graph, values, state, free, value)
        if state < 0:
            return
        free = grid.after[tick]
        for busy in range(tick, min(free, len(usage))):
            usage[busy] += 1
        value = value_after(values, state, tick) + graph.volume[state] * values.end[tick]


@inlined
def _cheapest_batch(
    graph: Graph, values: Values, state: int, free: int, value: int
) -> tuple[int, int]:
    """The tick and the child that attain `value`, or -1 if no batch before `last` does."""
    for fan in range(graph.first_fan[state], graph.first_fan[state + 1]):
        for tick in range(max(free, graph.opens[fan]), min(graph.closes[fan], values.last)):
            rest = value - values.rent[tick] - graph.volume[state] * values.end[tick]
            for arc in range(graph.first_arc[fan], graph.first_arc[fan + 1]):
                if value_after(values, graph.child[arc], tick) == rest:
                    return tick, graph.child[arc]
    return -1, -1
