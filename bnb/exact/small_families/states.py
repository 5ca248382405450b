"""List every state that a family can reach, one busy period after another."""

from bnb.exact.arrays import wide
from bnb.exact.problem.grid import Grid
from bnb.exact.problem.reduced import Problem
from bnb.exact.problem.rules import FULLEST
from bnb.exact.small_families.graph import (
    ARCS,
    INTERVALS,
    MOST_ARCS,
    MOST_INTERVALS,
    MOST_JOBS,
    MOST_STATES,
    OPENING,
    STATES,
    Draft,
    Graph,
)
from bnb.exact.small_families.job_sets import add_full_batch, is_covered, keep_fullest, list_sets
from bnb.jit import inlined


@inlined
def seems_small(problem: Problem) -> bool:
    """Whether listing is worth a try. Each full batch but the last leaves a state for each set."""
    states = 0
    for family in range(len(problem.first) - 1):
        first, end = problem.first[family], problem.first[family + 1]
        batches = (problem.before[end] - problem.before[first]) // problem.capacity
        if end - first > MOST_JOBS or batches > MOST_STATES:
            return False
        states += end - first + (max(0, batches - 1) << end - first)
    return states <= MOST_STATES // 2


@inlined
def list_states(problem: Problem, grid: Grid, graph: Graph, draft: Draft) -> bool:
    """Fill the graph of a problem that `seems_small`. False if it has too little room."""
    scalars = graph.scalars
    scalars[STATES] = scalars[INTERVALS] = scalars[ARCS] = graph.first[0] = 0
    graph.first_interval[0] = graph.first_arc[0] = 0
    for place in range(len(draft.table)):
        draft.table[place] = -1

    for family in range(len(graph.first) - 1):
        first, end = problem.first[family], problem.first[family + 1]
        state, first_arc = scalars[STATES], scalars[ARCS]
        for opener in range(first, end + 1):
            if first < opener < end and problem.release[opener - 1] == problem.release[opener]:
                continue  # no batch can clear the queue between these two
            if state == MOST_STATES:
                return False
            _add_opening(problem, grid, graph, draft, family, opener)
            while state < scalars[STATES]:
                if not _add_intervals(problem, grid, graph, draft, family, state):
                    return False
                state += 1
        for arc in range(first_arc, scalars[ARCS]):
            if graph.child[arc] < 0:
                graph.child[arc] = draft.opening[-graph.child[arc]]
        graph.first[family + 1] = state
    return True


@inlined
def _add_opening(
    problem: Problem, grid: Grid, graph: Graph, draft: Draft, family: int, opener: int
) -> None:
    first, end, state = problem.first[family], problem.first[family + 1], graph.scalars[STATES]
    graph.unfinished[state] = (1 << end - first) - (1 << opener - first)
    graph.volume[state] = problem.before[end] - problem.before[opener]
    graph.since[state] = grid.arrival[opener - 1] if opener > first else 0
    for job in range(MOST_JOBS):
        draft.credit[state, job] = 0
    draft.opening[opener - first] = graph.scalars[OPENING] = state
    graph.scalars[STATES] += 1


@inlined
def _add_intervals(
    problem: Problem, grid: Grid, graph: Graph, draft: Draft, family: int, state: int
) -> bool:
    first, end, ticks = problem.first[family], problem.first[family + 1], len(grid.after)
    scalars, oldest, load, covered = graph.scalars, end, graph.volume[state], False
    for job in range(end - 1, first - 1, -1):
        if graph.unfinished[state] >> job - first & 1:
            oldest = job
            covered |= is_covered(problem, draft, state, first, job)
    tick = graph.ready[state] = grid.arrival[oldest] if oldest < end else ticks
    if oldest < end and state != graph.first[family]:
        load -= draft.credit[state, oldest - first]
        tick = max(tick, grid.after[graph.since[state]])

    while tick < ticks:
        late, interval = wide(grid.released[family, tick]), scalars[INTERVALS]
        if interval == MOST_INTERVALS or scalars[ARCS] == MOST_ARCS:
            return False
        if load - (problem.before[end] - problem.before[late]) > problem.capacity:
            sets = list_sets(problem, graph, draft, state, first, late)
            if problem.rules & FULLEST and load <= 2 * problem.capacity:
                sets = keep_fullest(draft, sets)
            for chosen in range(sets):
                if scalars[STATES] == MOST_STATES or scalars[ARCS] == MOST_ARCS:
                    return False
                add_full_batch(problem, graph, draft, state, first, late, chosen, tick)
        elif not covered:
            graph.child[scalars[ARCS]] = (
                first - late
            )  # stands for an opening that is not yet listed
            scalars[ARCS] += 1
        graph.opens[interval], graph.first_arc[interval + 1] = tick, scalars[ARCS]
        tick = graph.closes[interval] = grid.arrival[late] if late < end else ticks
        scalars[INTERVALS] += scalars[ARCS] > graph.first_arc[interval]
    graph.first_interval[state + 1] = scalars[INTERVALS]
    return True
