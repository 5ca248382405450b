"""Labels, bounds and children where jobs are released together and share no batch (G7).

Jobs are numbered by rank, and a set of them is a number with a bit for each.
"""

from collections.abc import Iterable, Iterator
from functools import cache
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from instances.verifier.general.group import Group, Job
from instances.verifier.general.prices import Array
from instances.verifier.group import ceil_div
from instances.verifier.hints import Step
from instances.verifier.limits import Limits


class Label(NamedTuple):
    level: int  # the number of finished jobs
    # When each reactor is free, in order, and the unfinished jobs. All times after the last start
    # count as the first of them.
    states: tuple[tuple[int, ...], int]
    cost: int  # of the finished jobs
    parent: "Label | None" = None
    job: Job | None = None  # that ran last

    @property
    def finished(self) -> bool:
        return not self.states[1]


def applies(group: Group) -> bool:
    alone = all(job.release == 0 and 2 * job.volume > group.capacity for job in group.jobs)
    return alone and not group.splitting


def root(group: Group) -> Label:
    return Label(0, ((0,) * group.reactors, 2 ** len(group.jobs) - 1), 0)


def _integers(largest: int) -> Any:
    """The type of an array in which no number is further from 0 than `largest`."""
    return np.int64 if largest < 2**63 else object


class Grid:
    """What S1 to S3 allow. Tables have a row for each time, and a column for each job."""

    def __init__(self, group: Group, _: int, limits: Limits) -> None:
        self.jobs = jobs = sorted(group.jobs, key=lambda j: (j.due, j.time, -j.weight, j.place))
        self.count, m = group.last_start + 1, group.reactors
        work, longest = sum(job.time for job in jobs), max(job.time for job in jobs)
        self.first_end = ceil_div(work - (m - 1) * longest, m)
        self.dearest = max(j.weight * (2 * work + abs(j.due)) for j in jobs)  # above any cost here
        dtype = _integers(self.dearest)
        p, w, d = np.array([(job.time, job.weight, job.due) for job in jobs], dtype).T
        ends = np.arange(self.count)[:, None] + p
        self.costs = w * np.maximum(ends - d, 0)
        self.stops, self.next = ends >= self.first_end, np.minimum(ends, self.count).astype(int)
        self.living = ends - p <= (work - p) // m  # S1. Elimination deletes more

        # S2: at [t][j, i], whether j may start at t if i ends then. If they changed places, i would
        # lose more than j gained, or as much if i ranks first.
        self.follows, ranks_first = [], np.tri(len(jobs), k=-1, dtype=int)
        for t in limits.each(range(self.count)):
            both = t + p[:, None]  # when the second ends, in either order
            i_loses = w * (np.maximum(both - d, 0) - np.maximum(t - d, 0))
            j_gains = self.costs[t, :, None] - w[:, None] * np.maximum(both - p - d[:, None], 0)
            self.follows.append(i_loses + ranks_first > j_gains)

        def precedes(i: Job, j: Job) -> bool:
            return i.weight >= j.weight and (i.time <= j.time if m == 1 else i.time == j.time)

        self.before = [  # S3: the jobs that each must wait for
            sum(2**i for i in range(j) if precedes(jobs[i], job)) for j, job in enumerate(jobs)
        ]


class Bounds:
    """Tells which labels can still lead to a cost below `claim`."""

    def __init__(self, group: Group, claim: int, grid: Grid, step: Step, limits: Limits) -> None:
        self.claim, self.grid, self.limits = claim, grid, limits
        self.scale = scale = max(step.scale, 1)
        pi = [step.job_prices[job.place] if step.job_prices else 0 for job in grid.jobs]
        self.prices = [(2**j, price) for j, price in enumerate(pi)]
        # `never` stands for infinity, and any number would be valid. It exceeds the claim, all
        # prices and a path for each reactor together. No sum in an array reaches four times that.
        largest = scale * grid.dearest + max(map(abs, pi))
        self.never = never = scale * claim + (len(pi) + group.reactors * grid.count) * largest
        dtype = _integers(4 * never)
        self.profit = np.array(pi, dtype) - scale * grid.costs.astype(dtype)
        self.gain: Array = np.full(self.profit.shape, -never, dtype)
        onward = np.full((grid.count + 1, len(pi)), -never, dtype)  # once a job has ended then
        for t, jobs in self._starts(reversed(range(grid.count))):
            after = onward[grid.next[t, jobs], jobs]
            np.maximum(after, 0, out=after, where=grid.stops[t, jobs])
            self.gain[t, jobs] = gain = self.profit[t, jobs] + after
            onward[t] = np.where(grid.follows[t][jobs], gain[:, None], -never).max(axis=0)
        self._read_tables()

    def margin(self, label: Label) -> int:
        """The label's bound, less the highest cost below the claim. If positive, it is hopeless."""
        free, left = label.states
        if left & self.overdue[free[0]]:  # S4
            return 1
        prices = sum([price for bit, price in self.prices if left & bit])
        allowed = (self.claim - 1 - label.cost) * self.scale
        return prices + sum([self.value[t] for t in free]) - allowed

    def eliminate(self, labels: Iterable[Label]) -> None:
        """Delete the starts through which none of these labels can stay below the claim."""
        grid, never = self.grid, self.never
        sources = [never] * len(self.value)  # the least margin, but for the path ahead
        for label in self.limits.each(labels):
            margin = self.margin(label)
            for t in label.states[0]:
                sources[t] = min(sources[t], margin - self.value[t])
        ended = np.full((len(sources), len(grid.jobs)), never, self.gain.dtype)  # the same, by job
        for t, jobs in self._starts(range(grid.count)):
            paid = np.where(grid.follows[t][jobs], ended[t], never).min(axis=1, initial=sources[t])
            grid.living[t, jobs] = paid <= self.gain[t, jobs]
            ended[grid.next[t, jobs], jobs] = paid - self.profit[t, jobs]
        self._read_tables()

    def _starts(self, times: Iterable[int]) -> Iterator[tuple[int, Array]]:
        """Each of these times at which some jobs can start, with those jobs."""
        for t in self.limits.each(times):
            if len(jobs := self.grid.living[t].nonzero()[0]):
                yield t, jobs

    def _read_tables(self) -> None:
        """Each time's `value`, its `overdue` jobs, and its `options`, the best gain first."""
        grid = self.grid
        gains = np.where(grid.living, self.gain, -self.never)
        best = enumerate([*gains.max(axis=1).tolist(), 0])
        self.value = [-max(gain, 0) if t >= grid.first_end else -gain for t, gain in best]
        newly = [0] * len(self.value)  # a job is overdue once its last start has passed
        for j, living in enumerate(grid.living.T):
            newly[living.nonzero()[0].max(initial=-1) + 1] += 2**j
        self.overdue = [*accumulate(newly)]

        def options(t: int) -> list[tuple[int, int]]:
            return sorted((-gains.item(t, j), j) for j in grid.living[t].nonzero()[0].tolist())

        self.options = cache(options)


def children(label: Label, bounds: Bounds) -> Iterator[Label]:
    """Those whose bound is below the claim, and whose job may start when a reactor is next free."""
    grid, ((now, *others), left) = bounds.grid, label.states
    bounds.limits.check()
    if (margin := bounds.margin(label)) > 0:
        return
    for value, j in bounds.options(now):
        if margin - bounds.value[now] + value > 0:
            break
        if left >> j & 1 and not left & grid.before[j]:
            free, rest = tuple(sorted([grid.next.item(now, j), *others])), left - 2**j
            if not rest & bounds.overdue[free[0]]:
                cost = label.cost + grid.costs.item(now, j)
                yield Label(label.level + 1, (free, rest), cost, label, grid.jobs[j])
