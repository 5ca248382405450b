"""When each family can run a batch: the ticks, and the starts that can be reached (2)."""

from bisect import bisect_right
from collections.abc import Iterator
from copy import copy
from itertools import accumulate

import numpy as np
from numpy.typing import NDArray

from instances.verifier.group import Family, Group, Stage, ceil_div
from instances.verifier.limits import STARTS, Limits

Array = NDArray[np.int64]
# Each stage's living ticks in order, and then the horizon. A batch leads to a later key.
Starts = dict[Stage, Array]


class Grid:
    """A group's ticks, and each family's starts. Elimination deletes starts from it."""

    def __init__(self, group: Group, limits: Limits) -> None:
        self.ticks = _ticks(group, limits)
        self.starts = [_starts(family, self.ticks, group.p, limits) for family in group.families]

    def copy(self) -> "Grid":
        """One with starts of its own. Elimination replaces arrays, and never changes one."""
        other = copy(self)
        other.starts = [dict(living) for living in self.starts]
        return other


def _ticks(group: Group, limits: Limits) -> Array:
    """Every time at which a batch can start, and then the horizon, by which all have ended."""
    p, releases = group.p, [release for release, _, _ in group.jobs]
    supply = [0, *accumulate(ceil_div(volume, group.capacity) for _, volume, _ in group.jobs)]
    too_late = releases[-1] + p * sum(ceil_div(f.before[-1], f.capacity) for f in group.families)
    ticks = set()
    for release in reversed(releases):
        for earlier, tick in enumerate(range(release, too_late, p)):
            # If a later release has led here, it had fewer batches before, and went as far.
            if tick in ticks or earlier >= supply[bisect_right(releases, tick)]:
                break
            ticks.add(tick)
            limits.check()
        limits.afford(len(ticks))
    return np.array([*sorted(ticks), max(ticks) + p], np.int64)


def _starts(family: Family, ticks: Array, p: int, limits: Limits) -> Starts:
    starts, earliest, count = {}, {(0, 0): 0}, 0
    for a, release in enumerate(family.release):
        stage = (a, 0)
        while stage in earliest:
            starts[stage] = times = ticks[ticks.searchsorted(max(earliest[stage], release)) :]
            for rows, after, _ in moves(family, stage, times[:-1]):
                end = int(times[rows.start]) + p
                earliest[after] = min(earliest.get(after, end), end)
            stage = (a, stage[1] + 1)
            limits.afford(count := count + len(times), STARTS)
            limits.check()
    return starts


def moves(family: Family, stage: Stage, times: Array) -> Iterator[tuple[slice, Stage, int]]:
    """Cut `times` into stretches in which a batch leads to one stage and has one volume."""
    first = 0
    while first < len(times):
        (a, q), volume = family.run(stage, int(times[first]))
        for_good = q > 0 or a == len(family.release)  # a full batch is still full if it is later
        last = len(times) if for_good else int(times.searchsorted(family.release[a]))
        yield slice(first, last), (a, q), volume
        first = last
