"""The main loop on the graphs: fill the values, search, and do both again with more work.

It is one kernel, because most of its instances take less time than a few calls from Python.
"""

from typing import NamedTuple

import numpy as np

from bnb.exact.arrays import Ints
from bnb.exact.problem.grid import Grid, new_grid
from bnb.exact.problem.reduced import Problem
from bnb.exact.problem.rules import IMITATE
from bnb.exact.small_families.depth_first import NODE_STEPS, depth_first
from bnb.exact.small_families.graph import ARCS, Graph, new_graph
from bnb.exact.small_families.multipliers import fluid_multipliers, imitate
from bnb.exact.small_families.stack import (
    BATCHES,
    BEST,
    CHILD,
    FAMILY,
    NODES,
    START,
    STEPS,
    Stack,
    new_stack,
    set_digits,
)
from bnb.exact.small_families.states import list_states, seems_small
from bnb.exact.small_families.values import MOST_COST, UNIT, fill_values, new_values
from bnb.exact.small_families.visited import new_visited
from bnb.jit import inlined, kernel

MOST_TICKS = 2048
GROWTH = 3


class Outcome(NamedTuple):
    plan: Ints  # [3, batch or job] the lists of a `Plan`, padded
    batches: int  # 0 if no schedule was found
    cost: int
    bound: int
    nodes: int
    steps: int


@kernel
def search_graphs(problem: Problem, ceiling: int, most_nodes: int, most_steps: int) -> Outcome:
    """The best schedule that costs less than `ceiling`, as far as the limits allow.

    The last search may pass `most_steps`.
    """
    nothing = Outcome(np.empty((3, 0), np.int64), 0, 0, 0, 0, 0)
    if not seems_small(problem):
        return nothing
    grid = new_grid(problem, MOST_TICKS)
    ticks, jobs = len(grid.after), len(problem.volume)
    if ticks == 0 or grid.time[ticks] >= MOST_COST // problem.before[jobs]:
        return nothing
    graph, draft = new_graph(len(problem.first) - 1)
    stack, multipliers = new_stack(graph, ticks), fluid_multipliers(problem, grid)
    if not (list_states(problem, grid, graph, draft) and set_digits(graph, stack)):
        return nothing

    unspent = 0  # the search counts completion times, which exceed flow times by this much
    for job in range(jobs):
        unspent += problem.volume[job] * problem.release[job]
    scalars = stack.scalars
    scalars[BEST], scalars[BATCHES], scalars[NODES], scalars[STEPS] = ceiling + unspent, 0, 0, 0
    nodes, bound, imitated = jobs + 8, 0, problem.rules & IMITATE == 0
    while bound < scalars[BEST] and scalars[STEPS] < most_steps and scalars[NODES] < most_nodes:
        if scalars[BATCHES] and not imitated:
            imitate(problem, grid, stack.best[: scalars[BATCHES]], multipliers)
            imitated = True
        values = new_values(graph, ticks, _last_tick(grid, multipliers))
        if len(values.cells) == 0:
            break
        bound = max(bound, -(-fill_values(problem, grid, graph, values, multipliers) // UNIT))
        fill_steps = len(values.cells) + 16 * (graph.scalars[ARCS] + ticks)
        scalars[STEPS] += fill_steps
        if bound >= scalars[BEST]:
            break

        nodes = min(max(nodes, fill_steps // (4 * NODE_STEPS)), most_nodes - scalars[NODES])
        until = scalars[STEPS] + nodes * NODE_STEPS
        if depth_first(problem, grid, graph, values, stack, new_visited(nodes), until):
            bound = scalars[BEST]
        elif scalars[STEPS] < until:  # it ran out of room for moves, and would again
            break
        nodes *= GROWTH

    plan = np.empty((3, max(scalars[BATCHES], jobs)), np.int64)
    _write_plan(problem, grid, graph, stack, plan)
    cost, bound = scalars[BEST] - unspent, min(bound, scalars[BEST]) - unspent
    return Outcome(plan, scalars[BATCHES], cost, bound, scalars[NODES], scalars[STEPS])


@inlined
def _last_tick(grid: Grid, multipliers: Ints) -> int:
    """The first from which there are neither multipliers nor releases."""
    last = len(grid.after) - 1
    while grid.time[last] > grid.last_release and multipliers[last - 1] == 0:
        last -= 1
    return last


@inlined
def _write_plan(problem: Problem, grid: Grid, graph: Graph, stack: Stack, plan: Ints) -> None:
    """A job finishes in the first batch of its family after which it is not unfinished."""
    for batch in range(stack.scalars[BATCHES] - 1, -1, -1):
        move = stack.best[batch]
        plan[0, batch], plan[1, batch] = grid.time[move[START]], move[FAMILY]
        first = problem.first[move[FAMILY]]
        for job in range(first, problem.first[move[FAMILY] + 1]):
            if not graph.unfinished[move[CHILD]] >> job - first & 1:
                plan[2, job] = batch
