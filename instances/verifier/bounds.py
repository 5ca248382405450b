"""A label's bound under one step's prices (4)."""

from bisect import bisect_left
from collections.abc import Iterable
from functools import lru_cache
from itertools import accumulate, chain
from math import inf

import numpy as np

from instances.verifier.group import Group, Label, State, ceil_div
from instances.verifier.hints import Step
from instances.verifier.limits import Limits, affordable_cell
from instances.verifier.starts import Array, Grid
from instances.verifier.tables import Prices, Table


class Bounds:
    """Tells which labels can still lead to a cost below `claim`."""

    def __init__(self, group: Group, claim: int, grid: Grid, step: Step, limits: Limits) -> None:
        ticks, starts = grid.ticks, grid.starts
        self.group, self.claim, self.limits = group, claim, limits
        self.scale = scale = max(step.scale, 1)
        listed = sorted((group.time(time), price) for time, price in step.time_prices if price > 0)
        self.times = [time for time, _ in listed]
        self.sums = [0, *accumulate(price for _, price in listed)]
        pi = step.job_prices or [0] * len(group.jobs)

        # No path's cost reaches `size` either way: it lasts until the horizon at a rate below
        # twice the volume, pays each λ once, and collects each π once for each batch. Every number
        # in an array is a sum of at most three `never` and a few such costs, so it is below 128
        # times `size`. If that could overflow, the arrays hold Python's unlimited integers.
        volume = sum(family.before[-1] for family in group.families)
        batches = sum(ceil_div(volume, group.capacity) for _, volume, _ in group.jobs)
        size = scale * (claim + 2 * volume * (int(ticks[-1]) + group.p))
        size += self.sums[-1] + (batches + 3) * sum(map(abs, pi))
        dtype = np.int64 if 128 * size < 2**63 else object

        charge = [self.refund(t) - self.refund(t + group.p) for t in limits.each(ticks.tolist())]
        cell = affordable_cell(min(max(step.cell, 0), volume), group, starts)
        prices = Prices(group.p, scale, cell, ticks, np.array(charge, dtype), 16 * size, dtype)
        self.prices = prices
        self.tables = [
            Table(family, living, [pi[place] for place in family.place], prices, limits)
            for family, living in zip(group.families, starts, strict=True)
        ]
        self.values = [lru_cache(50_000)(table.value) for table in self.tables]
        self.choices = [lru_cache(500)(table.choices) for table in self.tables]
        # The last living start, and the last that is no multiple of p before it. If these are on a
        # label's beat or before its time, then so are all.
        stages = limits.each(times[:-1].tolist() for living in starts for times in living.values())
        last = {time % group.p: time for time in sorted(set(chain.from_iterable(stages)))}
        self.last_starts = sorted(last.values())[-2:]

    def refund(self, time: int) -> int:
        """The λ from `time` on."""
        return self.sums[-1] - self.sums[bisect_left(self.times, time)]

    def margin(self, label: Label) -> int:
        """The label's bound, less the highest cost below the claim. If positive, it is hopeless."""
        time, states, cost, _ = label
        allowed, p = self.claim - 1 - cost, self.group.p
        on_the_beat = all(start < time or (start - time) % p == 0 for start in self.last_starts)
        if time >= self.group.last_release or on_the_beat:
            allowed -= allowed % p  # every further cost is a multiple of p (3, 6)
        values = sum(value(state, time) for value, state in zip(self.values, states, strict=True))
        return values - self.refund(time) - allowed * self.scale

    def eliminate(self, labels: Iterable[Label]) -> None:
        """Delete the starts through which none of these labels can stay below the claim (6)."""
        sources: list[dict[tuple[State, int], int]] = [{} for _ in self.tables]
        for label in labels:
            margin = self.margin(label)
            for least, value, state in zip(sources, self.values, label.states, strict=True):
                others = margin - value(state, label.time)
                least[state, label.time] = min(others, least.get((state, label.time), others))
            self.limits.check()
        unpaid = self.unpaid({time for least in sources for _, time in least})
        for table, value, least in zip(self.tables, self.values, sources, strict=True):
            table.eliminate(least, unpaid)
            value.cache_clear()

    def unpaid(self, origins: set[int]) -> Array:
        """For each tick, the least λ of the idle times before a batch starts there, in any run of
        batches that sets out at one of `origins` (6)."""
        ticks, p, never = self.prices.ticks.tolist(), self.group.p, self.prices.never
        releases = {release for release, _, _ in self.group.jobs}
        least, idling = dict.fromkeys(ticks, inf), inf  # `idling` is for a run that stops for good
        for t in self.limits.each(sorted({*origins, *ticks, *(tick + p for tick in ticks)})):
            free = 0 if t in origins else least.get(t - p, inf)
            idling = min(idling, free + self.refund(t))
            if t in least:  # a batch starts at once, or at a release (1a)
                least[t] = idling - self.refund(t) if t in releases else free
        return np.array([min(paid, never) for paid in least.values()], self.prices.dtype)
