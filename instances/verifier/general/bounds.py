"""A label's bound under one step's prices (G3)."""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import accumulate
from math import inf

import numpy as np

from instances.verifier.general.group import Group, Job, Label
from instances.verifier.general.paths import Grid, Kind, Prices, family_paths
from instances.verifier.group import State, ceil_div
from instances.verifier.hints import Step
from instances.verifier.limits import Limits, affordable_paths


def fill(rates: Iterable[tuple[int, int]], room: int) -> int:
    """The most profit that fits, if any part of each (profit of a unit, volume) may be taken."""
    profit = 0
    for rate, volume in sorted(rates, reverse=True):
        profit += max(rate, 0) * min(volume, room)
        room = max(room - volume, 0)
    return profit


class Bounds:
    """Tells which labels can still lead to a cost below `claim`."""

    def __init__(self, group: Group, claim: int, grid: Grid, step: Step, limits: Limits) -> None:
        self.group, self.claim, self.grid, self.limits = group, claim, grid, limits
        self.scale = scale = max(step.scale, 1)
        pi = step.job_prices or [0] * len(group.jobs)
        self.price = {
            job: pi[job.place] * (job.volume if group.splitting else 1) * (job.time >= grid.tick)
            for job in group.jobs
        }
        rent = dict(step.time_prices)
        rents = [max(rent.get(k, 0), 0) for k in range(grid.count)]
        self.refund = [*accumulate(reversed(rents), initial=0)][::-1]  # the λ from each tick on

        # `never` exceeds the sum of all prices, λ and costs, and no number in an array is more than
        # that sum away from 0 or `never`. If one could overflow, the arrays hold Python's integers.
        end = group.last_start + max(job.time for job in group.jobs)
        never = scale * (claim + sum(job.weight * (end + abs(job.due)) for job in group.jobs))
        never += sum(map(abs, self.price.values())) + group.reactors * self.refund[0]
        self.prices = Prices(scale, self.refund, never, np.int64 if 2 * never < 2**63 else object)

        # For each tick and living kind: the tick at which the reactor is free, and the two gains.
        self.arcs: list[dict[Kind, tuple[int, int, int]]] = [{} for _ in range(grid.count)]
        for kind, living in limits.each(grid.living.items()):
            for k, plain, raised in self._gains(kind, sorted(living)):
                self.arcs[k][kind] = min(k + kind[1] // grid.tick, grid.count), plain, raised
        self.plain, self.raised = [0] * (grid.count + 1), [0] * (grid.count + 1)
        for k in limits.each(reversed(range(grid.count))):
            for i, value in enumerate((self.plain, self.raised), start=1):
                value[k] = min([value[k + 1]] + [value[a[0]] - a[i] for a in self.arcs[k].values()])

        self.paths = []
        if group.splitting and rent and affordable_paths(group.families, grid.count):
            for f in range(len(group.families)):
                self.paths.append(family_paths(group, f, grid, self.prices, limits))
        self.shares = lru_cache(100_000)(self._shares)

    def profit(self, job: Job, end: int) -> int:
        return self.price[job] - self.scale * job.cost(end)

    def rates(self, jobs: Iterable[Job], start: int, length: int) -> list[tuple[int, int]]:
        """Each job's profit for a unit of volume, rounded up, and its volume."""
        ends = ((job, max(start, job.release) + length) for job in jobs)
        return [(ceil_div(self.profit(job, end), job.volume), job.volume) for job, end in ends]

    def margins(self, label: Label) -> list[int]:
        """The plain bound, the raised one, and that of the families' paths if there are any, each
        less the highest cost below the claim."""
        free, states = label.states
        shares = [self.shares(f, state, free[0]) for f, state in enumerate(states)]
        shares += [
            (self.plain[k], self.raised[k], -self.refund[k]) for k in map(self.grid.at, free)
        ]
        allowed = (self.claim - 1 - label.cost) * self.scale
        return [sum(parts) - allowed for parts in zip(*shares, strict=False)]

    def margin(self, label: Label) -> int:
        """If it is positive, the label is hopeless."""
        return max(self.margins(label))

    def allows(self, kind: Kind, k: int, paid: float) -> bool:
        """Whether a batch in tick k can keep a margin of 0 or less, if its reactor's path from there
        on is all that `paid` lacks."""
        if arc := self.arcs[k].get(kind):
            return paid - arc[1] + self.plain[arc[0]] <= 0
        return kind[1] < self.grid.tick

    def eliminate(self, labels: Iterable[Label]) -> None:
        """Delete the starts through which none of these labels can stay below the claim (G5)."""
        reach: list[float] = [inf] * len(self.plain)  # the least margin, but for the path ahead
        for label in self.limits.each(labels):
            margin = self.margins(label)[0]
            for k in map(self.grid.at, label.states[0]):
                reach[k] = min(reach[k], margin - self.plain[k])
        for k, arcs in self.limits.each(enumerate(self.arcs)):
            reach[k + 1] = min(reach[k + 1], reach[k])
            for kind, (to, gain, _) in [*arcs.items()]:
                reach[to] = min(reach[to], reach[k] - gain)
                if not self.allows(kind, k, reach[k]):
                    self.grid.living[kind].remove(k)
                    del arcs[kind]

    def _shares(self, f: int, state: State, time: int) -> list[int]:
        """What one family adds to each of the bounds."""
        jobs = [self.group.members[f][j] for j in state.unfinished]
        length = self.group.members[f][0].time  # with credit, it is that of all its jobs
        gain = fill(self.rates(jobs[: len(state.credits)], time, length), state.credit)
        plain = sum(self.price[job] for job in jobs) - gain
        lost = sum(min(self.profit(job, max(time, job.release) + job.time), 0) for job in jobs)
        if not self.paths:
            return [plain, plain - lost]
        row = -1 - sum(2 ** (j - state.stage[0]) for j in state.unfinished)  # the finished jobs
        return [plain, plain - lost, self.paths[f][state.stage].item(row, self.grid.at(time))]

    def _gains(self, kind: Kind, ticks: list[int]) -> Iterator[tuple[int, int, int]]:
        """Each tick with the batch's gain, as it is and if a negative profit counts as 0."""
        (f, length), group, g = kind, self.group, self.grid.tick
        if group.splitting:
            for k in self.limits.each(ticks):
                released = (job for job in group.members[f] if job.release // g <= k)
                gain = fill(self.rates(released, k * g, length), group.capacity)
                yield k, gain, gain
            return
        coarse = group.capacity // 128 + 1
        room, starts = group.capacity // coarse, np.array(ticks, self.prices.dtype) * g
        best = np.zeros((room + 1, len(ticks)), self.prices.dtype)  # of the jobs so far, by room
        plain, raised = best[0] - self.prices.never, best[0].copy()
        for job in self.limits.each(sorted(group.members[f], key=lambda job: job.time)):
            if job.time <= length:
                first, volume = starts.searchsorted(job.release // g * g), job.volume // coarse
                ends = np.maximum(starts[first:], job.release) + length
                profit = self.price[job] - self.prices.costs(job, ends)
                others = best[: room + 1 - volume, first:]
                if job.time == length:  # the set has such a job, and this is the last of them
                    plain[first:] = np.maximum(plain[first:], others[-1] + profit)
                    raised[first:] = np.maximum(raised[first:], others[-1] + profit.clip(0))
                np.maximum(best[volume:, first:], others + profit, out=best[volume:, first:])
        yield from zip(ticks, plain.tolist(), raised.tolist(), strict=True)
