"""Keep the pool within its width. What is lost is recorded, so that the pass still has a bound."""

from typing import Any

from bnb.exact.arrays import Ints, copy_row, wide
from bnb.exact.search.labelling.pool import insert, rebuild_table
from bnb.exact.search.labels import (
    BEST,
    BEST_ORIGIN,
    BOUND,
    CEILING,
    DROPPED,
    MASK,
    NEVER,
    SIZE,
    Pool,
)
from bnb.jit import inlined


@inlined
def admit(context: Any, pool: Pool, label: Ints) -> None:
    size = pool.scalars[SIZE]
    if size == len(pool.labels):
        trim(pool, size // 2)
        rebuild_table(pool, size)
    elif 2 * size >= pool.scalars[MASK]:
        rebuild_table(pool, size)
    if label[BOUND] < pool.scalars[CEILING]:
        insert(context, pool, label)


@inlined
def complete(pool: Pool, cost: int, origin: int) -> None:
    """Note a label that is a whole solution."""
    if cost < pool.scalars[BEST]:
        pool.scalars[BEST], pool.scalars[BEST_ORIGIN] = cost, origin


@inlined
def drop(pool: Pool, bound: int) -> None:
    """Note the bound of a label that is lost."""
    pool.scalars[DROPPED] = min(pool.scalars[DROPPED], bound)


@inlined
def trim(pool: Pool, width: int) -> None:
    """Keep the `width` labels of least bound. This spoils the hash table."""
    size, bounds = pool.scalars[SIZE], pool.table
    if size <= width:
        return
    for index in range(size):
        bounds[index] = pool.labels[index, BOUND]
    cut = _select(bounds[:size], width)
    ties = 0 if cut == NEVER else width
    for index in range(width):
        ties -= bounds[index] < cut

    kept = 0
    for index in range(size):
        bound = pool.labels[index, BOUND]
        if bound < cut or (bound == cut and ties > 0):
            ties -= bound == cut
            copy_row(pool.labels[kept], pool.labels[index])
            kept += 1
    pool.scalars[SIZE] = kept
    pool.scalars[CEILING] = min(pool.scalars[CEILING], cut)
    drop(pool, cut)


@inlined
def next_ceiling(pool: Pool, width: int, limit: int) -> int:
    """If the pool has been trimmed to `width`, the next layer's cut will be only a little higher.

    Turning labels away from the start saves making them. The pass loses no bound by it, since it
    has already lost a lower one. Bounds above `limit` are of no use anyway.
    """
    cut = least = pool.scalars[CEILING]
    if pool.scalars[SIZE] < width or cut >= limit:
        return NEVER
    for index in range(width):
        least = min(least, pool.labels[index, BOUND])
    return int(cut + (cut - least) // 3 + (limit - cut) // 24 + 1)


@inlined
def _select(values: Ints, rank: int) -> int:
    """Hoare's selection: move the `rank` least values to the front and return the next one.

    `np.partition` would do, but takes seconds to compile.
    """
    low, high = wide(0), len(values) - 1
    while low < high:
        pivot, left, right = values[(low + high) // 2], low, high
        while left <= right:
            while values[left] < pivot:
                left += 1
            while values[right] > pivot:
                right -= 1
            if left <= right:
                values[left], values[right] = values[right], values[left]
                left, right = left + 1, right - 1
        if right < rank:
            low = left
        if rank < left:
            high = right
    return int(values[rank])
