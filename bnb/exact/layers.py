"""Expand labels in layers of time, and remember enough to rebuild a schedule."""

from typing import NamedTuple

import numpy as np

from bnb.exact.beam import admit, drop, next_ceiling, trim
from bnb.exact.branching import expand, survey
from bnb.exact.desk import Desk
from bnb.exact.labels import (
    BEST,
    BEST_ORIGIN,
    BOUND,
    CEILING,
    CRAMPED,
    DROPPED,
    NEVER,
    NODES,
    ORIGIN,
    SIZE,
    STARVED,
    TICK,
    WORK,
    Layout,
    Pool,
    copy,
    is_unfinished,
    rebuild_table,
)
from bnb.exact.problem import Ints
from bnb.exact.relaxation import Relaxation, scaled
from bnb.jit import inlined, kernel, lean_kernel

# The places in the tally of `Layers`.
NEXT = 0  # label of the layer to expand
END = 1  # of the layer
OFFSET = 2  # the place of the layer's first label in the history
REMEMBERED = 3  # labels in the history
SAVED = 4  # labels in the checkpoint
SAVED_HISTORY = 5  # the history's length when they were saved
BLOCK = 6  # labels that this thread expands in a row
SKIP = 7  # labels after each block, which other threads expand


class Layers(NamedTuple):
    layer: Ints  # [width, field] the labels being expanded
    history: Ints  # [label, ORIGIN and job bits] of every label that has been in a layer
    checkpoint: Ints  # [label, field] the latest small pool before which no label was lost
    tally: Ints


@lean_kernel
def advance(
    r: Relaxation,
    layout: Layout,
    pool: Pool,
    desk: Desk,
    layers: Layers,
    work: int,
    nodes: int,
    solo: int,
) -> None:
    """Expand labels until none is left, the `work` or the `nodes` are spent, or the alarm rings.

    It also stops before a fresh layer of more than `solo` labels, which threads can then share,
    and with a negative `solo` it opens no layer at all.
    """
    tally, until = layers.tally, pool.tally[WORK] + work
    while pool.tally[WORK] < until and nodes and not desk.alarm[0]:
        if tally[NEXT] < tally[END]:
            parent = tally[OFFSET] + tally[NEXT]
            expand(r, layout, pool, desk, layers.layer[tally[NEXT]], parent)
            tally[NEXT] += 1
            if tally[SKIP] and tally[NEXT] % tally[BLOCK] == 0:
                tally[NEXT] += tally[SKIP]
            pool.tally[NODES] += 1
            nodes -= 1
        elif pool.tally[SIZE] == 0 or solo < 0:
            return
        else:
            _next_layer(r, layout, pool, layers)
            if tally[END] > solo:
                return


@lean_kernel
def merge(r: Relaxation, layout: Layout, pool: Pool, desk: Desk, other: Pool) -> None:
    """Move everything from another thread's pool into `pool`, and leave the other ready."""
    for index in range(other.tally[SIZE]):
        label = other.labels[index]
        if label[BOUND] != NEVER:
            admit(r, layout, pool, label, survey(r, layout, desk, label)[0])
    drop(pool, other.tally[DROPPED])
    if other.tally[BEST] < pool.tally[BEST]:
        pool.tally[BEST], pool.tally[BEST_ORIGIN] = other.tally[BEST], other.tally[BEST_ORIGIN]
    pool.tally[CRAMPED] |= other.tally[CRAMPED]
    pool.tally[STARVED] |= other.tally[STARVED]
    pool.tally[WORK] += other.tally[WORK]
    pool.tally[NODES] += other.tally[NODES]
    expected = other.tally[SIZE]
    other.tally[SIZE] = other.tally[WORK] = other.tally[NODES] = 0
    rebuild_table(layout, other, expected)


@inlined
def _next_layer(r: Relaxation, layout: Layout, pool: Pool, layers: Layers) -> None:
    """Take the labels within `p` of the earliest. None of them can be another's child."""
    if pool.tally[DROPPED] == NEVER and pool.tally[SIZE] <= len(layers.checkpoint):
        for index in range(pool.tally[SIZE]):
            copy(layers.checkpoint[index], pool.labels[index])
        layers.tally[SAVED] = pool.tally[SIZE]
        layers.tally[SAVED_HISTORY] = layers.tally[REMEMBERED]
    trim(pool, len(layers.layer))
    ceiling = next_ceiling(pool, len(layers.layer), scaled(r.scale, pool.tally[BEST]))
    size, earliest = pool.tally[SIZE], len(r.grid.after)
    for index in range(size):
        earliest = min(earliest, pool.labels[index, TICK])

    taken = kept = 0
    remembered = layers.tally[REMEMBERED]
    for index in range(size):
        label = pool.labels[index]
        if label[BOUND] == NEVER or label[TICK] == len(r.grid.after):
            continue  # dominated, or too late for any batch
        if label[TICK] >= r.grid.after[earliest]:
            copy(pool.labels[kept], label)
            kept += 1
        else:
            copy(layers.layer[taken], label)
            copy(layers.history[remembered], label[ORIGIN : layout.stages])
            taken, remembered = taken + 1, remembered + 1
    layers.tally[NEXT], layers.tally[END] = 0, taken
    layers.tally[OFFSET], layers.tally[REMEMBERED] = remembered - taken, remembered
    pool.tally[SIZE], pool.tally[CEILING] = kept, ceiling
    pool.tally[WORK] += size
    rebuild_table(layout, pool, size)


@kernel
def retrace(r: Relaxation, history: Ints, origin: int) -> tuple[Ints, Ints, Ints]:
    """The batches that lead to `origin`: their start times and families, and each job's last."""
    batches, step = 0, origin
    while step >= 0:
        batches, step = batches + 1, history[step >> 32, 0]
    time, family = np.empty(batches, np.int64), np.empty(batches, np.int64)
    finish = np.empty(len(r.problem.volume), np.int64)
    for job in range(len(finish)):
        finish[job] = -1

    label = np.empty(ORIGIN + history.shape[1], np.int64)
    for batch in range(batches - 1, -1, -1):
        tick, family[batch] = divmod(origin & 0xFFFFFFFF, len(r.problem.first) - 1)
        time[batch] = r.grid.time[tick]
        copy(label[ORIGIN:], history[origin >> 32])
        for job in range(len(finish)):
            if finish[job] < 0 and is_unfinished(label, job):
                finish[job] = batch
        origin = label[ORIGIN]
    return time, family, finish
