"""The labels and moves of a depth-first search."""

from typing import NamedTuple

import numpy as np

from bnb.exact.arrays import Ints
from bnb.exact.small_families.graph import MOST_ARCS, Graph
from bnb.jit import allocating, inlined

# The fields of a move, which is a batch.
BOUND = 0
START = 1
FAMILY = 2
CHILD = 3
FINISHED = 4  # the volume, noted once the move is taken
MOVE_FIELDS = 5

# The fields of a label.
KEY = 0  # its states, as the digits of one number
TICK = 1  # the first at which the reactor is free and work waits
COST = 2  # the sum of volume times completion, were all unfinished jobs to complete at TICK
VOLUME = 3  # unfinished
MOVES = 4  # where its untried moves end; they begin where its parent's end
STATES = 5  # one for each family

# The places in the scalars of a stack.
BEST = 0  # the cost to beat
BATCHES = 1  # in the schedule that set it
NODES = 2  # labels expanded
STEPS = 3  # the work done, in units of about one arc or cell


class Stack(NamedTuple):
    labels: Ints  # [depth, field] from the root to the label being expanded
    moves: Ints  # [move, field] those not yet tried
    taken: Ints  # [depth, field] the move from each of those labels to the next
    best: Ints  # [batch, field] the moves of the best schedule
    digit: Ints  # [family] what its state is worth in a key
    scalars: Ints


@allocating
def new_stack(graph: Graph, most_batches: int) -> Stack:
    families = len(graph.first) - 1
    return Stack(
        np.empty((most_batches + 1, STATES + families), np.int64),
        np.empty((MOST_ARCS, FINISHED), np.int64),
        np.empty((most_batches, MOVE_FIELDS), np.int64),
        np.empty((most_batches, MOVE_FIELDS), np.int64),
        np.empty(families, np.int64),
        np.empty(4, np.int64),
    )


@inlined
def set_digits(graph: Graph, stack: Stack) -> bool:
    """False if the states of all families do not fit in one number, as with over 62 families."""
    digit = 1
    for family in range(len(stack.digit)):
        states = graph.first[family + 1] - graph.first[family]
        if digit > (1 << 62) // states:
            return False
        stack.digit[family], digit = digit, digit * states
    return True
