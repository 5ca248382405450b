"""The main loop on the graphs: tune the rents, dive, and do both again with more effort.

It is one kernel, because most of its instances take less time than a few calls from Python.
"""

from typing import NamedTuple

import numpy as np

from bnb.exact.graphs.dive import NODE_STEPS, dive
from bnb.exact.graphs.graph import ARCS, Graph, new_graph
from bnb.exact.graphs.rents import Rents, first_rents, imitate, tune
from bnb.exact.graphs.seen import new_seen
from bnb.exact.graphs.stack import (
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
from bnb.exact.graphs.states import list_states, seems_small
from bnb.exact.graphs.values import MOST_COST, UNIT, new_values
from bnb.exact.grid import Grid, new_grid
from bnb.exact.problem import Ints, Problem
from bnb.jit import inlined, kernel

MOST_TICKS = 2048
GROWTH = 3


class Attempt(NamedTuple):
    plan: Ints  # [3, batch or job] the lists of a `Plan`, padded
    batches: int  # 0 if no schedule was found
    cost: int
    bound: int
    nodes: int
    steps: int


@kernel
def attempt(problem: Problem, ceiling: int, most_nodes: int, most_steps: int) -> Attempt:
    """The best schedule that costs less than `ceiling`, as far as the limits allow.

    The last tuning and dive may pass `most_steps`.
    """
    nothing = Attempt(np.empty((3, 0), np.int64), 0, 0, 0, 0, 0)
    if not seems_small(problem):
        return nothing
    grid = new_grid(problem, MOST_TICKS)
    ticks, jobs = len(grid.after), len(problem.volume)
    if ticks == 0 or grid.time[ticks] >= MOST_COST // problem.before[jobs]:
        return nothing
    graph, draft = new_graph(len(problem.first) - 1)
    stack, rents = new_stack(graph, ticks), first_rents(problem, grid)
    if not (list_states(problem, grid, graph, draft) and set_digits(graph, stack)):
        return nothing

    unspent = 0  # the search counts completion times, which exceed flow times by this much
    for job in range(jobs):
        unspent += problem.volume[job] * problem.release[job]
    tally = stack.tally
    tally[BEST], tally[BATCHES], tally[NODES], tally[STEPS] = ceiling + unspent, 0, 0, 0
    nodes, allowance, bound, imitated = jobs + 8, 0, 0, False
    while bound < tally[BEST] and tally[STEPS] < most_steps and tally[NODES] < most_nodes:
        if imitated:
            allowance += nodes * NODE_STEPS
        elif tally[BATCHES]:
            imitate(problem, grid, stack.best[: tally[BATCHES]], rents)
            imitated = True
        values = new_values(graph, ticks, _last_tick(grid, rents, stack))
        if len(values.cells) == 0:
            break
        round_steps = len(values.cells) + 16 * (graph.tally[ARCS] + ticks)
        rounds, allowance = divmod(allowance, round_steps)
        tally[STEPS] += (rounds + 1) * round_steps
        relaxed = tune(problem, grid, graph, values, rents, tally[BEST], rounds)
        bound = max(bound, -(-relaxed // UNIT))

        nodes = min(max(nodes, round_steps // (4 * NODE_STEPS)), most_nodes - tally[NODES])
        seen, until = new_seen(nodes), tally[STEPS] + nodes * NODE_STEPS
        if bound >= tally[BEST] or dive(problem, grid, graph, values, stack, seen, until):
            bound = tally[BEST]
        elif tally[STEPS] < until:  # it ran out of room for moves, and would again
            break
        nodes *= GROWTH

    plan = np.empty((3, max(tally[BATCHES], jobs)), np.int64)
    _write_plan(problem, grid, graph, stack, plan)
    cost, bound = tally[BEST] - unspent, min(bound, tally[BEST]) - unspent
    return Attempt(plan, tally[BATCHES], cost, bound, tally[NODES], tally[STEPS])


@inlined
def _last_tick(grid: Grid, rents: Rents, stack: Stack) -> int:
    """Rents are charged up to the end of the best schedule, and wherever they already are."""
    last, batches = len(grid.after) - 1, stack.tally[BATCHES]
    end = grid.after[stack.best[batches - 1, START]] if batches else 0
    while last > end and grid.time[last] > grid.last_release and rents.now[last - 1] == 0:
        last -= 1
    return last


@inlined
def _write_plan(problem: Problem, grid: Grid, graph: Graph, stack: Stack, plan: Ints) -> None:
    """A job finishes in the first batch of its family after which it is not unfinished."""
    for batch in range(stack.tally[BATCHES] - 1, -1, -1):
        move = stack.best[batch]
        plan[0, batch], plan[1, batch] = grid.time[move[START]], move[FAMILY]
        first = problem.first[move[FAMILY]]
        for job in range(first, problem.first[move[FAMILY] + 1]):
            if not graph.unfinished[move[CHILD]] >> job - first & 1:
                plan[2, job] = batch
