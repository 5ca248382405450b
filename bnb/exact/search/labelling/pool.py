"""Keep only the undominated labels in a pool. A hash table finds those with equal keys."""

from typing import Any

import numpy as np

from bnb.exact.arrays import Ints, copy_row, wide
from bnb.exact.search.interface import dominates
from bnb.exact.search.labels import BOUND, KEY, MASK, NEVER, SIZE, WORK, Pool, agree
from bnb.jit import inlined


@inlined
def insert(context: Any, pool: Pool, label: Ints) -> None:
    """Add `label` unless one in the pool dominates it, and strike out those that it dominates.

    The pool must have room.
    """
    stamp, mask = _hash(pool, label), pool.scalars[MASK]
    place, home, compared = stamp & mask, -1, 0
    while pool.table[place] != 0:
        if pool.table[place] >> 32 == stamp:
            index = (pool.table[place] & 0xFFFFFFFF) - 1
            other = pool.labels[index]
            if other[BOUND] != NEVER and agree(label, other, KEY, pool.key_end):
                compared += 1
                pool.scalars[WORK] += compared > 8  # the problem has counted the usual few
                if dominates(context, other, label):
                    return
                if dominates(context, label, other):
                    other[BOUND], home = NEVER, index
        place = (place + 1) & mask
    if home < 0:
        home = pool.scalars[SIZE]
        pool.scalars[SIZE] += 1
        pool.table[place] = stamp << 32 | home + 1
    copy_row(pool.labels[home], label)


@inlined
def rebuild_table(pool: Pool, expected: int) -> None:
    """Index the labels in a table just large enough for `expected`, so that it stays in cache."""
    size = 64
    while size < 4 * expected and size < len(pool.table):
        size *= 2
    pool.scalars[MASK] = size - 1
    for place in range(size):
        pool.table[place] = 0
    for index in range(pool.scalars[SIZE]):
        stamp = _hash(pool, pool.labels[index])
        place = stamp & (size - 1)
        while pool.table[place] != 0:
            place = (place + 1) & (size - 1)
        pool.table[place] = stamp << 32 | index + 1


@inlined
def _hash(pool: Pool, label: Ints) -> int:
    mixed = np.uint64(0)
    for field in range(KEY, pool.key_end):
        mixed = (mixed ^ np.uint64(label[field])) * np.uint64(0x9E3779B97F4A7C15)
        mixed ^= mixed >> np.uint64(29)
    return wide((mixed * np.uint64(0x9E3779B97F4A7C15)) >> np.uint64(33))
