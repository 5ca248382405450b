"""What it costs to finish a family from each of its states, when each tick has a multiplier.

A state knows which jobs are finished, so jobs need no multipliers: only "one batch at a time" is
relaxed. Ticks from `last` on have none either, and no job is still to come: they are all alike.
"""

from typing import NamedTuple

import numpy as np

from bnb.exact.arrays import Ints
from bnb.exact.problem.grid import Grid
from bnb.exact.problem.reduced import Problem
from bnb.exact.small_families.graph import Graph
from bnb.jit import allocating, inlined

UNIT_BITS = 4
UNIT = 1 << UNIT_BITS  # values and multipliers count in this fraction of a unit of cost
DEAD = 1 << 55  # the value of a state with no way on; one for each family still fits in int64
MOST_COST = 1 << 46  # so that values and multipliers stay far below that
MOST_CELLS = 1 << 19


class Values(NamedTuple):
    """For a batch of any family at a tick: the state's value from the end of that batch on."""

    last: int
    origin: Ints  # [state] where tick 0 would lie in `cells`; the row runs from `since` to `last`
    cells: Ints
    ticks_from: Ints  # [tick + 1] the sum of the multipliers from this tick on
    charge: Ints  # [tick] their sum for a batch that starts there
    end: Ints  # [tick] of that batch, times UNIT
    best_child: Ints  # [tick] working row
    from_tick: Ints  # [tick + 1] working row: the value, with time counted from 0


@allocating
def new_values(graph: Graph, ticks: int, last: int) -> Values:
    """Empty rows, or no cells at all if there would be too many."""
    origin, size = np.empty(graph.first[len(graph.first) - 1], np.int64), 0
    for state in range(len(origin)):
        since = min(graph.since[state], last)
        origin[state], size = size - since, size + last + 1 - since
    return Values(
        last,
        origin,
        np.empty(size if size <= MOST_CELLS else 0, np.int64),
        np.empty(ticks + 1, np.int64),
        np.empty(ticks, np.int64),
        np.empty(ticks, np.int64),
        np.empty(ticks, np.int64),
        np.empty(ticks + 1, np.int64),
    )


@inlined
def value_after(values: Values, state: int, tick: int) -> int:
    return int(values.cells[np.uint64(values.origin[state] + min(tick, values.last))])


@inlined
def fill_values(
    problem: Problem, grid: Grid, graph: Graph, values: Values, multipliers: Ints
) -> int:
    """Returns the bound on the sum of volume times completion."""
    ticks = len(grid.after)
    values.ticks_from[ticks] = 0
    for tick in range(ticks - 1, -1, -1):
        multiplier = multipliers[tick] if tick < values.last else 0
        values.ticks_from[tick] = values.ticks_from[tick + 1] + multiplier
        values.charge[tick] = values.ticks_from[tick] - values.ticks_from[grid.after[tick]]
        values.end[tick] = (grid.time[tick] + problem.p) * UNIT

    bound = -values.ticks_from[0]
    for family in range(len(graph.first) - 1):
        value = 0
        for state in range(graph.first[family + 1] - 1, graph.first[family] - 1, -1):
            value = _fill_row(problem, grid, graph, values, state)
        bound += value  # of the family's first state
    return int(bound)


@inlined
def _fill_row(problem: Problem, grid: Grid, graph: Graph, values: Values, state: int) -> int:
    """Returns the least sum of volume times completion, and of charges, from the first tick."""
    last, volume, since = values.last, graph.volume[state], min(graph.since[state], values.last)
    row = values.cells[values.origin[state] + since : values.origin[state] + last + 1]
    tail = _choose_children(graph, values, state, since) + volume * problem.p * UNIT
    tail = row[last - since] = min(tail, DEAD) if volume else 0
    for free in range(last, grid.after[max(last - 1, 0)] + 1):
        values.from_tick[free] = tail + volume * grid.time[free] * UNIT

    value = values.from_tick[last]
    for step in range(last - since):
        tick = np.uint64(last - 1 - step)  # unsigned, so that no index can be negative
        carried = volume * values.end[tick]
        value = min(value, carried + values.charge[tick] + values.best_child[tick])  # wait, or run
        values.from_tick[tick] = value
        row[tick - np.uint64(since)] = values.from_tick[np.uint64(grid.after[tick])] - carried
    return int(value)


@inlined
def _choose_children(graph: Graph, values: Values, state: int, since: int) -> int:
    """Set the least value of a child at each tick before `last`, and return that from there on."""
    last, tail = values.last, DEAD
    best = values.best_child[since:last]
    for at in range(len(best)):
        best[at] = DEAD
    for interval in range(graph.first_interval[state], graph.first_interval[state + 1]):
        opens = min(graph.opens[interval], last)
        best = values.best_child[opens : min(graph.closes[interval], last)]
        for arc in range(graph.first_arc[interval], graph.first_arc[interval + 1]):
            row = values.cells[values.origin[graph.child[arc]] + opens :]
            for at in range(len(best)):
                best[at] = min(best[at], row[at])
            if graph.closes[interval] > last:
                tail = min(tail, row[last - opens])
    return tail
