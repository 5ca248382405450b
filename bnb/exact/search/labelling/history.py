"""The history: for each label that was expanded, its fields from ORIGIN on, to rebuild a solution.

Most labels have no living descendant a few layers later, so a wide pass forgets them.
"""

import numpy as np

from bnb.exact.arrays import Ints, Marks


def retrace(history: Ints, origin: int) -> tuple[list[int], Ints]:
    """The moves that lead from the root to `origin`, and the keys of the labels that made them."""
    moves, parents = [], []
    while origin >= 0:
        moves.append(origin & 0xFFFFFFFF)
        parents.append(origin >> 32)
        origin = history.item(origin >> 32, 0)
    return moves[::-1], history[parents[::-1], 1:]


def compact(history: Ints, fixed: int, origins: list[Ints]) -> Marks:
    """Move the ancestors of `origins` to the front, and renumber both. Returns the rows kept.

    The first `fixed` rows stay as they are.
    """
    keep, parents = np.arange(len(history)) < fixed, np.concatenate(origins) >> 32
    while len(parents := np.sort(parents[parents >= fixed])):
        is_first = np.diff(parents, prepend=-1) > 0  # `np.unique` is several times slower
        parents = parents[is_first & ~keep[parents]]
        keep[parents] = True
        parents = history[parents, 0] >> 32
    rows = np.flatnonzero(keep)
    history[: len(rows)] = history[rows]
    for column in (history[: len(rows), 0], *origins):
        moved = rows.searchsorted(column >> 32) << 32 | column & 0xFFFFFFFF
        column[:] = np.where(column < 0, column, moved)
    return keep
