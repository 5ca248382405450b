"""Some of an instance's jobs, in their smallest units."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate
from math import gcd
from typing import NamedTuple

from instances.problem import Instance

Stage = tuple[int, int]  # (a, q): q full batches have run since job a opened the busy period


def ceil_div(a: int, b: int) -> int:
    return -(-a // b)


class State(NamedTuple):
    """How far one family has come."""

    stage: Stage
    unfinished: tuple[int, ...]
    # For each of those in turn, the most of it and of newer jobs that can have been processed.
    # Zeros are left off the end.
    credits: tuple[int, ...] = ()

    @property
    def credit(self) -> int:
        """The volume that is processed, but belongs to unfinished jobs."""
        return self.credits[0] if self.credits else 0


class Label(NamedTuple):
    time: int  # at which the reactor is free
    states: tuple[State, ...]
    cost: int  # as if every unfinished job, released or not, completed at that time
    parent: "Label | None" = None

    @property
    def finished(self) -> bool:
        return not any(state.unfinished for state in self.states)


class Family:
    """A family's jobs, numbered in order of release."""

    def __init__(self, jobs: Sequence[tuple[int, int, int]], capacity: int) -> None:
        self.release, self.volume, self.place = zip(*jobs, strict=True)  # the place in the group
        self.capacity = capacity
        self.before = [0, *accumulate(self.volume)]

    def unprocessed(self, stage: Stage) -> int:
        a, q = stage
        return self.before[-1] - self.before[a] - q * self.capacity

    def run(self, stage: Stage, start: int) -> tuple[Stage, int]:
        """The stage after a batch, and the batch's volume. It is full or clears the queue (1c)."""
        a, q = stage
        released = bisect_right(self.release, start)
        waiting = self.before[released] - self.before[a] - q * self.capacity
        return ((a, q + 1), self.capacity) if waiting > self.capacity else ((released, 0), waiting)


class Group:
    """The jobs at `positions` of an instance, on a reactor of their own."""

    def __init__(self, instance: Instance, positions: Sequence[int]) -> None:
        self.given = given = [instance.jobs[position] for position in positions]
        self.origin = min(job.release for job in given)
        time_unit = gcd(instance.processing_time, *(job.release - self.origin for job in given))
        volume_unit = gcd(instance.capacity, *(job.volume for job in given))
        self.time_unit, self.cost_unit = time_unit, time_unit * volume_unit
        self.p = instance.processing_time // time_unit
        self.capacity = instance.capacity // volume_unit
        self.jobs = sorted(
            (self.time(job.release), job.volume // volume_unit, place)
            for place, job in enumerate(given)
        )
        members = defaultdict(list)
        for job in self.jobs:
            members[given[job[2]].family].append(job)
        self.families = [Family(jobs, self.capacity) for jobs in members.values()]
        self.last_release = self.jobs[-1][0]

    def time(self, time: int) -> int:
        """A time of the instance in the group's units."""
        return (time - self.origin) // self.time_unit

    layer = time  # the search expands labels in order of time

    def root(self) -> Label:
        states = tuple(State((0, 0), tuple(range(len(f.volume)))) for f in self.families)
        return Label(0, states, -sum(release * volume for release, volume, _ in self.jobs))

    def unfinished(self, label: Label) -> set[int]:
        """The places of the label's unfinished jobs."""
        states = enumerate(label.states)
        return {self.families[f].place[j] for f, state in states for j in state.unfinished}

    def simple_bound(self) -> int:
        """The better of "a reactor for each job" and "one fluid", in the group's units (7)."""
        capacity, p = self.capacity, self.p
        alone = sum(volume * ceil_div(volume, capacity) * p for _, volume, _ in self.jobs)
        fluid = drained = 0  # times are multiplied by the capacity, and `fluid` by twice that
        for release, volume, _ in self.jobs:
            begun = max(drained, release * capacity)
            drained = begun + volume * p
            fluid += volume * (begun + drained + (p - 2 * release) * capacity)
        return max(alone, ceil_div(fluid, 2 * capacity))
