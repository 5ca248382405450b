"""The ticks, one step's prices, and what a batch gains under them (G3)."""

from collections.abc import Iterable, Iterator
from itertools import accumulate
from typing import Any

import numpy as np
from numpy.typing import NDArray

from instances.verifier.general.group import Group, Job
from instances.verifier.group import ceil_div
from instances.verifier.hints import Step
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


def fill(rates: Iterable[tuple[int, int]], room: int) -> int:
    """The most profit that fits, if any part of each (profit of a unit, volume) may be taken."""
    profit = 0
    for rate, volume in sorted(rates, reverse=True):
        profit += max(rate, 0) * min(volume, room)
        room = max(room - volume, 0)
    return profit


class Prices:
    """Each whole job's `price`, and as `refund` the sum of λ from each tick on."""

    def __init__(self, group: Group, claim: int, grid: Grid, step: Step) -> None:
        self.group, self.grid, self.scale = group, grid, max(step.scale, 1)
        pi, given = step.job_prices or [0] * len(group.jobs), dict(step.time_prices)
        self.price = {
            job: pi[job.place] * (job.volume if group.splitting else 1) * (job.time >= grid.tick)
            for job in group.jobs
        }
        backwards = (max(given.get(k, 0), 0) for k in reversed(range(grid.count)))
        self.refund = [*accumulate(backwards, initial=0)][::-1]

        # `never` stands for infinity, and exceeds the sum of all prices, λ and costs. No number in
        # an array lies further than that sum from 0 or from `never`. If one could overflow, the
        # arrays hold Python's unlimited integers.
        end = group.last_start + max(job.time for job in group.jobs)
        self.never = self.scale * (claim + sum(j.weight * (end + abs(j.due)) for j in group.jobs))
        self.never += sum(map(abs, self.price.values())) + group.reactors * self.refund[0]
        self.dtype: Any = np.int64 if 2 * self.never < 2**63 else object

    def costs(self, job: Job, ends: Array) -> Any:
        return self.scale * job.weight * np.maximum(ends - job.due, 0)

    def profit(self, job: Job, start: int, length: int) -> int:
        return self.price[job] - self.scale * job.cost(max(start, job.release) + length)

    def rates(self, jobs: Iterable[Job], start: int, length: int) -> list[tuple[int, int]]:
        """Each job's profit for a unit of volume, rounded up, and its volume."""
        return [(ceil_div(self.profit(j, start, length), j.volume), j.volume) for j in jobs]

    def gains(self, kind: Kind, limits: Limits) -> Iterator[tuple[int, int, int]]:
        """Each living tick with the batch's gain, as it is and if negative profits count as 0."""
        (f, length), group, g = kind, self.group, self.grid.tick
        ticks = sorted(self.grid.living[kind])
        if group.splitting:
            for k in limits.each(ticks):
                released = (job for job in group.members[f] if job.release // g <= k)
                gain = fill(self.rates(released, k * g, length), group.capacity)
                yield k, gain, gain
            return
        coarse = group.capacity // 128 + 1
        room, starts = group.capacity // coarse, np.array(ticks, self.dtype) * g
        best = np.zeros((room + 1, len(ticks)), self.dtype)  # of the jobs so far, by room and tick
        plain, raised = best[0] - self.never, best[0].copy()
        for job in limits.each(sorted(group.members[f], key=lambda job: job.time)):
            if job.time <= length:
                first, volume = starts.searchsorted(job.release // g * g), job.volume // coarse
                ends = np.maximum(starts[first:], job.release) + length
                profit = self.price[job] - self.costs(job, ends)
                others = best[: room + 1 - volume, first:]
                if job.time == length:  # the set has such a job, and this is the last of them
                    plain[first:] = np.maximum(plain[first:], others[-1] + profit)
                    raised[first:] = np.maximum(raised[first:], others[-1] + np.maximum(profit, 0))
                np.maximum(best[volume:, first:], others + profit, out=best[volume:, first:])
        yield from zip(ticks, plain.tolist(), raised.tolist(), strict=True)
