"""Some jobs of a general instance, in their smallest units."""

from collections import defaultdict
from collections.abc import Sequence
from heapq import heappop, heappush
from math import gcd, inf
from typing import NamedTuple

from instances.problem import Instance
from instances.verifier.group import Family, State, ceil_div


class Job(NamedTuple):
    release: int
    volume: int
    place: int  # in the group
    time: int
    weight: int
    due: int

    def cost(self, end: int) -> int:
        return self.weight * max(0, end - self.due)


class Label(NamedTuple):
    level: int  # the finished jobs, plus the batches that split a queue
    # When each reactor is free, in order, and each family's state. Whole jobs stay at stage (0, 0).
    states: tuple[tuple[int, ...], tuple[State, ...]]
    cost: int  # of the finished jobs
    parent: "Label | None" = None
    start: int = 0  # of the last batch

    @property
    def finished(self) -> bool:
        return not any(state.unfinished for state in self.states[1])


def costly(instance: Instance) -> list[int]:
    """The positions of the jobs that can cost anything. The others can go last."""
    jobs = enumerate(instance.jobs)
    return [at for at, job in jobs if instance.weight_of(job) and instance.due_of(job) is not None]


class Group:
    """The costly jobs at `positions` of an instance, on reactors of their own (G2)."""

    def __init__(self, instance: Instance, positions: Sequence[int]) -> None:
        self.given = given = [instance.jobs[position] for position in positions]
        self.origin = origin = min(job.release for job in given)
        releases, volumes = [job.release - origin for job in given], [job.volume for job in given]
        times, weights = [*map(instance.time_of, given)], [*map(instance.weight_of, given)]
        batches = [ceil_div(volume, instance.capacity) for volume in volumes]
        work = sum(time * count for time, count in zip(times, batches, strict=True))
        latest = max(releases)
        dues = [min((instance.due_of(job) or 0) - origin, latest + work) for job in given]

        self.time_unit = unit = gcd(*times, *releases, *dues)
        volume_unit, weight_unit = gcd(instance.capacity, *volumes), gcd(*weights)
        self.cost_unit = unit * weight_unit
        self.capacity = min(instance.capacity, sum(volumes)) // volume_unit
        self.reactors, self.splitting = min(instance.reactors, sum(batches)), instance.splitting
        self.last_start = (latest + (work - min(times)) // self.reactors) // unit
        rows = enumerate(zip(releases, volumes, times, weights, dues, strict=True))
        self.jobs = sorted(
            Job(r // unit, v // volume_unit, place, p // unit, w // weight_unit, d // unit)
            for place, (r, v, p, w, d) in rows
        )
        members = defaultdict(list)
        for job in self.jobs:
            members[given[job.place].family].append(job)
        self.members = [*members.values()]  # each family's jobs, in order of release
        self.families = [Family([job[:3] for job in jobs], self.capacity) for jobs in self.members]

    def layer(self, until: int) -> int:
        return until

    def root(self) -> Label:
        states = tuple(State((0, 0), tuple(range(len(jobs)))) for jobs in self.members)
        return Label(0, ((0,) * self.reactors, states), 0)

    def simple_bound(self) -> int:
        """The better of "each job alone" and "one fluid", in the group's units (G6)."""
        room = self.reactors * self.capacity
        alone = sum(j.cost(j.release + ceil_div(j.volume, room) * j.time) for j in self.jobs)
        # Times are multiplied by `room`, and `fluid` by 2 * room * fine. Each weight / work is
        # rounded down to a multiple of 1 / fine, as if the job were a little lighter.
        fine = 10**60
        fluid = sum(job.weight * (job.time - 2 * job.due) for job in self.jobs) * room * fine
        queue: list[tuple[int, int]] = []  # (-weight / work, the work that is left)
        for job, until in zip(self.jobs, [*(j.release for j in self.jobs[1:]), inf], strict=True):
            now, work = job.release * room, job.volume * job.time
            heappush(queue, (-(job.weight * fine // work), work))
            while queue and now < until * room:
                priority, work = heappop(queue)
                served = int(min(work, until * room - now))
                fluid -= priority * served * (2 * now + served)
                now += served
                if served < work:
                    heappush(queue, (priority, work - served))
        return max(alone, ceil_div(fluid, 2 * room * fine))
