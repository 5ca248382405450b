"""The graph of a family: its states, and the batches that lead from one to another.

A *state* is the family's unfinished jobs, each with the credit open to it. Its *intervals* divide
the ticks by which jobs are released. An interval has an *arc* for each set of jobs that may finish.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bnb.exact.arrays import Ints
from bnb.jit import allocating

MOST_JOBS = 12  # in a family
MOST_STATES = 4096
MOST_INTERVALS = 4 * MOST_STATES
MOST_ARCS = 8 * MOST_STATES

# The places in the scalars of a graph.
STATES = 0
INTERVALS = 1
ARCS = 2
OPENING = 3  # the state with which the busy period being listed begins


class Graph(NamedTuple):
    """Every arc leads to a higher state. In a family's last state, all its jobs are finished."""

    first: Ints  # [family + 1] its first state
    unfinished: Ints  # [state] a bit for each job, counted from the family's first
    volume: Ints  # [state] of those jobs
    ready: Ints  # [state] the tick at which the oldest of them arrives
    since: Ints  # [state] no batch before this tick leads to it
    first_interval: Ints  # [state + 1]
    opens: Ints  # [interval] its first tick
    closes: Ints  # [interval] the tick after its last
    first_arc: Ints  # [interval + 1]
    child: Ints  # [arc]
    scalars: Ints


class Draft(NamedTuple):
    """What only the listing needs. Jobs are counted from the family's first."""

    credit: Ints  # [state, job] open to the job, or 0 if it is finished
    table: NDArray[np.int16]  # states by hash, or -1; linear probing
    opening: Ints  # [job] the state in which all older jobs are finished and there is no credit
    sets: Ints  # [set] a bit for each job
    set_volume: Ints  # [set]
    set_needs: Ints  # [set] the older twins that must finish too


@allocating
def new_graph(families: int) -> tuple[Graph, Draft]:
    states, intervals, sets = MOST_STATES + 1, MOST_INTERVALS + 1, 1 << MOST_JOBS
    graph = Graph(
        np.empty(families + 1, np.int64),
        np.empty(states, np.int64),
        np.empty(states, np.int64),
        np.empty(states, np.int64),
        np.empty(states, np.int64),
        np.empty(states, np.int64),
        np.empty(intervals, np.int64),
        np.empty(intervals, np.int64),
        np.empty(intervals, np.int64),
        np.empty(MOST_ARCS, np.int64),
        np.empty(4, np.int64),
    )
    return graph, Draft(
        np.empty((states, MOST_JOBS), np.int64),
        np.empty(2 * MOST_STATES, np.int16),
        np.empty(MOST_JOBS + 1, np.int64),
        np.empty(sets, np.int64),
        np.empty(sets, np.int64),
        np.empty(sets, np.int64),
    )
