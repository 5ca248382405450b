"""Labels, the nodes of the search, and the pool in which they wait.

A label is one row of int64. It begins with the fields below, and the problem lays out the rest.
"""

from typing import NamedTuple

import numpy as np

from bnb.exact.arrays import Ints, private_rows
from bnb.jit import inlined

BOUND = 0  # on the cost of any completion, in the relaxation's units
LEVEL = 1  # how far the label has come; a child's is higher than its parent's
OWN = 2  # the first of two fields that only the problem reads
ORIGIN = 4  # the parent's place in the history << 32 | the move that led from there; -1 at the root
KEY = 5  # the first of the fields in which two labels must agree for one to dominate the other

NEVER = (1 << 63) - 1  # a bound above all others

# Kernels cannot assign to the fields of a tuple, so a pool keeps these in an array, `scalars`.
SIZE = 0
MASK = 1  # of the part of the hash table in use
CEILING = 2  # labels with this bound or more are turned away, for lack of room
DROPPED = 3  # the least bound of a label that was lost for lack of room
TOO_LONG = 4  # 1 if a label was lost because it needed more fields
TOO_SLOW = 5  # 1 if a label was lost because expanding it took too many steps
BEST = 6  # the cost to beat
BEST_ORIGIN = 7  # the ORIGIN of the complete label that set it, or -1
WORK = 8
NODES = 9  # labels expanded


class Shape(NamedTuple):
    """Where the parts of a problem's labels end."""

    history_end: int  # the fields from ORIGIN up to here are enough to rebuild a solution
    key_end: int
    end: int


class Pool(NamedTuple):
    labels: Ints  # [label, field]
    table: Ints  # hash of the key << 32 | label + 1, or 0; linear probing
    scalars: Ints
    key_end: int
    most_steps: int  # that a problem should spend on the children of one label
    alarm: Ints  # [1] it should also stop when this is set; see `Budget.watch`


def new_pool(shape: Shape, width: int, best: int, most_steps: int, alarm: Ints) -> Pool:
    """Room for twice `width`, so that trimming is rare. The table is never more than half full."""
    labels = np.empty((2 * width + 32, shape.end), np.int64)
    table = np.empty(1 << (2 * len(labels)).bit_length(), np.int64)
    (scalars,) = private_rows(1, NODES + 1)
    scalars[CEILING] = scalars[DROPPED] = NEVER
    scalars[BEST], scalars[BEST_ORIGIN] = best, -1
    return Pool(labels, table, scalars, shape.key_end, most_steps, alarm)


@inlined
def agree(label: Ints, other: Ints, first: int, end: int) -> bool:
    """Whether the fields from `first` up to `end` are equal."""
    differences = 0
    for field in range(first, end):
        differences |= label[field] ^ other[field]
    return differences == 0
