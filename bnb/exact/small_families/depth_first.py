"""Depth-first search over the families' states, with the move of least bound first."""

from bnb.exact.arrays import Ints, copy_row
from bnb.exact.branching.bounds import highest_useful_cost
from bnb.exact.problem.grid import Grid
from bnb.exact.problem.reduced import Problem
from bnb.exact.small_families.graph import Graph
from bnb.exact.small_families.stack import (
    BATCHES,
    BEST,
    BOUND,
    CHILD,
    COST,
    FAMILY,
    FINISHED,
    KEY,
    MOVES,
    NODES,
    START,
    STATES,
    STEPS,
    TICK,
    VOLUME,
    Stack,
)
from bnb.exact.small_families.values import UNIT, Values, value_after
from bnb.exact.small_families.visited import is_new
from bnb.jit import inlined

NODE_STEPS = 128  # what a label takes, apart from its arcs


@inlined
def depth_first(
    problem: Problem,
    grid: Grid,
    graph: Graph,
    values: Values,
    stack: Stack,
    visited: Ints,
    until: int,
) -> bool:
    """Improve on the best schedule. True if it is proved optimal before the steps reach `until`.

    `visited` must have room for the labels that so many steps allow.
    """
    root, scalars = stack.labels[0], stack.scalars
    root[KEY] = root[TICK] = root[COST] = 0
    root[VOLUME] = problem.before[len(problem.volume)]
    for family in range(len(stack.digit)):
        root[STATES + family] = graph.first[family]

    depth, fresh = 0, True
    while depth >= 0:
        label, low = stack.labels[depth], stack.labels[depth - 1, MOVES] if depth else 0
        if fresh:
            if scalars[STEPS] >= until:
                return False
            if not _list_moves(problem, grid, graph, values, stack, label, low):
                return False
            scalars[NODES] += 1
            scalars[STEPS] += NODE_STEPS
        fresh = False
        if not _take_move(problem, grid, stack, depth, low):
            depth -= 1
            continue
        child = stack.labels[depth + 1]
        _follow(problem, grid, graph, stack, depth)
        if child[VOLUME] == 0:
            _record(stack, depth + 1, child[COST])
        elif child[TICK] < len(grid.after) and is_new(problem, grid, visited, child):
            depth, fresh = depth + 1, True
    return True


@inlined
def _highest_useful_bound(problem: Problem, grid: Grid, stack: Stack, label: Ints) -> int:
    never_idles = grid.time[label[TICK]] >= grid.last_release
    return highest_useful_cost(problem, stack.scalars[BEST], label[COST], never_idles) * UNIT


@inlined
def _list_moves(
    problem: Problem, grid: Grid, graph: Graph, values: Values, stack: Stack, label: Ints, top: int
) -> bool:
    """Push the label's moves whose bound is useful. False if the stack is full."""
    now, limit = label[TICK], _highest_useful_bound(problem, grid, stack, label)
    spent = (label[COST] - label[VOLUME] * grid.time[now]) * UNIT
    valued_for = all_wait = -1
    for family in range(len(stack.digit)):
        state = label[STATES + family]
        for interval in range(graph.first_interval[state], graph.first_interval[state + 1]):
            # Start at once or at one of the family's releases, and never idle for `p` or longer.
            tick = max(now, graph.opens[interval])
            if tick >= grid.after[now]:
                break
            if tick >= graph.closes[interval]:
                continue
            if valued_for != tick:
                valued_for = tick
                all_wait = spent + label[VOLUME] * values.end[tick]
                all_wait -= values.ticks_from[grid.after[tick]]
                for other in range(len(stack.digit)):
                    all_wait += value_after(values, label[STATES + other], tick)
            others = all_wait - value_after(values, state, tick)
            stack.scalars[STEPS] += graph.first_arc[interval + 1] - graph.first_arc[interval]
            for arc in range(graph.first_arc[interval], graph.first_arc[interval + 1]):
                bound = others + value_after(values, graph.child[arc], tick)
                if bound <= limit:
                    if top == len(stack.moves):
                        return False
                    move = stack.moves[top]
                    move[BOUND], move[START] = bound, tick
                    move[FAMILY], move[CHILD] = family, graph.child[arc]
                    top += 1
    label[MOVES] = top
    return True


@inlined
def _take_move(problem: Problem, grid: Grid, stack: Stack, depth: int, low: int) -> bool:
    """Take the label's move of least bound off the stack, if that bound is still useful."""
    label, least = stack.labels[depth], low
    if label[MOVES] == low:
        return False
    for move in range(low + 1, label[MOVES]):
        if stack.moves[move, BOUND] < stack.moves[least, BOUND]:
            least = move
    stack.scalars[STEPS] += label[MOVES] - low
    label[MOVES] -= 1
    for field in range(FINISHED):
        stack.taken[depth, field] = stack.moves[least, field]
        stack.moves[least, field] = stack.moves[label[MOVES], field]
    return bool(stack.taken[depth, BOUND] <= _highest_useful_bound(problem, grid, stack, label))


@inlined
def _follow(problem: Problem, grid: Grid, graph: Graph, stack: Stack, depth: int) -> None:
    """Write the label to which the move taken at `depth` leads."""
    label, child, move = stack.labels[depth], stack.labels[depth + 1], stack.taken[depth]
    old, new, ready = label[STATES + move[FAMILY]], move[CHILD], len(grid.after)
    for family in range(len(stack.digit)):
        state = child[STATES + family] = new if family == move[FAMILY] else label[STATES + family]
        ready = min(ready, graph.ready[state])
    child[KEY] = label[KEY] + (new - old) * stack.digit[move[FAMILY]]
    child[TICK] = max(ready, grid.after[move[START]])
    move[FINISHED] = graph.volume[old] - graph.volume[new]
    child[VOLUME] = label[VOLUME] - move[FINISHED]
    end = grid.time[move[START]] + problem.p
    child[COST] = label[COST] + label[VOLUME] * (end - grid.time[label[TICK]])
    child[COST] += child[VOLUME] * (grid.time[child[TICK]] - end)


@inlined
def _record(stack: Stack, batches: int, cost: int) -> None:
    if cost < stack.scalars[BEST]:
        stack.scalars[BEST], stack.scalars[BATCHES] = cost, batches
        for batch in range(batches):
            copy_row(stack.best[batch], stack.taken[batch])
