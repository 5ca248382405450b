"""The ticks with their living starts, and each family's cheapest path through them (G4)."""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from instances.verifier.general.group import Group, Job
from instances.verifier.group import Stage, ceil_div
from instances.verifier.limits import Limits, affordable_tick

Array = NDArray[Any]
Kind = tuple[int, int]  # of a batch: its family and its length


class Grid:
    """The ticks in which each kind of batch may start. Elimination deletes some of them."""

    def __init__(self, group: Group, tick: int, limits: Limits) -> None:
        # A kind needs a job of its length, and the oldest of those is written last.
        first = {(f, j.time): j.release for f, jobs in enumerate(group.members) for j in jobs[::-1]}
        self.tick = affordable_tick(tick, group.last_start, len(first))
        self.count = group.last_start // self.tick + 1
        self.living = {
            kind: set(range(release // self.tick, self.count))
            for kind, release in limits.each(first.items())
            if kind[1] >= self.tick
        }

    def at(self, time: int) -> int:
        return min(time // self.tick, self.count)


class Prices(NamedTuple):
    scale: int
    refund: list[int]
    never: int  # stands for infinity. A lower number could only weaken a bound
    dtype: Any

    def costs(self, job: Job, ends: Array) -> Array:
        return self.scale * job.weight * (ends - job.due).clip(0)


def family_paths(
    group: Group, f: int, grid: Grid, prices: Prices, limits: Limits
) -> dict[Stage, Array]:
    """`rest[a, q][finished, k]` is the least that the family pays from tick k on. Bit i of
    `finished` tells whether job a + i is."""
    family, jobs, g = group.families[f], group.members[f], grid.tick
    length, refund = jobs[0].time, np.array(prices.refund, prices.dtype)
    rest = {(len(jobs), 0): np.zeros((1, grid.count + 1), prices.dtype)}
    for a in reversed(range(len(jobs))):
        volumes = [0]  # of each set of finished jobs
        for job in jobs[a:]:
            volumes += [volume + job.volume for volume in volumes]
        for q in reversed(range(ceil_div(family.unprocessed((a, 0)), group.capacity))):
            run = np.full((len(volumes), grid.count + 1), prices.never, prices.dtype)
            # The batch starts at one release or later, and before the next.
            for release, until in pairwise(sorted({*family.release[a:], group.last_start + 1})):
                after, volume = family.run((a, q), release)
                if volume > 0:
                    waiting = [job for job in jobs[a:] if job.release <= release]
                    ticks = np.arange(release // g, ceil_div(until, g))
                    ended = np.minimum(ticks + length // g, grid.count)
                    rows = np.full((2 ** len(waiting), len(ticks)), prices.never, prices.dtype)
                    kept = len(rows) if after[1] else 1  # a cleared queue has all jobs finished
                    rows[-kept:] = rest[after][:kept, ended if group.reactors == 1 else ticks]
                    ends = np.maximum(ticks.astype(prices.dtype) * g, release) + length
                    for i, job in enumerate(limits.each(waiting)):
                        left, done = rows.reshape(-1, 2, 2**i, len(ticks)).swapaxes(0, 1)
                        np.minimum(left, done + prices.costs(job, ends), out=left)
                    rows += refund[ticks] - refund[ended]
                    run[: len(rows), ticks] = np.minimum(run[: len(rows), ticks], rows)
            run[np.array(volumes) > q * group.capacity] = prices.never
            rest[a, q] = np.minimum.accumulate(run[:, ::-1], axis=1)[:, ::-1]
    return rest
