"""Expand labels layer by layer, and remember enough to rebuild a solution."""

from typing import Any, NamedTuple

from bnb.exact.arrays import Ints, copy_row
from bnb.exact.search.interface import as_bound, expand
from bnb.exact.search.labelling.beam import admit, complete, drop, next_ceiling, trim
from bnb.exact.search.labelling.pool import rebuild_table
from bnb.exact.search.labels import (
    BEST,
    BEST_ORIGIN,
    BOUND,
    CEILING,
    DROPPED,
    LEVEL,
    NEVER,
    NODES,
    ORIGIN,
    SIZE,
    TOO_LONG,
    TOO_SLOW,
    WORK,
    Pool,
)
from bnb.jit import inlined, lean_kernel, traceable

# The places in the scalars of `Layers`.
NEXT = 0  # label of the layer to expand
END = 1  # of the layer
OFFSET = 2  # the place of the layer's first label in the history
REMEMBERED = 3  # labels in the history
SAVED = 4  # labels in the checkpoint
SAVED_HISTORY = 5  # the history's length when they were saved
BLOCK = 6  # labels that this thread expands in a row
SKIP = 7  # labels after each block, which other threads expand
BEAM = 8  # the width once a label has been lost


class Layers(NamedTuple):
    layer: Ints  # [width, field] the labels being expanded
    history: Ints  # [label, field from ORIGIN on] of the labels that have been in a layer
    checkpoint: Ints  # [label, field] the latest small pool before which no label was lost
    child_level: Ints  # see `SearchProblem`
    scalars: Ints


@lean_kernel
def advance(context: Any, pool: Pool, layers: Layers, work: int, nodes: int, solo: int) -> None:
    """Expand labels until none is left, the `work` or the `nodes` are spent, or the alarm rings.

    It also stops before a fresh layer of more than `solo` labels, which threads can then share,
    and with a negative `solo`, or a full history, it opens no layer at all.
    """
    scalars, until = layers.scalars, pool.scalars[WORK] + work
    while pool.scalars[WORK] < until and nodes and not pool.alarm[0]:
        if scalars[NEXT] < scalars[END]:
            expand(context, pool, layers.layer[scalars[NEXT]], scalars[OFFSET] + scalars[NEXT])
            scalars[NEXT] += 1
            if scalars[SKIP] and scalars[NEXT] % scalars[BLOCK] == 0:
                scalars[NEXT] += scalars[SKIP]
            pool.scalars[NODES] += 1
            nodes -= 1
        elif pool.scalars[SIZE] == 0 or solo < 0 or is_full(layers):
            return
        else:
            _open_layer(pool, layers, as_bound(context, pool.scalars[BEST]))
            if scalars[END] > solo:
                return


@traceable
def is_full(layers: Layers) -> bool:
    """Whether the next layer might not fit in the history."""
    return bool(layers.scalars[REMEMBERED] + len(layers.layer) > len(layers.history))


@lean_kernel
def merge(context: Any, pool: Pool, other: Pool) -> None:
    """Move everything from another thread's pool into `pool`, and leave the other ready."""
    for index in range(other.scalars[SIZE]):
        if other.labels[index, BOUND] != NEVER:
            admit(context, pool, other.labels[index])
    drop(pool, other.scalars[DROPPED])
    complete(pool, other.scalars[BEST], other.scalars[BEST_ORIGIN])
    pool.scalars[TOO_LONG] |= other.scalars[TOO_LONG]
    pool.scalars[TOO_SLOW] |= other.scalars[TOO_SLOW]
    pool.scalars[WORK] += other.scalars[WORK]
    pool.scalars[NODES] += other.scalars[NODES]
    expected = other.scalars[SIZE]
    other.scalars[SIZE] = other.scalars[WORK] = other.scalars[NODES] = 0
    rebuild_table(other, expected)


@inlined
def _open_layer(pool: Pool, layers: Layers, best_as_bound: int) -> None:
    """Take the labels whose level is too low for any to be another's child."""
    if pool.scalars[DROPPED] == NEVER and pool.scalars[SIZE] <= len(layers.checkpoint):
        for index in range(pool.scalars[SIZE]):
            copy_row(layers.checkpoint[index], pool.labels[index])
        layers.scalars[SAVED] = pool.scalars[SIZE]
        layers.scalars[SAVED_HISTORY] = layers.scalars[REMEMBERED]
    is_exact = pool.scalars[DROPPED] == NEVER and pool.scalars[SIZE] <= len(layers.layer)
    width = len(layers.layer) if is_exact else layers.scalars[BEAM]
    trim(pool, width)
    ceiling = next_ceiling(pool, width, best_as_bound)
    size, lowest = pool.scalars[SIZE], len(layers.child_level)
    for index in range(size):
        lowest = min(lowest, pool.labels[index, LEVEL])

    taken = kept = 0
    remembered = layers.scalars[REMEMBERED]
    for index in range(size):
        label = pool.labels[index]
        if label[BOUND] == NEVER or label[LEVEL] >= len(layers.child_level):
            continue  # dominated, or a dead end
        if label[LEVEL] >= layers.child_level[lowest]:
            copy_row(pool.labels[kept], label)
            kept += 1
        else:
            copy_row(layers.layer[taken], label)
            copy_row(layers.history[remembered], label[ORIGIN : ORIGIN + layers.history.shape[1]])
            taken, remembered = taken + 1, remembered + 1
    layers.scalars[NEXT], layers.scalars[END] = 0, taken
    layers.scalars[OFFSET], layers.scalars[REMEMBERED] = remembered - taken, remembered
    pool.scalars[SIZE], pool.scalars[CEILING] = kept, ceiling
    pool.scalars[WORK] += size
    rebuild_table(pool, size)
